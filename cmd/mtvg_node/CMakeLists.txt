cmake_minimum_required(VERSION 3.16)
project(mtvg_planner C)

find_package(ament_cmake REQUIRED)
find_package(rcl REQUIRED)
find_package(mtvg_msgs REQUIRED)
include(cmake/go.cmake)

# The interfaces that the Go code imports from the module rosmsgs.
set(interfaces
  action_msgs/msg/GoalStatusArray
  action_msgs/srv/CancelGoal
  diagnostic_msgs/msg/DiagnosticArray
  geometry_msgs/msg/PoseArray
  geometry_msgs/msg/TwistStamped
  map_msgs/msg/OccupancyGridUpdate
  mtvg_msgs/action/RunMission
  mtvg_msgs/msg/FleetShares
  mtvg_msgs/msg/Guidance
  mtvg_msgs/msg/Meeting
  mtvg_msgs/msg/NextTarget
  mtvg_msgs/msg/TrackedTargetArray
  mtvg_msgs/srv/PlanTour
  nav_msgs/msg/GridCells
  nav_msgs/msg/OccupancyGrid
  nav_msgs/msg/Odometry
  rcl_interfaces/msg/ParameterEvent
  rcl_interfaces/msg/ParameterType
  rcl_interfaces/srv/DescribeParameters
  rcl_interfaces/srv/GetParameterTypes
  rcl_interfaces/srv/GetParameters
  rcl_interfaces/srv/ListParameters
  rcl_interfaces/srv/SetParameters
  rcl_interfaces/srv/SetParametersAtomically
  rosgraph_msgs/msg/Clock
  sensor_msgs/msg/LaserScan
  sensor_msgs/msg/NavSatFix
  std_srvs/srv/Trigger
  tf2_msgs/msg/TFMessage
  vision_msgs/msg/Detection3DArray
  visualization_msgs/msg/MarkerArray)

# Always run: Go knows best what is out of date.
set(bin ${CMAKE_CURRENT_BINARY_DIR}/bin)
add_custom_target(executables ALL
  COMMAND ${GO_ENV} ${GO} run ./internal/bindgen ${GO_BINDINGS} ${interfaces}
  COMMAND ${GO_ENV} ${GO} build -buildvcs=false -o ${bin}/ . ./mtvg_fleet ./mtvg_follower ./mtvg_sim
  WORKING_DIRECTORY ${GO_MODULE}
  COMMENT "Generating the Go bindings and building the nodes"
  VERBATIM)

install(PROGRAMS ${bin}/mtvg_node ${bin}/mtvg_fleet ${bin}/mtvg_follower ${bin}/mtvg_sim DESTINATION lib/${PROJECT_NAME})
foreach(directory config examples gazebo launch)
  install(DIRECTORY ${GO_ROOT_MODULE}/${directory} DESTINATION share/${PROJECT_NAME}
    PATTERN "*.go" EXCLUDE PATTERN "*.tmpl" EXCLUDE PATTERN "*.pyc" EXCLUDE)
endforeach()

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  ament_add_pytest_test(ros test TIMEOUT 1800)
endif()

ament_package()
