"""The whole product in a headless Gazebo, judged by Gazebo's true poses."""

import os
import re
import shutil
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
import yaml
from ament_index_python import get_package_share_path, get_packages_with_prefixes
from mtvg_msgs.msg import Meeting
from nav_msgs.msg import Odometry

from worlds import seconds, xy

SHARE = get_package_share_path('mtvg_planner')
ROBOT = yaml.safe_load((SHARE / 'examples' / 'demo.yaml').read_text())['robot']
WORLD = ElementTree.parse(SHARE / 'gazebo' / 'warehouse.sdf')
CARTS = {model.get('name'): model for model in WORLD.iterfind('.//waypoints/../..')}
COMMAND = 'ign' if os.environ.get('ROS_DISTRO') == 'humble' else 'gz'

TIME_LIMIT = 300  # simulated seconds

needs_gazebo = pytest.mark.skipif(
    not shutil.which(COMMAND) or 'ros_gz_bridge' not in get_packages_with_prefixes(),
    reason=f'Gazebo is missing: this needs the command {COMMAND} and the package ros_gz_bridge')


@pytest.fixture(autouse=True)
def private_transport(monkeypatch):
    """Keeps Gazebo's own transport to loopback, and apart from any other Gazebo."""
    for prefix in ('IGN', 'GZ'):
        monkeypatch.setenv(f'{prefix}_IP', '127.0.0.1')
        monkeypatch.setenv(f'{prefix}_PARTITION', f'mtvg_test_{os.getpid()}')
        monkeypatch.delenv(f'{prefix}_RELAY', raising=False)


def record(ros, topic):
    """Returns a list to which each true (time, x, y) is appended."""
    rows = []
    ros.node.create_subscription(
        Odometry, topic, lambda m: rows.append((seconds(m.header.stamp), *xy(m.pose.pose.position))), 1000)
    return rows


def numbers(element):
    return np.array(element.text.split()[:2], dtype=float)


def clearance(positions):
    """Returns the least distance from the positions to the shapes that Gazebo's walls collide with."""
    walls = WORLD.iterfind(".//model[@name='walls']//collision")
    boxes = ((numbers(wall.find('pose')), numbers(wall.find('.//size'))) for wall in walls)
    return min(np.hypot(*np.maximum(abs(positions - centre) - size / 2, 0).T).min() for centre, size in boxes)


def closest_approach(robot, cart):
    position = np.transpose([np.interp(robot[:, 0], cart[:, 0], cart[:, axis], np.nan, np.nan) for axis in (1, 2)])
    return np.nanmin(np.hypot(*(robot[:, 1:] - position).T))


@needs_gazebo
def test_meets_every_cart_and_touches_no_wall(ros):
    robot = record(ros, '/odom')
    carts = {name: record(ros, f'/carts/{name}') for name in CARTS}
    meetings = ros.listen(Meeting, '/mtvg_node/meetings')
    launch = ros.launch('gazebo.launch.py', gui=False, rviz=False)
    ros.until(lambda: robot, "the robot's pose")

    def home():
        return len(meetings) >= len(CARTS) and np.hypot(*np.subtract(robot[-1][1:], ROBOT['start'])) < 0.2

    while not home():
        now = robot[-1][0]
        assert now < TIME_LIMIT, f'the robot is at {robot[-1]}, and has met {[m.target for m in meetings]}'
        ros.until(lambda: robot[-1][0] > now, "Gazebo's next step")

    # The bridge now and then hangs on SIGINT until launch terminates it, so only our own nodes must end cleanly.
    ros.servers.remove(launch)
    launch.interrupt()
    assert len(re.findall(r'\[mtvg_\w+-\d+\]: process has finished cleanly', launch.output())) == 3

    driven = np.array(robot)
    gaps = {name: closest_approach(driven, np.array(rows)) for name, rows in carts.items()}
    margin = clearance(driven[:, 1:]) - ROBOT['radius']
    print(f'home after {driven[-1, 0]:.1f} s, {margin:.3f} m from the nearest wall, gaps to the carts:',
          *(f'{name} {gap:.3f}' for name, gap in gaps.items()))
    assert sorted(m.target for m in meetings) == sorted(f'carts/{name}' for name in CARTS)
    assert max(gaps.values()) <= ROBOT['capture_radius']
    assert np.hypot(*np.diff(driven[:, 1:], axis=0).T).max() < 0.1, 'poses were lost'
    assert margin > 0

    for name, rows in carts.items():
        way = np.array(rows)
        speed = np.hypot(*np.diff(way[:, 1:], axis=0).T).sum() / (way[-1, 0] - way[0, 0])
        assert speed == pytest.approx(float(CARTS[name].findtext('.//force')), rel=0.2), name
        assert clearance(way[:, 1:]) > ROBOT['radius'], f'{name} has left its route'


@needs_gazebo
@pytest.mark.parametrize('argument, value', [('speed', 'fast'), ('speed', '0'), ('params_file', 'missing.yaml')])
def test_names_a_bad_argument(ros, argument, value):
    status, output = ros.finish(ros.launch('gazebo.launch.py', server=False, **{argument: value}))
    assert status != 0
    assert f'{argument}: ' in output and value in output
    assert 'process started' not in output
