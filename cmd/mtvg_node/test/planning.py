"""Asks mtvg_node for tours."""

import math
import time

from mtvg_msgs.srv import PlanTour

from harness import Ros
from worlds import DOOR, room, targets, transform, xy

Code = PlanTour.Response


def plan(ros, code=Code.OK, where=lambda reply: True, namespace='', **request):
    """Asks until the reply has that code, or any if it is None, and satisfies where. Inputs may be on their way."""
    replies, asked = [], [0.0]

    def attempt():
        if time.monotonic() - asked[0] < 0.1:
            return None
        replies.append(reply := ros.call(PlanTour, f'{namespace}/mtvg_node/plan', **request))
        asked[0] = time.monotonic()
        return code in (None, reply.error_code) and where(reply) and reply

    return ros.until(attempt, lambda: f'a fitting reply with code {code}; the last was {describe(replies[-1])}')


def settled(ros: Ros) -> PlanTour.Response:
    """Returns the first reply that is not about a missing input."""
    return plan(ros, None, lambda reply: reply.error_code not in (Code.NO_MAP, Code.NO_TARGETS, Code.NO_TRANSFORM))


def describe(reply):
    return reply.error_code, reply.message, visits(reply)


def visits(reply):
    return {visit.target: xy(visit.position) for visit in reply.tour.visits}


def meets(**expected):
    """A condition on a reply: it meets just these targets, each within 5 cm of its position."""
    def condition(reply):
        found = visits(reply)
        return found.keys() == expected.keys() and all(math.dist(found[k], expected[k]) < 0.05 for k in found)
    return condition


def highest(reply):
    return max(pose.pose.position.y for pose in reply.path.poses)


def park(ros, x=1, y=1):
    return ros.latch('/tf_static', transform('map', 'base_link', x, y))


def watch(ros, topic='/targets', **positions):
    return ros.stream(topic, lambda: targets(ros.now(), **positions))


def ready(ros, **parameters):
    """Starts a planner with the robot on one side of a wall and a cart on the other."""
    process = ros.run('mtvg_node', **parameters)
    ros.latch('/map', room(DOOR))
    park(ros)
    watch(ros, cart=(9, 1))
    plan(ros)
    return process
