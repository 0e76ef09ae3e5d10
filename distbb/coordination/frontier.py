"""The open nodes of a search, in the order of their turns, in memory and on disk."""

import math
from collections.abc import Iterator

from distbb.coordination.blocks import Block, Piece
from distbb.coordination.memory_limit import MemoryLimit
from distbb.coordination.orders import Order, Ranks, keys_of
from distbb.coordination.runs import Run, draw, merge
from distbb.coordination.spill import Spill
from distbb.methods.interface import Method
from distbb.methods.registry import METHODS
from distbb.model.job import Settings
from distbb.model.nodes import Nodes
from distbb.model.options import Memory, Traversal

_BLOCKS_IN_LIMIT = 24
_LARGEST_BLOCK = 2**18
_FILE_HEADS_SHARE = 1 / 3  # of the limit, for the one loaded block of each file
_MOST_FILES = 64
_LARGEST_MERGE = 2**26  # bytes; the coordinator serves nobody during a merge


class Frontier:
    """A few sorted runs, merged like the digits of a binary counter.

    When `push`, `pop` or `chunks` raises OSError, every node still counts in `len` and `least_bound`.
    A pickled copy takes over the spill files. Keep the original until the copy is loaded; then only close it.
    """

    def __init__(
        self, traversal: Traversal, memory: Memory, seed: int, ranks: Ranks = Method.ranks, parts: int = 1
    ) -> None:
        self.spilled_nodes = 0
        self.peak_bytes = 0
        self._traversal = traversal
        self._order: Order = "best" if traversal in ("dive", "hybrid") else traversal
        self._ranks = ranks
        self._memory = memory
        self._limit = MemoryLimit(memory.limit, parts)
        self._spill = Spill(memory.spill_dir)
        self._runs: list[Run] = []  # those in memory, oldest first
        self._size = 0
        self._seed = seed
        self._sorts = 0

    def __len__(self) -> int:
        return self._size

    @property
    def dives(self) -> bool:
        """Whether a worker should search these nodes depth-first, or hand their children back."""
        return self._traversal == "dive" or self._order == "depth"

    @property
    def least_bound(self) -> float:
        return min((piece.least_bound for piece in self._pieces()), default=math.inf)

    @property
    def nbytes(self) -> int:
        """What is in memory now."""
        return sum(run.nbytes for run in self._runs) + sum(run.head_bytes for run in self._spill.runs)

    def push(self, nodes: Nodes) -> None:
        if len(nodes):
            self._size += len(nodes)
            self._add(nodes)
            self._steer_hybrid()
            self._keep_to_limit()

    def pop(self, count: int) -> Nodes:
        """The next `count` nodes, or all if there are fewer."""
        self._steer_hybrid()
        parts: list[Block] = []
        try:
            for part in draw(self._all_runs(), count):
                parts.append(part)
        except OSError:
            self._runs += [Run([part]) for part in parts]
            raise
        finally:
            self._tidy()
        self._size -= sum(map(len, parts))
        return Block.join(parts).nodes if parts else Nodes.empty()

    def prune(self, cutoff: float) -> int:
        """Drops nodes whose bound reaches the cutoff, and returns their number.

        On disk, a block stays whole for as long as one of its nodes is below the cutoff.
        """
        for run in self._all_runs():
            run.prune(cutoff)
        self._tidy()
        before, self._size = self._size, sum(run.size for run in self._all_runs())
        return before - self._size

    def chunks(self) -> Iterator[Nodes]:
        """All the nodes, a block at a time and in no set order."""
        return (piece.load().nodes for piece in self._pieces())

    def close(self) -> None:
        """Removes the spill files."""
        self._spill.close()

    @property
    def _allowed(self) -> int:
        return self._limit.allowed(self.nbytes)

    @property
    def _block_bytes(self) -> int:
        return max(min(self._allowed // _BLOCKS_IN_LIMIT, _LARGEST_BLOCK), 1)

    def _all_runs(self) -> list[Run]:
        return self._runs + self._spill.runs

    def _pieces(self) -> Iterator[Piece]:
        return (piece for run in self._all_runs() for piece in run)

    def _add(self, nodes: Nodes) -> None:
        self._sorts += 1
        block = Block.sort(keys_of(nodes, self._order, (self._seed, self._sorts), self._ranks), nodes)
        block_bytes, nbytes = self._block_bytes, block.nbytes
        older: list[Piece] = []
        while self._runs and self._runs[-1].nbytes <= min(2 * nbytes, _LARGEST_MERGE - nbytes):
            nbytes += self._runs[-1].nbytes
            older += self._runs.pop()
        if older:
            older.append(block)
        self._runs.append(Run(merge(older, block_bytes) if older else block.split(block_bytes)))

    def _tidy(self) -> None:
        self._runs = [run for run in self._runs if run.size]
        self._spill.discard([run for run in self._spill.runs if not run.size])

    def _steer_hybrid(self) -> None:
        """Spilled nodes count as if in memory, so all that is sorted anew fits there."""
        if self._traversal != "hybrid":
            return
        share = sum(run.nbytes for run in self._all_runs()) / self._allowed
        if self._order == "best" and share >= self._memory.depth_first_at:
            self._sort_anew("depth")
        elif self._order == "depth" and share <= self._memory.best_first_at:
            self._sort_anew("best")

    def _sort_anew(self, order: Order) -> None:
        blocks = [piece.load() for piece in self._pieces()]
        self._spill.discard(self._spill.runs)
        self._order, self._runs = order, []
        while blocks:
            self._add(blocks.pop().nodes)

    def _keep_to_limit(self) -> None:
        allowed, block_bytes = self._allowed, self._block_bytes
        most_files = min(max(int(_FILE_HEADS_SHARE * allowed / block_bytes), 2), _MOST_FILES)
        # Every file may yet load a block, in a pop, which has no chance to spill.
        while (own := sum(run.nbytes for run in self._runs)) > max(
            allowed - len(self._spill.runs) * block_bytes, 0
        ):
            self._spill_furthest(min(max(own - allowed // 4, 1), _LARGEST_MERGE), block_bytes)
            self._spill.compact(most_files, block_bytes)
        self.peak_bytes = max(self.peak_bytes, self.nbytes)

    def _spill_furthest(self, nbytes: int, block_bytes: int) -> None:
        """Moves the blocks whose turns are furthest off to a new file."""
        tails: list[Piece] = []
        while self._runs and nbytes > 0:
            run = max(self._runs, key=lambda run: run.last_block_key)
            tails.append(run.take_last_block())
            nbytes -= tails[-1].nbytes
            if not run.size:
                self._runs.remove(run)
        blocks = list(merge(tails, block_bytes))
        try:
            self._spill.store(blocks)
        except OSError:
            self._runs.append(Run(blocks))
            raise
        self.spilled_nodes += sum(map(len, blocks))


def empty_frontiers(settings: Settings) -> dict[str, Frontier]:
    """One for each method. They share the memory limit evenly."""
    traversal, parts = settings.strategy.traversal, len(settings.methods)
    return {
        name: Frontier(traversal, settings.memory, settings.seed, METHODS[name].ranks, parts)
        for name in settings.methods
    }
