"""Passes each worker's news on to the others."""

from collections import deque

from distbb.coordination.state import State
from distbb.model.arrays import Floats
from distbb.model.messages import POPULATION, News


class Bulletin:
    """The sample and the slacks are kept in the state, and so in checkpoints. Covers are soon made anew."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._have_sample: set[str] = set()  # workers
        self._covers: deque[tuple[Floats, set[str]]] = deque(maxlen=POPULATION)  # and who has each

    def post(self, worker: str, news: News) -> None:
        if news.sample is not None:
            self._state.sample, self._have_sample = news.sample, {worker}
        if news.slacks:
            self._state.slacks = {**self._state.slacks, **news.slacks}
        self._covers.extend((cover, {worker}) for cover in news.covers)

    def read(self, worker: str) -> News:
        """Leaves out the sample and the covers that this worker has had."""
        sample = None if worker in self._have_sample else self._state.sample
        covers = tuple(cover for cover, readers in self._covers if worker not in readers)
        for readers in (self._have_sample, *(readers for _, readers in self._covers)):
            readers.add(worker)
        return News(sample=sample, slacks=self._state.slacks, covers=covers)
