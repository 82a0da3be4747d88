"""Costmaps, inflated as Nav2 does it."""

import math

import pytest
from map_msgs.msg import OccupancyGridUpdate

from driving import RADIUS, Robot
from harness import Ros
from planning import Code, highest, park, plan, settled, visits, watch
from worlds import Floor, xy

# The advised way to read a costmap, and the one that takes its inscribed zone for the robot's radius.
LETHAL = {'occupied_threshold': 100}
INSCRIBED = {'occupied_threshold': 99, 'robot_radius': 0}
SCREEN = Floor(7, 5, (0, 2.5, 3, 2.55))  # a thin wall, open to the east


def test_no_escape_crosses_a_lethal_cell(ros: Ros) -> None:
    """The nearest free point is beyond the wall."""
    ros.run('mtvg_node', **INSCRIBED)
    ros.latch('/map', Floor(7, 5, (0, 2.5, 7, 2.55), (2, 1.3, 4.5, 2.1)).costmap(RADIUS))
    park(ros, 3.2, 2.31)
    watch(ros, cart=(5, 4))
    reply = settled(ros)
    assert reply.error_code in (Code.START_BLOCKED, Code.INFEASIBLE) and not reply.path.poses


@pytest.mark.parametrize('start, cart', [
    pytest.param((2, 2.31), (2, 3.3), id='just inside, with the target behind the wall'),
    pytest.param((2, 2.34), (2, 0.6), id='well inside, with the target on the same side')])
def test_robot_in_the_inscribed_zone_drives_and_keeps_out_of_the_wall(
        ros: Ros, start: tuple[float, float], cart: tuple[float, float]) -> None:
    robot = Robot(ros, *start, math.pi / 2)
    robot.track(lambda: {'cart': cart})
    robot.start(SCREEN.costmap(RADIUS), INSCRIBED, finish='anywhere')
    plan(ros)
    robot.until(robot.met, 'the meeting', 30)
    assert SCREEN.clearance(robot.way) > SCREEN.clearance([start]) - 0.01


@pytest.mark.parametrize('reading', [LETHAL, INSCRIBED], ids=['lethal', 'inscribed'])
def test_noisy_pose_keeps_a_margin_from_the_walls(ros: Ros, reading: dict[str, float]) -> None:
    slalom = Floor(12, 3, (2, 0, 5, 1.5), (6.5, 1.3, 9.5, 3))
    robot = Robot(ros, 0.6, 1.2)
    robot.pose_noise = 0.01
    robot.track(lambda: {'cart': (11, 1.8)})
    robot.start(slalom.costmap(RADIUS), reading, finish='anywhere')
    plan(ros)
    robot.until(robot.met, 'the meeting')
    print(f'gap to the walls: {slalom.clearance(robot.way) - RADIUS:.3f} m')
    assert slalom.clearance(robot.way) > RADIUS + 2 * robot.pose_noise


def test_patch_that_was_latched_before_the_start(ros: Ros) -> None:
    ros.latch('/map', Floor(7, 5).costmap(RADIUS))
    ros.latch('/map_updates', OccupancyGridUpdate(x=70, y=0, width=2, height=70, data=[100] * 140))
    ros.run('mtvg_node', **LETHAL)
    park(ros)
    watch(ros, cart=(6, 1))
    assert highest(plan(ros, where=lambda reply: highest(reply) > 3.5)) < 4


def test_targets_that_the_lidar_has_marked(ros: Ros) -> None:
    people = {'ann': (5, 1.5), 'bob': (3, 3.5)}
    floor = Floor(7, 5, *((x - 0.2, y - 0.2, x + 0.2, y + 0.2) for x, y in people.values()))
    ros.run('mtvg_node', **LETHAL)
    ros.latch('/map', floor.costmap(RADIUS))
    park(ros)
    watch(ros, **people)
    advice = plan(ros, Code.INFEASIBLE).message
    assert 'reach' in advice and 'max_speed' not in advice

    assert ros.set_parameter('/mtvg_node', 'reach', 0.7).successful
    reply = plan(ros, where=lambda reply: visits(reply).keys() == people.keys())
    way = [xy(pose.pose.position) for pose in reply.path.poses]
    assert floor.clearance(way) > 0.27 - 1e-6
    assert all(min(math.dist(at, p) for p in way) < 0.7 + 1e-3 for at in people.values())
