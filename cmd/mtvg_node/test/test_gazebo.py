"""The whole product in a headless Gazebo, judged by Gazebo's true poses and its contact sensor."""

import itertools
import math
import os
import re
import shutil
import signal

import numpy as np
import pytest
from ament_index_python import get_packages_with_prefixes
from geometry_msgs.msg import Twist, Vector3
from mtvg_msgs.msg import Meeting
from nav_msgs.msg import GridCells, OccupancyGrid
from sensor_msgs.msg import LaserScan

from harness import LATCHED
from warehouse import CART, PALLETS, ROBOT, WALLS, WORLD, clearance, place, ranges, record, wait
from worlds import seconds, xy

CARTS = {model.get('name'): model for model in WORLD.iterfind('.//waypoints/../..')}
COMMAND = 'ign' if os.environ.get('ROS_DISTRO') == 'humble' else 'gz'

TIME_LIMIT = 300  # simulated seconds
LATE = 0.1  # metres by which the planner misplaces a cart that has stopped to turn since its last report

pytestmark = pytest.mark.skipif(
    not shutil.which(COMMAND) or 'ros_gz_bridge' not in get_packages_with_prefixes(),
    reason=f'Gazebo is missing: this needs the command {COMMAND} and the package ros_gz_bridge')


@pytest.fixture(autouse=True)
def private_transport(monkeypatch):
    """Keeps Gazebo's own transport to loopback, and apart from any other Gazebo."""
    for prefix in ('IGN', 'GZ'):
        monkeypatch.setenv(f'{prefix}_IP', '127.0.0.1')
        monkeypatch.setenv(f'{prefix}_PARTITION', f'mtvg_test_{os.getpid()}')
        monkeypatch.delenv(f'{prefix}_RELAY', raising=False)


@pytest.fixture
def gazebo(ros, monkeypatch):
    """Launches the demo without windows. With Xvfb the lidar is drawn in software, and needs no graphics card."""
    arguments = {'gui': False, 'rviz': False}
    display = None
    if shutil.which('Xvfb'):
        # Left to choose in a network namespace, Xvfb would take over the desktop's socket.
        number = next(n for n in itertools.count(100 + os.getpid() % 800) if not os.path.exists(f'/tmp/.X11-unix/X{n}'))
        display = ros.start('Xvfb', f':{number}', '-nolisten', 'tcp', server=False)
        ros.until(lambda: os.path.exists(f'/tmp/.X11-unix/X{number}'), 'Xvfb')
        monkeypatch.setenv('DISPLAY', f':{number}')
        arguments['render_engine'] = 'ogre'
    launches = []

    # Gazebo and the bridge now and then hang on SIGINT until launch kills them, so this need not end cleanly.
    def launch(**more):
        launches.append(ros.launch('gazebo.launch.py', server=False, **arguments, **more))
        return launches[-1]
    yield launch
    for process in (*launches, display):
        if process and process.running():
            process.interrupt()


def listen_to_contacts(ros):
    from ros_gz_interfaces.msg import Contacts
    return ros.listen(Contacts, '/contacts')


def touched(contacts):
    return {shape.name for m in contacts for c in m.contacts for shape in (c.collision1, c.collision2)}


def test_meets_every_cart_and_touches_nothing(ros, gazebo):
    robot = record(ros, '/odom')
    carts = {name: record(ros, f'/carts/{name}') for name in CARTS}
    contacts = listen_to_contacts(ros)
    meetings = ros.listen(Meeting, '/mtvg_node/meetings')
    unmapped = ros.listen(GridCells, '/mtvg_follower/unmapped', LATCHED)
    launch = gazebo()

    def home():
        assert not touched(contacts), f'the robot is at {robot[-1]}'
        return len(meetings) >= len(CARTS) and math.dist(robot[-1][1:3], ROBOT['start']) < 0.2

    wait(ros, robot, home, lambda: f'the end of the tour, after {[m.target for m in meetings]}', TIME_LIMIT)
    assert ros.node.count_publishers('/contacts') == 1
    launch.interrupt()
    assert len(re.findall(r'\[mtvg_\w+-\d+\]: process has finished cleanly', launch.output())) == 3

    times, driven = np.array(robot)[:, 0], np.array(robot)[:, 1:3]
    assert np.hypot(*np.diff(driven, axis=0).T).max() < 0.1, 'poses were lost'
    assert sorted(m.target for m in meetings) == sorted(f'carts/{name}' for name in CARTS)
    for meeting in meetings:
        name, time = meeting.target.removeprefix('carts/'), seconds(meeting.header.stamp)
        distance = math.dist(place(robot, time), place(carts[name], time))
        gap = np.nanmin(np.hypot(*(driven - place(carts[name], times)).T)) - ROBOT['radius'] - CART['radius']
        print(f'{name}: met at {time:.1f} s from {distance:.2f} m; least gap between the bodies {gap:.2f} m')
        assert distance <= CART['reach'] + ROBOT['capture_radius'] + LATE and gap > 0
    to_walls, to_pallet = (clearance(driven, boxes) - ROBOT['radius'] for boxes in (WALLS, PALLETS))
    print(f'home at {times[-1]:.1f} s; {len(contacts)} contacts; '
          f'least gap to a wall {to_walls:.3f} m, to the pallet {to_pallet:.3f} m')
    assert to_walls > 0 and to_pallet > 0
    assert any(clearance(np.array([xy(cell) for cell in m.cells]), PALLETS) < 0.1 for m in unmapped if m.cells)

    for name, rows in carts.items():
        way = np.array(rows)
        speed = np.hypot(*np.diff(way[:, 1:3], axis=0).T).sum() / (way[-1, 0] - way[0, 0])
        assert speed == pytest.approx(float(CARTS[name].findtext('.//force')), rel=0.2), name
        assert clearance(way[:, 1:3], WALLS) > CART['radius'], f'{name} has left its route'


def test_lidar_and_contact_sensor_find_the_pallet_that_the_map_lacks(ros, gazebo):
    robot, contacts = record(ros, '/odom'), listen_to_contacts(ros)
    scans, maps = ros.listen(LaserScan, '/scan'), ros.listen(OccupancyGrid, '/map', LATCHED)
    gazebo(autostart=False)
    wait(ros, robot, lambda: maps and len(scans) > 5, 'the map and a scan', 30)
    (centre, half), = PALLETS
    column, row = (centre / maps[0].info.resolution).astype(int)
    assert maps[0].data[row * maps[0].info.width + column] == 0

    scan, (_, *origin, yaw) = scans[-1], robot[-1]
    angles = yaw + scan.angle_min + scan.angle_increment * np.arange(len(scan.ranges))
    truth = ranges(origin, angles, WALLS + PALLETS)
    errors = abs(np.minimum(scan.ranges, scan.range_max) - np.minimum(truth, scan.range_max))
    on_pallet = truth < ranges(origin, angles, WALLS)
    print(f'scan: median error {np.median(errors):.3f} m; {(errors < 0.1).sum()} of {len(errors)} beams within 0.1 m')
    assert scan.header.frame_id == 'base_link' and on_pallet.sum() > 20
    # The others graze a wall or a corner, or meet a cart.
    assert np.median(errors) < 0.02 and np.mean(errors < 0.1) > 0.9 and np.mean(errors[on_pallet] < 0.1) > 0.9

    assert not contacts
    ros.stream('/cmd_vel', lambda: Twist(linear=Vector3(x=0.4)))
    wait(ros, robot, lambda: contacts, 'a contact', 20)
    print('touched:', *sorted(touched(contacts)))
    assert any('pallet' in name for name in touched(contacts))
    heard = robot[-1][0]  # on a busy machine, the odometry that has been read is older than the contact
    wait(ros, robot, lambda: robot[-1][0] > heard + 1, 'the odometry to catch up', 5)
    assert robot[-1][1] == pytest.approx(centre[0] - half[0] - ROBOT['radius'], abs=0.05)


def test_contact_sensor_feels_a_cart(ros, gazebo):
    """Gazebo puts the robot on a cart's lane, and no follower gives way."""
    robot, tug, contacts = record(ros, '/odom'), record(ros, '/carts/tug'), listen_to_contacts(ros)
    launch = gazebo(autostart=False, cmd_vel='unused')
    wait(ros, robot, lambda: tug, 'the tug', 30)
    corner = CARTS['tug'].findtext('.//waypoint').split()
    messages = 'ignition.msgs' if COMMAND == 'ign' else 'gz.msgs'
    status, output = ros.finish(ros.start(
        COMMAND, 'service', '-s', '/world/warehouse/set_pose', '--reqtype', f'{messages}.Pose',
        '--reptype', f'{messages}.Boolean', '--timeout', 30000,
        '--req', f'name: "robot" position: {{x: {corner[0]} y: {corner[1]}}}', server=False))
    assert status == 0, output
    wait(ros, robot, lambda: contacts, 'a contact', 70)
    print('touched:', *sorted(touched(contacts)))
    assert any('tug' in name for name in touched(contacts)) and launch.running()
    assert math.dist(robot[-1][1:3], tug[-1][1:3]) == pytest.approx(ROBOT['radius'] + CART['radius'], abs=0.1)


@pytest.mark.parametrize('victim', ['gazebo', 'parameter_bridge', 'mtvg_follower'])
def test_launch_fails_if_a_process_dies(ros, gazebo, victim):
    robot = record(ros, '/odom')
    launch = gazebo()
    ros.until(lambda: robot, "the robot's pose")
    started = re.search(rf'\[{victim}-\d+\]: process started with pid \[(\d+)\]', launch.output())
    os.kill(int(started[1]), signal.SIGKILL)
    status, output = ros.finish(launch)
    assert status != 0 and re.search(rf'{victim}-\d+ has ended with status -9', output)
    with pytest.raises(ProcessLookupError):
        os.killpg(launch.popen.pid, 0)


@pytest.mark.parametrize('argument, value', [('speed', 'fast'), ('speed', '0'), ('params_file', 'missing.yaml')])
def test_names_a_bad_argument(ros, argument, value):
    status, output = ros.finish(ros.launch('gazebo.launch.py', server=False, **{argument: value}))
    assert status != 0
    assert f'{argument}: ' in output and value in output
    assert 'process started' not in output
