# Six carts that turn without notice, and a pallet that is not on the map.
# Run it with: mtvg sim examples/demo.yaml --html demo.html
map: maps/warehouse.yaml
tracks: carts.csv
target_defaults: {radius: 0.25, reach: 0.8}
unmapped:
  - [[3.8, 1.2], [4.6, 1.2], [4.6, 2.4], [3.8, 2.4]]
robot:
  start: [2, 2]
  max_speed: 1.0
  radius: 0.22
  drive: differential
  max_accel: 1.0
  max_turn_rate: 2.0
  capture_radius: 0.4
