"""How much memory the frontier may take, given the user's limit, the container and the machine."""

import math
import os
import time
from contextlib import suppress

from distbb.model import checks
from distbb.work.room import measure_room

_DEFAULT_SHARE = 0.25
_RAY_THRESHOLD = 0.95  # Ray kills a process of its own once this share of a node's memory is in use
_MARGIN = 0.05  # of the memory; the frontier gives way this long before
_HARMLESS_BYTES = 2**25  # spilling a frontier this small would relieve nothing
_LOOK_INTERVAL = 0.5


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
