"""100 targets at 50 Hz, a map that changes each second, and 8 clients at once. For the long run:

    pytest -s test_soak.py --soak 1200
"""

import collections
import contextlib
import re
import statistics
import struct
import sys
import time
from pathlib import Path

from mtvg_msgs.msg import TrackedTargetArray
from mtvg_msgs.srv import PlanTour
from rclpy.qos import QoSProfile
from rclpy.serialization import serialize_message
from visualization_msgs.msg import MarkerArray

from harness import LATCHED, PATIENCE, Ros
from planning import Code, plan
from worlds import Site, targets, transform

CLIENTS, TARGETS, RATE = 8, 100, 50
LAP = 10  # seconds


def feed(map_path, directory):
    """Runs in a process of its own, so that reading replies does not slow it."""
    site = Site(Path(map_path))
    start, clean, carts = site.place(), site.cells, [site.cart(0.1, LAP / 2) for _ in range(TARGETS)]
    # The carts go to and fro. A lap's reports are serialised ahead, since Python is too slow for the rate.
    report, lap = targets(**{f'cart{i:06}': (0, 0) for i in range(TARGETS)}), []
    for tick in range(LAP * RATE):
        for i, (target, cart) in enumerate(zip(report.targets, carts)):
            target.position.x, target.position.y = cart.at(abs((tick / RATE + i) % LAP - LAP / 2))
        lap.append(serialize_message(report))

    def changed_map():
        site.cells = clean.copy()
        site.cells[site.index(site.place())] = 100
        return site.message()

    with Ros(Path(directory)) as ros:
        publisher = ros.node.create_publisher(TrackedTargetArray, '/targets', RATE)
        ros.stream('/map', changed_map, 1, LATCHED)
        ros.stream('/tf', lambda: transform('map', 'base_link', *start, time=ros.now()))
        began, sent = ros.now(), 0
        with contextlib.suppress(KeyboardInterrupt):
            while True:
                while (due := began + sent / RATE) <= ros.now():
                    # The stamp follows CDR's 4-byte header. One target gets a new id every 5 s.
                    data = bytearray(lap[sent % len(lap)].replace(b'cart000000', b'new%07d' % (sent // (5 * RATE))))
                    struct.pack_into('=iI', data, 4, int(due), int(due % 1 * 1e9))
                    publisher.publish(bytes(data))
                    sent += 1
                ros.executor.spin_once(timeout_sec=max(due - ros.now(), 0))
        print(f'targets went out at {sent / (ros.now() - began):.1f} Hz')


def resident_mib(process):
    return int(re.search(r'VmRSS:\s*(\d+)', Path(f'/proc/{process.popen.pid}/status').read_text())[1]) / 1024


def test_every_request_is_answered_and_memory_is_flat(ros, site, request, tmp_path):
    duration = request.config.getoption('--soak')
    node = ros.run('mtvg_node', time_limit=0.2)
    feeder = ros.start(sys.executable, __file__, site.path, tmp_path)
    ros.node.create_subscription(MarkerArray, '/mtvg_node/markers', lambda _: None, 1, raw=True)
    # With Cyclone DDS a client's queue also holds the others' replies, which can push its own out of the usual 10.
    deep = QoSProfile(depth=1000)
    clients = [ros.node.create_client(PlanTour, '/mtvg_node/plan', qos_profile=deep) for _ in range(CLIENTS)]
    plan(ros, where=lambda reply: len(reply.tour.visits) + len(reply.tour.skipped) >= TARGETS)
    ros.until(lambda: all(client.service_is_ready() for client in clients), 'the service')

    began, pending = time.monotonic(), {}
    codes, waits, memory = collections.Counter(), [], []
    while (now := time.monotonic()) < began + duration or pending:
        for client in clients:
            if client not in pending and now < began + duration:
                pending[client] = now, client.call_async(PlanTour.Request())
        ros.until(lambda: any(future.done() for _, future in pending.values()),
                  lambda: f'a reply; the node says {ros.statuses.get("mtvg_node: planning")}')
        for client, (asked, future) in list(pending.items()):
            wait = time.monotonic() - asked
            assert wait < 2 * PATIENCE, 'a request was never answered'
            if future.done():
                codes[future.result().error_code] += 1
                waits.append(wait)
                del pending[client]
        memory.append(resident_mib(node))

    tenths = [statistics.median(memory[len(memory) * i // 10:len(memory) * (i + 1) // 10 + 1]) for i in range(10)]
    maps = {v.key: v.value for v in ros.diagnostic('mtvg_node: map').values}['preparations']
    ros.stop(feeder)
    print(f'\n{len(waits)} requests in {duration:.0f} s, all answered; by code: {dict(codes)}; {maps} maps prepared\n'
          f'wait: median {statistics.median(waits):.2f} s, longest {max(waits):.2f} s; {feeder.output().strip()}\n'
          f'resident MiB by tenth of the run: {" ".join(f"{m:.0f}" for m in tenths)}; peak {max(memory):.0f}')
    # A starved machine can make a search time out, or the inputs go stale.
    assert codes[Code.OK] > 0 and codes.keys() <= {Code.OK, Code.TIMEOUT, Code.NO_TARGETS, Code.NO_TRANSFORM}
    if duration >= 300:  # a shorter run is still warming up
        assert max(tenths[5:]) <= 1.1 * max(tenths[1:5])


if __name__ == '__main__':
    feed(*sys.argv[1:])
