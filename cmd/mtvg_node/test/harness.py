"""Starts processes and talks to them. Tests wait for conditions, never for a fixed time, so that a
busy machine makes them slow and not wrong."""

import os
import signal
import subprocess
import time

import rclpy
from ament_index_python import get_package_prefix
from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.srv import SetParameters
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

PATIENCE = 60  # seconds
LATCHED = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
BEST_EFFORT = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)


class Process:
    """A command in a process group of its own, with its output in a file."""

    def __init__(self, command, log_path, stderr=None):
        self.log_path = log_path
        with open(log_path, 'w') as log:
            self.popen = subprocess.Popen(
                [str(word) for word in command], stdin=subprocess.DEVNULL, stdout=log, stderr=stderr or log,
                start_new_session=True, env={**os.environ, 'PYTHONUNBUFFERED': '1'},
                # A shell's background jobs inherit SIGINT as ignored.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))

    def output(self):
        return self.log_path.read_text(errors='replace')

    def running(self):
        return self.popen.poll() is None

    def interrupt(self):
        """Does what Ctrl-C in a terminal does, and returns the exit status."""
        os.killpg(self.popen.pid, signal.SIGINT)
        try:
            return self.popen.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            self.kill()
            raise

    def kill(self):
        os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()


class Ros:
    """The test's node, and the processes under test. Its callbacks run only while it waits."""

    def __init__(self, directory):
        self.directory = directory
        self.context = rclpy.Context()
        rclpy.init(args=[], context=self.context)
        self.node = rclpy.create_node(f'test_{os.getpid()}', context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)
        self.processes, self.servers, self.stopped, self.clients = [], [], [], {}
        self.statuses = {}
        self.node.create_subscription(
            DiagnosticArray, '/diagnostics', lambda m: self.statuses.update({s.name: s for s in m.status}), 10)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            ends = [p.interrupt() if p.running() else p.popen.returncode for p in self.servers]
        finally:
            for process in self.processes:
                if process.running():
                    process.kill()
                print(f'--- {" ".join(process.popen.args)}\n{process.output()[-6000:]}')
            self.executor.shutdown()
            self.node.destroy_node()
            rclpy.shutdown(context=self.context)
        assert ends == [0] * len(ends)
        for process in self.servers:
            for fault in ('DATA RACE', 'panic', 'process has died', 'escalating'):
                assert fault not in process.output()

    def start(self, *command, server=True, stderr=None):
        """Starts a command. A server must run until the test ends, and then exit with status 0."""
        process = Process(command, self.directory / f'process{len(self.processes)}.log', stderr)
        self.processes.append(process)
        if server:
            self.servers.append(process)
        return process

    def run(self, executable, *ros_args, server=True, stderr=None, **parameters):
        options = [word for name, value in parameters.items() for word in ('-p', f'{name}:={value}')]
        path = os.path.join(get_package_prefix('mtvg_planner'), 'lib', 'mtvg_planner', executable)
        return self.start(path, '--ros-args', *ros_args, *options, server=server, stderr=stderr)

    def launch(self, file, server=True, **arguments):
        words = [f'{name}:={value}' for name, value in arguments.items()]
        return self.start('ros2', 'launch', 'mtvg_planner', file, *words, server=server)

    def stop(self, server):
        """Interrupts a server before the test ends, and returns its exit status."""
        self.stopped.append(server)
        return server.interrupt()

    def finish(self, process):
        """Waits for a process to end by itself, and returns its exit status and output."""
        self.until(lambda: not process.running(), f'the end of {process.popen.args}')
        return process.popen.returncode, process.output()

    def until(self, condition, what, patience=PATIENCE):
        """Spins until the condition gives something true, and returns that."""
        deadline = time.monotonic() + patience
        while not (result := condition()):
            assert time.monotonic() < deadline, f'gave up waiting for {what() if callable(what) else what}'
            assert all(p.running() or p in self.stopped for p in self.servers), 'a node has ended'
            self.executor.spin_once(timeout_sec=0.02)
        return result

    def spin(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() >= end, 'time to pass', seconds + PATIENCE)

    def now(self):
        return self.node.get_clock().now().nanoseconds / 1e9

    def listen(self, kind, topic, qos=100):
        """Returns a list to which each message is appended."""
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def latch(self, topic, message):
        publisher = self.node.create_publisher(type(message), topic, LATCHED)
        publisher.publish(message)
        return publisher

    def stream(self, topic, make, period=0.05, qos=10):
        """Publishes make() again and again. Returns the timer, whose cancel() ends that."""
        publisher = self.node.create_publisher(type(make()), topic, qos)
        return self.node.create_timer(period, lambda: publisher.publish(make()))

    def call(self, kind, service, **fields):
        if service not in self.clients:
            self.clients[service] = self.node.create_client(kind, service)
        client = self.clients[service]
        self.until(client.service_is_ready, service)
        future = client.call_async(kind.Request(**fields))
        self.until(future.done, f'a reply from {service}')
        return future.result()

    def set_parameter(self, node, name, value):
        change = Parameter(name, value=value).to_parameter_msg()
        return self.call(SetParameters, f'{node}/set_parameters', parameters=[change]).results[0]

    def diagnostic(self, name, *words):
        """Waits until the status of that name has all of the words, in its message or values."""
        def found():
            status = self.statuses.get(name)
            text = status and ' '.join([status.message] + [f'{v.key}={v.value}' for v in status.values])
            return status and all(word in text for word in words) and status
        return self.until(found, lambda: f'{words} in the diagnostic {name}, which is {self.statuses.get(name)}')
