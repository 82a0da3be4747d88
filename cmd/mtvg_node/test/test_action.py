"""The planner's action ~/mission."""

from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from mtvg_msgs.action import RunMission
from nav_msgs.msg import Path
from std_srvs.srv import Trigger

from driving import Robot
from harness import LATCHED
from missions import Goal, Result
from planning import Code, plan, ready
from worlds import Floor, seconds


def skipped(result):
    return {s.target: s.reason for s in result.skipped}


def test_the_command_line_follows_a_mission_to_its_end(ros):
    robot = Robot(ros, 1, 1)
    robot.track(lambda: {'near': (3, 1), 'far': (5, 2), 'buried': (8, 4)})
    planner, _ = robot.start(Floor(10, 6, (7, 3, 9, 5)).map())
    ros.diagnostic('mtvg_node: targets', 'live=3')
    client = ros.start('ros2', 'action', 'send_goal', '--feedback', '/mtvg_node/mission', 'mtvg_msgs/action/RunMission',
                       '{finish_mode: 2}', server=False)
    ros.until(lambda: not client.running(), 'the result', 180)
    output = client.output()
    assert 'status: SUCCEEDED' in output and 'met:\n- near\n- far\n' in output and 'target: buried' in output
    assert 'targets_met: 1' in output
    assert robot.met() == ['near', 'far']

    # The mission has ended for good, and the client's leaving is no event.
    tours = len(robot.tours)
    robot.track(lambda: {'late': (2, 4)})
    robot.wait(2)
    assert len(robot.tours) == tours
    assert 'TakeFailed' not in planner.output() and 'goroutine' not in planner.output()


def test_a_goal_that_does_not_succeed_still_has_its_result(ros):
    ready(ros)
    paths = ros.listen(Path, '/mtvg_node/path', LATCHED)
    status, result = Goal(ros, targets=['nobody']).end()
    assert (status, result.outcome, result.error_code) == (GoalStatus.STATUS_ABORTED, Result.FAILED, Code.NO_TARGETS)
    assert '"nobody"' in result.message

    first = Goal(ros)
    assert abs(seconds(first.handle.stamp) - ros.now()) < 30
    feedback = ros.until(lambda: first.feedback, 'feedback')[0]
    assert (feedback.targets_met, feedback.targets_left, feedback.next_targets) == (0, 1, ['cart'])
    second = Goal(ros)
    status, result = first.end()
    assert (status, result.outcome) == (GoalStatus.STATUS_ABORTED, Result.PREEMPTED)
    assert 'pre-empted' in skipped(result)['cart']
    assert first.cancel().return_code == CancelGoal.Response.ERROR_GOAL_TERMINATED

    ros.until(lambda: second.feedback and paths[-1].poses, 'the second mission')
    assert len(second.cancel().goals_canceling) == 1
    status, result = second.end()
    assert (status, result.outcome) == (GoalStatus.STATUS_CANCELED, Result.CANCELLED)
    assert 'cancelled' in skipped(result)['cart']
    ros.until(lambda: not paths[-1].poses, 'an empty path')

    for service, outcome in ((lambda: plan(ros), Result.PREEMPTED),
                             (lambda: ros.call(Trigger, '/mtvg_node/cancel'), Result.CANCELLED)):
        goal = Goal(ros)
        ros.until(lambda: goal.feedback, 'feedback')
        service()
        status, result = goal.end()
        assert (status, result.outcome) == (GoalStatus.STATUS_ABORTED, outcome)


def test_old_results_expire_and_the_node_still_exits(ros):
    planner = ready(ros)
    goals = [Goal(ros, finish_mode=RunMission.Goal.FINISH_AT_POINT + 1) for _ in range(40)]
    assert goals[-1].end()[1].error_code == Code.INVALID_REQUEST
    last = Goal(ros)
    answer = last.handle.get_result_async()
    assert goals[0].end()[0] == GoalStatus.STATUS_UNKNOWN
    ros.until(lambda: last.feedback, 'feedback')
    assert ros.stop(planner) == 0
    ros.until(answer.done, 'the result that the shutdown gives')
    assert answer.result().status == GoalStatus.STATUS_ABORTED and 'shutting down' in answer.result().result.message
