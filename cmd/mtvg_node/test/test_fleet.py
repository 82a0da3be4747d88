"""Several robots, each with its own planner and follower, and their coordinator."""

import os

import pytest
from action_msgs.msg import GoalStatus
from mtvg_msgs.msg import FleetShares, Meeting
from visualization_msgs.msg import MarkerArray

from harness import BEST_EFFORT, LATCHED
from missions import Goal, Result
from planning import Code, park, watch
from worlds import OPEN, room, seconds, xy

HALL = '''
obstacles: [[[3, 3], [5, 3], [5, 5], [3, 5]]]
robots:
  - {id: r1, start: [0, 0], max_speed: 1.0, radius: 0.22}
  - {id: r2, start: [8, 0], max_speed: 1.0, radius: 0.22}
  - {id: r3, start: [16, 0], max_speed: 1.0, radius: 0.22}
targets:
  - {id: a1, windows: [{position: [0, 1.5]}]}
  - {id: a2, windows: [{position: [0, 9]}]}
  - {id: b1, windows: [{position: [8, 1.5]}]}
  - {id: b2, windows: [{position: [8, 9], velocity: [-0.03, 0]}]}
  - {id: c1, windows: [{position: [16, 1.5]}]}
  - {id: c2, windows: [{position: [16, 9], velocity: [0, -0.03]}]}
'''


@pytest.fixture(autouse=True)
def many_processes(monkeypatch):
    """Without multicast, Cyclone DDS has room for only nine on a host."""
    monkeypatch.setenv('CYCLONEDDS_URI', '<Discovery><MaxAutoParticipantIndex>40</MaxAutoParticipantIndex></Discovery>')


def holders(shares):
    return {a.target.id: a.robot for a in shares.assignments}


def test_a_robot_and_then_the_coordinator_are_killed(ros, tmp_path):
    (tmp_path / 'hall.yaml').write_text(HALL)
    truth = ros.listen(Meeting, '/mtvg_sim/meetings', LATCHED)
    contacts = ros.listen(Meeting, '/mtvg_sim/contacts', LATCHED)
    shares = ros.listen(FleetShares, '/fleet/shares', BEST_EFFORT)
    ros.run('mtvg_sim', scenario=tmp_path / 'hall.yaml')
    robots, reported = {}, []
    for name in ('r1', 'r2', 'r3'):
        remaps = '-r', f'__ns:=/{name}', '-r', 'map:=/map', '-r', 'targets:=/targets'
        own = {'use_sim_time': True, 'robot_frame': f'{name}/base_link', 'server': name != 'r1'}
        robots[name] = ros.run('mtvg_node', *remaps, finish='anywhere', **own), ros.run('mtvg_follower', *remaps, **own)
        ros.node.create_subscription(Meeting, f'/{name}/mtvg_node/meetings', reported.append, 100)
    for name in robots:
        ros.diagnostic(f'{name}/mtvg_node: map', 'ready')
        ros.diagnostic(f'{name}/mtvg_follower: following')
    settings = {'robots': '[r1, r2, r3]', 'use_sim_time': True, 'autostart': True}
    coordinator = ros.run('mtvg_fleet', server=False, **settings)

    ros.until(lambda: shares and 'a1' in {m.target.id for m in shares[-1].met} and holders(shares[-1])['a2'] == 'r1',
              'the first meeting', 120)
    began = shares[-1].mission.began
    for process in robots['r1']:
        process.kill()
    killed = len(shares)
    handed = ros.until(lambda: next(
        (s for s in shares[killed:] if s.silent and holders(s)['a2'] in ('r2', 'r3')), None), 'the hand-over')
    delay = seconds(handed.header.stamp) - seconds(handed.silent[0].header.stamp)
    print(f'the hand-over came {delay:.2f} s after the last word of r1')
    assert delay < 5  # a busy machine may hold the coordinator up; the simulator's tests hold it to 2 s

    ros.until(lambda: seconds(shares[-1].header.stamp) > seconds(handed.header.stamp) + 1, 'the robots to hear of it')
    left = set(holders(shares[-1]))
    coordinator.kill()
    assert 'a2' in left
    ros.until(lambda: len(truth) == 6 and len(reported) >= 6, lambda: f'the rest, after {truth}', 240)

    before = len(shares)
    ros.run('mtvg_fleet', **settings)
    ros.diagnostic('mtvg_fleet: mission', 'finished', 'met=6', 'remaining=0')
    assert all(s.mission.began in (0, began) and not s.assignments for s in shares[before:])
    assert sorted(m.target for m in reported) == ['a1', 'a2', 'b1', 'b2', 'c1', 'c2'] and not contacts


def test_the_demo_carries_a_goal_through_and_ends_cleanly(ros):
    truth = ros.listen(Meeting, '/mtvg_sim/meetings', LATCHED)
    contacts = ros.listen(Meeting, '/mtvg_sim/contacts', LATCHED)
    markers = {}
    ros.node.create_subscription(
        MarkerArray, '/mtvg_fleet/markers', lambda m: markers.update({(k.ns, k.id): k for k in m.markers}), 10)
    demo = ros.launch('fleet_demo.launch.py', rviz='false', autostart='false')
    for name in ('r1', 'r2', 'r3'):
        ros.diagnostic(f'mtvg_fleet: robot {name}', 'parked')
    ros.diagnostic('mtvg_fleet: inputs', 'Live targets: 6')
    client = ros.start('ros2', 'action', 'send_goal', '/mtvg_fleet/mission', 'mtvg_msgs/action/RunMission', '{}',
                       server=False)
    ros.until(lambda: not client.running(), lambda: f'the result, after {truth}', 600)
    print(client.output())
    assert 'status: SUCCEEDED' in client.output() and 'Targets met: 6. Not met: 0.' in client.output()
    ros.until(lambda: len(truth) == 6, 'the true meetings')
    assert not {m.target for m in contacts} & {'r1', 'r2', 'r3'}
    assert [markers['robot names', i].text for i in range(3)] == ['r1', 'r2', 'r3']
    assert xy(markers['robots', 0].points[0]) == pytest.approx((2, 2), abs=1)

    assert ros.stop(demo) == 0
    assert demo.output().count('process has finished cleanly') == 8
    with pytest.raises(ProcessLookupError):
        os.killpg(demo.popen.pid, 0)


def test_goals_are_refused_pre_empted_and_cancelled(ros):
    def planner(name):
        return ros.run('mtvg_node', '-r', f'__ns:=/{name}', '-r', 'map:=/map', '-r', 'targets:=/targets')

    def refusal():
        status, result = Goal(ros, '/mtvg_fleet').end()
        assert (status, result.outcome) == (GoalStatus.STATUS_ABORTED, Result.FAILED)
        return result

    ros.launch('fleet.launch.py', robots='r1,r2')
    ros.latch('/map', room(OPEN))
    park(ros)
    watch(ros, cart=(9, 1))
    ros.diagnostic('mtvg_fleet: inputs', 'Live targets: 1')
    assert refusal().error_code == Code.NO_TRANSFORM

    planner('r1')
    second = planner('r2')
    for name in ('r1', 'r2'):
        ros.diagnostic(f'mtvg_fleet: robot {name}', 'parked')
    assert 'The starts of "r1" and "r2" overlap' in refusal().message
    ros.stop(second)
    twin = planner('r1')
    ros.diagnostic('mtvg_fleet: inputs', 'two robots have the id "r1"')
    assert 'Two robots have the id "r1"' in refusal().message
    ros.stop(twin)

    for _ in range(30):  # until the twin has been silent for long enough
        ros.spin(1)
        first = Goal(ros, '/mtvg_fleet')
        result = first.handle.get_result_async()
        ros.until(lambda: first.feedback or result.done(), 'the mission to begin')
        if first.feedback:
            break
    ros.until(lambda: any(f.next_targets == ['cart'] for f in first.feedback), 'feedback')
    later = Goal(ros, '/mtvg_fleet')
    assert first.end()[1].outcome == Result.PREEMPTED
    later.cancel()
    status, result = later.end()
    assert (status, result.outcome) == (GoalStatus.STATUS_CANCELED, Result.CANCELLED)


@pytest.mark.parametrize('parameters, words', [
    ({}, 'robots must name from 1'),
    ({'robots': '[r1, r2, /r1]'}, 'robots names "r1" twice'),
    ({'robots': '[r1]', 'target_robots': '["cart=r1,r9"]'}, 'target "cart" is to be met by "r9"'),
    ({'robots': '[r1]', 'target_robots': '[cart]'}, 'such as cart=r1,r2'),
])
def test_a_fleet_that_makes_no_sense_is_refused(ros, parameters, words):
    status, output = ros.finish(ros.run('mtvg_fleet', server=False, **parameters))
    assert status == 1 and words in output
