"""How a task that is under way reaches the caller, with no file system between them."""

from collections.abc import Callable
from typing import Any

import ray


class MailboxActor:
    def __init__(self) -> None:
        self._letters: list[tuple[int, bytes]] = []
        self._recalled: set[int] = set()

    def post(self, index: int, packed: bytes) -> bool:
        self._letters.append((index, packed))
        return index not in self._recalled

    def collect(self, recalled: list[int]) -> list[tuple[int, bytes]]:
        self._recalled.update(recalled)
        letters, self._letters = self._letters, []
        return letters


def poster(mailbox: Any, index: int) -> Callable[[bytes], bool]:
    """A local function travels by value, so a node can unpack it before it has distbb."""

    def post(packed: bytes) -> bool:
        return bool(ray.get(mailbox.call.remote("post", index, packed)))

    return post
