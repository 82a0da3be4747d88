"""The demo's warehouse as it truly is, read from the shapes that Gazebo collides with."""

import xml.etree.ElementTree as ElementTree

import numpy as np
import yaml
from ament_index_python import get_package_share_path
from nav_msgs.msg import Odometry

from worlds import seconds, xy

SHARE = get_package_share_path('mtvg_planner')
DEMO = yaml.safe_load((SHARE / 'examples' / 'demo.yaml').read_text())
ROBOT, CART = DEMO['robot'], DEMO['target_defaults']
WORLD = ElementTree.parse(SHARE / 'gazebo' / 'warehouse.sdf')


def boxes(model):
    """Returns the centre and half the size of each of a model's boxes."""
    def numbers(element):
        return np.array(element.text.split()[:2], dtype=float)
    shapes = WORLD.iterfind(f".//model[@name='{model}']//collision")
    return [(numbers(shape.find('pose')), numbers(shape.find('.//size')) / 2) for shape in shapes]


WALLS, PALLETS = boxes('walls'), boxes('pallets')


def clearance(positions, obstacles):
    """Returns the least distance from the positions to the boxes."""
    return min(np.hypot(*np.maximum(abs(positions - centre) - half, 0).T).min() for centre, half in obstacles)


def ranges(origin, angles, obstacles):
    """Returns how far each ray goes before it enters a box."""
    directions = np.transpose([np.cos(angles), np.sin(angles)]) + 1e-12
    nearest = np.full(len(angles), np.inf)
    for centre, half in obstacles:
        sides = np.array([(centre + sign * half - origin) / directions for sign in (-1, 1)])
        enters, leaves = sides.min(axis=0).max(axis=1), sides.max(axis=0).min(axis=1)
        nearest = np.where((0 < enters) & (enters <= leaves), np.minimum(nearest, enters), nearest)
    return nearest


def record(ros, topic, qos=1000):
    """Returns a list to which each true (time, x, y, yaw) is appended."""
    rows = []

    def add(m):
        pose = m.pose.pose
        yaw = 2 * np.arctan2(pose.orientation.z, pose.orientation.w)
        rows.append((seconds(m.header.stamp), *xy(pose.position), yaw))
    ros.node.create_subscription(Odometry, topic, add, qos)
    return rows


def place(rows, times):
    """Returns the recorded positions at those times, or NaN outside the record."""
    rows = np.array(rows)
    return np.transpose([np.interp(times, rows[:, 0], rows[:, axis], np.nan, np.nan) for axis in (1, 2)])


def wait(ros, rows, condition, what, limit):
    """Waits for a condition, for at most so many seconds by the clock of a record."""
    end = ros.until(lambda: rows, "the robot's pose")[-1][0] + limit
    while not condition():
        now = rows[-1][0]
        assert now < end, f'gave up waiting for {what() if callable(what) else what}, with the robot at {rows[-1]}'
        ros.until(lambda: rows[-1][0] > now, "the simulator's next step")
