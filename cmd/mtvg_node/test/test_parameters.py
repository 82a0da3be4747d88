"""Parameters from files, the command line and ros2 param."""

import math
import re
import subprocess
from pathlib import Path

import pytest
import yaml
from ament_index_python import get_package_share_path
from rcl_interfaces.msg import ParameterEvent
from rcl_interfaces.srv import GetParameters, SetParametersAtomically
from rclpy.parameter import Parameter

from planning import plan, ready
from worlds import seconds

CONFIG = get_package_share_path('mtvg_planner') / 'config' / 'planner.yaml'
MANUAL = Path(__file__).resolve().parents[3] / 'docs' / 'ros.md'


def values(ros, *names, node='mtvg_node'):
    return ros.call(GetParameters, f'/{node}/get_parameters', names=list(names)).values


def ros2_param(ros, verb, *words):
    """ros2 param gives up if it has not found the node within its spin time."""
    _, output = ros.finish(ros.start('ros2', 'param', verb, '--no-daemon', '--spin-time', 2, *words, server=False))
    return ros2_param(ros, verb, *words) if 'Node not found' in output and len(ros.processes) < 30 else output


@pytest.mark.parametrize('executable', ['mtvg_node', 'mtvg_follower', 'mtvg_sim'])
def test_dump_is_the_config_file_and_both_load(ros, executable, tmp_path, monkeypatch):
    monkeypatch.setenv('XDG_CACHE_HOME', str(tmp_path))
    ros.run(executable)
    shipped = yaml.safe_load(CONFIG.read_text())[f'/**/{executable}']['ros__parameters']
    resolved = {'mtvg_node': {'save_directory': f'{tmp_path}/mtvg/requests'}, 'mtvg_sim': {'scenario': ''}}
    output = ros2_param(ros, 'dump', f'/{executable}')
    dump = '\n'.join(line for line in output.splitlines() if line.startswith(('/', ' ')))  # less the middleware's
    dumped = yaml.safe_load(dump)[f'/{executable}']['ros__parameters']
    assert dumped == {name: [] if value == [''] else value for name, value in shipped.items()} | resolved.get(
        executable, {})

    def loaded(text: str) -> int:
        (tmp_path / 'load.yaml').write_text(text)
        return ros2_param(ros, 'load', f'/{executable}', tmp_path / 'load.yaml').count('successful')

    def as_documented(text: str) -> str:
        script = re.search(r"ros2 param load .*sed -E '(.*)' ", MANUAL.read_text())[1]
        return subprocess.run(['sed', '-E', script], input=text, capture_output=True, text=True, check=True).stdout

    if executable == 'mtvg_sim':
        assert loaded(as_documented(dump)) == len(shipped)
    else:
        assert loaded(dump) == len(dumped)
        assert ros.set_parameter(f'/{executable}', 'max_speed', 0.1).successful
        own = yaml.safe_dump({f'/**/{executable}': {'ros__parameters': shipped}})
        assert loaded(as_documented(own)) == len(shipped)
        assert values(ros, 'max_speed', node=executable)[0].double_value == shipped['max_speed']


def test_the_last_value_wins_and_slips_are_pointed_out(ros, tmp_path):
    (tmp_path / 'a.yaml').write_text('''
/**:
  ros__parameters: {horizon: 11, meant_for_another_node: 1}
mtvg_node:
  ros__parameters: {max_speed: 2, time_limit: 3.0, max_sped: 1.0, frame_targets: [a, b], pose_targets: []}
''')
    (tmp_path / 'b.yaml').write_text('/robot1/mtvg_node:\n  ros__parameters: {horizon: 22.0}\n')
    node = ros.run('mtvg_node', '-p', 'time_limit:=9', '--params-file', tmp_path / 'a.yaml',
                   '--params-file', tmp_path / 'b.yaml', max_speed=0.5)
    assert [v.double_value for v in values(ros, 'max_speed', 'time_limit', 'horizon')] == [0.5, 3, 11]
    assert values(ros, 'frame_targets')[0].string_array_value == ['a', 'b']
    assert 'a.yaml: there is no parameter max_sped' in node.output()
    assert 'b.yaml: the entry /robot1/mtvg_node does not match' in node.output()
    assert 'meant_for_another_node' not in node.output()


@pytest.mark.parametrize('arguments, words', [
    (['-p', 'max_speed:=-1.0'], 'max_speed must be a number from 0.001 to 100, not -1'),
    (['-p', 'search:=fast'], 'search must be one of anytime, dfs, not "fast"'),
    (['-p', 'frame_targets:=[1, 2]'], 'frame_targets must be a list of strings, not [1 2]'),
    (['-p', 'pose_targets:=["no spaces"]'], 'cannot make no spaces'),
    (['--params-file', 'missing.yaml'], 'missing.yaml'),
    (['--', '--help'], 'usage: mtvg_node'),
])
def test_refused_at_the_start(ros, arguments, words):
    status, output = ros.finish(ros.run('mtvg_node', *arguments, server=False))
    assert status == 1 and words in output and 'goroutine' not in output


def test_launch_refuses_a_missing_file(ros):
    status, output = ros.finish(ros.launch('planner.launch.py', params_file='missing.yaml', server=False))
    assert status != 0 and 'there is no file missing.yaml' in output


def test_set_at_run_time(ros):
    ready(ros, max_speed=1.0)
    events = ros.listen(ParameterEvent, '/parameter_events')

    def duration():
        trajectory = plan(ros).tour.trajectory
        return seconds(trajectory[-1].time) - seconds(trajectory[0].time)
    slow = duration()
    assert 'successful' in ros2_param(ros, 'set', '/mtvg_node', 'max_speed', '2')
    assert duration() == pytest.approx(slow / 2, rel=0.01)
    ros.until(lambda: any(e.node == '/mtvg_node' and e.changed_parameters[0].value.double_value == 2 for e in events),
              'a parameter event')
    assert 'Max value: 100.0' in ros2_param(ros, 'describe', '/mtvg_node', 'max_speed')

    for name, value, words in [
        ('max_speed', 0.0, 'from 0.001 to 100'), ('max_speed', math.nan, 'from 0.001 to 100'),
        ('max_speed', 'fast', 'from 0.001 to 100'), ('occupied_threshold', 50.5, 'whole number from 1 to 100'),
        ('pose_targets', ['/cart'], 'only at the start'), ('top_speed', 1.0, 'no parameter top_speed'),
    ]:
        result = ros.set_parameter('/mtvg_node', name, value)
        assert not result.successful and words in result.reason
    changes = [Parameter(n, value=v).to_parameter_msg() for n, v in (('max_speed', 3.0), ('horizon', -1.0))]
    reply = ros.call(SetParametersAtomically, '/mtvg_node/set_parameters_atomically', parameters=changes)
    assert not reply.result.successful and values(ros, 'max_speed')[0].double_value == 2


def test_requests_are_saved(ros, tmp_path):
    ready(ros, save_requests='all', save_directory=tmp_path / 'saved')
    ros.until(lambda: any('cart' in f.read_text() for f in tmp_path.glob('saved/**/*.yaml')), 'a saved request')
