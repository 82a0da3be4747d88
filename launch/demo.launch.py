"""Starts the built-in simulator with the planner, the follower and RViz."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, Shutdown
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue


def generate_launch_description() -> LaunchDescription:
    share = Path(get_package_share_directory('mtvg_planner'))
    return LaunchDescription([
        DeclareLaunchArgument('rviz', default_value='true', description='Show the run in RViz.'),
        DeclareLaunchArgument('scenario', default_value='', description='A scenario file. Empty: the warehouse.'),
        DeclareLaunchArgument('seed', default_value='1', description="Seed of the tracker's noise."),
        DeclareLaunchArgument('speed', default_value='1.0', description='Simulated seconds to a real one.'),
        DeclareLaunchArgument('autostart', default_value='true', description='If false, wait for a request.'),
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(share / 'launch' / 'planner.launch.py')),
            launch_arguments={'follower': 'true', 'use_sim_time': 'true'}.items()),
        Node(package='mtvg_planner', executable='mtvg_sim', output='screen', on_exit=Shutdown(),
             parameters=[LaunchConfiguration('params_file'), {
                 'scenario': ParameterValue(LaunchConfiguration('scenario'), value_type=str),
                 'seed': ParameterValue(LaunchConfiguration('seed'), value_type=int),
                 'speed': ParameterValue(LaunchConfiguration('speed'), value_type=float),
             }]),
        Node(package='rviz2', executable='rviz2', arguments=['-d', str(share / 'config' / 'mtvg.rviz')],
             parameters=[{'use_sim_time': True}], condition=IfCondition(LaunchConfiguration('rviz'))),
    ])
