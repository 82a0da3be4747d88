"""Starts the planner on a robot, and the follower if asked."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

TOPICS = {
    'map': 'The map or costmap. Its patches are read from the same name with _updates.',
    'targets': 'The topic of mtvg_msgs/TrackedTargetArray.',
    'moving_obstacles': 'The same type, for bodies that are not to be met.',
    'detections': 'The topic of vision_msgs/Detection3DArray.',
    'target_markers': 'Targets as a visualization_msgs/MarkerArray.',
    'target_poses': 'Targets as a geometry_msgs/PoseArray.',
    'scan': "The lidar, for the follower's use_scan.",
    'odom': "The robot's odometry, used if tf does not have its pose.",
    'cmd_vel': "The follower's commands.",
}

FLAGS, LENGTHS = ('use_sim_time', 'autostart', 'use_scan'), ('reach', 'target_radius')


def nodes(context: LaunchContext) -> list[Node]:
    def text(name: str) -> str:
        return str(LaunchConfiguration(name).perform(context))

    def flag(name: str) -> bool:
        return bool(IfCondition(text(name)).evaluate(context))

    def length(name: str) -> float:
        try:
            return float(text(name))
        except ValueError:
            raise ValueError(f'{name}: must be a number of metres, not {text(name)!r}') from None

    # launch_ros would only warn of a missing file, and start the robot with the defaults.
    params_file = Path(text('params_file')).expanduser()
    if not params_file.is_file():
        raise FileNotFoundError(f'params_file: there is no file {params_file}')
    overrides = {name: flag(name) if name in FLAGS else length(name) for name in FLAGS + LENGTHS if text(name)}

    remappings = [(name, text(name)) for name in TOPICS] + [('map_updates', text('map') + '_updates')]
    if flag('namespace_tf'):
        remappings += [('/tf', 'tf'), ('/tf_static', 'tf_static')]

    return [
        Node(package='mtvg_planner', executable=executable, namespace=text('namespace') or None, output='screen',
             parameters=[str(params_file), overrides], remappings=remappings)
        for executable in (['mtvg_node', 'mtvg_follower'] if flag('follower') else ['mtvg_node'])
    ]


def generate_launch_description() -> LaunchDescription:
    defaults = Path(get_package_share_directory('mtvg_planner'), 'config', 'planner.yaml')
    return LaunchDescription([
        DeclareLaunchArgument('params_file', default_value=str(defaults), description='Parameters of both nodes.'),
        DeclareLaunchArgument('follower', default_value='false', description='Also start mtvg_follower, which drives.'),
        DeclareLaunchArgument('namespace', default_value='', description='Namespace of both nodes.'),
        DeclareLaunchArgument('namespace_tf', default_value='false',
                              description="Read tf inside the namespace, as Nav2's multi-robot set-ups publish it."),
        *(DeclareLaunchArgument(name, default_value='', description='If given, overrides the parameter file.')
          for name in FLAGS + LENGTHS),
        *(DeclareLaunchArgument(name, default_value=name, description=about) for name, about in TOPICS.items()),
        OpaqueFunction(function=nodes),
    ])
