"""Maps, targets and robots as messages, and the truth to hold a path against."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import yaml
from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Quaternion, TransformStamped
from mtvg_msgs.msg import TrackedTarget, TrackedTargetArray
from nav_msgs.msg import OccupancyGrid
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

XY = tuple[float, float]
Box = tuple[float, float, float, float]  # left, bottom, right, top

# Rooms of 1 m squares, top row first. The wall has a door at the top, around (5.5, 4.5).
OPEN = ['..........'] * 5
DOOR = ['..........'] + ['.....#....'] * 4
SHUT = ['.....#....'] * 5


def stamp(time):
    return Time(sec=int(time), nanosec=int(time % 1 * 1e9))


def seconds(time):
    return time.sec + time.nanosec / 1e9


def header(frame, time=0):
    return Header(frame_id=frame, stamp=stamp(time))


def point(x, y):
    return Point(x=float(x), y=float(y))


def xy(position):
    return position.x, position.y


def transform(parent, child, x, y, yaw=0.0, time=0):
    t = TransformStamped(header=header(parent, time), child_frame_id=child)
    t.transform.translation.x, t.transform.translation.y = float(x), float(y)
    t.transform.rotation = Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))
    return TFMessage(transforms=[t])


def targets(time=0, frame='map', **positions):
    return TrackedTargetArray(header=header(frame, time), targets=[
        TrackedTarget(id=name, position=point(*position)) for name, position in positions.items()])


def grid(cells, resolution, origin=(0, 0)):
    """Makes a map from an array whose first row is the bottom."""
    message = OccupancyGrid(header=header('map'))
    message.info.height, message.info.width = cells.shape
    message.info.resolution = float(resolution)
    message.info.origin.position = point(*origin)
    message.data.frombytes(cells.astype(np.int8).tobytes())
    return message


def room(rows, origin=(0, 0)):
    """Makes a map of 0.1 m cells. Besides . and #, there is i for inscribed, s for soft cost and ? for unknown."""
    values = {'.': 0, '#': 100, 'i': 99, 's': 80, '?': -1}
    return grid(np.kron([[values[c] for c in row] for row in reversed(rows)], np.ones((10, 10))), 0.1, origin)


class Floor:
    """A walled room with boxes in it, whose edges lie on those of its cells."""

    CELL = 0.05

    def __init__(self, width: float, height: float, *boxes: Box) -> None:
        self.size, c = (width, height), self.CELL
        walls = (0, 0, width, c), (0, height - c, width, height), (0, 0, c, height), (width - c, 0, width, height)
        self.low, self.high = np.hsplit(np.array([*walls, *boxes]), 2)

    def distances(self, points: np.ndarray, inset: float = 0) -> np.ndarray:
        """Returns how far each point is from the nearest box, if that were smaller all round by the inset."""
        points = points[..., None, :]
        outside = np.maximum(np.maximum(self.low + inset - points, points - self.high + inset), 0)
        return np.linalg.norm(outside, axis=-1).min(axis=-1)

    def clearance(self, points: Sequence[XY]) -> float:
        return float(self.distances(np.array(points, dtype=float)).min())

    def ranges(self, origin: XY, angles: np.ndarray) -> np.ndarray:
        directions = np.stack([np.cos(angles), np.sin(angles)], axis=-1)[:, None, :] + 1e-12
        a, b = (self.low - origin) / directions, (self.high - origin) / directions
        enters, leaves = np.minimum(a, b).max(axis=-1), np.maximum(a, b).min(axis=-1)
        return np.where((0 < enters) & (enters <= leaves), enters, np.inf).min(axis=-1)

    def _centres(self) -> np.ndarray:
        return np.stack(np.meshgrid(*((np.arange(round(n / self.CELL)) + 0.5) * self.CELL for n in self.size)), axis=-1)

    def map(self) -> OccupancyGrid:
        return grid(100 * (self.distances(self._centres()) == 0), self.CELL)

    def costmap(self, radius: float) -> OccupancyGrid:
        """Inflates as Nav2 does, by the distances between the centres of cells."""
        distance = self.distances(self._centres(), self.CELL / 2)
        soft = np.where(distance < 0.55, 98 * np.exp(-3 * (distance - radius)), 0)
        return grid(np.select([distance < 1e-9, distance <= radius], [100, 99], soft), self.CELL)


def position_at(path, time):
    """Returns where a timed path is at a time."""
    times = [seconds(p.header.stamp) - time for p in path.poses]
    return tuple(np.interp(0, times, axis) for axis in zip(*(xy(p.pose.position) for p in path.poses)))


@dataclass
class Cart:
    """A target at constant velocity."""

    position: tuple
    velocity: tuple

    def at(self, elapsed):
        return tuple(p + v * elapsed for p, v in zip(self.position, self.velocity))


class Site:
    """A Nav2 map in trinary mode, without yaw."""

    def __init__(self, path):
        from PIL import Image
        info = yaml.safe_load(path.read_text())
        shade = np.asarray(Image.open(path.parent / info['image']).convert('L'))[::-1] / 255
        occupancy = shade if info['negate'] else 1 - shade
        self.path, self.resolution, self.origin = path, info['resolution'], np.array(info['origin'][:2])
        self.cells = np.select([occupancy >= info['occupied_thresh'], occupancy <= info['free_thresh']], [100, 0], -1)
        self.random = random.Random(1)
        self.roomy = self._roomy_cells(0.5)
        self.places = self.centres(self.roomy)

    def _roomy_cells(self, margin):
        """Returns the cells that keep the margin from obstacles and are connected with the middle one of those."""
        def grown(mask):
            rows = mask | np.roll(mask, 1, 0) | np.roll(mask, -1, 0)
            return rows | np.roll(rows, 1, 1) | np.roll(rows, -1, 1)
        blocked = np.pad(self.cells[1:-1, 1:-1] != 0, 1, constant_values=True)
        for _ in range(round(margin / self.resolution)):
            blocked = grown(blocked)
        free = np.argwhere(~blocked)
        reached = np.zeros_like(blocked)
        reached[tuple(free[len(free) // 2])] = True
        while (more := grown(reached) & ~blocked).sum() > reached.sum():
            reached = more
        return reached

    def message(self):
        return grid(self.cells, self.resolution, self.origin)

    def place(self):
        return tuple(self.places[self.random.randrange(len(self.places))])

    def centres(self, mask):
        return self.origin + (np.argwhere(mask)[:, ::-1] + 0.5) * self.resolution

    def index(self, position):
        return tuple(((position - self.origin) // self.resolution).astype(int)[::-1])

    def cart(self, speed, duration):
        """Returns a cart that stays well clear of obstacles for the duration."""
        while True:
            heading = self.random.uniform(0, math.tau)
            cart = Cart(self.place(), (speed * math.cos(heading), speed * math.sin(heading)))
            way = (cart.at(t) for t in np.arange(0, duration, self.resolution / speed))
            if all(self.roomy[self.index(p)] for p in way):
                return cart

    def clearance(self, positions):
        """Returns the least distance from the positions to a cell that is not free."""
        centres = self.centres(self.cells != 0)
        return min(np.hypot(*np.maximum(abs(centres - p) - self.resolution / 2, 0).T).min() for p in positions)
