# Six carts that turn without notice. Run it with: mtvg sim examples/demo.yaml --html demo.html
map: maps/warehouse.yaml
tracks: carts.csv
robot:
  start: [2, 2]
  max_speed: 1.0
  radius: 0.22
  drive: differential
  max_accel: 1.0
  max_turn_rate: 2.0
  capture_radius: 0.4
