"""`distbb.plot`."""

import io
from collections.abc import Sequence

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from distbb.api.metrics import METRICS, checked_sites
from distbb.api.verify import misfit_of
from distbb.model.atomic import replacing
from distbb.model.errors import InputError
from distbb.model.options import PathLike
from distbb.model.result import Fewest, Result
from distbb.plots import wording
from distbb.plots.cover import draw_cover, supporting_points
from distbb.plots.distances import draw_distances
from distbb.plots.formats import checked_format
from distbb.plots.history import draw_history
from distbb.plots.view import view_of

_LONGEST_NAME = 60


def plot(
    points: ArrayLike,
    result: Result | Fewest,
    path: PathLike | None = None,
    *,
    names: Sequence[str] | None = None,
    sites: ArrayLike | None = None,
) -> Figure:
    """Draws the cover and, beside it, bound and best cover over time. Saves it if given a `path`.

    Points in more than two dimensions are projected on their two principal axes. `names` are those of
    the coordinates; a data frame brings its own. `sites`, as `solve` takes them, are marked too. For a matrix
    of distances the picture shows how far each site is from its points, and `names` are the sites'.
    """
    found, result = (result, result.result) if isinstance(result, Fewest) else (None, result)
    file_format = None if path is None else checked_format(path)
    rules = METRICS[result.metric if isinstance(result, Result) else "euclidean"]
    coordinates = rules.as_points(points)
    m, n = coordinates.shape
    if not isinstance(result, Result) or misfit_of(coordinates, result):
        raise InputError(f"result must be a Result for these {m:,} points in {n} dimensions")
    places = checked_sites(sites, coordinates, result.metric)
    labels = _column_names(getattr(points, "columns", None), names, n)

    has_history = found is None and len(result.history) > 1
    figure = _Figure(figsize=(11 if has_history else 7, 6.4), dpi=130, layout="constrained")
    panels = figure.subplots(1, 1 + has_history, width_ratios=[7, 4][: 1 + has_history], squeeze=False)[0]
    if result.metric == "precomputed":
        chosen = [labels[site] if labels else str(site) for site in result.centers[:, 0].astype(int)]
        draw_distances(panels[0], rules.distances(coordinates, result.centers, result.labels), result, chosen)
    else:
        others = coordinates[:0] if places is None or places is coordinates else places
        view = view_of(coordinates, result, others, labels or ["x", "y"])
        draw_cover(panels[0], view, result, supporting_points(coordinates, result))
    if has_history:
        draw_history(panels[1], result)
    figure.suptitle(_title(result) if found is None else _title_of_fewest(found))
    figure.legend(loc="outside lower center", ncols=6, frameon=False)
    if path is not None:
        with replacing(path) as draft:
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


def _title(result: Result) -> str:
    quality = "proven optimal" if result.status == "optimal" else f"gap {wording.percent(result.gap)}"
    return f"{_sizes(result)}: {wording.OBJECTIVES[result.minimized]} {result.objective:.6g}, {quality}"


def _title_of_fewest(found: Fewest) -> str:
    quality = "proven fewest" if found.status == "optimal" else f"at least {found.k_lower_bound:,} needed"
    return f"{_sizes(found.result)} of radius at most {found.radius:.6g}: {quality}"


def _sizes(result: Result) -> str:
    return f"{wording.count(len(result.labels), 'point')} in {wording.count(len(result.radii), 'ball')}"
