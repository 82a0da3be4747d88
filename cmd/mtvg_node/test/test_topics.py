"""What robots really send, end to end. The package node's tests hold the details of each rule."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import PoseArray, PoseStamped, Quaternion, Twist, Vector3
from map_msgs.msg import OccupancyGridUpdate
from mtvg_msgs.msg import Tour, TrackedTarget, TrackedTargetArray
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from rosgraph_msgs.msg import Clock
from vision_msgs.msg import Detection3D, Detection3DArray, ObjectHypothesisWithPose
from visualization_msgs.msg import Marker, MarkerArray

from harness import BEST_EFFORT, LATCHED, Ros
from planning import Code, highest, meets, park, plan, ready, settled, visits, watch
from worlds import DOOR, OPEN, SHUT, grid, header, point, room, seconds, stamp, targets, transform, xy


def planner_without_map(ros, **parameters):
    process = ros.run('mtvg_node', **parameters)
    park(ros)
    watch(ros, cart=(9, 1))
    return process


def planner_without_targets(ros, **parameters):
    process = ros.run('mtvg_node', **parameters)
    ros.latch('/map', room(OPEN))
    park(ros)
    return process


def test_volatile_map_outlives_its_publisher(ros):
    planner_without_map(ros)
    publisher = ros.node.create_publisher(OccupancyGrid, '/map', 1)
    timer = ros.node.create_timer(0.2, lambda: publisher.publish(room(DOOR)))
    assert highest(plan(ros)) > 4
    ros.diagnostic('mtvg_node: topics', 'no mismatch')
    ros.node.destroy_timer(timer)
    ros.node.destroy_publisher(publisher)
    ros.spin(1.5)
    assert highest(plan(ros)) > 4
    assert ros.diagnostic('mtvg_node: map', 'preparations=1').message == 'The map is ready.'


def test_inflated_costmap_with_patches(ros):
    ros.launch('planner.launch.py', map='costmap')
    for name, value in (('robot_radius', 0), ('occupied_threshold', 99)):
        assert ros.set_parameter('/mtvg_node', name, value).successful
    costmap = room(['....sss...'] + ['....i#i...'] * 4)
    ros.latch('/costmap', costmap)
    park(ros)
    watch(ros, cart=(9, 1))
    assert highest(plan(ros)) == pytest.approx(4)

    patch = OccupancyGridUpdate(x=40, y=0, width=30, height=20, data=[0] * 600)
    ros.stream('/costmap_updates', lambda: patch, 0.2)
    plan(ros, where=lambda reply: highest(reply) < 1.01)
    patch.x = 90
    ros.diagnostic('mtvg_node: map', 'does not fit')
    assert highest(plan(ros)) < 1.01


def test_rolling_map_moves_its_walls(ros):
    planner_without_map(ros, robot_radius=0)
    publisher = ros.latch('/map', room(DOOR))
    assert highest(plan(ros)) == pytest.approx(4)
    publisher.publish(room(DOOR, origin=(0, -2)))
    plan(ros, where=lambda reply: highest(reply) == pytest.approx(2))


def test_broken_maps_leave_the_last_good_one(ros):
    planner_without_map(ros)
    unturned = room(DOOR)
    unturned.info.origin.orientation = Quaternion(w=0.0)
    publisher = ros.latch('/map', unturned)
    plan(ros)
    short, flat, huge = room(SHUT), room(SHUT), room(SHUT)
    short.data.pop()
    flat.info.resolution = 0.0
    huge.info.width = huge.info.height = 2**32 - 1
    cases = (short, '4999 values'), (flat, 'resolution is 0'), (huge, 'limit'), (OccupancyGrid(), 'empty')
    for broken, words in cases:
        publisher.publish(broken)
        ros.diagnostic('mtvg_node: map', words)
        assert highest(plan(ros)) > 4


def test_reply_names_the_fault_of_the_only_map(ros: Ros) -> None:
    planner_without_map(ros)
    lost = room(DOOR)
    lost.info.origin.position.y = math.nan
    ros.latch('/map', lost)
    plan(ros, Code.NO_MAP, lambda reply: 'origin' in reply.message and 'No map has arrived' not in reply.message)


def test_large_map_arrives_whole(ros):
    planner_without_map(ros)
    ros.latch('/map', grid(np.zeros((4000, 4000)), 0.05))
    plan(ros)
    ros.diagnostic('mtvg_node: map', '4000 x 4000', 'preparations=1')


def test_every_kind_of_source(ros):
    ros.run('mtvg_node', odometry_targets='[van/odom]', pose_targets='[/tag]', frame_targets='[dog]')
    ros.latch('/map', room(OPEN))
    robot, van, tag = Odometry(header=header('map')), Odometry(header=header('map')), PoseStamped()
    robot.pose.pose.position, van.pose.pose.position, tag.pose.position = point(1, 1), point(2, 3), point(3, 3)
    boxed, guessed = Detection3D(id='boxed'), Detection3D(id='guessed', results=[ObjectHypothesisWithPose()])
    boxed.bbox.center.position, guessed.results[0].pose.pose.position = point(5, 3), point(6, 3)
    ros.stream('/odom', lambda: robot)
    ros.stream('/van/odom', lambda: van, qos=BEST_EFFORT)
    ros.stream('/tag', lambda: tag)
    ros.stream('/tf', lambda: transform('/map', 'dog', 4, 3, time=ros.now()))
    ros.stream('/detections', lambda: Detection3DArray(header=header('map', ros.now()), detections=[boxed, guessed]))
    expected = {'van/odom': (2, 3), '/tag': (3, 3), 'dog': (4, 3), 'boxed': (5, 3), 'guessed': (6, 3)}
    assert xy(plan(ros, where=meets(**expected)).path.poses[0].pose.position) == (1, 1)


def test_detection_with_pixels_in_its_box(ros: Ros) -> None:
    planner_without_targets(ros)
    person = Detection3D(id='person', results=[ObjectHypothesisWithPose()])
    person.bbox.center.position, person.bbox.size = point(412, 188), Vector3(x=60.0, y=170.0)
    person.results[0].pose.pose.position = point(6, 3)
    ros.stream('/detections', lambda: Detection3DArray(header=header('map', ros.now()), detections=[person]))
    assert meets(person=(6, 3))(settled(ros))


def test_odometry_of_a_lidar_that_faces_back(ros: Ros) -> None:
    ros.run('mtvg_node')
    ros.run('mtvg_follower')
    ros.latch('/map', room(OPEN))
    ros.latch('/tf_static', transform('base_link', 'lidar', -0.3, 0, math.pi))
    lidar = Odometry(header=header('map'), child_frame_id='lidar')
    lidar.pose.pose.position, lidar.pose.pose.orientation = point(1.7, 2), Quaternion(z=1.0, w=0.0)
    ros.stream('/odom', lambda: lidar)
    watch(ros, cart=(9, 2))
    commands = ros.listen(Twist, '/cmd_vel')
    ros.diagnostic('mtvg_follower: following')
    plan(ros, where=lambda reply: xy(reply.path.poses[0].pose.position) == pytest.approx((2, 2)))
    ros.until(lambda: any(c.linear.x > 0.1 and abs(c.angular.z) < 0.1 for c in commands), 'a start straight ahead')


def test_given_velocity_is_used(ros):
    planner_without_targets(ros, max_speed=1.0)
    cart = TrackedTarget(id='cart', position=point(7, 1), has_velocity=True, velocity=Vector3(x=-0.5))
    ros.stream('/targets', lambda: TrackedTargetArray(targets=[cart]))
    plan(ros, where=meets(cart=(5, 1)))


def test_untidy_targets(ros):
    planner_without_targets(ros)
    ros.stream('/targets', lambda: targets(0, '', **{'bare': (2, 2), '': (3, 3), 'lost': (math.nan, 1)}))
    ros.stream('/targets', lambda: targets(ros.now() - ros.now() * 1000 % 1 / 2, shuffled=(4, 2)))
    found = visits(plan(ros, where=lambda reply: len(reply.tour.visits) == 3))
    assert sorted(found.values()) == [(2, 2), (3, 3), (4, 2)] and {'bare', 'shuffled'} < found.keys()
    ros.diagnostic('mtvg_node: targets', '"lost"', 'NaN')


def test_reused_id_starts_afresh_and_unseen_target_expires(ros):
    planner_without_targets(ros)
    place = [2, 2]
    timer = ros.stream('/targets', lambda: targets(ros.now(), cart=place))
    plan(ros, where=meets(cart=(2, 2)))
    place[:] = 9, 4
    plan(ros, where=meets(cart=(9, 4)))
    timer.cancel()
    plan(ros, Code.NO_TARGETS)


def test_target_in_a_moving_frame_whose_transform_is_late(ros):
    planner_without_targets(ros, transform_timeout=5, target_timeout=10)
    began = ros.now()

    def camera(time):
        return 3 + math.sin(time - began), 2

    def sighting():  # the camera looks along y, and the cart stands at (8, 3)
        now = ros.now()
        return targets(now, 'camera', cart=(1, camera(now)[0] - 8))

    def late_transform():
        then = ros.now() - 0.3
        return transform('map', 'camera', *camera(then), math.pi / 2, then)
    ros.stream('/targets', sighting)
    assert 'camera' in ros.diagnostic('mtvg_node: targets', 'ignored').message
    ros.stream('/tf', late_transform, 0.02)
    plan(ros, where=meets(cart=(8, 3)))


def test_simulated_time_that_is_zero_pauses_and_loops(ros):
    ros.run('mtvg_node', use_sim_time=True)
    ros.latch('/map', room(DOOR))
    park(ros)
    paths = ros.listen(Path, '/mtvg_node/path', LATCHED)
    now = [100]
    ros.stream('/targets', lambda: targets(now[0], cart=(9, 1)))
    assert '/clock' in plan(ros, Code.NO_CLOCK).message

    ros.stream('/clock', lambda: Clock(clock=stamp(now[0])), qos=BEST_EFFORT)
    assert seconds(plan(ros).path.poses[0].header.stamp) == 100
    ros.diagnostic('mtvg_node: clock', 'paused')
    ros.until(lambda: paths and paths[-1].poses, 'a path')

    now[0] = 5
    ros.until(lambda: not paths[-1].poses, 'the path to be dropped')
    assert seconds(plan(ros).path.poses[0].header.stamp) == 5

    watch(ros, stranger=(2, 2))
    ros.diagnostic('mtvg_node: targets', '"stranger"', 'wall', 'simulated')
    assert meets(cart=(9, 1))(plan(ros))

    assert ros.set_parameter('/mtvg_node', 'use_sim_time', False).successful
    plan(ros, where=meets(stranger=(2, 2)))


def test_mismatched_peers_show_in_the_diagnostics(ros):
    node = ros.run('mtvg_node', '-r', 'targets:=people')
    ros.diagnostic('mtvg_node: topics', 'no mismatch')
    peers = [ros.node.create_publisher(PoseArray, '/people', 1),
             ros.node.create_publisher(OccupancyGrid, '/map', BEST_EFFORT)]
    me = ros.node.get_fully_qualified_name()
    status = ros.diagnostic(
        'mtvg_node: topics',
        f'/people: {me} publishes with the wrong type, geometry_msgs/msg/PoseArray instead of mtvg_msgs/msg/Tracked',
        f'/map: {me} publishes with an incompatible QoS, best effort instead of reliable')
    assert status.level == status.ERROR and 'wrong type' in node.output()
    for peer in peers:
        ros.node.destroy_publisher(peer)
    ros.diagnostic('mtvg_node: topics', 'no mismatch')


def test_markers_go_with_their_target_and_with_the_node(ros):
    node = ready(ros)
    shown = {}

    def draw(message):
        for marker in message.markers:
            shown[marker.ns, marker.id] = marker
            if marker.action == Marker.DELETE:
                del shown[marker.ns, marker.id]

    def labelled():
        return any('van' in marker.text for marker in shown.values())
    ros.node.create_subscription(MarkerArray, '/mtvg_node/markers', draw, 100)
    van = watch(ros, van=(2, 3))
    ros.until(labelled, 'a label for the van')
    ros.until(lambda: any(m.type == Marker.LINE_LIST and m.points for m in shown.values()), 'the inflated obstacles')
    van.cancel()
    ros.until(lambda: not labelled(), "the van's markers to go")
    assert shown and all(seconds(marker.lifetime) > 0 for marker in shown.values()), 'they would outlive a crash'
    assert ros.stop(node) == 0
    ros.until(lambda: not shown, 'all markers to go')


def test_shutdown_withdraws_the_tour(ros):
    node = ready(ros)
    tours = ros.listen(Tour, '/mtvg_node/tour', LATCHED)
    ros.until(lambda: tours and tours[-1].trajectory, 'a tour')
    assert ros.stop(node) == 0
    ros.until(lambda: tours[-1].status == Tour.NONE, 'the tour to be withdrawn')
