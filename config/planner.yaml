# Every parameter, with its default. Copy this file and change what you need; what you leave out
# keeps its default. /** matches any namespace, and [""] is an empty list.

/**/mtvg_node:
  ros__parameters:
    # Speed of the plan, in m/s. Keep it about 15% under the follower's, which makes up lost time with the
    # rest. Its range is 0.001 to 100.
    max_speed: 0.85
    # The robot's acceleration, in m/s^2. A replan starts where the robot's momentum carries it. Its range
    # is 0.001 to 1000.
    max_accel: 1.0
    # Distance that the path keeps from obstacles, in m. Keep it about 0.05 above the follower's. Its range
    # is 0 to 100.
    robot_radius: 0.27
    # How far the robot may be led out of the inflated zone, in m. Its range is 0 to 100.
    escape: 0.5
    # A target is met once it is within reach and this much more, in m. Its range is 0.001 to 100.
    capture_radius: 0.4
    # The distance between centres from which a target is met, in m. It must exceed robot_radius and
    # target_radius together. Its range is 0 to 100.
    reach: 0.0
    # If not 0, every tracked thing has a body of this radius, in m, which the robot keeps clear of. A
    # detection's box may enlarge it. Its range is 0 to 100.
    target_radius: 0.0
    # If false, no map is needed, and the robot drives on an open plane.
    use_map: true
    # Cells from this value up are obstacles. Use 100 on a costmap. Its range is 1 to 100.
    occupied_threshold: 65
    # Lets the path cross unknown cells.
    unknown_is_free: false
    # The frame to plan in while no map names one.
    global_frame: "map"
    # The robot's frame in tf. If tf does not have it, odometry gives the pose.
    robot_frame: "base_link"
    # The robot's pose is stale after this long, in s. Its range is 0.01 to 3600.
    pose_timeout: 1.0
    # How long an observation waits for its transform, in s. Its range is 0 to 10.
    transform_timeout: 1.0
    # How far ahead a target's present velocity is carried on, in s. Its range is 0.1 to 86400.
    horizon: 60.0
    # A target that goes unseen for this long is dropped, in s. Its range is 0.01 to 86400.
    target_timeout: 2.0
    # A target that was named, or live when the mission began, is looked for where it is expected until it
    # has been unseen for this long, in s. Its range is 0 to 86400.
    look_time: 60.0
    # With target_radius, the robot stops if no tracker has published for this long, in s, not even an
    # empty list. 0 means never. Its range is 0 to 3600.
    tracker_timeout: 1.0
    # How far a window may lie from a target's known future, in m. Its range is 0 to 100.
    fit_tolerance: 0.05
    # A step faster than this, in m/s, is an outlier or an id that has passed to another target. Its range
    # is 0.01 to 1000.
    max_target_speed: 15.0
    # Where a tour ends, unless the request says. It is one of start, anywhere.
    finish: "start"
    # If not 0, a mission must be finished this long after it begins, in s. Its range is 0 to 1e+07.
    deadline: 0.0
    # anytime improves its tour until the time limit; dfs stops at its first. It is one of anytime, dfs.
    search: "anytime"
    # If not every target can be met, meet the most priority instead of failing.
    partial: true
    # Longest search for a request, in s. Its range is 0.001 to 3600.
    time_limit: 0.5
    # If not 0, a search also ends after this many steps, which makes it repeatable. Its range is 0 to
    # 1e+15.
    work_limit: 0
    # Memory that a search may hold, in MiB. Its range is 1 to 1e+06.
    memory_limit: 256
    # Starts the first mission without a request, once there is a map, a pose and a target.
    autostart: false
    # Replans when a target appears, vanishes or leaves its prediction, the robot falls behind, or the map
    # changes.
    replan: true
    # Longest search for such a replan, in s. Its range is 0.001 to 3600.
    replan_time_limit: 0.1
    # How far a target may be from its prediction, in m. Its range is 0.001 to 1000.
    replan_drift: 0.2
    # How far the robot may be behind its path, in s. Its range is 0.01 to 3600.
    replan_lag: 0.5
    # A replan turns to another next target only if that meets more priority, or saves this fraction of the
    # time left. Its range is 0 to 1.
    min_gain: 0.1
    # Learns where targets leave the tracker's view, and does not chase them past there. With finish
    # anywhere, also waits where they pass.
    learn_traffic: true
    # Which requests to save as scenarios for mtvg plan. It is one of none, failed, all.
    save_requests: "none"
    # Where to save them. Empty means mtvg/requests in the user's cache directory.
    # save_directory: ""
    # The oldest saved requests are deleted to stay under this many MiB. Its range is 1 to 1e+06.
    save_limit: 100
    # Topics of nav_msgs/Odometry, each one target whose id is the name given here. It can be set only at
    # the start.
    odometry_targets: [""]
    # The same for geometry_msgs/PoseStamped. It can be set only at the start.
    pose_targets: [""]
    # The same for sensor_msgs/NavSatFix, which needs datum. It can be set only at the start.
    fix_targets: [""]
    # Latitude and longitude of the origin of datum_frame, in degrees. It can be set only at the start.
    datum: [0.0, 0.0]
    # A frame whose x is east and y north. It can be set only at the start.
    datum_frame: "map"
    # Frames in tf, or patterns such as person_*. Each frame is one target whose id is its name.
    frame_targets: [""]
    # If any are given, only markers in these are targets. It can be set only at the start.
    marker_namespaces: [""]
    # Takes the time from /clock, as a simulator or a bag needs.
    use_sim_time: false

/**/mtvg_fleet:
  ros__parameters:
    # The namespaces of the robots' mtvg_node, which are their ids. The earlier has right of way.
    robots: [""]
    # Entries such as cart=r1,r2, each the only robots that may meet a target.
    target_robots: [""]
    # Starts a mission once there is a map, a robot and a target, unless the robots are on one.
    autostart: false
    # A target passes to another robot only if that meets more priority, or saves this fraction of the time
    # left. Its range is 0 to 1.
    min_gain: 0.15
    # That saving must also be this long, in s. Its range is 0 to 3600.
    min_gain_time: 1.0
    # Longest search for the shares, in s. Its range is 0.001 to 3600.
    time_limit: 0.25
    # If not 0, a search also ends after this many steps, which makes it repeatable. Its range is 0 to
    # 1e+15.
    work_limit: 0
    # The distance between centres from which a target is met, in m. It must exceed robot_radius and
    # target_radius together. Its range is 0 to 100.
    reach: 0.0
    # If not 0, every tracked thing has a body of this radius, in m, which the robot keeps clear of. A
    # detection's box may enlarge it. Its range is 0 to 100.
    target_radius: 0.0
    # If false, no map is needed, and the robot drives on an open plane.
    use_map: true
    # Cells from this value up are obstacles. Use 100 on a costmap. Its range is 1 to 100.
    occupied_threshold: 65
    # Lets the path cross unknown cells.
    unknown_is_free: false
    # The frame to plan in while no map names one.
    global_frame: "map"
    # How long an observation waits for its transform, in s. Its range is 0 to 10.
    transform_timeout: 1.0
    # How far ahead a target's present velocity is carried on, in s. Its range is 0.1 to 86400.
    horizon: 60.0
    # A target that goes unseen for this long is dropped, in s. Its range is 0.01 to 86400.
    target_timeout: 2.0
    # A step faster than this, in m/s, is an outlier or an id that has passed to another target. Its range
    # is 0.01 to 1000.
    max_target_speed: 15.0
    # Learns where targets leave the tracker's view, and does not chase them past there. With finish
    # anywhere, also waits where they pass.
    learn_traffic: true
    # Topics of nav_msgs/Odometry, each one target whose id is the name given here. It can be set only at
    # the start.
    odometry_targets: [""]
    # The same for geometry_msgs/PoseStamped. It can be set only at the start.
    pose_targets: [""]
    # The same for sensor_msgs/NavSatFix, which needs datum. It can be set only at the start.
    fix_targets: [""]
    # Latitude and longitude of the origin of datum_frame, in degrees. It can be set only at the start.
    datum: [0.0, 0.0]
    # A frame whose x is east and y north. It can be set only at the start.
    datum_frame: "map"
    # Frames in tf, or patterns such as person_*. Each frame is one target whose id is its name.
    frame_targets: [""]
    # If any are given, only markers in these are targets. It can be set only at the start.
    marker_namespaces: [""]
    # Takes the time from /clock, as a simulator or a bag needs.
    use_sim_time: false

/**/mtvg_follower:
  ros__parameters:
    # A holonomic robot can also move sideways. It is one of differential, holonomic.
    drive: "differential"
    # The robot's greatest speed, in m/s. Its range is 0.001 to 100.
    max_speed: 1.0
    # Its greatest acceleration and braking, in m/s^2. Its range is 0.001 to 1000.
    max_accel: 1.0
    # Its greatest rate of turn, in rad/s. Its range is 0.001 to 100.
    max_turn_rate: 2.0
    # How fast a differential robot may back away from a body, in m/s. Use 0 if nothing watches behind it.
    # Its range is 0 to 100.
    max_reverse_speed: 0.5
    # The robot's true radius, in m. It never drives nearer to an obstacle. Its range is 0 to 100.
    robot_radius: 0.22
    # Commands a second. Its range is 1 to 1000. It can be set only at the start.
    rate: 20.0
    # Within this distance of the next target, in m, it steers for the live target instead of along the
    # path. Its range is 0 to 100.
    approach_distance: 1.5
    # It stops if it is farther than this from the path, in m. Its range is 0.01 to 1000.
    max_path_error: 2.0
    # The robot's frame in tf. If tf does not have it, odometry gives the pose.
    robot_frame: "base_link"
    # It stops if the robot's pose is older than this, in s. Its range is 0.01 to 3600.
    pose_timeout: 0.5
    # It stops if the planner of its path has been silent for this long, in s. Other publishers' paths need
    # no heartbeat. Its range is 0.05 to 3600.
    planner_timeout: 0.35
    # Keeps clear of what the topic scan shows, and tells the planner of obstacles that the map lacks.
    use_scan: false
    # With use_scan, it stops if the last scan is older than this, in s. Its range is 0.01 to 3600.
    scan_timeout: 0.5
    # Cells from this value up are obstacles. Use 100 on a costmap. Its range is 1 to 100.
    occupied_threshold: 65
    # Lets the robot cross unknown cells.
    unknown_is_free: false
    # Makes cmd_vel a TwistStamped instead of a Twist. It can be set only at the start.
    stamped_cmd_vel: false
    # Takes the time from /clock, as a simulator or a bag needs.
    use_sim_time: false

/**/mtvg_sim:
  ros__parameters:
    # The scenario file that is the truth. Empty means the built-in warehouse. It can be set only at the
    # start.
    # scenario: ""
    # How many robots the built-in warehouse has: r1, r2 and so on, if several. Its range is 1 to 6. It can
    # be set only at the start.
    robots: 1
    # Seed of the tracker's noise. Its range is 0 to 1e+15. It can be set only at the start.
    seed: 1
    # Standard deviation of the tracker's error on each axis, in m. Its range is 0 to 10. It can be set
    # only at the start.
    noise: 0.03
    # Simulated seconds to a real one. 0 pauses. Its range is 0 to 10.
    speed: 1.0
    # The robot brakes if no command has come for this long, in s. Its range is 0.01 to 3600.
    command_timeout: 0.5
    # Makes cmd_vel a TwistStamped instead of a Twist. It can be set only at the start.
    stamped_cmd_vel: false
    # Publishes the map and nothing else, for use beside another simulator. It can be set only at the
    # start.
    map_only: false
