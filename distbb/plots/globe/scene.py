"""A result on the globe, laid out on a page."""

from dataclasses import dataclass

import numpy as np

from distbb.files.gis import outlines
from distbb.model.arrays import Floats
from distbb.model.lengths import earth_radius
from distbb.model.result import Result
from distbb.plots.globe.graticule import Line, graticule
from distbb.plots.globe.projections import Projection, fitting

_LEAST_VIEW = 1e-6  # an angle of some metres, around points that have no circle


@dataclass(frozen=True)
class Scene:
    """`rims` and `discs` have an entry for each ball. All lies between the two `corners`."""

    points: Floats
    centers: Floats
    rims: list[list[Floats]]
    discs: list[list[Floats]]
    lines: list[Line]
    corners: Floats


def angles_of(result: Result) -> Floats:
    return result.radii / earth_radius(result.unit)


def fitting_projection(places: Floats, result: Result) -> Projection:
    """A point that is left out must be on the map too."""
    strays = places[result.labels < 0]
    radii = np.pad(angles_of(result), (0, len(strays)))
    return fitting(places, np.vstack([result.centers, strays]), radii)


def scene_of(places: Floats, result: Result, projection: Projection) -> Scene:
    balls = list(zip(result.centers, angles_of(result).tolist(), strict=True))
    around = [outlines.rim(center, max(angle, _LEAST_VIEW))[::4, ::-1] for center, angle in balls]
    extent = np.vstack(
        [places[:: len(places) // 10_000 + 1], places[result.labels < 0], result.centers, *around]
    )
    points, spread = projection.project(places), projection.project(extent)
    return Scene(
        points=points,
        centers=projection.project(result.centers),
        rims=[projection.rim(*ball) if ball[1] else [] for ball in balls],
        discs=[projection.disc(*ball) if ball[1] else [] for ball in balls],
        lines=graticule(projection, extent),
        corners=np.array([spread.min(axis=0), spread.max(axis=0)]),
    )
