"""Passes each worker's news on to the others."""

from collections import deque

from distbb.coordination.state import State
from distbb.model.arrays import Floats
from distbb.model.messages import POPULATION, News, RootCuts


class Bulletin:
    """The sample and the slacks are kept in the state, and so in checkpoints. The rest is soon made anew."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._cuts: RootCuts | None = None
        # The sets name the workers that have each.
        self._have_sample, self._have_cuts = set[str](), set[str]()
        self._covers: deque[tuple[Floats, set[str]]] = deque(maxlen=POPULATION)

    def post(self, worker: str, news: News) -> None:
        if news.sample is not None:
            self._state.sample, self._have_sample = news.sample, {worker}
        if news.slacks:
            self._state.slacks = {**self._state.slacks, **news.slacks}
        if news.cuts:
            self._cuts, self._have_cuts = news.cuts, {worker}
        self._covers.extend((cover, {worker}) for cover in news.covers)

    def read(self, worker: str, with_cuts: bool = False) -> News:
        """Leaves out what this worker has had. Cuts are large, and only a new root has a use for them."""
        news = News(
            sample=None if worker in self._have_sample else self._state.sample,
            slacks=self._state.slacks,
            cuts=self._cuts if with_cuts and worker not in self._have_cuts else None,
            covers=tuple(cover for cover, readers in self._covers if worker not in readers),
        )
        for readers in (self._have_sample, *(readers for _, readers in self._covers)):
            readers.add(worker)
        if with_cuts:
            self._have_cuts.add(worker)
        return news
