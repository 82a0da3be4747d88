"""Tests of the installed nodes on real ROS 2. Source the workspace, then run pytest here."""

import itertools
import os
from pathlib import Path

import pytest

# Before rclpy or any node starts: keep DDS to loopback (Humble's way, then Jazzy's).
os.environ.update(ROS_LOCALHOST_ONLY='1', ROS_AUTOMATIC_DISCOVERY_RANGE='LOCALHOST')
for variable in ('ROS_STATIC_PEERS', 'ROS_DISCOVERY_SERVER', 'CYCLONEDDS_URI', 'FASTRTPS_DEFAULT_PROFILES_FILE',
                 'FASTDDS_DEFAULT_PROFILES_FILE'):
    os.environ.pop(variable, None)

# A domain of its own keeps a test from the last one's nodes, and from a robot on the usual domain 0.
DOMAINS = itertools.cycle(range(60 + os.getpid() % 8 * 5, 65 + os.getpid() % 8 * 5))


def pytest_addoption(parser):
    parser.addoption('--map', type=Path, help="a Nav2 map for test_plan.py and test_soak.py (default: the warehouse)")
    parser.addoption('--soak', type=float, default=15, help='seconds of load in test_soak.py')


@pytest.fixture
def ros(tmp_path, monkeypatch):
    """A ROS domain with the test's own node in it. Every process started in it must end cleanly."""
    from harness import Ros
    monkeypatch.setenv('ROS_DOMAIN_ID', str(next(DOMAINS)))
    monkeypatch.setenv('ROS_LOG_DIR', str(tmp_path / 'log'))
    with Ros(tmp_path) as session:
        yield session


@pytest.fixture
def site(request):
    from ament_index_python import get_package_share_path
    from worlds import Site
    default = get_package_share_path('mtvg_planner') / 'examples' / 'maps' / 'warehouse.yaml'
    return Site(request.config.getoption('--map') or default)
