"""`distbb.plot`."""

import io
from collections.abc import Sequence

from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from distbb.api.inputs import as_points
from distbb.model.atomic import replacing
from distbb.model.errors import InputError
from distbb.model.options import PathLike
from distbb.model.result import Fewest, Result
from distbb.plots import wording
from distbb.plots.cover import draw_cover, supporting_points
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
) -> Figure:
    """Draws the cover and, beside it, bound and best cover over time. Saves it if given a `path`.

    Points in more than two dimensions are projected on their two principal axes. `names` are those of
    the coordinates; a data frame brings its own.
    """
    found, result = (result, result.result) if isinstance(result, Fewest) else (None, result)
    file_format = None if path is None else checked_format(path)
    coordinates = as_points(points)
    m, n = coordinates.shape
    if not isinstance(result, Result) or (len(result.labels), result.centers.shape[1]) != (m, n):
        raise InputError(f"result must be a Result for these {m:,} points in {n} dimensions")
    view = view_of(coordinates, result, _axis_names(getattr(points, "columns", None), names, n))

    has_history = found is None and len(result.history) > 1
    figure = _Figure(figsize=(11 if has_history else 7, 6.4), dpi=130, layout="constrained")
    panels = figure.subplots(1, 1 + has_history, width_ratios=[7, 4][: 1 + has_history], squeeze=False)[0]
    draw_cover(panels[0], view, result, supporting_points(coordinates, result))
    if has_history:
        draw_history(panels[1], result)
    figure.suptitle(_title(result) if found is None else _title_of_fewest(found))
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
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


def _axis_names(columns: Sequence[object] | None, names: Sequence[str] | None, n: int) -> list[str]:
    if names is not None and len(names) != n:
        raise InputError(f"names must have one name for each of the {n} coordinates, not {len(names)}")
    given = columns if names is None else names
    if given is None or len(given) != n:
        return ["x", "y"]
    return [wording.printable(str(name))[:_LONGEST_NAME] for name in given]


def _title(result: Result) -> str:
    quality = "proven optimal" if result.status == "optimal" else f"gap {wording.percent(result.gap)}"
    return f"{_sizes(result)}: {wording.OBJECTIVES[result.minimized]} {result.objective:.6g}, {quality}"


def _title_of_fewest(found: Fewest) -> str:
    quality = "proven fewest" if found.status == "optimal" else f"at least {found.k_lower_bound:,} needed"
    return f"{_sizes(found.result)} of radius at most {found.radius:.6g}: {quality}"


def _sizes(result: Result) -> str:
    return f"{wording.count(len(result.labels), 'point')} in {wording.count(len(result.radii), 'ball')}"
