"""The closed loop: the simulator, the planner and the follower."""

import math
import os
from pathlib import Path

import pytest
from geometry_msgs.msg import TwistStamped
from mtvg_msgs.msg import Meeting, TrackedTargetArray
from nav_msgs.msg import GridCells, OccupancyGrid, Odometry
from rcl_interfaces.srv import GetParameters

from harness import BEST_EFFORT, LATCHED, Ros
from worlds import xy

POINTS = '''
robot: {start: [1, 1], max_speed: 1.0, radius: 0.22}
targets: [{id: cart, windows: [{position: [3, 1], velocity: [0, 0.1]}]}]
moving_obstacles: [{id: van, radius: 0.5, windows: [{position: [9, 9], velocity: [0, 0]}]}]
'''


def bodies_and_scan(ros: Ros) -> tuple[float, float, bool]:
    radius, reach = ros.call(GetParameters, '/mtvg_node/get_parameters', names=['target_radius', 'reach']).values
    scan, = ros.call(GetParameters, '/mtvg_follower/get_parameters', names=['use_scan']).values
    return radius.double_value, reach.double_value, scan.bool_value


def test_demo_meets_every_target_touches_nothing_and_ends_cleanly(ros):
    truth = ros.listen(Meeting, '/mtvg_sim/meetings', LATCHED)
    contacts = ros.listen(Meeting, '/mtvg_sim/contacts', LATCHED)
    reports = ros.listen(TrackedTargetArray, '/targets', BEST_EFFORT)
    reported = ros.listen(Meeting, '/mtvg_node/meetings')
    odometry = ros.listen(Odometry, '/odom', BEST_EFFORT)
    unmapped = ros.listen(GridCells, '/mtvg_follower/unmapped', LATCHED)
    demo = ros.launch('demo.launch.py', rviz='false', speed=2)
    ros.until(lambda: reports and odometry, 'the simulator')
    everyone, home = {t.id for t in reports[-1].targets}, xy(odometry[0].pose.pose.position)
    assert len(everyone) >= 5
    assert bodies_and_scan(ros) == (0.25, 0.8, True)
    for meetings in (truth, reported):
        ros.until(lambda: {m.target for m in meetings} == everyone, lambda: f'more meetings than {meetings}', 600)
    assert len(reported) == len(everyone)
    ros.until(lambda: math.dist(xy(odometry[-1].pose.pose.position), home) < 1, 'the way home', 300)
    assert not contacts and any(m.cells for m in unmapped)

    assert ros.stop(demo) == 0
    assert demo.output().count('process has finished cleanly') == 3
    with pytest.raises(ProcessLookupError):
        os.killpg(demo.popen.pid, 0)


def test_demo_of_points_drives_up_to_them(ros: Ros, tmp_path: Path) -> None:
    (tmp_path / 'points.yaml').write_text(POINTS)
    truth = ros.listen(Meeting, '/mtvg_sim/meetings', LATCHED)
    demo = ros.launch('demo.launch.py', rviz='false', speed=2, scenario=tmp_path / 'points.yaml')
    assert bodies_and_scan(ros) == (0, 0, False)
    ros.until(lambda: truth, 'the meeting')
    assert "moving obstacles ['van']" in demo.output()


def test_planner_launch_has_no_bodies_unless_told(ros: Ros) -> None:
    ros.launch('planner.launch.py', follower='true')
    assert bodies_and_scan(ros) == (0, 0, False)
    status, output = ros.finish(ros.launch('planner.launch.py', server=False, reach='far'))
    assert status != 0 and "reach: must be a number of metres, not 'far'" in output


def test_simulator_can_serve_the_map_alone(ros):
    ros.run('mtvg_sim', map_only=True)
    maps = ros.listen(OccupancyGrid, '/map', LATCHED)
    assert 100 in ros.until(lambda: maps, 'the map')[0].data
    assert ros.node.count_publishers('/clock') == 0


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
