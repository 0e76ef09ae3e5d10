"""The columns that covers are chosen from, and that prices are held to."""

import math
from collections.abc import Callable

import numpy as np

from distbb.model.arrays import Flags, Floats, Ints
from distbb.setcover.smoothed_prices import loads_in
from distbb.sets.sparse import Sets, count_of, joined, sizes_of, taken
from distbb.spaces.boxes import Boxes
from distbb.spaces.interface import Space, Wanted
from distbb.work.steps import OPERATION, Steps, metered, within

MOST_ENTRIES = 40_000_000  # of the columns, at 4 bytes each
_MOST_FOR_COVERS = 12_000_000  # entries, which are kept by row too
_FIRST_ROWS, _GROWTH = 300, 4
_SHORT_LIST, _LONG_LIST = 0.15, 2.5  # in work: for free centres, which have other ways, and for sites
_MOST_PAIRS = 20_000_000  # of a point and a ball around another
_GLIMPSE = 32  # boxes, whose middles show how much the boxes overstate
_BOX_SIZE = 30  # the memory of a box, in entries
_FEW_IN_DOUBT = 3  # points of a box that its middle misses; with more, one ball seldom holds them all


class Candidates:
    """Whatever a ball holds of the points `ids` lies in one of the `columns`. Here each is a ball's."""

    blur = 0.0  # the share by which the heaviest columns overstate what a ball holds
    has_covers = True  # whether a ball that is allowed holds each of those `for_covers`

    def __init__(self, ids: Ints, columns: Sets) -> None:
        self.ids, self.columns = ids, columns

    def for_covers(self, loads: Floats | None) -> Steps[Sets]:
        """Columns that balls do hold, none empty. Given their loads, it may keep only the heaviest."""
        yield 0.0
        return self.columns if loads is None else taken(self.columns, self._heaviest(loads))

    def refine(self, prices: Floats, loads: Floats, is_useful: Flags, tolerance: float) -> Steps[None]:
        """May drop useless columns, and sharpen those within the share `tolerance` of the most load."""
        yield 0.0

    def _heaviest(self, loads: Floats | None) -> Ints:
        if loads is None:
            return np.arange(count_of(self.columns))
        order = np.argsort(-loads, kind="stable")
        count = np.searchsorted(np.cumsum(sizes_of(self.columns)[order]), _MOST_FOR_COVERS)
        return np.sort(order[: count + 1])


class BoxCandidates(Candidates):
    """The columns of boxes of centres. A box is `exact` once one ball is known to hold its column."""

    blur = 1.0

    def __init__(self, space: Space, ids: Ints, radius: float, boxes: Boxes) -> None:
        super().__init__(ids, boxes.columns)
        self._space, self._radius, self._boxes = space, radius, boxes
        self._is_exact, self.has_covers = np.zeros(1, np.bool_), boxes.has_free_centers

    def set_up(self) -> Steps[None]:
        """Boxes that are wider than a ball say nothing."""
        while (yield from self._halve(sizes_of(self.columns) > 0, self._boxes.widths > 1)):
            pass

    def for_covers(self, loads: Floats | None) -> Steps[Sets]:
        boxes = self._heaviest(loads)
        middles = yield from self._boxes.around_middles(boxes[~self._is_exact[boxes]])
        exact = taken(self.columns, boxes[self._is_exact[boxes]])
        return joined(taken(middles, np.flatnonzero(sizes_of(middles))), exact)

    def refine(self, prices: Floats, loads: Floats, is_useful: Flags, tolerance: float) -> Steps[None]:
        is_open = is_useful & ~self._is_exact & (self._boxes.widths > 0)
        heaviest = np.argsort(-loads * is_open, kind="stable")[: min(_GLIMPSE, is_open.sum())]
        held = yield from loads_in((yield from self._boxes.around_middles(heaviest)), prices)
        self.blur = 1 - held.sum() / loads[heaviest].sum() if len(heaviest) else 0.0
        is_heavy = is_open & (loads >= loads.max() * (1 - max(self.blur / 2, tolerance)))
        if self.blur * sizes_of(self.columns)[heaviest].sum() <= _FEW_IN_DOUBT * len(heaviest):
            yield from self._find_exact(np.flatnonzero(is_heavy))
        yield from self._halve(is_useful, is_heavy & ~self._is_exact, loads)

    def settle(self, columns: Sets) -> Steps[bool]:
        """Halves the boxes that have one of these columns, until each has less or is exact, if any do."""
        marks, has_changed = np.random.default_rng(0).integers(2**30, size=len(self.ids)).astype(float), False
        wanted = yield from loads_in(columns, marks)
        while True:
            is_open = np.isin((yield from loads_in(self.columns, marks)), wanted) & (self._boxes.widths > 0)
            yield from self._find_exact(np.flatnonzero(is_open & ~self._is_exact))
            is_open &= ~self._is_exact
            if not is_open.any() or not (yield from self._halve(np.ones_like(is_open), is_open)):
                return has_changed
            has_changed = True

    def _find_exact(self, boxes: Ints) -> Steps[None]:
        in_doubt = sizes_of(self.columns)[boxes] - sizes_of((yield from self._boxes.around_middles(boxes)))
        boxes = boxes[(in_doubt <= _FEW_IN_DOUBT) & (sizes_of(self.columns)[boxes] > 0)]
        for part in np.array_split(boxes, sizes_of(self.columns)[boxes].sum() // 200_000 + 1):
            if len(part):
                columns = taken(self.columns, part)
                centers = yield from self._space.best_centers(self.ids, columns)
                labels = np.repeat(np.arange(len(part)), sizes_of(columns))
                distances = yield from self._space.exact_distances(self.ids[columns.members], centers, labels)
                self._is_exact[part] = np.maximum.reduceat(distances, columns.starts[:-1]) <= self._radius

    def _halve(self, is_kept: Flags, is_halved: Flags, loads: Floats | None = None) -> Steps[bool]:
        """As far as the memory allows, the heaviest first."""
        sizes = sizes_of(self.columns)
        is_kept, costs = is_kept & (sizes > 0), sizes + _BOX_SIZE
        order = np.flatnonzero(is_kept & is_halved)
        order = order[np.argsort(-(sizes if loads is None else loads)[order], kind="stable")]
        room = MOST_ENTRIES - costs[is_kept].sum()
        is_halved = np.zeros_like(is_kept)
        is_halved[order[np.cumsum(costs[order]) <= room * (room > MOST_ENTRIES / 10)]] = True
        yield 2e-4 + 100 * len(sizes) * OPERATION
        if not is_halved.any() and costs[is_kept].sum() >= 0.9 * costs.sum():
            return False
        self._boxes, parents = yield from self._boxes.halved(is_kept, is_halved)
        self.columns, self._is_exact = self._boxes.columns, self._is_exact[parents]
        return True


def candidates_for(
    space: Space,
    ids: Ints,
    radius: float,
    random: np.random.Generator,
    note: Callable[[Candidates], Steps[None]],
) -> Steps[Candidates | None]:
    """Of all these points if they can be listed or boxed, and else of as many as can be listed.

    Ever larger random parts are listed while the next seems affordable. Those that do not stay go to `note`.
    """
    boxes, shuffled = space.boxes(space.ordered(ids), radius), random.permutation(ids)
    is_free = boxes is not None and boxes.has_free_centers
    limit = _SHORT_LIST if is_free or space.cuts_lists else _LONG_LIST
    if space.cuts_lists and boxes is None:
        yield from note((yield from _around_points(space, shuffled, radius)))
    found, size, before = None, min(_FIRST_ROWS, len(ids)), math.inf
    while size > (len(found.ids) if found else 0):
        rows = space.ordered(shuffled[:size])
        allowed = 2 * limit if found else _SHORT_LIST
        listing = yield from within(metered(space.columns(rows, radius, Wanted(most_work=allowed))), allowed)
        if listing is None or listing[0] is None:
            size = 0 if found else size // _GROWTH
            continue
        found, work = Candidates(rows, listing[0].columns), listing[1]
        if size == len(ids):
            return found if count_of(found.columns) else None
        yield from note(found)
        # Work and entries grow like a power of the rows, and at least in proportion.
        power = max(math.log(work / before, _GROWTH) if before < work else 0.0, 1.0)
        room = min(limit / work, MOST_ENTRIES / (len(found.columns.members) + 1)) ** (1 / power)
        is_near = work > _SHORT_LIST / 10  # else the work is too slight to foresee much by
        fits = room >= len(ids) / len(rows)
        size, before = len(ids) if is_near and fits else min(size * _GROWTH, len(ids)), work
        if room < size / len(rows) or (is_free and is_near and not fits):
            break
    if boxes is None:
        return found if found and count_of(found.columns) else None
    boxed = BoxCandidates(space, space.ordered(ids), radius, boxes)
    yield from boxed.set_up()
    return boxed


def _around_points(space: Space, shuffled: Ints, radius: float) -> Steps[Candidates]:
    """They serve for a cover only, since a ball between the points may hold more."""
    rows = space.ordered(shuffled[: 4 * math.isqrt(_MOST_PAIRS)])
    centers = yield from space.own_centers(shuffled[: _MOST_PAIRS // len(rows)])
    return Candidates(rows, (yield from space.held_by(rows, centers, radius)).columns)
