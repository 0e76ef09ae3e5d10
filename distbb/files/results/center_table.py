"""The table of centres: a row for each ball, with what it serves."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from distbb.files.dataset import Dataset, default_name
from distbb.files.results.labelled_rows import unused
from distbb.files.results.names import Names
from distbb.files.table.arrow_buffers import of_numbers, of_texts
from distbb.geometries.registry import distances_in
from distbb.model.arrays import Floats, Ints
from distbb.model.result import Result, ball_sizes


def of_centers(dataset: Dataset, result: Result, names: Names, point_names: Sequence[str] | None) -> pa.Table:
    """`cluster` is the number that the rows and the maps have too. Points that are left out do not count."""
    balls = len(result.radii)
    first = {"cluster": of_numbers(np.arange(balls)), "name": _texts(names.centers or [None] * balls)}
    if result.sites is not None:
        first["site"] = of_numbers(result.sites) if names.sites is None else _texts(names.sites)
    last = {"radius": of_numbers(result.radii)} | _service(dataset, result, point_names)
    if result.unit:
        last["unit"] = of_texts([result.unit] * balls)
    last["fixed"] = of_numbers((np.arange(balls) < result.fixed).astype(np.uint8)).cast(pa.bool_())
    # The coordinates keep their names, by which --fixed-centers and --sites would find them again.
    axes = _axis_names(dataset, result)
    coordinates = [of_numbers(result.centers[:, axis]) for axis in range(len(axes))]
    header = [*(unused(name, axes) for name in first), *axes, *(unused(name, axes) for name in last)]
    return pa.table([*first.values(), *coordinates, *last.values()], names=header)


def _axis_names(dataset: Dataset, result: Result) -> list[str]:
    if result.metric == "precomputed":
        return []
    if result.metric == "great-circle":
        return ["latitude", "longitude"]
    n = result.centers.shape[1]
    return list(dataset.names if len(set(dataset.names)) == n else map(default_name, range(n)))


def _service(dataset: Dataset, result: Result, called: Sequence[str] | None) -> dict[str, pa.Array]:
    if result.covers_area:
        return {}
    served = np.flatnonzero(result.labels >= 0)
    labels, distances = result.labels[served], distances_in(result, dataset.points)[served]
    sizes = ball_sizes(result)
    columns = {"points": of_numbers(sizes), "mean_distance": _means(labels, distances, 1.0, sizes)}
    if dataset.weights is not None:
        weights = dataset.weights[served]
        totals = np.bincount(labels, weights, len(sizes))
        columns["weight"] = of_numbers(totals)
        columns["weighted_mean_distance"] = _means(labels, distances, weights, totals)
    if result.sites is None and called:
        least = np.full(len(sizes), np.inf)
        np.minimum.at(least, labels, distances)
        nearest = {int(result.labels[row]): called[row] for row in served[distances == least[labels]][::-1]}
        columns["nearest_point"] = _texts([nearest.get(ball) for ball in range(len(sizes))])
    return columns


def _means(labels: Ints, distances: Floats, weights: Floats | float, totals: Floats | Ints) -> pa.Array:
    """Empty for a ball that serves nothing. Dividing first keeps the sum of huge distances finite."""
    shares = weights / np.where(totals > 0, totals, 1)[labels]
    return pa.array(np.bincount(labels, distances * shares, len(totals)), mask=totals == 0)


def _texts(names: Sequence[str | None]) -> pa.Array:
    return pa.array([name or None for name in names], pa.string())
