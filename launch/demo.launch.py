"""Starts the built-in simulator with the planner, the follower and RViz."""

from collections.abc import Callable
from pathlib import Path

import yaml
from ament_index_python.packages import get_package_share_directory
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.logging import get_logger
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

SHARE = Path(get_package_share_directory('mtvg_planner'))


def needs(given: dict[str, str]) -> dict[str, str]:
    """Returns the launch arguments that a scenario's bodies and unmapped obstacles call for, unless given.

    The nodes have one radius and one reach for all targets, so they get the largest.
    """
    try:
        content = yaml.safe_load(Path(given['scenario'] or SHARE / 'examples' / 'demo.yaml').read_text())
        targets = [content.get('target_defaults') or {}, *(content.get('targets') or [])]
        radius, reach = (max(float(target.get(key, 0)) for target in targets) for key in ('radius', 'reach'))
        obstacles = content.get('moving_obstacles') or []
        larger = [body.get('id') for body in obstacles if float(body.get('radius', 0)) > radius]
    except (OSError, yaml.YAMLError, AttributeError, TypeError, ValueError):
        return {}  # mtvg_sim says what is wrong with it, and where
    if larger and not given.get('target_radius'):
        get_logger('demo').warning(f'The robot takes the moving obstacles {larger} to have the radius of the targets, '
                                   f'{radius} m, and may touch them. Give target_radius and reach, or use mtvg sim.')
    wanted = {'target_radius': radius, 'reach': reach, 'use_scan': bool(content.get('unmapped'))}
    return {name: given.get(name) or str(value) for name, value in wanted.items() if value or given.get(name)}


def simulator(**parameters: int) -> Node:
    return Node(package='mtvg_planner', executable='mtvg_sim', output='screen', on_exit=Shutdown(),
                parameters=[LaunchConfiguration('params_file'), {
                    'scenario': ParameterValue(LaunchConfiguration('scenario'), value_type=str),
                    'seed': ParameterValue(LaunchConfiguration('seed'), value_type=int),
                    'speed': ParameterValue(LaunchConfiguration('speed'), value_type=float),
                    **parameters}])


def demo(nodes: Callable[[LaunchContext], list[Action]], view: str) -> list[Action]:
    """Returns the arguments of a demo, its nodes, and RViz with that file of config/. The fleet's demo uses it too."""
    return [
        DeclareLaunchArgument('rviz', default_value='true', description='Show the run in RViz.'),
        DeclareLaunchArgument('scenario', default_value='', description='A scenario file. Empty: the warehouse.'),
        DeclareLaunchArgument('seed', default_value='1', description="Seed of the tracker's noise."),
        DeclareLaunchArgument('speed', default_value='1.0', description='Simulated seconds to a real one.'),
        DeclareLaunchArgument('autostart', default_value='true', description='If false, wait for a goal or a request.'),
        DeclareLaunchArgument('params_file', default_value=str(SHARE / 'config' / 'planner.yaml'),
                              description='Parameters of every node.'),
        OpaqueFunction(function=nodes),
        Node(package='rviz2', executable='rviz2', arguments=['-d', str(SHARE / 'config' / view)],
             parameters=[{'use_sim_time': True}], condition=IfCondition(LaunchConfiguration('rviz'))),
    ]


def robot(context: LaunchContext) -> list[Action]:
    arguments = needs(context.launch_configurations)
    return [
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(SHARE / 'launch' / 'planner.launch.py')),
            launch_arguments={**arguments, 'follower': 'true', 'use_sim_time': 'true'}.items()),
        simulator(),
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(demo(robot, 'mtvg.rviz'))
