# Seven things to meet in a warehouse, each only at certain times.
# Plan it with: mtvg plan examples/warehouse.yaml --svg plan.svg
map: maps/warehouse.yaml
robot:
  start: [2, 2]
  max_speed: 1.0
  radius: 0.22
target_defaults:
  radius: 0.3                 # each has a body, which the robot never touches,
  reach: 0.8                  # and is met from within this distance
targets:
  - id: forklift              # drives to the dock, and later back
    radius: 0.5
    reach: 1.1
    windows:
      - {start: 0, end: 16, position: [7, 1.1], velocity: [0.5, 0]}
      - {start: 70, end: 80, position: [13, 3.6], velocity: [-0.5, 0]}
  - id: tug
    dwell: 4                  # ride along for four seconds
    windows:
      - {start: 14, end: 30, position: [16, 4.2], velocity: [0.4, 0]}
  - id: sweeper
    windows:
      - {start: 20, end: 40, position: [22.7, 5.5], velocity: [0, 0.25]}
  - id: picker
    priority: 3               # worth three others, if not all can be met
    windows:
      - {start: 30, end: 46, position: [21, 13.6], velocity: [-0.3, 0]}
  - id: cart
    windows:
      - {start: 38, end: 54, position: [13.4, 10.5], velocity: [-0.35, 0]}
  - id: trolley
    windows:
      - {start: 52, end: 78, position: [6.2, 9.4], velocity: [0, -0.2]}
  - id: workbench             # stands still, and may be met at any time
    dwell: 2
    windows:
      - {position: [1.8, 13]}
moving_obstacles:             # these are only in the way
  - id: visitor
    radius: 0.3
    windows:
      - {start: 0, end: 6, position: [7, 2.1], velocity: [-0.6, -0.1]}
  - id: stacker
    radius: 0.5
    windows:
      - {start: 32, end: 47, position: [14.3, 7], velocity: [0, 0.42]}
