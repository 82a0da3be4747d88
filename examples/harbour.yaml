# Outdoors: a launch calls on two boats and a buoy. The island and the boats' courses, all made up, are in degrees.
# Plan it with: mtvg plan examples/harbour.yaml --geojson plan.geojson
datum: [53.75, 8.0]           # latitude and longitude of x = y = 0
obstacles: harbour.geojson
tracks: harbour.gpx
target_defaults: {radius: 10, reach: 30, dwell: 20}
robot:
  start: [0, 0]               # what is typed here is in metres east and north of the datum
  start_time: 2025-06-01T10:00:00+02:00
  max_speed: 6
  radius: 5
targets:
  - id: buoy
    radius: 1
    windows:
      - {position: [900, 100]}
