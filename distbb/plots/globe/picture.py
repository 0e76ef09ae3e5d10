"""The panel that shows a cover of places on a map."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.path import Path
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from distbb.model.arrays import Floats
from distbb.model.lengths import earth_radius
from distbb.model.result import Unit
from distbb.plots import wording
from distbb.plots.cover import INK, ball_colors, draw_marks, rim_width
from distbb.plots.globe import land
from distbb.plots.globe.graticule import Line, degrees, graticule
from distbb.plots.globe.projections import Azimuthal, EqualEarth, Projection
from distbb.plots.globe.scene import fitting_projection, scene_of
from distbb.plots.subject import Subject
from distbb.plots.view import View

_GRID = "#c9ced4"
_LABEL: dict[str, Any] = {"fontsize": 8, "color": "#5a6068"}
_MOST_OF_THE_WORLD = (200, 120)  # across and up
_SHAPE = 0.58  # the height of a map, as a share of its width
_DOTS_ACROSS = 2000  # how finely the land is drawn: a map printed 17 cm wide at 300 dots an inch
_EVEN_SCALE = 30  # degrees across, within which an azimuthal map's scale varies by under 1%
_WIDEST_LAND = math.radians(150)  # the far side of the globe has no one place on an azimuthal map


def draw_map(axes: Axes, subject: Subject) -> View:
    result, projection = subject.result, fitting_projection(subject)
    scene = scene_of(subject, projection)
    colors = ball_colors(scene.centers, result)
    if isinstance(projection, EqualEarth) and (np.ptp(scene.corners, axis=0) > _MOST_OF_THE_WORLD).any():
        _draw_world(axes, projection)
    else:
        _draw_region(axes, scene.lines, scene.corners)
    about_land = _draw_land(axes, projection)
    filled = [ball for ball, rings in enumerate(scene.discs) if rings]
    discs = [Path.make_compound_path(*map(Path, scene.discs[ball])) for ball in filled]
    faint = colors[filled] * (1, 1, 1, 0.09)
    axes.add_collection(PathCollection(discs, facecolors=faint, linewidths=0), autolim=False)
    lines = [line for rim in scene.rims for line in rim]
    inks = np.repeat(colors, [*map(len, scene.rims)], axis=0)
    if lines:
        rims = LineCollection(lines, colors=inks, linewidths=rim_width(len(colors)), label="circle")
        axes.add_collection(rims, autolim=False)
    view = View(
        points=scene.points,
        centers=scene.centers,
        radii=result.radii,
        sites=projection.project(subject.sites),
        outline=scene.outline,
    )
    draw_marks(axes, view, colors, subject)
    _draw_scale(axes, projection, result.unit or "km")
    axes.set_aspect("equal", adjustable="box")
    axes.tick_params(length=0, labelsize=_LABEL["fontsize"], labelcolor=_LABEL["color"])
    axes.set_xlabel(f"On {projection.name}. {about_land}", fontdict=_LABEL)
    return view


def _draw_land(axes: Axes, projection: Projection) -> str:
    """Returns what a reader should know of it."""
    limits = np.array([axes.get_xlim(), axes.get_ylim()])
    width = float(np.ptp(limits[0]))
    if not land.is_installed():
        return land.NOT_INSTALLED
    if width < land.least_width():
        return f"The map is too small for coasts, which are {land.accuracy(0)}."
    # A place that is drawn a length c from the middle of an azimuthal map is the chord c from it.
    chord = math.radians(math.hypot(*np.abs(limits).max(axis=1)))
    reach = (
        min(2 * math.asin(min(chord / 2, 1)), _WIDEST_LAND) if isinstance(projection, Azimuthal) else math.pi
    )
    found = land.land_around(projection, projection.latitude, reach, width / _DOTS_ACROSS)
    for rings, color, zorder in ((found.window, land.SEA, 0.1), (found.rings, land.GROUND, 0.2)):
        shape = Path.make_compound_path(*map(Path, rings))
        axes.add_collection(
            PathCollection([shape], facecolors=color, linewidths=0, zorder=zorder), autolim=False
        )
    for name, lines in found.lines.items():
        color, weight = land.STROKES[name]
        if lines:
            strokes = LineCollection(lines, colors=color, linewidths=0.7 * weight, zorder=0.3, label=name)
            axes.add_collection(strokes, autolim=False)
    return f"Coasts and borders: GSHHG, {land.accuracy(width / _DOTS_ACROSS)}."


def _draw_scale(axes: Axes, projection: Projection, unit: Unit) -> None:
    """On a wide map the scale varies, so the bar says where it holds."""
    width = float(np.ptp(axes.get_xlim()))
    scale, latitude = projection.scale(float(np.mean(axes.get_ylim())))
    longest = math.radians(width / 5 / scale)
    if unit in ("km", "m"):
        unit = "km" if longest * earth_radius("km") >= 1 else "m"
    longest *= earth_radius(unit)
    power = 10.0 ** math.floor(math.log10(longest))
    length = power * next((step for step in (5, 2) if step * power <= longest), 1)
    label = f"{wording.weight(length)} {unit}"
    if isinstance(projection, EqualEarth):
        label += f" along {degrees(latitude, 'NS') if latitude else 'the equator'}"
    elif width > _EVEN_SCALE:
        label += " at the middle"
    style = {"size_vertical": width / 300, "color": INK, "pad": 0.4, "borderpad": 0.5, "sep": 3}
    bar = AnchoredSizeBar(
        axes.transData, width / 5 * length / longest, label, "lower left", fontproperties={"size": 9}, **style
    )
    bar.patch.set(edgecolor="none", alpha=0.75)
    axes.add_artist(bar)


def _draw_world(axes: Axes, projection: EqualEarth) -> None:
    whole = np.array([[-90, projection.longitude - 179], [90, projection.longitude + 179]])
    lines, latitudes = graticule(projection, whole), np.linspace(-90, 90, 181)
    border = projection.line(np.r_[latitudes, -latitudes, -90], np.repeat([180, -180, 180], [181, 181, 1]))
    _draw_lines(axes, [line.path for line in lines])
    axes.plot(*border.T, color=_LABEL["color"], linewidth=0.8)
    for line in lines:
        if line.is_parallel:
            axes.annotate(
                line.label, line.path[0], (-9, 0), "data", "offset points", ha="right", va="center", **_LABEL
            )
    meridians = [line for line in lines if not line.is_parallel]
    axes.set_xticks([line.path[0, 0] for line in meridians], [line.label for line in meridians])
    axes.set(xlim=1.1 * border[:, 0].max() * np.array([-1, 0.92]), ylim=1.05 * border[[0, 180], 1], yticks=[])
    axes.spines[:].set_visible(False)


def _draw_region(axes: Axes, lines: list[Line], corners: Floats) -> None:
    """Parallels are named at the left edge and meridians at the lower one, or else where they are seen."""
    middle, (width, height) = corners.mean(axis=0), 0.53 * (corners[1] - corners[0])
    reach = np.array([max(width, height / _SHAPE), max(height, width * _SHAPE)])
    low, high = middle - reach, middle + reach
    _draw_lines(axes, [line.path for line in lines])
    ticks: tuple[dict[float, str], ...] = ({}, {})
    for line in lines:
        along = int(line.is_parallel)
        inside = line.path[((line.path >= low) & (line.path <= high)).all(axis=1)]
        if crossings := _crossings(line.path, along, low, high):
            ticks[along][crossings[0]] = line.label
        elif len(inside) > len(line.path) / 3 and line.is_parallel:  # around a pole
            x, y = inside[len(inside) // 3]
            axes.text(x, y, line.label, ha="center", va="center", zorder=0.6, **_LABEL)
    for axis, named, size in zip((axes.xaxis, axes.yaxis), ticks, reach, strict=True):
        kept = _apart(sorted(named), size / 5 if axis is axes.xaxis else size / 15)
        axis.set_ticks(kept, [named[place] for place in kept])
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.spines[:].set_color(_LABEL["color"])


def _crossings(path: Floats, along: int, low: Floats, high: Floats) -> list[float]:
    """Where the path meets the lower edge, or with `along` the left one."""
    heights = path[:, 1 - along] - low[1 - along]
    at = np.flatnonzero(heights[:-1] * heights[1:] < 0)
    shares = heights[at] / (heights[at] - heights[at + 1])
    places = path[at, along] + shares * (path[at + 1, along] - path[at, along])
    return [place for place in places.tolist() if low[along] < place < high[along]]


def _apart(places: list[float], distance: float) -> list[float]:
    kept = places[:1]
    for place in places:
        kept += [place] * bool(place - kept[-1] > distance)
    return kept


def _draw_lines(axes: Axes, paths: list[Floats]) -> None:
    axes.add_collection(
        LineCollection(paths, colors=_GRID, linewidths=0.6, zorder=0.5, alpha=0.6), autolim=False
    )
