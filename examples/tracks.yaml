# Targets from a table of samples. Here the carts' whole future is known, so it is cut into windows.
map: maps/warehouse.yaml
tracks: carts.csv
robot:
  start: [2, 2]
  finish: anywhere
  max_speed: 1.0
  radius: 0.22
targets:
  - {id: tug, priority: 2}    # an entry without windows sets a track's priority or dwell
