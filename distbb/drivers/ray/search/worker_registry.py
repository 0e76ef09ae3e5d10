"""The workers, as the coordinator's actor knows them."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from distbb.drivers.ray.search.messages import MemoryUse


@dataclass
class Member:
    actor: Any
    heard: float
    memory_use: MemoryUse = (0, 0)
    has_lease: bool = False


class WorkerRegistry:
    """Workers go by numbers, which are never used twice."""

    def __init__(self) -> None:
        self.members: dict[int, Member] = {}
        self._idle: dict[int, None] = {}  # longest first
        self._searched: set[int] = set()
        self._largest = 1

    @property
    def searchers(self) -> int:
        """A worker and its replacement count as one."""
        return max(min(len(self._searched), self._largest), 1)

    @property
    def memory_uses(self) -> list[MemoryUse]:
        return [member.memory_use for member in self.members.values()]

    @property
    def anyone_works(self) -> bool:
        return any(member.has_lease for member in self.members.values())

    def add(self, number: int, member: Member) -> None:
        self.members[number] = member
        self._largest = max(self._largest, len(self.members))

    def remove(self, number: int) -> bool:
        self._idle.pop(number, None)
        return self.members.pop(number, None) is not None

    def note_search(self, number: int) -> None:
        self._searched.add(number)

    def assign(self, number: int, has_lease: bool) -> None:
        self.members[number].has_lease = has_lease
        self._idle.pop(number, None)
        if not has_lease:
            self._idle[number] = None

    def wake(self, count: int) -> None:
        """The woken ask for a lease. Were it sent along, one that is frozen would take it down."""
        for number in list(islice(self._idle, count)):
            del self._idle[number]
            self.members[number].actor.call.remote("wake")

    def tell_all(self, method: str, *arguments: Any) -> None:
        for member in self.members.values():
            member.actor.call.remote(method, *arguments)

    def forgive_silence(self, now: float) -> None:
        for member in self.members.values():
            member.heard = now

    def silent_since(self, moment: float) -> list[int]:
        """Of those without a lease, whose silence no deadline would show."""
        return [n for n, member in self.members.items() if not member.has_lease and member.heard < moment]
