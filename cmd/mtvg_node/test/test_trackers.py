"""Targets from trackers that know nothing of mtvg."""

import math

import pytest
from geometry_msgs.msg import Pose, PoseArray, Vector3
from sensor_msgs.msg import NavSatFix, NavSatStatus
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import Marker, MarkerArray

from planning import meets, park, plan, visits
from worlds import OPEN, header, point, room, transform


def start(ros, **parameters):
    process = ros.run('mtvg_node', **parameters)
    ros.latch('/map', room(OPEN))
    park(ros)
    return process


def test_the_solids_of_a_marker_array_are_targets(ros):
    def marker(ns, number, kind, x, y, **more):
        return Marker(header=header('map', ros.now()), ns=ns, id=number, type=kind, pose=Pose(position=point(x, y)),
                      scale=Vector3(x=0.3, y=0.3, z=1.0), **more)

    start(ros, marker_namespaces='[people, carts]')
    ros.stream('/target_markers', lambda: MarkerArray(markers=[
        Marker(action=Marker.DELETEALL),
        marker('people', 1, Marker.CYLINDER, 3, 1), marker('people', 2, Marker.SPHERE, 3, 1),  # trunk and head
        marker('people', 3, Marker.TEXT_VIEW_FACING, 3, 2),
        marker('people', 4, Marker.CUBE, 4, 4, action=Marker.DELETE),
        marker('carts', 1, Marker.CUBE, 6, 2), marker('carts', 2, Marker.SPHERE_LIST, 8, 0, points=[point(0, 3)]),
        marker('walls', 1, Marker.CUBE, 9, 1)]))
    plan(ros, where=meets(**{'people/1': (3, 1), 'carts/1': (6, 2), 'unnamed-1': (8, 3)}))


def test_a_pose_array_is_tracked_whatever_its_order(ros):
    start(ros)
    places = [(3, 1), (6, 2), (8, 3)]

    def report():
        places.append(places.pop(0))
        poses = [Pose(position=point(x - 1, y - 1)) for x, y in places]
        return PoseArray(header=header('base_link', ros.now()), poses=poses)

    ros.stream('/target_poses', report)
    first = visits(plan(ros, where=lambda reply: len(reply.tour.visits) == 3))
    assert all(min(math.dist(place, at) for at in first.values()) < 0.05 for place in places)
    ros.spin(1)
    plan(ros, where=meets(**first))


def test_a_fix_is_placed_by_the_datum(ros):
    planner = start(ros, fix_targets='[boat/fix, lost/fix]', datum='[60.0, 10.0]')
    # On WGS 84 at 60 degrees north, a degree is 111,412 m to the north and 55,800 m to the east.
    place = {'latitude': 60 + 3 / 111_412, 'longitude': 10 + 7 / 55_800}
    ros.stream('/boat/fix', lambda: NavSatFix(header=header('antenna', ros.now()), **place))
    ros.stream('/lost/fix', lambda: NavSatFix(status=NavSatStatus(status=NavSatStatus.STATUS_NO_FIX), **place))
    ros.until(lambda: 'lost/fix: the receiver has no fix' in planner.output(), 'a warning')
    plan(ros, where=meets(**{'boat/fix': (7, 3)}))


def test_frames_are_chosen_by_a_pattern(ros):
    start(ros, frame_targets='[person_*]')
    frames = {'person_1': (3, 1), 'personnel_door': (5, 1)}
    ros.stream('/tf', lambda: TFMessage(transforms=[
        transform('map', name, *at, time=ros.now()).transforms[0] for name, at in frames.items()]))
    plan(ros, where=meets(person_1=(3, 1)))
    frames['person_27'] = 6, 2
    del frames['person_1']
    plan(ros, where=meets(person_27=(6, 2)))


@pytest.mark.parametrize('parameters, words', [
    ({'fix_targets': '[gps]'}, 'fix_targets needs datum'),
    ({'datum': '[120.0, 30.0]'}, 'datum must be [latitude, longitude]'),
    ({'datum': '[60.0, 10.0, 0.0]'}, 'datum must be a list of two numbers'),
    ({'frame_targets': '["person_[1"]'}, 'broken pattern'),
])
def test_sources_that_cannot_work_are_refused(ros, parameters, words):
    status, output = ros.finish(ros.run('mtvg_node', server=False, **parameters))
    assert status == 1 and words in output
