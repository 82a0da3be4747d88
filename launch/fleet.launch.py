"""Starts the coordinator of a fleet. Each robot runs planner.launch.py in its own namespace."""

from pathlib import Path
from typing import List

from ament_index_python.packages import get_package_share_directory
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import TextSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

TOPICS = ('map', 'targets', 'moving_obstacles', 'detections', 'target_markers', 'target_poses')
OVERRIDES = {'use_sim_time': bool, 'autostart': bool, 'reach': float, 'target_radius': float}


def coordinator(context: LaunchContext) -> list[Node]:
    given = context.launch_configurations
    # launch_ros would only warn of a missing file, and start with the defaults.
    params_file = Path(given['params_file']).expanduser()
    if not params_file.is_file():
        raise FileNotFoundError(f'params_file: there is no file {params_file}')
    overrides = {name: ParameterValue([TextSubstitution(text=given[name])], value_type=kind)
                 for name, kind in OVERRIDES.items() if given[name]}
    if robots := given['robots'].strip('[]').replace(',', ' ').split():
        overrides['robots'] = ParameterValue([robot.strip('\'"') for robot in robots], value_type=List[str])
    remappings = [(name, given[name]) for name in TOPICS] + [('map_updates', given['map'] + '_updates')]
    return [Node(package='mtvg_planner', executable='mtvg_fleet', output='screen',
                 parameters=[str(params_file), overrides], remappings=remappings)]


def generate_launch_description() -> LaunchDescription:
    defaults = Path(get_package_share_directory('mtvg_planner'), 'config', 'planner.yaml')
    return LaunchDescription([
        DeclareLaunchArgument('robots', default_value='',
                              description="The robots' namespaces, such as r1,r2,r3. Empty: as in the parameter file."),
        DeclareLaunchArgument('params_file', default_value=str(defaults), description='Parameters of mtvg_fleet.'),
        *(DeclareLaunchArgument(name, default_value='', description='If given, overrides the parameter file.')
          for name in OVERRIDES),
        *(DeclareLaunchArgument(name, default_value=name, description='Remaps that topic.') for name in TOPICS),
        OpaqueFunction(function=coordinator),
    ])
