# No map: polygons on the open plane, and a tour that ends somewhere else.
obstacles:
  - [[4, 1], [7, 1], [7, 6], [4, 6]]
  - [[6, 5], [11, 7], [8, 9]]           # polygons may overlap
  - [[13, 1], [16, 2], [14, 5]]
robot:
  start: [1, 3]
  finish: [18, 8]
  max_speed: 1.5
  radius: 0.3
targets:
  - id: runner                          # faster than the robot, so it must be cut off
    windows:
      - {start: 4, end: 13, position: [18, -0.5], velocity: [-2, 0]}
  - id: boat
    windows:
      - {start: 10, end: 30, position: [9, 3], velocity: [0.2, 0.2]}
  - id: buoy
    windows:
      - {position: [12, 9]}
