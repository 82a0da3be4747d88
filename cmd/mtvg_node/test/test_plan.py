"""The planner's main job, and its typed failures."""

import math
import random

import pytest
from mtvg_msgs.msg import Interval, Tour, TrackedTarget, TrackedTargetArray, Waypoint
from mtvg_msgs.srv import PlanTour
from nav_msgs.msg import Path
from std_srvs.srv import Trigger

from harness import LATCHED
from planning import Code, meets, park, plan, ready, visits, watch
from worlds import DOOR, OPEN, SHUT, point, position_at, room, seconds, stamp, targets, transform, xy

SPEED, RADIUS = 2, 0.3
PARAMETERS = f'''
/**/mtvg_node:
  ros__parameters:
    max_speed: {SPEED}
    robot_radius: {RADIUS}
    horizon: 120.0
    target_timeout: 30.0
    time_limit: 5.0
    replan: false
'''


def test_launched_node_meets_moving_targets(ros, site, tmp_path):
    (tmp_path / 'robot.yaml').write_text(PARAMETERS)
    start, carts = site.place(), {f'cart{i}': site.cart(0.1, 80) for i in range(6)}
    ros.launch('planner.launch.py', namespace='robot1', params_file=tmp_path / 'robot.yaml')
    ros.latch('/robot1/map', site.message())
    ros.stream('/tf', lambda: transform('map', 'base_link', *start, time=ros.now()))
    plan(ros, Code.NO_TARGETS, namespace='/robot1')

    began = ros.now()

    def report():
        now = ros.now()
        return targets(now, **{name: cart.at(now - began) for name, cart in carts.items()})
    ros.stream('/robot1/targets', report)
    plan(ros, where=lambda r: len(r.tour.visits) == len(carts), namespace='/robot1')
    ros.spin(2)  # for a history from which to tell the velocities
    reply = plan(ros, namespace='/robot1')

    poses, tour = reply.path.poses, reply.tour
    times, places = [seconds(p.header.stamp) for p in poses], [xy(p.pose.position) for p in poses]
    clearance = site.clearance(places)
    print(f'\n{site.path.name}: {reply.message}\n{len(poses)} poses, clearance {clearance:.3f} m, '
          f'search {tour.planning_time * 1e3:.1f} ms, map {tour.map_preparation_time * 1e3:.1f} ms')
    assert tour.status == Tour.OPTIMAL and visits(reply).keys() == carts.keys()
    for visit in tour.visits:
        time = seconds(visit.time)
        miss = math.dist(position_at(reply.path, time), carts[visit.target].at(time - began))
        print(f'{visit.target} at {time - times[0]:6.2f} s, slack {visit.slack:6.2f} s: missed by {miss:.1e} m')
        assert miss < 0.01 and visit.slack >= 0
    assert reply.path.header.frame_id == 'map' and clearance >= RADIUS - 1e-6
    assert math.dist(places[0], start) < 1e-6 and math.dist(places[-1], start) < 1e-6
    assert seconds(tour.finish_time) == pytest.approx(times[-1], abs=1e-5)
    for i in range(len(poses) - 1):
        length = math.dist(places[i], places[i + 1])
        assert length <= 0.1 + 1e-9 and length <= SPEED * (times[i + 1] - times[i] + 1e-5)
    assert (times[-1] - times[0]) * SPEED == pytest.approx(sum(map(math.dist, places, places[1:])), rel=0.01)

    paths = ros.listen(Path, '/robot1/mtvg_node/path', LATCHED)
    tours = ros.listen(Tour, '/robot1/mtvg_node/tour', LATCHED)
    legs = ros.listen(Path, '/robot1/mtvg_node/next_leg', LATCHED)
    ros.until(lambda: reply.path in paths and tour in tours and legs, 'the latched path, tour and leg')
    assert all(seconds(p.header.stamp) == 0 for p in legs[-1].poses)
    assert math.dist(xy(legs[-1].poses[-1].pose.position), xy(tour.visits[0].position)) < 0.05


def test_failures_are_typed_and_clear_the_path(ros):
    ros.run('mtvg_node', partial=False, replan=False)
    paths = ros.listen(Path, '/mtvg_node/path', LATCHED)
    assert 'map' in plan(ros, Code.NO_MAP).message
    maps = ros.latch('/map', room(DOOR))
    watch(ros, cart=(9, 1))
    assert 'base_link' in plan(ros, Code.NO_TRANSFORM).message
    park(ros)

    def fails(code, **request):
        plan(ros)
        ros.until(lambda: paths and paths[-1].poses, 'a path')
        reply = plan(ros, code, **request)
        assert reply.message and not reply.path.poses and not reply.tour.trajectory
        ros.until(lambda: not paths[-1].poses, f'an empty path after code {code}')
        return reply

    fails(Code.START_OFF_MAP, use_start=True, start=point(-5, 1))
    fails(Code.START_BLOCKED, use_start=True, start=point(5.5, 1))
    fails(Code.FINISH_OFF_MAP, finish_mode=PlanTour.Request.FINISH_AT_POINT, finish=point(50, 1))
    fails(Code.FINISH_BLOCKED, finish_mode=PlanTour.Request.FINISH_AT_POINT, finish=point(5.5, 1))
    fails(Code.NO_TRANSFORM, use_start=True, start=point(1, 1), frame_id='nowhere')
    assert 'ghost' in fails(Code.NO_TARGETS, targets=['ghost']).message
    fails(Code.INVALID_REQUEST, time_limit=-1.0)
    assert '9' in fails(Code.INVALID_REQUEST, finish_mode=9).message

    plan(ros)
    maps.publish(room(SHUT))
    reply = plan(ros, Code.INFEASIBLE)
    assert reply.tour.status == Tour.INFEASIBLE and 'cart' in reply.message
    ros.until(lambda: not paths[-1].poses, 'an empty path')


def test_replan_and_cancel(ros):
    ready(ros)
    paths = ros.listen(Path, '/mtvg_node/path', LATCHED)
    tours = ros.listen(Tour, '/mtvg_node/tour', LATCHED)
    assert ros.call(Trigger, '/mtvg_node/cancel').success
    ros.until(lambda: paths and not paths[-1].poses and tours and tours[-1].status == Tour.NONE, 'no tour')
    assert ros.call(Trigger, '/mtvg_node/replan').success
    ros.until(lambda: paths[-1].poses and tours[-1].status == Tour.OPTIMAL, 'a tour')


def test_a_long_search_blocks_nothing_and_is_always_answered(ros):
    node = ros.run('mtvg_node', replan=False, target_timeout=60)
    maps = ros.latch('/map', room(OPEN))
    park(ros)
    scatter = random.Random(1)
    watch(ros, **{f'cart{i}': (scatter.uniform(1, 9), scatter.uniform(1, 4)) for i in range(300)})
    plan(ros, Code.TIMEOUT, time_limit=1e-9)
    client = ros.clients['/mtvg_node/plan']

    def search():
        futures = [client.call_async(PlanTour.Request(time_limit=3000.0)) for _ in range(3)]
        ros.statuses.clear()
        ros.diagnostic('mtvg_node: planning', 'waiting requests=2')
        return futures

    def cancelled(futures):
        ros.until(lambda: all(future.done() for future in futures), 'the replies')
        return all(future.result().error_code == Code.CANCELLED for future in futures)

    futures = search()
    maps.publish(room(DOOR))
    watch(ros, van=(2, 2))
    ros.diagnostic('mtvg_node: map', 'preparations=2')
    ros.diagnostic('mtvg_node: targets', 'live=301')
    assert not any(future.done() for future in futures)
    ros.call(Trigger, '/mtvg_node/cancel')
    assert cancelled(futures)
    ros.diagnostic('mtvg_node: planning', 'waiting requests=0')

    futures = search()
    assert ros.stop(node) == 0 and cancelled(futures)


def test_robot_in_the_inflated_zone_is_led_out(ros):
    ros.run('mtvg_node', robot_radius=0.3)
    ros.latch('/map', room(DOOR))
    park(ros, 4.75, 1)
    watch(ros, cart=(9, 1))
    assert xy(plan(ros).path.poses[0].pose.position) == pytest.approx((4.75, 1))


def test_request_and_targets_carry_their_terms(ros):
    ros.run('mtvg_node', max_speed=1.0, horizon=400)
    ros.latch('/map', room(OPEN))
    plan(ros, Code.NO_TARGETS, use_start=True, start=point(1, 1))
    now = ros.now()
    given = TrackedTargetArray(targets=[
        TrackedTarget(id='gate', position=point(3, 1), dwell=2.0,
                      available=[Interval(start=stamp(now + 100), end=stamp(now + 110))]),
        TrackedTarget(id='bus', position=point(9, 4), available=[Interval(start=stamp(now + 200))], future=[
            Waypoint(time=stamp(now + 100), position=point(9, 1)),
            Waypoint(time=stamp(now + 300), position=point(5, 1))]),
        TrackedTarget(id='away', position=point(50, 50)),
        TrackedTarget(id='unwanted', position=point(2, 2)),
    ])
    ros.stream('/targets', lambda: given)
    reply = plan(ros, use_start=True, start=point(1, 1), start_time=stamp(now + 90), targets=['gate', 'bus', 'away'],
                 finish_mode=PlanTour.Request.FINISH_AT_POINT, finish=point(7, 4))
    assert meets(gate=(3, 1), bus=(7, 1))(reply)
    assert reply.tour.status == Tour.PARTIAL and [s.target for s in reply.tour.skipped] == ['away']
    gate = reply.tour.visits[0]
    assert seconds(reply.path.poses[0].header.stamp) - now == pytest.approx(90, abs=1e-3)
    assert (seconds(gate.time) - now, gate.dwell, gate.slack) == pytest.approx((100, 2, 8), abs=1e-3)
    assert seconds(reply.tour.finish_time) - now == pytest.approx(203, abs=0.01)


def test_two_robots_do_not_disturb_each_other(ros):
    paths = {}
    for name, rows, x in (('/left', DOOR, 1), ('/right', OPEN, 2)):
        ros.launch('planner.launch.py', namespace=name, namespace_tf='true', follower='true')
        ros.latch(f'{name}/map', room(rows))
        ros.latch(f'{name}/tf_static', transform('map', 'base_link', x, 1))
        watch(ros, f'{name}/targets', **{name[1:]: (9, x)})
        paths[name] = ros.listen(Path, f'{name}/mtvg_node/path', LATCHED)
    left = plan(ros, where=meets(left=(9, 1)), namespace='/left')
    right = plan(ros, where=meets(right=(9, 2)), namespace='/right')
    assert [r.path.poses[0].pose.position.x for r in (left, right)] == pytest.approx([1, 2])

    assert ros.set_parameter('/left/mtvg_node', 'max_speed', 0.01).successful
    ros.call(Trigger, '/left/mtvg_node/cancel')
    ros.until(lambda: paths['/left'] and not paths['/left'][-1].poses and paths['/right'], 'the left path to clear')
    assert paths['/right'][-1].poses
    again = plan(ros, namespace='/right')
    assert seconds(again.tour.finish_time) - seconds(again.tour.header.stamp) < 30
    for name in ('left/mtvg_node: map', 'right/mtvg_node: map', 'left/mtvg_follower: following'):
        ros.diagnostic(name)
    shared = {'/clock', '/diagnostics', '/fleet/shares', '/fleet/status', '/parameter_events', '/rosout'}
    assert all(t in shared or t.startswith(('/left/', '/right/')) for t, _ in ros.node.get_topic_names_and_types())
