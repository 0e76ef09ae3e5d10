"""A map to pan and zoom, as one HTML page on Leaflet."""

import base64
import math
import warnings
from dataclasses import asdict
from importlib.resources import files

import jinja2
import numpy as np
from matplotlib.colors import to_hex

from distbb.model.arrays import Floats, Ints
from distbb.model.lengths import earth_radius
from distbb.model.result import ball_sizes
from distbb.plots import wording
from distbb.plots.cover import ball_colors, mark_areas, one_to_a_cell, sample_weights
from distbb.plots.globe import land
from distbb.plots.globe.projections import Azimuthal, Projection, Unrolled, central_meridian
from distbb.plots.globe.scene import Scene, fitting_projection, scene_of
from distbb.plots.globe.tiles import DEFAULT, BaseMap
from distbb.plots.subject import Subject

_MERCATOR_LIMIT = 85.0  # in latitude
_MOST_MARKERS = 50_000  # a browser slows down beyond
# How finely the land is drawn, in degrees and in dots across the first view. Finer makes the page larger.
_WORLD_DOT, _DOTS_ACROSS = 0.3, 1200
_LEAST_REACH, _MOST_REACH = 1.5, 75.0  # of the finer land around the first view, in degrees


def page_of(subject: Subject, title: str, base_map: BaseMap | None, picture: bytes) -> str:
    """The user's text travels as JSON, and the page only ever shows it as text.

    The `picture`, a PNG, stands in for the map where Leaflet cannot be fetched.
    """
    places, result = subject.points, subject.result
    latitudes = np.vstack([places, result.centers, *subject.outline])[:, 0]
    is_mercator = bool(np.abs(latitudes).max() <= _MERCATOR_LIMIT)
    projection = (
        Unrolled(0.0, central_meridian(subject.extent)) if is_mercator else fitting_projection(subject)
    )
    scene = scene_of(subject, projection)
    digits = max(6, 4 - math.floor(math.log10(np.ptp(scene.corners, axis=0).max())))
    shown, sites = _shown(scene.points, subject), projection.project(subject.sites)

    remarks = [] if land.is_installed() else [land.NOT_INSTALLED]
    if not is_mercator:
        remarks.append(f"Street maps do not reach the poles, so this is {projection.name}.")
        if base_map not in (None, DEFAULT):
            warnings.warn(f"the tiles are left out, as they end at {_MERCATOR_LIMIT:g} degrees", stacklevel=3)
    if len(shown) < len(places):
        remarks.append(f"{len(shown):,} of the points are shown, from all over the map.")
    content = {
        "unit": result.unit,
        "degree": earth_radius(result.unit) * math.pi / 180 / (1 if is_mercator else projection.scale(0)[0]),
        "isMercator": is_mercator,
        "baseMap": asdict(base_map) if base_map and is_mercator else None,
        "corners": _positions(scene.corners, digits),
        "graticule": [
            {"label": line.label, "path": _positions(line.path[::3], digits)} for line in scene.lines
        ],
        "land": _land(scene, projection, is_mercator) if land.is_installed() else None,
        "outline": [_positions(line, digits) for line in scene.outline],
        "balls": _balls(subject, scene, digits),
        "points": _points(subject, scene, shown, digits),
        "sites": _positions(sites if len(sites) <= _MOST_MARKERS else sites[_thinned(sites)], digits),
    }
    template = files("distbb.plots.globe").joinpath("page.html.jinja").read_text("utf-8")
    environment = jinja2.Environment(autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.from_string(template).render(
        title=title, remarks=remarks, content=content, picture=base64.b64encode(picture).decode()
    )


def _positions(xy: Floats, digits: int) -> object:
    return xy[..., ::-1].round(digits).tolist()


def _balls(subject: Subject, scene: Scene, digits: int) -> list[object]:
    result, served = subject.result, subject.served
    sizes = ball_sizes(result)
    return [
        {
            "name": subject.center_names[ball] if subject.center_names else "",
            "at": _positions(scene.centers[ball], digits),
            "place": result.centers[ball].round(6).tolist(),
            "radius": float(result.radii[ball]),
            "points": "the area" if result.covers_area else wording.count(int(sizes[ball]), "point"),
            "weight": None if served is None else wording.weight(served[ball]),
            "fixed": ball < result.fixed,
            "color": to_hex(color),
            "rim": [_positions(line, digits) for line in scene.rims[ball]],
            "disc": [_positions(ring, digits) for ring in scene.discs[ball]],
        }
        for ball, color in enumerate(ball_colors(scene.centers, result))
    ]


def _points(subject: Subject, scene: Scene, shown: Ints, digits: int) -> dict[str, object]:
    names = subject.point_names
    points = {
        "at": _positions(scene.points[shown], digits),
        "name": [(names and names[row].strip()) or f"point {row + 1}" for row in shown.tolist()],
        "cluster": subject.result.labels[shown].tolist(),
        "distance": [float(f"{distance:.5g}") for distance in subject.distances[shown].tolist()],
    }
    if subject.weights is None:
        return points
    weights = subject.weights[shown]
    samples = sample_weights(weights)
    radii = (0.8 * np.sqrt(mark_areas(np.r_[weights, samples], weights))).round(2).tolist()  # in pixels
    return points | {
        "weight": [*map(wording.weight, weights.tolist())],
        "radius": radii[: len(shown)],
        "samples": [*zip(map(wording.weight, samples), radii[len(shown) :], strict=True)],
    }


def _land(scene: Scene, projection: Projection, is_mercator: bool) -> dict[str, object]:
    """The world roughly, and over that the surroundings of the first view finely."""
    width = float(np.ptp(scene.corners, axis=0).max())
    reach = max(width, _LEAST_REACH)
    is_azimuthal, dot = isinstance(projection, Azimuthal), max(width, _LEAST_REACH / 10) / _DOTS_ACROSS
    whole = math.pi / 2 if is_azimuthal else math.pi
    if reach <= _MOST_REACH and (is_mercator or is_azimuthal):
        middle = scene.corners[:, 1].mean() if is_mercator else projection.latitude
        parts = [(projection.latitude, whole, _WORLD_DOT), (middle, math.radians(reach), dot)]
    else:
        parts = [(projection.latitude, whole, min(max(dot, _WORLD_DOT / 2), _WORLD_DOT))]
    layers = []
    for latitude, angle, size in parts:
        found, digits = land.land_around(projection, latitude, angle, size), math.ceil(-math.log10(size / 2))
        shapes = {"window": found.window, "rings": found.rings, **found.lines}
        layers.append({name: [_positions(each, digits) for each in shapes[name]] for name in shapes})
    return {
        "layers": layers,
        "colors": {"window": land.SEA, "rings": land.GROUND},
        "strokes": land.STROKES,
        "leastWidth": land.least_width(),
        "accuracy": land.accuracy(parts[-1][2]),
    }


def _shown(points: Floats, subject: Subject) -> Ints:
    """All, or else those that no other would hide and the furthest of each ball. The heavy come first."""
    labels, weights, shown = subject.result.labels, subject.weights, np.arange(len(points))
    if len(points) > _MOST_MARKERS:
        furthest = np.zeros(len(subject.result.radii), np.int64)
        order = np.argsort(subject.distances)
        order = order[labels[order] >= 0]
        furthest[labels[order]] = order
        shown = np.union1d(_thinned(points, weights), furthest)
    return shown if weights is None else shown[np.argsort(-weights[shown], kind="stable")]


def _thinned(points: Floats, weights: Floats | None = None) -> Ints:
    return one_to_a_cell(points, math.isqrt(_MOST_MARKERS), weights)
