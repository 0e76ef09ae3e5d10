"""A worker's part of the trees: open nodes that any worker can take up.

The nodes of one tree share a model, and between them they hold every cover of it. When a worker finds one, or
the cutoff falls below the radius, the model is of no more use. The worker then hands back a seed with the
tree's number and bound, which holds all that the tree did.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from distbb.methods.cover import node_format
from distbb.methods.cover.model import Model
from distbb.methods.cover.node_words import TreeId, Words, heads_of, radius_in, split_into_words, words_of
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.model.nodes import Nodes
from distbb.setcover.search import Search
from distbb.setcover.subproblem import Subproblem
from distbb.work.steps import Steps

_LONG_NODE = 0.25  # in work; a node that takes longer may be left half done when its lease is over
_MOST_PAUSED = 32  # nodes that are kept half done, in case they come back to this worker
_MOST_MODELS = 2  # that are kept: the trees of two radii overlap in time


@dataclass(eq=False)
class Open:
    """A node as it came, in `words`, or a node in its `model`."""

    tree: TreeId
    bound: float
    words: Words | None = None
    model: Model | None = None
    node: Subproblem | None = None

    @property
    def radius(self) -> float:
        return self.model.radius if self.model else radius_in(self.encoded())

    def encoded(self) -> Words:
        if self.words is None:
            assert self.model is not None and self.node is not None
            self.words = node_format.encode(self.tree, self.model, self.node)
        return self.words


class Proof:
    def __init__(self, state: SearchState, sample: Sample, search: Search) -> None:
        self._state, self._sample, self._search = state, sample, search
        self._models: dict[tuple[TreeId, float], Model] = {}  # by tree and radius
        self._paused: dict[bytes, Steps[list[Open] | None]] = {}
        self._stack: list[Open] = []
        self._left: list[Open] = []  # to be handed back unsearched
        self._current: Steps[list[Open] | None] | None = None
        self._work_on_current = 0.0

    def root_of(self, number: int, model: Model, node: Subproblem) -> Nodes:
        """For the coordinator, which may raise its bound."""
        tree = self._keep(number % 2**32, model)
        return _packed([Open(tree, self._state.lower_bound, None, model, node)])

    def can_pause(self) -> bool:
        """Another worker would begin the node in hand anew, so it is finished unless that takes long."""
        return self._current is None or self._work_on_current > _LONG_NODE

    def take(self, nodes: Nodes, dive: bool) -> Iterator[float]:
        """Works on the nodes, for as long as it is drawn from. `hand_back` then says what is left."""
        parts = zip(heads_of(nodes), nodes.bounds.tolist(), split_into_words(nodes), strict=True)
        self._stack = [Open(tree, bound, words) for (tree, _), bound, words in parts][::-1]
        self._left, self._current = [], None
        return self._work(dive)

    def hand_back(self) -> Nodes:
        if self._current is not None:
            self._paused[self._stack[-1].encoded().tobytes()] = self._current
            if len(self._paused) > _MOST_PAUSED:
                del self._paused[next(iter(self._paused))]
        return _packed(self._stack[::-1] + self._left)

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
                children: list[Open] | None = end.value
            self._current = None
            self._stack.pop()
            if children is None:
                self._give_up(parent)
            else:
                (self._stack if dive else self._left).extend(reversed(children))
            yield 0.0

    def _give_up(self, parent: Open) -> None:
        """The lease ends, so that the other workers hear of it soon."""
        seed = TreeId(parent.tree.number)
        others = [each for each in self._stack[::-1] + self._left if each.tree != parent.tree]
        self._stack, self._left = [], [Open(seed, parent.bound, words_of(seed)), *others]

    def _expand(self, parent: Open) -> Steps[list[Open] | None]:
        """None if its tree is of no more use."""
        state, model, node = self._state, parent.model, parent.node
        if parent.radius <= state.lower_bound:
            return []
        if state.radius_under(state.host.cutoff()) < parent.radius:
            return None
        if model is None or node is None:
            if (model := (yield from self._model_of(parent))) is None:
                return None
            node = node_format.decode(parent.encoded(), model)
            yield 3e-4 + 2 * Subproblem.whole(model.matrix, 0).copying_work
        if node.is_solved:
            yield from self._sample.learn(model, node.taken)
            return None
        children = yield from self._search.expand(node)
        return [replace(parent, words=None, model=model, node=child) for child in children]

    def _model_of(self, open_node: Open) -> Steps[Model | None]:
        """None if it comes out otherwise here than where it was made, so that the node would mislead."""
        key = open_node.tree, open_node.radius
        if key not in self._models and (
            model := (yield from node_format.recipe_in(open_node.encoded()).build(self._state.demand))
        ):
            self._keep(open_node.tree.number, model)
        return self._models.get(key)

    def _keep(self, number: int, model: Model) -> TreeId:
        self._models[(tree := TreeId(number, model.checksum)), model.radius] = model
        if len(self._models) > _MOST_MODELS:
            del self._models[next(iter(self._models))]
        return tree


def _packed(nodes: list[Open]) -> Nodes:
    if not nodes:
        return Nodes.empty()
    rows, bounds = [each.encoded() for each in nodes], np.array([each.bound for each in nodes])
    return Nodes(bounds, np.cumsum([0, *map(len, rows)]), np.concatenate(rows))
