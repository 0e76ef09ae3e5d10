"""What the caller and the supervisor of a search tell each other."""

from dataclasses import dataclass

import psutil

from distbb.coordination.state import State
from distbb.model.arrays import Floats
from distbb.model.result import Progress, Status

MemoryUse = tuple[int, int]  # resident and virtual bytes


@dataclass(frozen=True, eq=False)
class Job:
    """`setup` is the packed problem without its points, the settings and the incumbent."""

    points: Floats
    setup: bytes


class Ready:
    """Enough workers are waiting for work."""


@dataclass(frozen=True)
class Adopt:
    packed_coordinator: bytes
    now: float


@dataclass(frozen=True)
class Stop:
    status: Status


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Enough for the caller to give a valid result if the coordinator is then lost."""

    state: State
    progress: Progress
    workers: int
    searchers: int
    memory_use: MemoryUse


@dataclass(frozen=True)
class Exchange:
    """The caller asks for a lease, as the cluster has no worker."""

    packed_report: bytes | None


@dataclass(frozen=True)
class Leased:
    packed_lease: bytes  # of None, if there is nothing for the caller to do


class Busy:
    """The coordinator lives, but is in a long step such as a checkpoint."""


@dataclass(frozen=True)
class Notice:
    text: str


def own_memory_use() -> MemoryUse:
    memory = psutil.Process().memory_info()
    return memory.rss, memory.vms
