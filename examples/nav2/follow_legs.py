"""Has Nav2's controller server drive each leg of the planner's tour. See docs/nav2.md."""

import contextlib
from typing import Any

import rclpy
from nav2_msgs.action import FollowPath
from nav_msgs.msg import Path
from rclpy.action import ActionClient
from rclpy.executors import ExternalShutdownException
from rclpy.qos import DurabilityPolicy, QoSProfile


class LegFollower:
    """Sends one request at a time, so that an old leg never overtakes a new one or a cancellation."""

    def __init__(self) -> None:
        self.node = rclpy.create_node('follow_legs')
        self.client = ActionClient(self.node, FollowPath, 'follow_path')
        self.leg: Path | None = None  # not yet sent
        self.request: Any = None  # the future of the last goal's handle
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        self.node.create_subscription(Path, 'mtvg_node/next_leg', self.take, latched)
        self.node.create_timer(0.05, self.send)

    def take(self, leg: Path) -> None:
        self.leg = leg

    def send(self) -> None:
        if self.leg is None or not self.client.server_is_ready() or self.request and not self.request.done():
            return
        leg, self.leg = self.leg, None
        if leg.poses:
            self.request = self.client.send_goal_async(FollowPath.Goal(path=leg))
        elif self.request and self.request.result().accepted:
            self.request.result().cancel_goal_async()


if __name__ == '__main__':
    rclpy.init()
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(LegFollower().node)
