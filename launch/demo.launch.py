"""Starts the built-in simulator with the planner, the follower and RViz."""

from pathlib import Path

import yaml
from ament_index_python.packages import get_package_share_directory
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue


def needs(scenario: Path) -> dict[str, str]:
    """Returns the launch arguments that a scenario's bodies and unmapped obstacles call for.

    The nodes have one radius and one reach for all targets, so they get the largest.
    """
    try:
        content = yaml.safe_load(scenario.read_text())
        targets = [content.get('target_defaults') or {}, *(content.get('targets') or [])]
        radius, reach = (max(float(target.get(key, 0)) for target in targets) for key in ('radius', 'reach'))
    except (OSError, yaml.YAMLError, AttributeError, TypeError, ValueError):
        return {}  # mtvg_sim says what is wrong with it, and where
    wanted = {'target_radius': radius, 'reach': reach, 'use_scan': bool(content.get('unmapped'))}
    return {name: str(value) for name, value in wanted.items() if value}


def robot(context: LaunchContext) -> list[IncludeLaunchDescription]:
    share = Path(get_package_share_directory('mtvg_planner'))
    given = context.launch_configurations
    arguments = needs(Path(given['scenario'] or share / 'examples' / 'demo.yaml'))
    arguments = {name: given.get(name) or value for name, value in arguments.items()}
    return [IncludeLaunchDescription(
        PythonLaunchDescriptionSource(str(share / 'launch' / 'planner.launch.py')),
        launch_arguments={**arguments, 'follower': 'true', 'use_sim_time': 'true'}.items())]


def generate_launch_description() -> LaunchDescription:
    share = Path(get_package_share_directory('mtvg_planner'))
    return LaunchDescription([
        DeclareLaunchArgument('rviz', default_value='true', description='Show the run in RViz.'),
        DeclareLaunchArgument('scenario', default_value='', description='A scenario file. Empty: the warehouse.'),
        DeclareLaunchArgument('seed', default_value='1', description="Seed of the tracker's noise."),
        DeclareLaunchArgument('speed', default_value='1.0', description='Simulated seconds to a real one.'),
        DeclareLaunchArgument('autostart', default_value='true', description='If false, wait for a request.'),
        DeclareLaunchArgument('params_file', default_value=str(share / 'config' / 'planner.yaml'),
                              description='Parameters of the planner, the follower and the simulator.'),
        OpaqueFunction(function=robot),
        Node(package='mtvg_planner', executable='mtvg_sim', output='screen', on_exit=Shutdown(),
             parameters=[LaunchConfiguration('params_file'), {
                 'scenario': ParameterValue(LaunchConfiguration('scenario'), value_type=str),
                 'seed': ParameterValue(LaunchConfiguration('seed'), value_type=int),
                 'speed': ParameterValue(LaunchConfiguration('speed'), value_type=float),
             }]),
        Node(package='rviz2', executable='rviz2', arguments=['-d', str(share / 'config' / 'mtvg.rviz')],
             parameters=[{'use_sim_time': True}], condition=IfCondition(LaunchConfiguration('rviz'))),
    ])
