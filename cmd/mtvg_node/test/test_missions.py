"""Every target that was asked for is met once, or skipped with a reason, whatever the tracker does."""

import math

import pytest
from mtvg_msgs.msg import Interval, NextTarget, TrackedTarget, TrackedTargetArray

from driving import Robot
from harness import Ros
from planning import plan
from worlds import XY, Cart, Floor, header, point, seconds, stamp

ROOM = Floor(9, 5)
PLACES = [(3, 1), (7, 2), (4, 4)]
CAPTURE_RADIUS = 0.4  # the planner's default


def all_three(ros: Ros, **request: object) -> None:
    plan(ros, where=lambda reply: len(reply.tour.visits) == 3, **request)


def assert_each_place_met_once(robot: Robot) -> None:
    visited = [[p for p in PLACES if math.dist(p, at) < CAPTURE_RADIUS + 0.05] for _, at in robot.meetings]
    assert sorted(visited) == sorted([p] for p in PLACES), robot.meetings


def test_time_served_of_a_dwell_counts_after_a_replan(ros: Ros) -> None:
    robot = Robot(ros, 1, 1)
    bench = TrackedTarget(id='bench', position=point(2, 1), dwell=8.0)
    seen = [bench]
    robot.sense('/targets', lambda: TrackedTargetArray(header=header('map', robot.time), targets=seen))
    robot.start(ROOM.map(), finish='anywhere')
    plan(ros)
    robot.until(lambda: math.dist(robot.position, (2, 1)) < CAPTURE_RADIUS, 'the bench')
    arrived = robot.time
    bench.available = [Interval(end=stamp(arrived + 11))]
    robot.wait(5)
    seen.append(TrackedTarget(id='door', position=point(4, 2)))
    assert not robot.finish().skipped and robot.met() == ['bench', 'door']
    assert seconds(robot.meetings[0][0].header.stamp) - arrived == pytest.approx(8, abs=1)


@pytest.mark.parametrize('still_there', [True, False])
def test_target_that_leaves_the_view_is_looked_for(ros: Ros, still_there: bool) -> None:
    robot, asked = Robot(ros, 1, 1), False

    def in_view() -> dict[str, XY]:
        seen = dict(zip('abc', PLACES))
        if asked and not (still_there and math.dist(robot.position, seen['b']) < 1.5):
            del seen['b']
        return seen
    robot.track(in_view)
    robot.start(ROOM.map(), finish='anywhere')
    all_three(ros, targets=['a', 'b', 'c'])
    asked = True
    end = robot.finish()
    assert min(math.dist(at, PLACES[1]) for at in robot.way) < CAPTURE_RADIUS + 0.05
    if still_there:
        assert sorted(robot.met()) == ['a', 'b', 'c'] and not end.skipped
    else:
        assert sorted(robot.met()) == ['a', 'c'] and [s.target for s in end.skipped] == ['b']
        assert 'out of view' in end.skipped[0].reason and '"b"' in end.message


def test_ids_that_keep_changing(ros: Ros) -> None:
    robot = Robot(ros, 1, 1)
    robot.track(lambda: {f'{i}-{(robot.time + i) // 2.5:.0f}': at for i, at in enumerate(PLACES)})
    robot.start(ROOM.map(), finish='anywhere')
    all_three(ros)
    robot.finish(40)
    robot.wait(6)
    assert_each_place_met_once(robot)


def test_ids_that_swap(ros: Ros) -> None:
    robot = Robot(ros, 1, 1)
    robot.track(lambda: dict(zip('bac' if robot.meetings else 'abc', PLACES)))
    robot.start(ROOM.map(), finish='anywhere')
    all_three(ros)
    robot.finish(40)
    assert_each_place_met_once(robot)


def test_jumps_of_the_localiser_are_not_taken_for_motion(ros: Ros) -> None:
    robot = Robot(ros, 1, 1)
    cart, set_off = Cart((8, 3), (0.3, 0)), math.inf

    def sighting() -> TrackedTargetArray:
        robot.localiser_error = 0, 0.2 * (robot.time // 2 % 2)
        return robot.sighting(cart=cart.at(max(robot.time - set_off, 0)))
    robot.sense('/targets', sighting)
    # On a busy machine the clock pauses, the follower stops for that, and the lag would cause replans of its own.
    robot.start(Floor(20, 6).map(), finish='anywhere', replan_lag=10.0)
    estimates = ros.listen(NextTarget, '/mtvg_node/next_target')
    set_off = robot.time
    robot.wait(3)
    plan(ros)
    robot.until(robot.met, 'the meeting', 30)
    errors = [math.dist((e.velocity.x, e.velocity.y), cart.velocity) for e in estimates if e.target]
    astray = max(abs(visit.position.y - 3.1) for tour in robot.tours for visit in tour.visits)
    tours = sum(bool(tour.visits) for tour in robot.tours)
    print(f'{tours} tours, velocity off by {max(errors):.3f} m/s, meeting by {astray:.3f} m')
    assert tours == 1 and max(errors) < 0.03 and astray < 0.3
