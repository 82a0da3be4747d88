"""Sends goals to the action ~/mission."""

from typing import Any

from mtvg_msgs.action import RunMission
from rclpy.action import ActionClient

from harness import PATIENCE, Ros

Result = RunMission.Result


class Goal:
    """A goal that has been accepted, with its feedback so far."""

    def __init__(self, ros: Ros, node: str = '/mtvg_node', **fields: Any) -> None:
        self.ros, name = ros, f'{node}/mission'
        self.feedback: list[RunMission.Feedback] = []
        if name not in ros.clients:
            ros.clients[name] = ActionClient(ros.node, RunMission, name)
        ros.until(ros.clients[name].server_is_ready, name)
        sent = ros.clients[name].send_goal_async(RunMission.Goal(**fields), lambda m: self.feedback.append(m.feedback))
        ros.until(sent.done, f'an answer from {name}')
        self.handle = sent.result()
        assert self.handle.accepted

    def cancel(self) -> Any:
        answer = self.handle.cancel_goal_async()
        self.ros.until(answer.done, 'an answer to the cancellation')
        return answer.result()

    def end(self, patience: float = PATIENCE) -> tuple[int, RunMission.Result]:
        """Returns the goal's status and its result."""
        answer = self.handle.get_result_async()
        self.ros.until(answer.done, 'the result', patience)
        return answer.result().status, answer.result().result
