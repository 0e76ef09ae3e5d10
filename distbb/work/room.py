"""The memory that this process may still take."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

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
