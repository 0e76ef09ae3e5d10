"""Hosts made of namespaces: each has its own network, processes and Ray folder, and no route out."""

import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psutil

from tests.drivers.runs import ROOT, wait_until

ADDRESSES = {"head": "192.0.2.1", "a": "192.0.2.2", "b": "192.0.2.3"}
HEAD = f"{ADDRESSES['head']}:6379"
SPACES = ["--net", "--mount", "--pid", "--uts"]
UNSHARE = ["unshare", *SPACES, "--fork", "--kill-child", "--mount-proc"]


def can_make_hosts():
    if not all(map(shutil.which, ["unshare", "nsenter", "ip", "mount"])):
        return False
    return not subprocess.run(
        [*UNSHARE, "ip", "link", "add", "type", "bridge"], capture_output=True
    ).returncode


class Host:
    """Lasts until its first process finds its input closed, so it cannot outlive the tests."""

    def __init__(self):
        self._process = psutil.Popen(
            [*UNSHARE, "bash", "-c", "echo; cat; exit"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self._process.stdout.readline()
        self.pid = self._process.children()[0].pid
        self.prefix = ["nsenter", "-t", str(self.pid), *SPACES, "env", "-C", str(ROOT)]
        self.run("ip link set lo up")

    def run(self, script):
        subprocess.run([*self.prefix, "bash", "-ec", script], check=True)

    def kill(self):
        self._process.stdin.close()
        self._process.stdout.close()


class Network:
    """Hosts on one switch."""

    def __init__(self, folder):
        self.hosts = {}
        self._folder = folder
        self._switch = Host()
        self._switch.run("ip link add switch type bridge; ip link set switch up")
        names = {"localhost": "127.0.0.1", **ADDRESSES}
        (folder / "hosts").write_text("".join(f"{address} {name}\n" for name, address in names.items()))
        self._ports = count()
        self._daemons = []
        self.disk = Path(tempfile.mkdtemp(prefix="disk", dir="/tmp"))  # each host mounts its own here
        self.environment = {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": str(ROOT),
            "HOME": str(folder),
            "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME") or str(Path.home() / ".cache"),
            "NUMBA_CACHE_DIR": os.environ.get("NUMBA_CACHE_DIR", ""),
            "RAY_TMPDIR": str(self.disk),
            "RAY_health_check_period_ms": "1000",  # Ray would take a minute to give a node up
            "RAY_health_check_timeout_ms": "5000",
            "RAY_health_check_failure_threshold": "3",
        }

    def add(self, name):
        host = self.hosts[name] = Host()
        host.port = f"port{next(self._ports)}"
        self._switch.run(
            f"ip link add {host.port} type veth peer name eth0; ip link set {host.port} master switch up"
        )
        move = ["ip", "link", "set", "eth0", "netns", str(host.pid)]
        subprocess.run(["nsenter", "-t", str(self._switch.pid), "--net", *move], check=True)
        host.run(f"ip address add {ADDRESSES[name]}/24 dev eth0; ip link set eth0 up")
        host.run(f"mount -t tmpfs disk {self.disk}")
        host.run(f"echo {name} >/proc/sys/kernel/hostname; mount --bind {self._folder}/hosts /etc/hosts")
        return host

    def spawn(self, name, *command):
        """Gives its log and its process, which ends with the host."""
        log = self._folder / f"{name}-{len(self._daemons)}.log"
        environment = self.environment | {"TEST_HOST": name, "PYTHONUNBUFFERED": "1"}
        with log.open("w") as output:
            command = [*self.hosts[name].prefix, *command]
            self._daemons.append(subprocess.Popen(command, env=environment, stdout=output, stderr=output))
        return log, self._daemons[-1]

    def cut_off(self, name):
        self._switch.run(f"ip link set {self.hosts[name].port} down")

    def kill(self, name):
        self.hosts.pop(name).kill()

    def close(self):
        for host in [*self.hosts.values(), self._switch]:
            host.kill()
        for daemon in self._daemons:
            daemon.wait()
        self.disk.rmdir()


class Cluster(Network):
    """Ray's nodes, started by the operator's script, with one CPU each."""

    def need(self, *names):
        """Starts those that are not up, and waits for them."""
        if "head" not in self.hosts:
            self._await(self._start("head", "head"))
        for started in [self._start(name, "join", HEAD) for name in names if name not in self.hosts]:
            self._await(started)

    @contextmanager
    def holding_the_heads_cpu(self):
        script = (
            f"import ray, sys; ray.init({HEAD!r}, log_to_driver=False)\n"
            f"group = ray.util.placement_group([{{'CPU': 1, 'node:{ADDRESSES['head']}': 0.01}}])\n"
            "assert group.wait(300); print(flush=True); sys.stdin.read()"
        )
        command = [*self.hosts["head"].prefix, sys.executable, "-c", script]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, env=self.environment | {"RAY_AUTH_MODE": "token"}, **pipes) as holder:
            assert holder.stdout.readline()
            yield

    def _start(self, name, *role):
        self.add(name)
        options = [f"--node-ip-address={ADDRESSES[name]}", "--num-cpus=1", "--object-store-memory=100000000"]
        return self.spawn(name, "cluster/ray-node.sh", *role, *options)

    def _await(self, started):
        log, node = started
        wait_until(lambda: "Ray runtime started" in log.read_text() or node.poll() is not None, "a node")
        assert node.poll() is None, log.read_text()
