"""Reach, bodies and the scan, held against the truth by sampling."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Vector3
from mtvg_msgs.msg import TrackedTarget, TrackedTargetArray
from nav_msgs.msg import GridCells, Path
from vision_msgs.msg import Detection3D, Detection3DArray

from driving import RADIUS, Robot
from harness import LATCHED, Ros
from planning import park, plan, visits, watch
from worlds import Cart, Floor, header, point, position_at, seconds, stamp, xy

ROOM = Floor(14, 8)
PLANNED_RADIUS, BODY, REACH = 0.27, 0.3, 0.9


def report(time: float, elapsed: float, carts: dict[str, Cart], dwell: float = 0) -> TrackedTargetArray:
    return TrackedTargetArray(header=header('map', time), targets=[
        TrackedTarget(id=name, position=point(*cart.at(elapsed)), dwell=float(dwell), has_velocity=True,
                      velocity=Vector3(x=float(cart.velocity[0]), y=float(cart.velocity[1])))
        for name, cart in carts.items()])


def least_distance(path: Path, cart: Cart, began: float = 0) -> float:
    times = np.array([seconds(pose.header.stamp) - began for pose in path.poses])
    places = np.array([xy(pose.pose.position) for pose in path.poses])
    dense = np.arange(times[0], times[-1], 0.005)
    robot = [np.interp(dense, times, axis) for axis in places.T]
    return float(np.hypot(*np.subtract(robot, cart.at(dense))).min())


def test_published_path_meets_from_reach_and_touches_no_body(ros: Ros) -> None:
    wanted = {'ahead': Cart((11, 4), (-0.05, 0)), 'aside': Cart((11, 6.5), (0, -0.02))}
    unasked, obstacles = {'idler': Cart((3, 4), (0, 0))}, {}
    clock = Robot(ros, 1, 4)
    began = clock.time
    clock.sense('/targets', lambda: report(clock.time, clock.time - began, wanted | unasked, dwell=1))
    clock.sense('/moving_obstacles', lambda: report(clock.time, clock.time - began, obstacles))
    ros.latch('/map', ROOM.map())
    ros.run('mtvg_node', use_sim_time=True, reach=REACH, target_radius=BODY, horizon=120)
    ros.diagnostic('mtvg_node: targets', 'live=3')
    start = clock.time + 20
    request = {'targets': list(wanted), 'use_start': True, 'start': point(1, 4), 'start_time': stamp(start)}
    unhindered = plan(ros, **request).path

    for name, time, velocity in ('oncoming', start + 6, (-0.1, 0)), ('crossing', start + 9, (0, 0.1)):
        obstacles[name] = Cart(Cart(position_at(unhindered, time), velocity).at(began - time), velocity)
        assert least_distance(unhindered, obstacles[name], began) < 0.01
    ros.diagnostic('mtvg_node: targets', 'live=5')
    reply = plan(ros, **request)

    assert visits(reply).keys() == wanted.keys()
    gaps = {name: least_distance(reply.path, cart, began) - PLANNED_RADIUS - BODY
            for name, cart in (wanted | unasked | obstacles).items()}
    print('gaps:', *(f'{name} {gap:.3f}' for name, gap in gaps.items()))
    assert min(gaps.values()) > -1e-3
    for visit in reply.tour.visits:
        for time in seconds(visit.time) + np.linspace(0, visit.dwell, 11):
            assert math.dist(position_at(reply.path, time), wanted[visit.target].at(time - began)) < REACH + 1e-3


@pytest.mark.parametrize('target_radius', [BODY, 0.0])
def test_box_enlarges_a_body_but_makes_none(ros: Ros, target_radius: float) -> None:
    van = Detection3D(id='van')
    van.bbox.center.position, van.bbox.size = point(6, 4.05), Vector3(x=1.6, y=1.2, z=1.5)
    ros.run('mtvg_node', reach=REACH, target_radius=target_radius, finish='anywhere')
    ros.latch('/map', ROOM.map())
    park(ros, 1, 4)
    watch(ros, cart=(12, 4))
    ros.stream('/detections', lambda: Detection3DArray(header=header('map', ros.now()), detections=[van]))
    ros.diagnostic('mtvg_node: targets', 'live=2')
    distance = least_distance(plan(ros, targets=['cart']).path, Cart((6, 4.05), (0, 0)))
    assert distance > math.hypot(0.8, 0.6) + PLANNED_RADIUS - 1e-3 if target_radius else distance < 0.1


def test_way_that_only_the_scan_shows_blocked_is_replanned(ros: Ros) -> None:
    truth = Floor(9, 5, (4, 0, 4.6, 3))
    robot = Robot(ros, 1, 1)
    robot.track(lambda: {'cart': (7.5, 1)})
    robot.sense('/scan', lambda: robot.scan(truth))
    seen = ros.listen(GridCells, '/mtvg_follower/unmapped', LATCHED)
    robot.start(Floor(9, 5).map(), follower={'use_scan': True}, finish='anywhere')
    plan(ros)
    robot.until(robot.met, 'the meeting')
    assert truth.clearance(robot.way) > RADIUS
    assert seen[-1].cells and all(truth.clearance([xy(cell)]) < 0.2 for cell in seen[-1].cells)
