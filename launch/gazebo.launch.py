"""Starts the demo in Gazebo, with the bridge, the planner, the follower and RViz. See docs/gazebo.md."""

import math
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import yaml
from ament_index_python.packages import get_package_share_directory
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument, ExecuteProcess, IncludeLaunchDescription, OpaqueFunction, RegisterEventHandler, Shutdown)
from launch.conditions import IfCondition
from launch.event_handlers import OnProcessExit, OnShutdown
from launch.events.process import ProcessExited
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node


class Release(NamedTuple):
    command: list[str]
    renames: dict[str, str]  # from the names in gazebo/, which are Harmonic's


RELEASES = {
    'fortress': Release(['ign', 'gazebo'], {
        'gz-sim-': 'ignition-gazebo-', 'gz::sim::': 'ignition::gazebo::', 'gz.msgs.': 'ignition.msgs.',
        'gz_frame_id': 'ignition_frame_id'}),
    'harmonic': Release(['gz', 'sim'], {}),
}


def read(name: str, release: Release) -> str:
    text = Path(get_package_share_directory('mtvg_planner'), 'gazebo', name).read_text()
    for old, new in release.renames.items():
        text = text.replace(old, new)
    return text


def at_speed(world: str, speed: str) -> str:
    try:
        factor = float(speed)
    except ValueError:
        factor = math.nan
    if not 0 < factor < math.inf:
        raise ValueError(f'speed: must be a number above 0, not {speed!r}')
    return re.sub(r'(?<=<real_time_factor>)[^<]*', str(factor), world)


def with_carts(params_file: Path, bridge: str) -> str:
    """Returns the parameters with every bridged cart as a target. The last entry that matches a node wins."""
    if not params_file.is_file():
        raise FileNotFoundError(f'params_file: there is no file {params_file}')
    topics = [entry['topic_name'] for entry in yaml.safe_load(bridge)]
    carts = [topic.lstrip('/') for topic in topics if topic.startswith('/carts/')]
    entry = {'/mtvg_node': {'ros__parameters': {'odometry_targets': carts}}}
    return params_file.read_text() + '\n' + str(yaml.safe_dump(entry))


def vital(may_quit: bool = False) -> Callable[[ProcessExited, LaunchContext], Action | None]:
    """Returns what to do when a process ends. Shutdown alone would end the launch with status 0."""
    def on_exit(event: ProcessExited, context: LaunchContext) -> Action | None:
        if context.is_shutdown:
            return None
        if may_quit and event.returncode == 0:
            return Shutdown()
        raise RuntimeError(f'{event.process_name} has ended with status {event.returncode}, so the run has failed')
    return on_exit


def is_ours(action: Action) -> bool:
    return isinstance(action, Node) and action.node_package == 'mtvg_planner'


def simulation(context: LaunchContext) -> list[Action]:
    def text(name: str) -> str:
        return str(LaunchConfiguration(name).perform(context))

    release = RELEASES[text('gazebo')]
    if not shutil.which(release.command[0]):
        raise FileNotFoundError(f"gazebo: there is no command {release.command[0]}, which {text('gazebo')} needs. "
                                'Install ros_gz_sim and ros_gz_bridge, or name the other release with gazebo:=')
    bridge = read('bridge.yaml', release)
    files = {
        'warehouse.sdf': at_speed(read('warehouse.sdf', release), text('speed')),
        'bridge.yaml': bridge,
        'planner.yaml': with_carts(Path(text('params_file')).expanduser(), bridge),
    }
    directory = Path(tempfile.mkdtemp(prefix='mtvg-gazebo-'))
    for name, content in files.items():
        (directory / name).write_text(content)

    share = Path(get_package_share_directory('mtvg_planner'))
    carts = yaml.safe_load((share / 'examples' / 'demo.yaml').read_text())['target_defaults']
    bodies = {'target_radius': carts['radius'], 'reach': carts['reach'], 'use_scan': True}
    gui = bool(IfCondition(text('gui')).evaluate(context))
    rendering = ['--render-engine', text('render_engine')]
    offscreen = [] if os.environ.get('DISPLAY') else ['--headless-rendering']
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: shutil.rmtree(directory, ignore_errors=True))),
        # Gazebo's robot keeps to its last command, so it must not outlive the follower.
        RegisterEventHandler(OnProcessExit(target_action=is_ours, on_exit=vital())),
        ExecuteProcess(cmd=[*release.command, '-s', '-r', *rendering, *offscreen, str(directory / 'warehouse.sdf')],
                       name='gazebo', output='screen', on_exit=vital(may_quit=gui)),
        ExecuteProcess(cmd=[*release.command, '-g', *rendering], name='gazebo_gui', output='screen',
                       on_exit=vital(may_quit=True), condition=IfCondition(text('gui'))),
        Node(package='ros_gz_bridge', executable='parameter_bridge', output='screen', on_exit=vital(),
             parameters=[{'config_file': str(directory / 'bridge.yaml')}]),
        Node(package='mtvg_planner', executable='mtvg_sim', name='map_publisher', output='screen',
             parameters=[{'map_only': True}]),
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(share / 'launch' / 'planner.launch.py')),
            launch_arguments={
                **{name: context.launch_configurations.get(name) or str(value) for name, value in bodies.items()},
                'params_file': str(directory / 'planner.yaml'), 'follower': 'true', 'use_sim_time': 'true'}.items()),
        Node(package='rviz2', executable='rviz2', arguments=['-d', str(share / 'config' / 'mtvg.rviz')],
             parameters=[{'use_sim_time': True}], condition=IfCondition(text('rviz'))),
    ]


def generate_launch_description() -> LaunchDescription:
    defaults = Path(get_package_share_directory('mtvg_planner'), 'config', 'planner.yaml')
    paired = 'fortress' if os.environ.get('ROS_DISTRO') == 'humble' else 'harmonic'
    return LaunchDescription([
        DeclareLaunchArgument('gui', default_value='true', description="Open Gazebo's window. Closing it ends all."),
        DeclareLaunchArgument('rviz', default_value='true', description='Show the run in RViz.'),
        DeclareLaunchArgument('speed', default_value='1.0',
                              description='Most simulated seconds to a real one. Gazebo does not wait for the nodes.'),
        DeclareLaunchArgument('autostart', default_value='true', description='If false, wait for a request.'),
        DeclareLaunchArgument('params_file', default_value=str(defaults),
                              description='Parameters of both nodes. The carts replace its odometry_targets.'),
        DeclareLaunchArgument('gazebo', default_value=paired, choices=list(RELEASES),
                              description='The release that ros_gz_bridge was built for.'),
        DeclareLaunchArgument('render_engine', default_value='ogre2', choices=['ogre2', 'ogre'],
                              description="What draws the lidar's view and the window. ogre needs a display."),
        OpaqueFunction(function=simulation),
    ])
