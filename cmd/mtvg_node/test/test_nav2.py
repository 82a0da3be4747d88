"""Beside Nav2's own servers, set up as examples/nav2 is. The simulator is the robot, and the judge."""

import math
import os
import re
import sys

import numpy as np
import pytest
import yaml
from ament_index_python import get_package_prefix, get_packages_with_prefixes
from geometry_msgs.msg import Twist
from mtvg_msgs.msg import Meeting, TrackedTargetArray
from nav_msgs.msg import OccupancyGrid
from std_srvs.srv import Trigger

from harness import BEST_EFFORT, LATCHED
from warehouse import CART, DEMO, PALLETS, ROBOT, SHARE, WALLS, clearance, record, wait
from worlds import seconds

EXAMPLE, MAP = SHARE / 'examples' / 'nav2', SHARE / 'examples' / DEMO['map']
PACKAGES = {
    'nav2_map_server', 'nav2_costmap_2d', 'nav2_collision_monitor', 'nav2_controller',
    'nav2_regulated_pure_pursuit_controller'}
MISSING = sorted(PACKAGES - get_packages_with_prefixes().keys())
BODIES = {'reach': CART['reach'], 'target_radius': CART['radius']}

pytestmark = [
    pytest.mark.skipif(bool(MISSING), reason=f'Nav2 is missing: this needs {", ".join(MISSING)}'),
    pytest.mark.skipif(os.environ.get('ROS_DISTRO') != 'humble', reason="examples/nav2 is for Humble's Nav2")]


def bring_up(ros, package, executable, node, *arguments):
    """Starts one of Nav2's servers, and activates it as its lifecycle manager would."""
    from lifecycle_msgs.msg import Transition
    from lifecycle_msgs.srv import ChangeState
    path = os.path.join(get_package_prefix(package), 'lib', package, executable)
    ros.start(path, '--ros-args', '--params-file', EXAMPLE / 'params.yaml', '-p', 'use_sim_time:=true', *arguments,
              server=False)
    for step in Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_ACTIVATE:
        assert ros.call(ChangeState, f'{node}/change_state', transition=Transition(id=step)).success


class Run:
    """The simulator with Nav2's map server in the place of its own map, and what truly happens in it."""

    def __init__(self, ros, targets=None):
        self.ros, self.robot = ros, record(ros, '/odom')
        self.meetings = ros.listen(Meeting, '/mtvg_sim/meetings', LATCHED)
        self.contacts = ros.listen(Meeting, '/mtvg_sim/contacts', LATCHED)
        reports = ros.listen(TrackedTargetArray, '/targets', BEST_EFFORT)
        scenario = SHARE / 'examples' / 'demo.yaml'
        if targets:
            scenario = ros.directory / 'scenario.yaml'
            kept = {key: DEMO[key] for key in ('robot', 'unmapped', 'target_defaults')}
            scenario.write_text(yaml.safe_dump({**kept, 'map': str(MAP), 'targets': targets}))
        self.simulator = ros.run('mtvg_sim', '-r', 'map:=true_map', scenario=scenario)
        bring_up(ros, 'nav2_map_server', 'map_server', '/map_server', '-p', f'yaml_filename:={MAP}')
        self.everyone = {t.id for t in ros.until(lambda: reports, 'the tracker')[-1].targets}

    def until(self, condition, what, limit=60):
        wait(self.ros, self.robot, condition, what, limit)

    def spin(self, span):
        end = self.robot[-1][0] + span
        self.until(lambda: self.robot[-1][0] >= end, 'time to pass', span + 1)

    def meet_everyone_and_come_home(self, excused=lambda contact: False):
        def done():
            assert all(map(excused, self.contacts))
            home = math.dist(self.robot[-1][1:3], ROBOT['start']) < 0.4
            return home and {m.target for m in self.meetings} == self.everyone
        self.until(done, lambda: f'the end of the tour, after {[m.target for m in self.meetings]}', 300)
        driven = np.array(self.robot)[:, 1:3]
        moving = [row[0] for row in self.robot if math.dist(row[1:3], ROBOT['start']) > 0.01]
        to_walls, to_pallet = (clearance(driven, boxes) - ROBOT['radius'] for boxes in (WALLS, PALLETS))
        print(f'met {len(self.meetings)} and home in {moving[-1] - moving[0]:.1f} s; {len(self.contacts)} contacts; '
              f'least gap to a wall {to_walls:.3f} m, to the pallet {to_pallet:.3f} m')
        assert to_walls > 0 and to_pallet > 0


def cart(name, position, velocity=(0, 0)):
    return {'id': name, 'windows': [{'position': list(position), 'velocity': list(velocity)}]}


def test_map_server_and_simulator_read_the_same_map(ros):
    served, own = (ros.listen(OccupancyGrid, topic, LATCHED) for topic in ('/map', '/true_map'))
    Run(ros)
    ros.until(lambda: served and own, 'both maps')
    for field in 'width', 'height', 'resolution', 'origin':
        assert getattr(served[0].info, field) == getattr(own[0].info, field)
    assert served[0].data == own[0].data


@pytest.mark.parametrize('source', ['map', 'costmap'])
def test_follower_meets_every_cart_through_the_collision_monitor(ros, source):
    run = Run(ros)
    bring_up(ros, 'nav2_collision_monitor', 'collision_monitor', '/collision_monitor')
    both = ['-p', 'use_sim_time:=true']
    if source == 'costmap':
        bring_up(ros, 'nav2_costmap_2d', 'nav2_costmap_2d', '/costmap/costmap')
        both += ['-p', 'occupied_threshold:=100',
                 '-r', 'map:=/costmap/costmap', '-r', 'map_updates:=/costmap/costmap_updates']
    # On the costmap, nothing else tells of the pallet. The radii keep every wall out of the monitor's zone.
    ros.run('mtvg_follower', *both, '-r', 'cmd_vel:=cmd_vel_raw', use_scan=source == 'map', robot_radius=0.25)
    ros.run('mtvg_node', *both, autostart=True, robot_radius=0.3, **BODIES)

    held, wanted = [], ros.listen(Twist, '/cmd_vel_raw')

    def compare(allowed):
        if wanted and abs(allowed.linear.x) < min(abs(w.linear.x) for w in wanted[-3:]) - 0.02:
            held.append(run.robot[-1][0])
    ros.node.create_subscription(Twist, '/cmd_vel', compare, 100)

    # The monitor may keep the robot from getting out of a cart's way. It must never be the robot that drives in.
    run.meet_everyone_and_come_home(lambda contact: any(0 <= seconds(contact.header.stamp) - t < 2 for t in held))
    speeds = re.findall(r'moving towards it at (-?[\d.]+) m/s', run.simulator.output())
    assert len(speeds) >= len(run.contacts) and all(float(speed) <= 0.1 for speed in speeds)


def test_collision_monitor_stops_a_follower_that_does_not_see(ros):
    run = Run(ros, [cart('behind', (5.6, 2))])
    wanted, allowed = ros.listen(Twist, '/cmd_vel_raw'), ros.listen(Twist, '/cmd_vel')
    bring_up(ros, 'nav2_collision_monitor', 'collision_monitor', '/collision_monitor')
    ros.run('mtvg_follower', '-r', 'cmd_vel:=cmd_vel_raw', use_sim_time=True)
    ros.run('mtvg_node', use_sim_time=True, autostart=True, **BODIES)

    def gap():
        return clearance(np.array(run.robot)[:, 1:3], PALLETS) - ROBOT['radius']
    run.until(lambda: gap() < 0.2 and wanted[-1].linear.x > 0.03 > allowed[-1].linear.x, 'the monitor to step in')
    run.spin(5)
    print(f'stopped {gap():.3f} m from the pallet')
    assert gap() > 0 and not run.contacts and not run.meetings


def drive_by_controller(ros):
    bring_up(ros, 'nav2_costmap_2d', 'nav2_costmap_2d', '/costmap/costmap')
    bring_up(ros, 'nav2_controller', 'controller_server', '/controller_server')
    ros.start(sys.executable, EXAMPLE / 'follow_legs.py')
    ros.run('mtvg_node', '-r', 'map:=/costmap/costmap', '-r', 'map_updates:=/costmap/costmap_updates',
            use_sim_time=True, autostart=True, occupied_threshold=100, max_speed=0.5, robot_radius=0.4, **BODIES)


def test_controller_drives_each_leg(ros):
    run = Run(ros, [cart('behind', (5.6, 2)), cart('slow', (2, 6), (0, 0.05))])
    drive_by_controller(ros)
    run.meet_everyone_and_come_home()


def test_cancelling_the_mission_stops_the_controller(ros):
    run = Run(ros, [cart('far', (2, 12))])
    drive_by_controller(ros)
    run.until(lambda: math.dist(run.robot[-1][1:3], ROBOT['start']) > 1, 'the robot to leave')
    assert ros.call(Trigger, '/mtvg_node/cancel').success
    run.spin(3)
    stopped = run.robot[-1][1:3]
    run.spin(2)
    assert math.dist(run.robot[-1][1:3], stopped) < 0.01 and not run.meetings
