"""How far an area lies from some centres. Points and centres are in three dimensions, as in `vectors.py`."""

from dataclasses import dataclass

import numpy as np

from distbb import jit
from distbb.balls.norms import L2
from distbb.demand.area.cell_corners import add_cell_corners
from distbb.demand.area.corners import COUNT, OPERATIONS, WORST, Corners, rank, room_for
from distbb.demand.area.outline import Outline
from distbb.demand.area.path_corners import add_path_corners
from distbb.model.arrays import Floats, Ints, frozen
from distbb.spaces.euclidean.neighbors import keep_apart
from distbb.work.steps import OPERATION

_CALL = 3e-5  # in work
_NEARLY_AS_FAR = 0.8
_COARSE = 1e-4  # as a share of the radius: a wiggle of a path that is smaller need not give a row


@dataclass(frozen=True, eq=False)
class Misses:
    """Points of the area, as in `Corners`, but the `owners` are the numbers of the centres."""

    points: Floats
    distances: Floats
    places: Floats
    owners: Ints


class Measure:
    """It has room for one thread, and counts its `work`."""

    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self._corners = room_for(1)
        self._work = 0.0

    def take_work(self) -> float:
        work, self._work = self._work, 0.0
        return work

    def radius(self, centers: Floats) -> tuple[float, Floats]:
        """A length within which every point of the area has a centre, and the point that is furthest.

        That point's own distance is less by at most twice the blur.
        """
        blur = self.outline.blur
        corners = self._find(centers, (0.0, 0.0, blur / 2, blur / 2, 1.0))
        return float(corners.levels[WORST]) + 2 * blur, corners.worst_point[0].copy()

    def beyond(self, centers: Floats, radius: float, scale: float = 0.0) -> Misses:
        """The corners beyond the radius, but for some that hardly stand out beside it or the `scale`."""
        blur = self.outline.blur
        corners = self._find(centers, (radius, 0.0, max(_COARSE * max(radius, scale), blur), blur / 2, 0.0))
        count = corners.tallies[COUNT]
        points, distances, places = (
            array[:count].copy() for array in (corners.points, corners.distances, corners.places)
        )
        return Misses(points, distances, places, corners.order[corners.owners[:count]])

    def gaps(self, centers: Floats, least: float = 0.0) -> Floats:
        """The furthest point, and others nearly as far and beyond `least` that a centre there would miss."""
        radius, worst = self.radius(centers)
        misses = self.beyond(centers, max(_NEARLY_AS_FAR * radius, least))
        points = np.concatenate([worst[None], misses.points[np.argsort(-misses.distances, kind="stable")]])
        ids = np.arange(len(points))
        return points[ids[: keep_apart(frozen(points), ids, radius * radius, len(ids), L2)]]

    def room(self, k: int) -> Corners:
        if len(self._corners.order) != k:
            self._corners = room_for(k)
        return self._corners

    def _find(self, centers: Floats, levels: tuple[float, ...]) -> Corners:
        assert len(centers)
        assert np.isfinite(centers).all()  # no distance would compare as the greatest
        corners = self.room(len(centers))
        corners.levels[:], corners.tallies[OPERATIONS] = levels, 0
        _find_corners(self.outline, corners, np.array(centers, order="C"))
        self._work += _CALL + corners.tallies[OPERATIONS] * OPERATION
        return corners


@jit.entry
def _find_corners(outline: Outline, corners: Corners, centers: Floats) -> None:
    find_corners(jit.reference(outline), jit.reference(corners), centers)


@jit.inner
def find_corners(outline: Outline, corners: Corners, centers: Floats) -> None:
    corners.tallies[COUNT], corners.levels[WORST] = 0, -1.0
    rank(corners, centers, outline.axis)
    add_path_corners(outline, corners)
    if len(outline.band_edges):
        add_cell_corners(outline, corners)
