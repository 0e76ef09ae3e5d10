"""How much memory the frontier may take, given the user's limit, the container and the machine."""

import math
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from distbb.model import checks

_DEFAULT_SHARE = 0.25
_RAY_THRESHOLD = 0.95  # Ray kills a process of its own once this share of a node's memory is in use
_MARGIN = 0.05  # of the memory; the frontier gives way this long before
_HARMLESS_BYTES = 2**25  # spilling a frontier this small would relieve nothing
_LOOK_INTERVAL = 0.5

_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUP_ROOT = Path("/sys/fs/cgroup")
# By controller, which is empty in version 2: the limit, the use, and the part of it that is only cache.
_GROUP_FILES = {
    "": ("memory.max", "memory.current", "inactive_file"),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


class Room(NamedTuple):
    total: int
    available: int


class MemoryLimit:
    """Looks at the machine only once the frontier is large enough to matter. `parts` frontiers share it."""

    def __init__(self, limit: int | str | None, parts: int = 1) -> None:
        self._limit = None if limit is None else checks.size_in_bytes("the memory limit", limit)
        self._parts = parts
        self._allowed = (self._limit or _HARMLESS_BYTES) // parts
        self._next_look = -math.inf

    def allowed(self, in_use: int) -> int:
        """The bytes that a frontier which now holds `in_use` may hold."""
        if in_use > _HARMLESS_BYTES / 4 and time.monotonic() >= self._next_look:
            self._next_look = time.monotonic() + _LOOK_INTERVAL
            room = measure_room()
            spare = room.available - int((1 - _ray_threshold() + _MARGIN) * room.total)
            limit = self._limit or int(_DEFAULT_SHARE * room.total)
            self._allowed = min(limit // self._parts, max(in_use + spare, _HARMLESS_BYTES))
        return self._allowed


def _ray_threshold() -> float:
    """A node's setting reaches its actors through their environment."""
    with suppress(KeyError, ValueError):
        if 0 < (threshold := float(os.environ["RAY_memory_usage_threshold"])) < _RAY_THRESHOLD:  # noqa: SIM112
            return threshold
    return _RAY_THRESHOLD


def measure_room() -> Room:
    """The tightest of the machine and the control groups (container, Slurm job) around this process."""
    machine = psutil.virtual_memory()
    rooms = [Room(machine.total, machine.available)]
    for folder, names in _control_groups():
        with suppress(OSError, ValueError):  # no such group, or no limit on it
            rooms.append(_room_in_group(folder, *names))
    return Room(min(room.total for room in rooms), min(room.available for room in rooms))


def _control_groups() -> Iterator[tuple[Path, tuple[str, str, str]]]:
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controller, name = line.split(":", 2)
            if controller in _GROUP_FILES:
                group = Path(name.lstrip("/"))
                for level in (group, *group.parents):
                    yield _GROUP_ROOT / controller / level, _GROUP_FILES[controller]


def _room_in_group(folder: Path, limit_name: str, use_name: str, cache_name: str) -> Room:
    limit, use = int((folder / limit_name).read_text()), int((folder / use_name).read_text())
    cache = 0
    with suppress(OSError, KeyError):
        cache = int(dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))[cache_name])
    return Room(limit, limit - use + cache)
