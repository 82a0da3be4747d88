# ok: The tour meets 4 of 6 targets and takes 54.0 s (partial).
# Solve it with: mtvg plan FILE --search anytime --partial=true --time-limit 500ms
map: "scenario-map.yaml"
robot:
  start: [2, 2]
  max_speed: 0.85
  start_time: 5.2
  finish: [2, 2]
  radius: 0.27
  escape: 0.5
targets:
  - id: "forklift"
    windows:
      - {start: 5.2, end: 65.2, position: [11.902103973929105, 1.1069109820516148], velocity: [-0.4978942141597529, 0.005487611888445165]}
  - id: "picker-1"
    windows:
      - {start: 5.2, end: 65.2, position: [8.10661461284089, 10.506304170930928], velocity: [0.3464120818751307, 0.00007738531511284727]}
  - id: "picker-2"
    windows:
      - {start: 5.2, end: 65.2, position: [20.624030156559442, 13.602875665195887], velocity: [-0.39975640016350716, 0.0009236131280659552]}
  - id: "sweeper"
    windows:
      - {start: 5.2, end: 65.2, position: [13.30103989931665, 7.509825536948237], velocity: [0.24852907806868765, 0.0025216101612913324]}
  - id: "trolley"
    windows:
      - {start: 5.2, end: 65.2, position: [2.862470754562057, 9.19764857296546], velocity: [0.3027986147492479, -0.0028905195995998978]}
  - id: "tug"
    windows:
      - {start: 5.2, end: 65.2, position: [16.835745969265776, 3.995530485685976], velocity: [0.4482678233092182, 0.000567892065388915]}
