"""The neighbours of all points and all sites, listed once for all the threads of a process."""

import threading
from itertools import product
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from distbb.model.arrays import Floats
from distbb.spaces.euclidean.products import product_work, rounded
from distbb.spaces.sites.neighbors import TILE, Lists, Pairs, Side, lists_of, pairs_in_tile
from distbb.work.room import measure_room
from distbb.work.steps import Steps, finish, metered

MEMORY_SHARE = 0.25  # of what is free. Processes that each take so much of the rest never fill a machine
_BYTES_PER_PAIR = 28  # while the lists are made, and 16 after that
_GAIN = 16  # listing everything may cost so many times the work that is asked for without the lists

_stores: "WeakValueDictionary[tuple[int, int], NeighborStore]" = WeakValueDictionary()
_stores_lock = threading.Lock()


class Stored(NamedTuple):
    reach: float
    by_point: Lists
    by_site: Lists


def store_for(points: Floats, sites: Floats) -> "NeighborStore":
    """A store keeps its arrays alive, so their ids name it."""
    with _stores_lock:
        if (store := _stores.get((id(points), id(sites)))) is None:
            store = _stores[id(points), id(sites)] = NeighborStore(points, sites)
        return store


class NeighborStore:
    """Whoever needs the lists while they are being made lends a hand."""

    def __init__(self, points: Floats, sites: Floats) -> None:
        origin = sites.mean(axis=0)
        self.sites = Side(sites, rounded(sites, np.arange(len(sites)), origin))
        self._is_own = points is sites
        self.points = (
            self.sites if self._is_own else Side(points, rounded(points, np.arange(len(points)), origin))
        )
        self.stored: Stored | None = None
        self._cost = product_work(len(points) * len(sites), sites.shape[1]) / (1 + self._is_own)
        self._lock = threading.Lock()
        self._begin_again()

    def _begin_again(self) -> None:
        self._work_without, self._reach = 0.0, 0.0
        self._tiles: list[tuple[int, int]] = []  # that no thread has taken yet
        self._parts: list[Pairs] = []
        self._unfinished = self._room = 0  # in tiles, and in pairs

    def expect(self, length: float) -> None:
        with self._lock:
            self._reach = self._reach if self._unfinished else max(self._reach, length)

    def reaching(self, length: float, work_without: float) -> Steps[Stored | None]:
        """None if the lists do not reach so far, and are not yet worth making or would not fit."""
        if not (self.stored and length <= self.stored.reach):
            with self._lock:
                if not self._unfinished:
                    self._reach, self._work_without = (
                        max(self._reach, length),
                        self._work_without + work_without,
                    )
                    if self._reach and self._cost <= _GAIN * self._work_without:
                        self._plan()
            while work := self._list_a_tile():
                yield work
        stored = self.stored
        return stored if stored and length <= stored.reach else None

    def _plan(self) -> None:
        starts = (range(0, len(side.points), TILE) for side in (self.points, self.sites))
        self._tiles = [(row, site) for row, site in product(*starts) if row <= site or not self._is_own]
        self._unfinished = len(self._tiles)
        self._room = int(MEMORY_SHARE * measure_room().available / _BYTES_PER_PAIR)

    def _list_a_tile(self) -> float:
        """Returns its work, which is 0 if there is none left."""
        with self._lock:
            if not self._tiles:
                return 0.0
            (row, site), reach, parts = self._tiles.pop(), self._reach, self._parts
        ids = np.arange(row, min(row + TILE, len(self.points.points)))
        pairs, work = pairs_in_tile(self.points, ids, self.sites, site, reach)
        with self._lock:
            if parts is not self._parts:
                return work
            parts += [pairs, pairs.reversed()] if self._is_own and row < site else [pairs]
            self._unfinished, self._room = self._unfinished - 1, self._room - len(pairs.lows)
            if self._room < 0:  # the next try is at the radii that are asked for from now on
                self._begin_again()
                self._cost *= _GAIN
            elif not self._unfinished:
                self.stored, more = finish(metered(self._sorted(parts)))
                self._begin_again()
                return work + more
        return work

    def _sorted(self, parts: list[Pairs]) -> Steps[Stored]:
        by_site = by_point = yield from lists_of(self.points, self.sites, parts)
        if not self._is_own:
            by_site = yield from lists_of(self.sites, self.points, [pairs.reversed() for pairs in parts])
        return Stored(self._reach, by_point, by_site)
