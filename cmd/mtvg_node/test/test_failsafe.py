"""The robot stops when an input fails, and drives on when it is back."""

import fcntl
import math
import os
import select
import signal

import pytest
from geometry_msgs.msg import PoseStamped, Twist
from nav_msgs.msg import Path
from std_srvs.srv import Trigger

from driving import Robot
from harness import Process, Ros
from planning import plan
from worlds import Floor, header, point

HALL = Floor(16, 4)
CART = 15, 2
BRAKING = 1.1  # seconds from full speed to rest
CORRECTION_LIFE = 10  # seconds for which the last transform from map to odom holds
LATE = 0.3  # seconds: the age of an input when it fails, and the steps until the base hears of it


def under_way(ros: Ros, follower: dict[str, object] | None = None,
              **planner: object) -> tuple[Robot, Process, Process]:
    robot = Robot(ros, 1, 2)
    robot.track(lambda: {'cart': CART})
    if follower and follower.get('use_scan'):
        robot.sense('/scan', lambda: robot.scan(HALL))
    nodes = robot.start(HALL.map(), follower=follower, finish='anywhere', **planner)
    assert robot.command == Twist()
    plan(ros)
    robot.until(lambda: robot.position[0] > 3 and robot.command.linear.x > 0.7, 'full speed')
    return robot, *nodes


def assert_stops(robot: Robot, within: float) -> None:
    """The robot begins to brake within that time, and then stays at rest."""
    cruise = robot.command.linear.x
    robot.until(lambda: robot.command.linear.x <= max(cruise - 0.11, 0), 'the brakes', within + 0.15)
    robot.until(lambda: robot.command == Twist(), 'a stop', BRAKING)
    place = robot.position
    robot.wait(2)
    assert robot.position == place


def assert_drives_on(robot: Robot) -> None:
    robot.until(lambda: robot.command.linear.x > 0.5, 'the robot to drive on', 10)


def test_cancel(ros: Ros) -> None:
    robot, _, _ = under_way(ros)
    ros.call(Trigger, '/mtvg_node/cancel')
    robot.until(lambda: robot.command == Twist(), 'a stop', LATE + BRAKING)
    place = robot.position
    robot.wait(2)
    assert robot.position == place


def test_blocked_path(ros: Ros) -> None:
    robot, _, _ = under_way(ros, replan=False)
    robot.maps.publish(Floor(16, 4, (13, 0, 13.1, 4)).map())
    assert_stops(robot, 2)
    ros.diagnostic('mtvg_follower: following', 'blocked')


def test_follower_shuts_down(ros: Ros) -> None:
    robot, _, follower = under_way(ros)
    commands = ros.listen(Twist, '/cmd_vel')
    ros.until(lambda: commands, 'a command')
    ros.stopped.append(follower)
    follower.popen.send_signal(signal.SIGINT)
    assert ros.finish(follower)[0] == 0
    assert robot.command == Twist() and commands[-2:] == [Twist()] * 2, 'a busy base could miss a single stop'


def test_planner_killed_and_restarted(ros: Ros) -> None:
    robot, planner, _ = under_way(ros)
    ros.servers.remove(planner)
    planner.kill()
    assert_stops(robot, 0.5)
    place = robot.position
    ros.statuses.clear()
    ros.run('mtvg_node', use_sim_time=True)
    ros.diagnostic('mtvg_follower: following', 'no path')
    assert robot.position == place


def test_planner_killed_while_nobody_reads_the_followers_log(ros: Ros) -> None:
    terminal, stderr = os.pipe()
    robot, planner, _ = under_way(ros, {'stderr': stderr})
    size = fcntl.fcntl(stderr, fcntl.F_GETPIPE_SZ)
    os.write(stderr, b'.')  # so that the read cannot block
    os.read(terminal, size)
    os.write(stderr, bytes(size))
    ros.servers.remove(planner)
    planner.kill()
    try:
        assert_stops(robot, 0.5)
    finally:
        os.read(terminal, size)
    ros.until(lambda: select.select([terminal], [], [], 0)[0], 'the log to go on')
    assert b'Stopped: the planner' in os.read(terminal, size)


def test_planner_frozen(ros: Ros) -> None:
    robot, planner, _ = under_way(ros)
    planner.popen.send_signal(signal.SIGSTOP)
    try:
        assert_stops(robot, 0.5)
        ros.diagnostic('mtvg_follower: following', 'planner_timeout')
    finally:
        planner.popen.send_signal(signal.SIGCONT)
    assert_drives_on(robot)


def test_odometry_dies_while_the_other_links_go_on(ros: Ros) -> None:
    robot, _, _ = under_way(ros)
    robot.has_odometry = False
    assert_stops(robot, 0.5 + LATE)
    robot.has_odometry = True
    assert_drives_on(robot)


def test_localiser_dies(ros: Ros) -> None:
    robot, _, _ = under_way(ros, replan=False)
    robot.has_localiser = False
    robot.wait(CORRECTION_LIFE - 1)
    assert robot.command.linear.x > 0.7, 'odometry should carry it between corrections'
    assert_stops(robot, 1 + LATE)
    ros.diagnostic('mtvg_follower: following', 'no fresh pose')


def test_scans_cease(ros: Ros) -> None:
    robot, _, _ = under_way(ros, {'use_scan': True})
    robot.silence('/scan')
    assert_stops(robot, 0.5 + LATE)
    ros.diagnostic('mtvg_follower: following', 'no fresh scan')
    robot.sense('/scan', lambda: robot.scan(HALL))
    assert_drives_on(robot)


def test_tracker_of_bodies_falls_silent(ros: Ros) -> None:
    robot, _, _ = under_way(ros, target_radius=0.25, reach=0.8)
    robot.silence('/targets')
    assert_stops(robot, 1 + LATE)
    ros.diagnostic('mtvg_follower: following', 'tracker_timeout')


@pytest.mark.parametrize('idle_planner', [False, True])
def test_plain_latched_path_needs_no_heartbeat(ros: Ros, idle_planner: bool) -> None:
    robot = Robot(ros, 1, 2)
    if idle_planner:
        ros.run('mtvg_node', use_sim_time=True)
        ros.diagnostic('mtvg_node: map')
    topic = '/route' if idle_planner else '/mtvg_node/path'
    ros.run('mtvg_follower', '-r', f'mtvg_node/path:={topic}', use_sim_time=True)
    ros.diagnostic('mtvg_follower: following')
    poses = [PoseStamped(header=header('map', robot.time + i / 5)) for i in range(31)]
    for i, pose in enumerate(poses):
        pose.pose.position = point(1 + i / 10, 2)
    ros.latch(topic, Path(header=poses[0].header, poses=poses))
    robot.until(lambda: math.dist(robot.position, (4, 2)) < 0.15, 'the end of the path', 10)


def test_follower_warns_of_a_path_too_fast_for_it(ros: Ros) -> None:
    robot = Robot(ros, 1, 2)
    robot.track(lambda: {'cart': CART})
    _, follower = robot.start(HALL.map(), follower={'max_speed': 0.5})
    plan(ros)
    status = ros.diagnostic('mtvg_follower: following', "Lower the planner's max_speed")
    assert status.level == status.WARN and 'max_speed' in follower.output()
