"""The covers that local search draws on, whichever worker made them."""

from collections import deque

from distbb.model.arrays import Floats
from distbb.model.messages import POPULATION


class Population:
    """Covers, as their free centres. Each was made at some radius, and may serve at another."""

    def __init__(self) -> None:
        self.covers: deque[Floats] = deque(maxlen=POPULATION)
        self._news: deque[Floats] = deque(maxlen=POPULATION)

    def add_own(self, centers: Floats) -> None:
        self.covers.append(centers)
        self._news.append(centers)

    def take_news(self) -> tuple[Floats, ...]:
        """Those that this worker has made since it was last asked."""
        news = tuple(self._news)
        self._news.clear()
        return news
