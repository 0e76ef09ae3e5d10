"""Leaves out the services of a private Ray that distbb has no use for. They would slow its start.

This reaches into Ray, and is only a saving: on a release that it does not know, they start as usual.
"""

import importlib
import socket
from contextlib import suppress
from functools import cache
from typing import Any

import ray

_UNUSED_SERVICES = ("start_api_server", "start_monitor", "start_log_monitor")
_RELEASES_THAT_NEED_NO_AGENTS = ("2.61.",)
_NO_PORT = -1
_IDLE_PROCESS = ("/bin/sh", "-c", "read _")  # ends when the raylet closes its input


def leave_out_unused_services() -> None:
    with suppress(ImportError, AttributeError):
        node = importlib.import_module("ray._private.node").Node
        for service in _UNUSED_SERVICES:
            setattr(node, service, lambda *_, **__: None)
        if ray.__version__.startswith(_RELEASES_THAT_NEED_NO_AGENTS):
            _leave_out_agents(node, *map(importlib.import_module, ("ray._private.services", "ray._raylet")))


def _leave_out_agents(node: Any, services: Any, raylet: Any) -> None:
    """They serve metrics and runtime environments. The raylet wants a process and ports for each."""
    ports = {
        raylet.METRICS_AGENT_PORT_NAME: _NO_PORT,
        raylet.METRICS_EXPORT_PORT_NAME: _NO_PORT,
        raylet.DASHBOARD_AGENT_LISTEN_PORT_NAME: _NO_PORT,
        raylet.RUNTIME_ENV_AGENT_PORT_NAME: _closed_port().getsockname()[1],
    }
    start_raylet = node.start_raylet

    def announce_ports_and_start(self: Any, *arguments: Any, **options: Any) -> None:
        for name, port in ports.items():
            raylet.persist_port(self.get_session_dir_path(), self._node_id, name, port)
        start_raylet(self, *arguments, **options)

    node.start_raylet = announce_ports_and_start
    services._build_python_executable_command_memory_profileable = lambda *_, **__: _IDLE_PROCESS


@cache
def _closed_port() -> socket.socket:
    """Held for as long as we live, so that Ray cannot reach a stranger there."""
    held = socket.socket()
    held.bind(("127.0.0.1", 0))
    return held
