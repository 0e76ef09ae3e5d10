"""`distbb.plot`."""

import io
from collections.abc import Sequence

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from distbb.api.verify import misfit_of
from distbb.geometries.registry import METRICS, checked_sites, distances_in
from distbb.model.atomic import replacing
from distbb.model.errors import InputError
from distbb.model.options import PathLike
from distbb.model.result import Fewest, Most, Result
from distbb.plots import wording
from distbb.plots.cover import draw_cover, supporting_points
from distbb.plots.distances import draw_distances
from distbb.plots.formats import checked_format
from distbb.plots.globe.page import page_of
from distbb.plots.globe.picture import draw_map
from distbb.plots.history import draw_history
from distbb.plots.view import view_of

_LONGEST_NAME = 60


def plot(
    points: ArrayLike,
    result: Result | Fewest | Most,
    path: PathLike | None = None,
    *,
    names: Sequence[str] | None = None,
    sites: ArrayLike | None = None,
    point_names: Sequence[str] | None = None,
    center_names: Sequence[str | None] | None = None,
) -> Figure:
    """Draws the cover and, beside it, bound and best cover over time. Saves it if given a `path`.

    Points in more than two dimensions are projected on their two principal axes. `names` are those of
    the coordinates; a data frame brings its own. `sites`, as `solve` takes them, are marked too. For a matrix
    of distances the picture shows how far each site is from its points, and `names` are the sites'.

    On the globe the picture is a map. A `path` in .html gets one to pan and zoom, whose markers show the
    `point_names` and the `center_names`.
    """
    found, result = (result, result.result) if isinstance(result, Fewest | Most) else (None, result)
    metric = result.metric if isinstance(result, Result) else "euclidean"
    file_format = None if path is None else checked_format(path, metric)
    coordinates = METRICS[metric].as_points(points)
    m, n = coordinates.shape
    if not isinstance(result, Result) or misfit_of(coordinates, result):
        raise InputError(f"result must be a Result for these {m:,} points in {n} dimensions")
    places = checked_sites(sites, coordinates, result.metric)
    labels = _column_names(getattr(points, "columns", None), names, n)
    others = coordinates[:0] if places is None or places is coordinates else places
    distances = distances_in(result, coordinates)
    title = _title(result) if found is None else _title_at_radius(found)
    point_names = _listed("point_names", point_names, m)
    center_names = _listed("center_names", center_names, len(result.radii))

    has_history = found is None and len(result.history) > 1 and not _was_proven_at_once(result)
    widths = [10 if metric == "great-circle" else 7, 4][: 1 + has_history]
    figure = _Figure(figsize=(sum(widths), 6.4), dpi=130, layout="constrained")
    panels = figure.subplots(1, len(widths), width_ratios=widths, squeeze=False)[0]
    if result.metric == "precomputed":
        chosen = [labels[site] if labels else str(site) for site in result.centers[:, 0].astype(int)]
        draw_distances(panels[0], distances, result, chosen)
    elif result.metric == "great-circle":
        draw_map(panels[0], coordinates, others, result, supporting_points(distances, result))
    else:
        view = view_of(coordinates, result, others, labels or ["x", "y"])
        draw_cover(panels[0], view, result, supporting_points(distances, result))
    if has_history:
        draw_history(panels[1], result)
    figure.suptitle(title)
    figure.legend(loc="outside lower center", ncols=6, frameon=False)
    if path is not None:
        with replacing(path) as draft:
            if file_format == "html":
                page = page_of(coordinates, others, result, distances, title, point_names, center_names)
                draft.write_text(page, "utf-8")
            else:
                figure.savefig(draft, format=file_format)
    return figure


class _Figure(Figure):
    """Shows itself in a notebook, which a figure made without pyplot does not."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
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


def _listed(argument: str, names: Sequence[str | None] | None, count: int) -> list[str] | None:
    if names is not None and len(names) != count:
        raise InputError(f"{argument} must have {count:,} names, not {len(names):,}")
    return None if names is None else ["" if name is None else str(name) for name in names]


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
    kept = "" if result.outliers is None else f"{(result.labels >= 0).sum():,} of "
    return f"{kept}{wording.count(len(result.labels), 'point')} in {wording.count(len(result.radii), 'ball')}"
