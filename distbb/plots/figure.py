"""`distbb.plot`."""

import io
from collections.abc import Iterable, Sequence

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from distbb.api.verify import misfit_of
from distbb.api.weights import as_weights
from distbb.geometries.areas.given import points_and_area
from distbb.geometries.registry import METRICS, checked_sites
from distbb.model.area import Area
from distbb.model.atomic import replacing
from distbb.model.errors import InputError
from distbb.model.options import PathLike
from distbb.model.result import Fewest, Most, Result
from distbb.plots import wording
from distbb.plots.cover import draw_cover
from distbb.plots.distances import draw_distances
from distbb.plots.formats import checked_format
from distbb.plots.globe.page import page_of
from distbb.plots.globe.picture import draw_map
from distbb.plots.globe.tiles import base_map_of
from distbb.plots.history import draw_history
from distbb.plots.keys import draw_key, draw_legend, draw_numbers
from distbb.plots.subject import Subject, checked_names, checked_outline
from distbb.plots.view import view_of

_LONGEST_NAME = 60
_STAND_IN_DPI = 96  # of the picture within a page: that of a plain screen


def plot(
    points: ArrayLike | Area,
    result: Result | Fewest | Most,
    path: PathLike | None = None,
    *,
    names: Sequence[str] | None = None,
    sites: ArrayLike | None = None,
    point_names: Sequence[str] | None = None,
    center_names: Sequence[str | None] | None = None,
    weights: ArrayLike | None = None,
    outline: Iterable[ArrayLike] | None = None,
    history: bool = True,
    tiles: str | None = None,
    tiles_credit: str | None = None,
) -> Figure:
    """Draws the cover and, unless `history` is False, bound and best cover over time. Saves it to any `path`.

    Points in more than two dimensions are projected. `names` are those of the coordinates; a data frame
    brings its own. Centres have their labels as numbers, and a key lists their `center_names`. `sites`, as
    `solve` takes them, are marked too, and `weights` size the points. `outline` lists the rings and lines of
    an area. For a matrix of distances the picture shows how far each site is from its points, and `names`
    are the sites'.

    On the globe the picture is a map. A `path` in .html gets one to pan and zoom, whose markers show the
    `point_names`. `tiles` names its base map, and `tiles_credit` is the text that their provider asks for.
    """
    found, result = (result, result.result) if isinstance(result, Fewest | Most) else (None, result)
    metric = result.metric if isinstance(result, Result) else "euclidean"
    file_format = None if path is None else checked_format(path, metric)
    base_map = base_map_of(tiles, tiles_credit, file_format)
    points, area, _ = points_and_area(points, metric)
    coordinates = METRICS[metric].as_points(points)
    if area:
        coordinates, outline = coordinates[:0], [*area.paths, *(() if outline is None else outline)]
    m, n = coordinates.shape
    if not isinstance(result, Result) or misfit_of(coordinates, result):
        covered = "this area" if area else f"these {m:,} points in {n} dimensions"
        raise InputError(f"result must be a Result for {covered}")
    places = checked_sites(sites, coordinates, result.metric)
    subject = Subject(
        points=coordinates,
        result=result,
        sites=coordinates[:0] if places is None or places is coordinates else places,
        weights=None if weights is None else as_weights(weights, m),
        outline=checked_outline(outline, metric, n),
        point_names=checked_names("point_names", point_names, m),
        center_names=checked_names("center_names", center_names, len(result.radii)),
    )
    title = _title(result) if found is None else _title_at_radius(found)
    has_history = history and found is None and len(result.history) > 1 and not _was_proven_at_once(result)
    labels = _column_names(getattr(points, "columns", None), names, n)
    figure = _figure_of(subject, title, labels, has_history and file_format != "html")
    if path is not None:
        with replacing(path) as draft:
            if file_format == "html":
                draft.write_text(page_of(subject, title, base_map, figure.as_png(_STAND_IN_DPI)), "utf-8")
            else:
                figure.savefig(draft, format=file_format)
    return figure


def _figure_of(subject: Subject, title: str, names: list[str], has_history: bool) -> "_Figure":
    result = subject.result
    widths = [10 if subject.picture == "map" else 7, 4][: 1 + has_history]
    figure = _Figure(figsize=(sum(widths), 6.4), dpi=130, layout="constrained")
    panels = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0]
    view = None
    if subject.picture == "chart":
        chosen = [names[site] if names else str(site) for site in result.centers[:, 0].astype(int)]
        draw_distances(panels[0], subject, chosen)
    elif subject.picture == "map":
        view = draw_map(panels[0], subject)
    else:
        n = subject.points.shape[1]
        view = view_of(subject, names or (["x", "y"] if n <= 2 else [f"x{at + 1}" for at in range(n)]))
        draw_cover(panels[0], view, subject)
    if has_history:
        draw_history(panels[1], result)
    figure.suptitle(title)
    draw_legend(figure)
    if view is not None:
        draw_key(figure, view.centers, subject)
        draw_numbers(figure, panels[0], view.centers)
    return figure


class _Figure(Figure):
    """Shows itself in a notebook, which a figure made without pyplot does not."""

    def _repr_png_(self) -> bytes:
        return self.as_png(self.dpi)

    def as_png(self, dpi: float) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=dpi)
        return image.getvalue()


def _column_names(columns: Sequence[object] | None, names: Sequence[str] | None, n: int) -> list[str]:
    if names is not None and len(names) != n:
        raise InputError(f"names must have one name for each of the {n} coordinates, not {len(names)}")
    given = columns if names is None else names
    if given is None or len(given) != n:
        return []
    return [wording.printable(str(name))[:_LONGEST_NAME] for name in given]


def _was_proven_at_once(result: Result) -> bool:
    """Its history would show only rounding, magnified."""
    return 0 < result.history[0].gap < 1e-9


def _title(result: Result) -> str:
    quality = "proven optimal" if result.status == "optimal" else f"gap {wording.percent(result.gap)}"
    value = wording.length(result.objective, result, 6)
    return f"{_sizes(result)}: {wording.OBJECTIVES[result.minimized]} {value}, {quality}"


def _title_at_radius(found: Fewest | Most) -> str:
    if isinstance(found, Most):
        bound = "proven most" if found.status == "optimal" else f"at most {wording.weight(found.upper_bound)}"
        quality = f"{wording.weight(found.covered)} covered, {bound}"
    else:
        quality = "proven fewest" if found.status == "optimal" else f"at least {found.k_lower_bound:,} needed"
    radius = wording.length(found.radius, found.result, 6)
    return f"{_sizes(found.result)} of radius at most {radius}: {quality}"


def _sizes(result: Result) -> str:
    if result.covers_area:
        return f"An area in {wording.count(len(result.radii), 'ball')}"
    kept = "" if result.outliers is None else f"{(result.labels >= 0).sum():,} of "
    return f"{kept}{wording.count(len(result.labels), 'point')} in {wording.count(len(result.radii), 'ball')}"
