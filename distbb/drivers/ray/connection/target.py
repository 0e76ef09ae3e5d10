"""Which Ray a job runs on."""

import os
import socket
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any
from urllib.parse import urlsplit

from distbb.drivers.cores import usable_cores
from distbb.model.errors import InputError

_CONNECT_TIMEOUT = 4.0


@dataclass(frozen=True)
class Target:
    """Where a job runs: on the cluster at `address`, on the caller's Ray, or else on a private one.

    `cpus` is the most that it may use; None means all that the cluster has. `held_cpus` are those
    that Ray has given the caller, if it is itself a task or an actor. `scratch` is a folder on the
    caller's node that goes with the session, however that ends. `is_named` tells a private Ray that was
    asked for from one that is only the default.
    """

    cpus: int | None
    address: str | None = None
    borrowed: bool = False
    held_cpus: int = 0
    scratch: str | None = None
    is_named: bool = False

    @property
    def private(self) -> bool:
        return self.address is None and not self.borrowed

    @property
    def threads(self) -> int:
        """For a search that has yet to move there."""
        if self.private:
            return self.cpus or 1
        here = self.held_cpus or usable_cores()
        return min(self.cpus or here, here)

    @property
    def vacancy(self) -> str:
        where = f"the Ray cluster at {self.address!r}" if self.address else "Ray"
        return f"waiting for a node with a free CPU in {where}; searching in this process until one comes"


def choose_target(cpus: int | None, address: str | None) -> Target:
    """The address given, else the caller's own Ray, else RAY_ADDRESS, else a private Ray."""
    ray = sys.modules.get("ray")
    if not address and ray is not None and ray.is_initialized():
        return Target(cpus, borrowed=True, held_cpus=_held_cpus(ray))
    address = address or os.environ.get("RAY_ADDRESS")
    if not address or address == "local":
        return Target(cpus or usable_cores(), is_named=bool(address))
    if lack := ray_lack():
        raise unreachable(address, lack)
    if address != "auto":
        _check_port(address)
    return Target(cpus, address)


def ray_lack() -> str | None:
    """What is missing, if Ray is not installed."""
    if sys.modules.get("ray") or find_spec("ray"):
        return None
    return "Ray is not installed (where it has a wheel, pip install 'distbb[ray]' adds it)"


def unreachable(address: str, reason: str) -> InputError:
    return InputError(f"cannot reach the Ray cluster at {address!r}: {reason}")


def _held_cpus(ray: Any) -> int:
    try:
        return int(ray.get_runtime_context().get_assigned_resources().get("CPU", 0))
    except (AssertionError, RuntimeError):  # the caller is no task or actor
        return 0


def _check_port(address: str) -> None:
    """Ray would retry a closed port for minutes."""
    try:
        parts = urlsplit(f"//{address}")
        if parts.netloc != address or not parts.hostname or not parts.port:
            raise ValueError
        socket.create_connection((parts.hostname, parts.port), _CONNECT_TIMEOUT).close()
    except ValueError:
        advice = 'give the HOST:PORT of its head, or "auto", and run distbb on one of its nodes'
        raise unreachable(address, advice) from None
    except OSError as error:
        raise unreachable(address, error.strerror or str(error)) from None
