"""A result on the globe, laid out on a page."""

from dataclasses import dataclass

import numpy as np

from distbb.files.gis import outlines
from distbb.model.arrays import Floats
from distbb.model.lengths import earth_radius
from distbb.model.result import Result
from distbb.plots.globe.graticule import Line, graticule
from distbb.plots.globe.projections import Projection, along_edges, fitting
from distbb.plots.subject import Subject

_LEAST_VIEW = 1e-6  # an angle of some metres, around points that have no circle


@dataclass(frozen=True)
class Scene:
    """`rims` and `discs` have an entry for each ball. All lies between the two `corners`."""

    points: Floats
    centers: Floats
    rims: list[list[Floats]]
    discs: list[list[Floats]]
    outline: list[Floats]
    lines: list[Line]
    corners: Floats


def angles_of(result: Result) -> Floats:
    return result.radii / earth_radius(result.unit)


def _outside_balls(subject: Subject) -> Floats:
    """What must be on the map too: the points that are left out, and the outline."""
    return np.vstack([subject.points[subject.result.labels < 0], *map(along_edges, subject.outline)])


def fitting_projection(subject: Subject) -> Projection:
    result, strays = subject.result, _outside_balls(subject)
    radii = np.pad(angles_of(result), (0, len(strays)))
    return fitting(subject.extent, np.vstack([result.centers, strays]), radii)


def scene_of(subject: Subject, projection: Projection) -> Scene:
    places, result = subject.points, subject.result
    balls = list(zip(result.centers, angles_of(result).tolist(), strict=True))
    around = [outlines.rim(center, max(angle, _LEAST_VIEW))[::4, ::-1] for center, angle in balls]
    extent = np.vstack(
        [places[:: len(places) // 10_000 + 1], _outside_balls(subject), result.centers, *around]
    )
    points, spread = projection.project(places), projection.project(extent)
    return Scene(
        points=points,
        centers=projection.project(result.centers),
        rims=[projection.rim(*ball) if ball[1] else [] for ball in balls],
        discs=[projection.disc(*ball) if ball[1] else [] for ball in balls],
        outline=[piece for part in subject.outline for piece in projection.path(part)],
        lines=graticule(projection, extent),
        corners=np.array([spread.min(axis=0), spread.max(axis=0)]),
    )
