"""Passes each worker's news on to the others."""

from collections import deque
from typing import Generic, TypeVar

from distbb.coordination.state import State
from distbb.model.arrays import Floats, Ints
from distbb.model.messages import POPULATION, News, RootCuts, Slack

Item = TypeVar("Item")

_ROOTS = 3  # whose cuts a worker joins; each makes its relaxation larger


class Bulletin:
    """The sample and the slacks are kept in the state, and so in checkpoints. The rest is soon made anew."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._samples, self._cuts = _Newest[Ints](1), _Newest[RootCuts](_ROOTS)
        self._too_hard, self._covers = _Newest[Slack](POPULATION), _Newest[Floats](POPULATION)
        self._samples.post("", state.sample)

    def post(self, worker: str, news: News) -> None:
        if news.sample is not None:
            self._state.sample = news.sample
        if news.slacks:
            self._state.slacks = {**self._state.slacks, **news.slacks}
        self._samples.post(worker, news.sample)
        self._cuts.post(worker, *news.cuts)
        self._too_hard.post(worker, *news.too_hard)
        self._covers.post(worker, *news.covers)

    def read(self, worker: str, makes_root: bool = False) -> News:
        """Leaves out what this worker has had, and what only the maker of a root has a use for."""
        return News(
            sample=next(iter(self._samples.read(worker)), None),
            slacks=self._state.slacks,
            too_hard=self._too_hard.read(worker) if makes_root else (),
            cuts=self._cuts.read_all(worker) if makes_root else (),
            covers=self._covers.read(worker),
        )


class _Newest(Generic[Item]):
    """The last few items of one kind, each with the workers that have it."""

    def __init__(self, most: int) -> None:
        self._items: deque[tuple[Item, set[str]]] = deque(maxlen=most)

    def post(self, worker: str, *items: Item | None) -> None:
        self._items.extend((item, {worker}) for item in items if item is not None)

    def read(self, worker: str) -> tuple[Item, ...]:
        unread = tuple(item for item, readers in self._items if worker not in readers)
        for _, readers in self._items:
            readers.add(worker)
        return unread

    def read_all(self, worker: str) -> tuple[Item, ...]:
        """Nothing, if the worker has had every one."""
        return tuple(item for item, _ in self._items) if self.read(worker) else ()
