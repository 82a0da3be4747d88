"""The closed loop: the simulator, the planner and the follower."""

import math
import os

import pytest
from geometry_msgs.msg import Twist, TwistStamped
from mtvg_msgs.msg import Meeting, TrackedTargetArray
from nav_msgs.msg import OccupancyGrid, Odometry
from std_srvs.srv import Trigger

from harness import BEST_EFFORT, LATCHED
from planning import plan, watch
from worlds import OPEN, SHUT, room, transform, xy


def test_demo_meets_every_target_and_ends_cleanly(ros):
    truth = ros.listen(Meeting, '/mtvg_sim/meetings', LATCHED)
    reports = ros.listen(TrackedTargetArray, '/targets', BEST_EFFORT)
    reported = ros.listen(Meeting, '/mtvg_node/meetings')
    odometry = ros.listen(Odometry, '/odom', BEST_EFFORT)
    demo = ros.launch('demo.launch.py', rviz='false', speed=2)
    ros.until(lambda: reports and odometry, 'the simulator')
    everyone, home = {t.id for t in reports[-1].targets}, xy(odometry[0].pose.pose.position)
    assert len(everyone) >= 5
    for meetings in (truth, reported):
        ros.until(lambda: {m.target for m in meetings} == everyone, lambda: f'more meetings than {meetings}', 600)
    assert len(reported) == len(everyone)
    ros.until(lambda: math.dist(xy(odometry[-1].pose.pose.position), home) < 1, 'the way home', 300)

    assert ros.stop(demo) == 0
    assert demo.output().count('process has finished cleanly') == 3
    with pytest.raises(ProcessLookupError):
        os.killpg(demo.popen.pid, 0)


def test_simulator_can_serve_the_map_alone(ros):
    ros.run('mtvg_sim', map_only=True)
    maps = ros.listen(OccupancyGrid, '/map', LATCHED)
    assert 100 in ros.until(lambda: maps, 'the map')[0].data
    assert ros.node.count_publishers('/clock') == 0


@pytest.mark.parametrize('cause', [
    'cancel', 'stale pose', 'blocked', 'shutdown', 'planner killed', 'planner restarted'])
def test_follower_stops(ros, cause):
    planner = ros.run('mtvg_node', replan=False, max_speed=0.2)
    follower = ros.run('mtvg_follower', pose_timeout=3)
    maps = ros.latch('/map', room(OPEN))
    pose = ros.stream('/tf', lambda: transform('map', 'base_link', 4, 1, time=ros.now()))
    watch(ros, cart=(9, 1))
    commands = ros.listen(Twist, '/cmd_vel')
    ros.diagnostic('mtvg_follower: following')
    assert all(command == Twist() for command in commands)
    plan(ros)
    ros.until(lambda: commands and commands[-1].linear.x > 0.1, 'the robot to drive')

    if cause == 'cancel':
        ros.call(Trigger, '/mtvg_node/cancel')
    elif cause == 'stale pose':
        pose.cancel()
    elif cause == 'blocked':
        maps.publish(room(SHUT))
    elif cause == 'shutdown':
        assert ros.stop(follower) == 0
    else:
        ros.servers.remove(planner)
        planner.kill()
    if cause == 'planner restarted':
        ros.run('mtvg_node')
    ros.until(lambda: commands[-1] == Twist(), 'a stop')
    stopped = len(commands)
    ros.spin(1)
    assert all(command == Twist() for command in commands[stopped:])


def test_stamped_commands_and_a_robot_that_expects_the_other_kind(ros):
    commands = ros.listen(TwistStamped, '/cmd_vel')
    ros.run('mtvg_node', use_sim_time=True, autostart=True)
    ros.run('mtvg_follower', use_sim_time=True, stamped_cmd_vel=True)
    wrong = ros.run('mtvg_sim')
    ros.diagnostic('mtvg_follower: topics', '/cmd_vel: /mtvg_sim subscribes with the wrong type')
    ros.stop(wrong)

    ros.run('mtvg_sim', stamped_cmd_vel=True)
    odometry = ros.listen(Odometry, '/odom', BEST_EFFORT)
    ros.until(lambda: commands and odometry and odometry[-1].twist.twist.linear.x > 0.2, 'the robot to move')
    assert commands[-1].header.frame_id == 'base_link'
