"""Starts the built-in simulator with several robots, their coordinator and RViz."""

import runpy
from pathlib import Path

import yaml
from ament_index_python.packages import get_package_share_directory
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction, Shutdown
from launch.conditions import IfCondition
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

SHARED = ('map', 'map_updates', 'targets', 'moving_obstacles')


def robot_ids(count: str, scenario: str) -> list[str]:
    if not scenario:
        if not count.isdecimal() or int(count) < 2:
            raise ValueError(f'robots: must be a number from 2 up, not {count!r}; demo.launch.py has one robot')
        return [f'r{i + 1}' for i in range(int(count))]
    try:
        return [str(robot['id']) for robot in yaml.safe_load(Path(scenario).read_text())['robots']]
    except (yaml.YAMLError, KeyError, TypeError) as error:
        raise ValueError(f'scenario: {scenario} must list robots, each with an id ({error})') from None


def fleet(context: LaunchContext) -> list[Action]:
    share, given = Path(get_package_share_directory('mtvg_planner')), context.launch_configurations
    ids = robot_ids(given['robots'], given['scenario'])
    needs = runpy.run_path(str(share / 'launch' / 'demo.launch.py'))['needs']
    arguments = needs(Path(given['scenario'] or share / 'examples' / 'demo.yaml'))
    common = {'use_sim_time': True, **{name: yaml.safe_load(value) for name, value in arguments.items()}}
    return [
        Node(package='mtvg_planner', executable='mtvg_sim', output='screen', on_exit=Shutdown(),
             parameters=[given['params_file'], {
                 'robots': 1 if given['scenario'] else len(ids),
                 'scenario': ParameterValue(LaunchConfiguration('scenario'), value_type=str),
                 'seed': ParameterValue(LaunchConfiguration('seed'), value_type=int),
                 'speed': ParameterValue(LaunchConfiguration('speed'), value_type=float),
             }]),
        *(Node(package='mtvg_planner', executable=executable, namespace=robot, output='screen',
               parameters=[given['params_file'], {**common, 'robot_frame': f'{robot}/base_link'}],
               remappings=[(topic, f'/{topic}') for topic in SHARED])
          for robot in ids for executable in ('mtvg_node', 'mtvg_follower')),
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(share / 'launch' / 'fleet.launch.py')),
            launch_arguments={**arguments, 'robots': ','.join(ids), 'use_sim_time': 'true'}.items()),
    ]


def generate_launch_description() -> LaunchDescription:
    share = Path(get_package_share_directory('mtvg_planner'))
    return LaunchDescription([
        DeclareLaunchArgument('robots', default_value='3', description='How many robots the warehouse has.'),
        DeclareLaunchArgument('rviz', default_value='true', description='Show the run in RViz.'),
        DeclareLaunchArgument('scenario', default_value='', description='One with robots. Empty: the warehouse.'),
        DeclareLaunchArgument('seed', default_value='1', description="Seed of the tracker's noise."),
        DeclareLaunchArgument('speed', default_value='1.0', description='Simulated seconds to a real one.'),
        DeclareLaunchArgument('autostart', default_value='true', description='If false, wait for a goal.'),
        DeclareLaunchArgument('params_file', default_value=str(share / 'config' / 'planner.yaml'),
                              description='Parameters of every node.'),
        OpaqueFunction(function=fleet),
        Node(package='rviz2', executable='rviz2', arguments=['-d', str(share / 'config' / 'fleet.rviz')],
             parameters=[{'use_sim_time': True}], condition=IfCondition(LaunchConfiguration('rviz'))),
    ])
