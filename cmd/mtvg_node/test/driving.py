"""A robot that the test simulates itself, with its clock, so that each input can be made to fail."""

import math
import random
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import Twist
from mtvg_msgs.msg import Meeting, NextTarget, Tour, TrackedTargetArray
from nav_msgs.msg import OccupancyGrid
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

from harness import LATCHED, Process, Ros
from worlds import XY, Floor, header, stamp, targets, transform

STEP = 0.05  # simulated seconds
FASTEST = 3  # simulated seconds to a real one
# Real seconds for which the clock waits for a node that has answered the step before, and not the last.
GRACE = {'planner': 0.3, 'follower': 2.0}
RADIUS = 0.22  # the follower's default


class Robot:
    """A differential base that keeps to its last command for ever, so only the follower can stop it.

    Its clock waits for the nodes, so a busy machine does not look like a failed input.
    """

    def __init__(self, ros: Ros, x: float, y: float, yaw: float = 0) -> None:
        self.ros, self.position, self.yaw, self.time = ros, (x, y), yaw, 100.0
        self.command = Twist()
        self.way = [self.position]
        self.meetings: list[tuple[Meeting, XY]] = []  # each with where the robot truly was
        self.tours: list[Tour] = ros.listen(Tour, '/mtvg_node/tour', LATCHED)
        self.has_localiser = self.has_odometry = True
        self.pose_noise = 0.0
        self.localiser_error: XY = (0, 0)
        self._random = random.Random(1)
        self._steps, self._stepped = 0, 0.0
        self._answered: set[str] = set()
        self._awaited: set[str] = set()
        self._sensors: dict[str, tuple[Any, Callable[[], Any]]] = {}
        self._clock = ros.node.create_publisher(Clock, '/clock', 1)
        self._tf = ros.node.create_publisher(TFMessage, '/tf', 100)
        ros.node.create_subscription(Twist, '/cmd_vel', self._obey, 1)
        ros.node.create_subscription(NextTarget, '/mtvg_node/next_target', lambda _: self._answered.add('planner'), 1)
        ros.node.create_subscription(
            Meeting, '/mtvg_node/meetings', lambda m: self.meetings.append((m, self.position)), 100)
        ros.node.create_timer(STEP / FASTEST, self._step)

    def start(self, grid: OccupancyGrid, both: dict[str, Any] | None = None, follower: dict[str, Any] | None = None,
              **planner: Any) -> tuple[Process, Process]:
        """Starts the planner and the follower on a map, and waits until the follower hears the planner."""
        ros, both = self.ros, {'use_sim_time': True, **(both or {})}
        self.maps = ros.latch('/map', grid)
        nodes = ros.run('mtvg_node', **both, **planner), ros.run('mtvg_follower', **both, **(follower or {}))
        ros.diagnostic('mtvg_follower: following')
        ros.diagnostic('mtvg_node: map', 'ready')
        return nodes

    def sense(self, topic: str, make: Callable[[], Any]) -> None:
        """Publishes make() at 10 Hz."""
        self._sensors[topic] = self.ros.node.create_publisher(type(make()), topic, 10), make

    def silence(self, topic: str) -> None:
        del self._sensors[topic]

    def track(self, seen: Callable[[], dict[str, XY]]) -> None:
        self.sense('/targets', lambda: targets(self.time, **seen()))

    def sighting(self, **truth: XY) -> TrackedTargetArray:
        """Returns targets as a sensor on the robot reports them."""
        cos, sin = math.cos(self.yaw), math.sin(self.yaw)
        offsets = {name: np.subtract(at, self.position) for name, at in truth.items()}
        return targets(self.time, 'base_link', **{
            name: (cos * x + sin * y, cos * y - sin * x) for name, (x, y) in offsets.items()})

    def scan(self, floor: Floor) -> LaserScan:
        angles = np.linspace(-math.pi, math.pi, 360, endpoint=False)
        return LaserScan(
            header=header('base_link', self.time), angle_min=angles[0], angle_max=angles[-1],
            angle_increment=angles[1] - angles[0], range_min=0.05, range_max=20.0,
            ranges=floor.ranges(self.position, angles + self.yaw).tolist())

    def until(self, condition: Callable[[], Any], what: str, limit: float = 60) -> None:
        """Waits for a condition, for at most so many simulated seconds."""
        end = self.time + limit
        while not condition():
            now = self.time
            assert now < end, f'gave up waiting for {what} at {self.position}; {self.report()}'
            self.ros.until(lambda: self.time > now, 'the next step')

    def wait(self, seconds: float) -> None:
        end = self.time + seconds
        self.until(lambda: self.time >= end, 'time to pass', seconds + 1)

    def finish(self, limit: float = 60) -> Tour:
        """Waits for the end of the mission, and returns the planner's last word."""
        self.until(lambda: self.tours and 'finished' in self.tours[-1].message, 'the end of the tour', limit)
        return self.tours[-1]

    def met(self) -> list[str]:
        return [meeting.target for meeting, _ in self.meetings]

    def report(self) -> str:
        statuses = {name: status.message for name, status in self.ros.statuses.items()}
        return f'met {self.met()}; {[tour.message for tour in self.tours[-3:]]}; {statuses}'

    def _obey(self, command: Twist) -> None:
        self.command = command
        self._answered.add('follower')

    def _step(self) -> None:
        if any(time.monotonic() - self._stepped < GRACE[node] for node in self._awaited - self._answered):
            return
        self._awaited, self._answered, self._stepped = self._answered, set(), time.monotonic()
        if self.command == Twist():  # the follower may fall silent
            self._awaited.discard('follower')
        self._steps += 1
        self.time += STEP
        heading, length = self.yaw + self.command.angular.z * STEP / 2, self.command.linear.x * STEP
        self.position = self.position[0] + length * math.cos(heading), self.position[1] + length * math.sin(heading)
        self.yaw += self.command.angular.z * STEP
        self.way.append(self.position)
        self._publish_pose()
        self._clock.publish(Clock(clock=stamp(self.time)))
        if self._steps % 2 == 0:
            for publisher, make in self._sensors.values():
                publisher.publish(make())

    def _publish_pose(self) -> None:
        x, y = (self._random.gauss(axis, self.pose_noise) for axis in self.position)
        links = [transform('base_footprint', 'base_link', 0, 0, time=self.time)]
        if self.has_odometry:
            links.append(transform('odom', 'base_footprint', x, y, self.yaw, self.time))
        if self.has_localiser:
            links.append(transform('map', 'odom', *self.localiser_error, time=self.time))
        self._tf.publish(TFMessage(transforms=[link.transforms[0] for link in links]))
