"""The worker actors, as the coordinator's actor knows them."""

from dataclasses import dataclass
from typing import Any

from distbb.drivers.ray.search.messages import MemoryUse


@dataclass
class Member:
    actor: Any
    heard: float
    memory_use: MemoryUse = (0, 0)


class WorkerRegistry:
    """No name is used twice."""

    def __init__(self) -> None:
        self.members: dict[str, Member] = {}

    @property
    def memory_uses(self) -> list[MemoryUse]:
        return [member.memory_use for member in self.members.values()]

    def add(self, name: str, actor: Any, now: float) -> None:
        self.members[name] = Member(actor, now)

    def note(self, name: str, now: float, memory_use: MemoryUse) -> None:
        if member := self.members.get(name):
            member.heard, member.memory_use = now, memory_use

    def forgive_silence(self, now: float) -> None:
        for member in self.members.values():
            member.heard = now

    def silent_since(self, moment: float) -> list[str]:
        return [name for name, member in self.members.items() if member.heard < moment]
