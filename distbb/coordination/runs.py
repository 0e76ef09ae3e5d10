"""Sorted runs of blocks, and their merging."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from distbb.coordination.blocks import Block, Piece
from distbb.coordination.orders import Keys

_GULP_BYTES = 2**20  # what a merge sorts at a time


class Run:
    """Blocks in key order, used up from the front.

    The head is the block being used up, and is in memory. `size` and `nbytes` count it and the rest.
    """

    def __init__(self, pieces: Iterable[Piece]) -> None:
        self._head: Block | None = None
        self._used = 0
        self._rest = deque(pieces)
        self._recount()

    def __iter__(self) -> Iterator[Piece]:
        if self._head is not None:
            yield self._head.slice(self._used, len(self._head))
        yield from self._rest

    @property
    def head_bytes(self) -> int:
        return 0 if self._head is None else self._head.nbytes

    @property
    def first_key(self) -> float:
        return self.key_after_head if self._head is None else int(self._head.keys[self._used])

    @property
    def key_after_head(self) -> float:
        return self._rest[0].first_key if self._rest else math.inf

    @property
    def last_block_key(self) -> float:
        return self._rest[-1].first_key if self._rest else self.first_key

    def load_head(self) -> None:
        if self._head is None:
            self._head, self._used = self._rest[0].load(), 0
            self.nbytes += self._head.nbytes - self._rest.popleft().nbytes

    def next_keys(self, count: int) -> Keys:
        assert self._head is not None
        return self._head.keys[self._used : self._used + count]

    def take_front(self, count: int) -> Block:
        """At most what is left of the head."""
        assert self._head is not None
        front = self._head.slice(self._used, self._used + count)
        self._used += len(front)
        self.size -= len(front)
        if self._used == len(self._head):
            self.nbytes -= self._head.nbytes
            self._head = None
        return front

    def take_last_block(self) -> Piece:
        if not self._rest:
            return self.take_front(self.size).copy()
        piece = self._rest.pop()
        self.size -= len(piece)
        self.nbytes -= piece.nbytes
        return piece

    def prune(self, cutoff: float) -> None:
        """A block on disk is never read for this: it goes whole or stays whole."""
        if self._head is not None:
            self._rest.appendleft(self.take_front(self.size).copy())
        for _ in range(len(self._rest)):
            piece = self._rest.popleft()
            if piece.least_bound < cutoff:
                self._rest.append(piece.below(cutoff) if isinstance(piece, Block) else piece)
        self._recount()

    def _recount(self) -> None:
        self.size = sum(len(piece) for piece in self._rest)
        self.nbytes = sum(piece.nbytes for piece in self._rest)


def draw(runs: Sequence[Run], count: int) -> Iterator[Block]:
    """Takes the `count` nodes with the least keys out of the runs, as parts in no set order.

    A block is loaded only when its first node is due. If that fails, all that was not yielded is
    still in the runs.
    """
    while count > 0 and (runs := [run for run in runs if run.size]):
        min(runs, key=lambda run: run.first_key).load_head()
        horizon = min(run.key_after_head for run in runs)
        due = [run for run in runs if run.head_bytes and run.first_key <= horizon]
        for run, share in zip(due, _shares(due, count, horizon), strict=True):
            if share:
                yield run.take_front(share)
                count -= share


def merge(pieces: list[Piece], block_bytes: int) -> Iterator[Block]:
    """All their nodes in key order. It empties the list as it goes, so that nothing is held twice."""
    pieces.sort(key=lambda piece: piece.first_key, reverse=True)
    begun: list[Block] = []
    while pieces:
        loaded = 0
        while pieces and loaded < _GULP_BYTES:
            begun.append(pieces.pop().load())
            loaded += begun[-1].nbytes
        horizon = np.uint64(pieces[-1].first_key if pieces else 2**64 - 1)
        cuts = [(block, int(block.keys.searchsorted(horizon, "right"))) for block in begun]
        yield from Block.join([block.slice(0, cut) for block, cut in cuts]).split(block_bytes)
        begun = [block.slice(cut, len(block)) for block, cut in cuts if cut < len(block)]


def _shares(runs: Sequence[Run], count: int, horizon: float) -> list[int]:
    """How many of the `count` least keys, up to `horizon`, each head holds."""
    heads = [run.next_keys(count) for run in runs]
    keys = np.concatenate(heads)
    chosen = np.argsort(keys, kind="stable")[:count]
    if horizon < math.inf:
        chosen = chosen[keys[chosen] <= np.uint64(horizon)]
    owners = np.repeat(np.arange(len(heads)), [len(head) for head in heads])
    shares: list[int] = np.bincount(owners[chosen], minlength=len(heads)).tolist()
    return shares
