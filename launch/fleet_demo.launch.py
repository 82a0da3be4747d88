"""Starts the built-in simulator with several robots, their coordinator and RViz."""

import runpy
from pathlib import Path

import yaml
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

HERE = Path(__file__).parent
DEMO = runpy.run_path(str(HERE / 'demo.launch.py'))  # a launch file cannot be imported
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
    given = context.launch_configurations
    ids = robot_ids(given['robots'], given['scenario'])
    arguments = DEMO['needs'](given)
    common = {'use_sim_time': True, **{name: yaml.safe_load(value) for name, value in arguments.items()}}
    return [
        DEMO['simulator'](robots=1 if given['scenario'] else len(ids)),
        *(Node(package='mtvg_planner', executable=executable, namespace=robot, output='screen',
               parameters=[given['params_file'], {**common, 'robot_frame': f'{robot}/base_link'}],
               remappings=[(topic, f'/{topic}') for topic in SHARED])
          for robot in ids for executable in ('mtvg_node', 'mtvg_follower')),
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(HERE / 'fleet.launch.py')),
            launch_arguments={**arguments, 'robots': ','.join(ids), 'use_sim_time': 'true'}.items()),
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription([
        DeclareLaunchArgument('robots', default_value='3',
                              description='How many robots the warehouse has. A scenario lists its own.'),
        *DEMO['demo'](fleet, 'fleet.rviz'),
    ])
