# Humble's Nav2 for the demo's robot, a disc of 0.22 m with a lidar. See docs/nav2.md.

collision_monitor:
  ros__parameters:
    base_frame_id: base_link
    cmd_vel_in_topic: cmd_vel_raw
    cmd_vel_out_topic: cmd_vel
    base_shift_correction: false
    polygons: [body]
    # An approach zone slows only a command that would hit something, so the robot can still back away.
    # With a wall inside it, it passes none, so give mtvg_follower a robot_radius of 0.25 and mtvg_node one of 0.3.
    body: {type: circle, radius: 0.24, action_type: approach, time_before_collision: 0.8, max_points: 2}
    observation_sources: [scan]
    scan: {type: scan, topic: /scan}

# A global costmap on its own. In a full Nav2 it is global_costmap.
/**/costmap:
  ros__parameters:
    robot_radius: 0.22
    resolution: 0.05
    update_frequency: 2.0
    publish_frequency: 2.0
    plugins: [static_layer, obstacle_layer, inflation_layer]
    static_layer: {plugin: "nav2_costmap_2d::StaticLayer", map_topic: /map}
    obstacle_layer:
      plugin: "nav2_costmap_2d::ObstacleLayer"
      observation_sources: scan
      scan: {topic: /scan, data_type: LaserScan, marking: true, clearing: true, max_obstacle_height: 2.0}
    inflation_layer: {plugin: "nav2_costmap_2d::InflationLayer", inflation_radius: 0.55}

/**/local_costmap:
  ros__parameters:
    global_frame: odom
    rolling_window: true
    width: 3
    height: 3
    robot_radius: 0.22
    resolution: 0.05
    plugins: [obstacle_layer, inflation_layer]
    obstacle_layer:
      plugin: "nav2_costmap_2d::ObstacleLayer"
      observation_sources: scan
      scan: {topic: /scan, data_type: LaserScan, marking: true, clearing: true, max_obstacle_height: 2.0}
    inflation_layer: {plugin: "nav2_costmap_2d::InflationLayer", inflation_radius: 0.55}

controller_server:
  ros__parameters:
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
      desired_linear_vel: 0.6
      # The default of 0.6 m cuts the corners of a leg, and so comes too near a body.
      lookahead_dist: 0.3
    goal_checker_plugins: [goal_checker]
    goal_checker: {plugin: "nav2_controller::SimpleGoalChecker", xy_goal_tolerance: 0.1, yaw_goal_tolerance: 3.15}
