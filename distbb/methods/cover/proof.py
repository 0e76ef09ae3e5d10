"""The proof that no cover beats the cutoff, as open nodes that any worker can take up.

The nodes of one tree share a model, and between them they hold every cover of it. When a worker finds
one, or the cutoff falls, the model is of no more use: the worker hands back the seed of a new restart,
which holds every solution again. Nodes of older restarts are dropped, but only by a worker that has
been leased a newer one or hands one back in the same report. So the newest restart that the
coordinator has accepted is never dropped, whichever reports are lost.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from distbb.methods.cover import node_format
from distbb.methods.cover.model import Model
from distbb.methods.cover.node_words import Restart, Words, restart_in, split_into_words, words_of
from distbb.methods.cover.roots import Root
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.model.nodes import Nodes
from distbb.setcover.search import Search
from distbb.setcover.subproblem import Subproblem
from distbb.work.steps import Steps

_LONG_NODE = 0.25  # in work
_MOST_PAUSED = 32


@dataclass(eq=False)
class Open:
    """A seed, a node as it came in `words`, or a node in its `model`."""

    restart: Restart
    words: Words | None = None
    model: Model | None = None
    node: Subproblem | None = None

    def encoded(self) -> Words:
        if self.words is None:
            if self.model is None or self.node is None:
                self.words = words_of(self.restart)
            else:
                self.words = node_format.encode(self.restart, self.model, self.node)
        return self.words


@dataclass(frozen=True)
class Expansion:
    children: list[Open]
    floor: float = math.inf


class Proof:
    def __init__(
        self, state: SearchState, sample: Sample, search: Search, next_root: Callable[[], Steps[Root]]
    ) -> None:
        self._state, self._sample, self._search, self._next_root = state, sample, search, next_root
        self._newest = Restart()  # of those that the coordinator is known to have accepted
        self._model: tuple[Restart, Model] | None = None
        self._paused: dict[bytes, Steps[Expansion]] = {}
        self._stack: list[Open] = []
        self._waiting: list[Open] = []
        self._current: Steps[Expansion] | None = None
        self._work_on_current = 0.0
        self.floor = math.inf

    def can_pause(self) -> bool:
        """Another worker would begin the node in hand anew, so it is finished unless that takes long."""
        return (
            self._current is None
            or self._work_on_current > _LONG_NODE
            or not self._stack[-1].restart.checksum
        )

    def take(self, nodes: Nodes, dive: bool) -> Iterator[float]:
        """Works on the nodes, for as long as it is drawn from. `hand_back` then says what is left."""
        self._stack = [Open(restart_in(words), words) for words in reversed(split_into_words(nodes))]
        self._waiting, self._current, self.floor = [], None, math.inf
        self._newest = max(self._newest, *(each.restart for each in self._stack))
        self._drop_older_than(self._newest)
        return self._work(dive)

    def hand_back(self) -> Nodes:
        if self._current is not None:
            self._paused[self._stack[-1].encoded().tobytes()] = self._current
            if len(self._paused) > _MOST_PAUSED:
                del self._paused[next(iter(self._paused))]
        left = self._stack[::-1] + self._waiting
        if not left:
            return Nodes.empty()
        rows = [each.encoded() for each in left]
        # A node says nothing about radii below its own, so its bound is 0.
        return Nodes(np.zeros(len(rows)), np.cumsum([0, *map(len, rows)]), np.concatenate(rows))

    def _work(self, dive: bool) -> Iterator[float]:
        while self._stack:
            parent = self._stack[-1]
            paused = None if parent.words is None else self._paused.pop(parent.words.tobytes(), None)
            self._current = current = paused or self._expand(parent)
            self._work_on_current = 0.0
            # Not `yield from`: dropping this generator would then close one that is only paused.
            try:
                while True:
                    self._work_on_current += (work := next(current))
                    yield work
            except StopIteration as end:
                expansion: Expansion = end.value
            self._current, self.floor = None, min(self.floor, expansion.floor)
            self._stack.pop()
            (self._stack if dive else self._waiting).extend(reversed(expansion.children))
            if expansion.children and expansion.children[0].restart > parent.restart:
                self._drop_older_than(expansion.children[0].restart)
            yield 0.0

    def _drop_older_than(self, restart: Restart) -> None:
        self._stack = [each for each in self._stack if each.restart >= restart]
        self._waiting = [each for each in self._waiting if each.restart >= restart]

    def _expand(self, parent: Open) -> Steps[Expansion]:
        restart, model, node = parent.restart, parent.model, parent.node
        if not restart.checksum:
            root = yield from self._next_root()
            # From here on, solutions beyond the root's radius are left out.
            if root.tree is None:
                assert root.is_refuted
                return Expansion([], floor=root.radius)
            model, node = root.tree
            restart = Restart(restart.number, model.checksum)
            self._model = restart, model
            return Expansion([Open(restart, None, model, node)], floor=root.radius)
        start_over = Expansion([Open(restart.next())])
        if model is None or node is None:
            model = yield from self._model_of(parent)
            if model is None or self._is_stale(model):
                return start_over
            node = node_format.decode(parent.encoded(), model)
            yield 3e-4 + 2 * Subproblem.whole(model.matrix, 0).copying_work
        if self._is_stale(model):
            return start_over
        if node.is_solved:
            yield from self._sample.learn(model, node.taken)
            return start_over
        children = yield from self._search.expand(node)
        return Expansion([Open(restart, None, model, child) for child in children])

    def _is_stale(self, model: Model) -> bool:
        return self._state.radius_under(self._state.host.cutoff()) < model.radius

    def _model_of(self, open_node: Open) -> Steps[Model | None]:
        """None if it comes out otherwise here than where it was made, so that the node would mislead."""
        if self._model is None or self._model[0] != open_node.restart:
            model = yield from node_format.recipe_in(open_node.encoded()).build(self._state.demand)
            if model is None:
                return None
            self._model = Restart(open_node.restart.number, model.checksum), model
        return self._model[1] if self._model[0] == open_node.restart else None
