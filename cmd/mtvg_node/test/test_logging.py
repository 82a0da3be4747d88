"""The nodes' log reaches /rosout on every distribution, unless that is turned off."""

from rcl_interfaces.msg import Log

from harness import LATCHED


def test_log_reaches_rosout_once(ros):
    log = ros.listen(Log, '/rosout', LATCHED)
    ros.run('mtvg_sim', '-r', '__ns:=/site', speed=4, scenario=scenario(ros))
    ros.until(lambda: any(m.name == 'site.mtvg_sim' and 'Truly met' in m.msg for m in log), lambda: f'more than {log}')
    assert publishers(ros) == 1


def test_rosout_can_be_turned_off(ros):
    simulator = ros.run('mtvg_sim', '--disable-rosout-logs', scenario=scenario(ros))
    ros.until(lambda: 'Truly met' in simulator.output() and ros.node.count_publishers('/clock'), 'the simulator')
    assert publishers(ros) == 0


def scenario(ros):
    """Returns a scenario whose one target comes to the robot, which the simulator logs."""
    path = ros.directory / 'scenario.yaml'
    path.write_text('robot: {start: [0, 0], max_speed: 1}\n'
                    'targets: [{id: cart, windows: [{position: [2, 0], velocity: [-1, 0]}]}]\n')
    return path


def publishers(ros):
    return sum(p.node_name == 'mtvg_sim' for p in ros.node.get_publishers_info_by_topic('/rosout'))
