"""The instances that one table of a spec stands for."""

import hashlib
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from distbb.campaigns.reading import find, find_one, read_file, read_open_sites, read_places
from distbb.campaigns.run import Instance, digest
from distbb.campaigns.spec import MAX_RUNS, InstanceTable
from distbb.instances import thesis
from distbb.instances.recipe import recipe
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

Factors = Mapping[str, Sequence[Any]]


def crossed(factors: Factors) -> Iterator[dict[str, Any]]:
    return (dict(zip(factors, values, strict=True)) for values in product(*factors.values()))


def count_crossed(factors: Factors) -> int:
    return math.prod(map(len, factors.values()))


def check_count(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(f"this makes at least {runs:,} runs, and a campaign may have {MAX_RUNS:,}")


def instances_of(table: InstanceTable, folders: Sequence[Path]) -> list[Instance]:
    if table.file:
        found = [match for pattern in table.file for match in find("file", pattern, folders)]
        sources = [_read(name, path, table) for name, path in found]
    else:
        sources = [(_in_metric(instance, table.metric), ()) for instance in _drawn(table)]
    instances = [
        _with_fixed_centers(_on_sites(instance, names, table, folders), names, table, folders)
        for instance, names in sources
    ]
    if table.outliers is None:
        return instances
    return [
        _varied(instance, "outliers", amount, f"{instance.name} but for {amount}")
        for instance, amount in product(instances, table.outliers)
    ]


def _drawn(table: InstanceTable) -> list[Instance]:
    given = {"seed": [0]} | table.generator_settings()
    blocks = [(kind, factors) for kind in table.generate or () for factors in _completed(kind, given)]
    check_count(sum(count_crossed(factors) for _, factors in blocks))
    return [_generated(kind, settings) for kind, factors in blocks for settings in crossed(factors)]


def _completed(kind: str, given: dict[str, list[Any]]) -> Iterator[Factors]:
    """Fills what a thesis table leaves out with the grid's values, which depend on k and the radius type."""
    if kind != "thesis":
        for name in sorted({"m", "n"} - given.keys()):
            raise InputError(f"{name} is missing")
        yield given
        return
    for k, radius_type in product(
        given.get("k", thesis.SIZES), given.get("radius_type", thesis.RADIUS_TYPES)
    ):
        grid = {"cluster_type": thesis.cluster_types(k, radius_type)}
        sizes = {"n": thesis.DIMENSIONS[k], "m": thesis.SIZES[k]}
        yield {**grid, **sizes, **given, "k": [k], "radius_type": [radius_type]}


def _generated(kind: str, settings: dict[str, Any]) -> Instance:
    made = recipe(kind, **settings)
    return Instance(digest(asdict(made)), kind, made)


def _read(name: str, path: Path, table: InstanceTable) -> tuple[Instance, Sequence[str]]:
    """Also gives the names of its coordinates."""
    dataset = read_file(name, path, table.read, table.metric)
    # A matrix keeps its class, which says that it was checked.
    points = np.asanyarray(dataset.points, dtype="<f8", order="C")
    instance = Instance(_digest_of(points), name, points, dataset.notes, dataset.warnings, file=name)
    if area := dataset.area:
        identity = digest({"area": _digest_of(np.r_[area.vertices.ravel(), area.starts, area.rings])})
        instance = replace(instance, id=identity, source=area)
    instance = _in_metric(instance, dataset.metric or table.metric)
    if table.unit and (table.unit != "km" or dataset.metric != "great-circle"):  # the plan refuses the latter
        instance = _varied(instance, "unit", table.unit, f"{instance.name} in {table.unit}")
    if dataset.weights is not None:
        instance = _varied(instance, "weights", dataset.weights, f"{instance.name} by {table.read.weights}")
    return instance, dataset.names


def _in_metric(instance: Instance, metric: str | None) -> Instance:
    if metric in (None, "euclidean"):
        return instance
    return _varied(instance, "metric", metric, f"{instance.name} ({metric})")


def _on_sites(
    instance: Instance, names: Sequence[str], table: InstanceTable, folders: Sequence[Path]
) -> Instance:
    if (sites := table.sites) is None:
        return instance
    if sites == "points":
        return _varied(instance, "sites", sites, f"{instance.name} on its points")
    return _with_places(instance, "sites", "on", *find_one("sites", sites, folders), names, table)


def _with_fixed_centers(
    instance: Instance, names: Sequence[str], table: InstanceTable, folders: Sequence[Path]
) -> Instance:
    if table.fixed_centers is None:
        return instance
    name, path = find_one("fixed_centers", table.fixed_centers, folders)
    if instance.problem.get("metric") == "precomputed":
        return _varied(
            instance, "fixed_centers", read_open_sites(name, path, names), f"{instance.name} with {name}"
        )
    return _with_places(instance, "fixed_centers", "with", name, path, names, table)


def _with_places(
    instance: Instance, key: str, word: str, name: str, path: Path, names: Sequence[str], table: InstanceTable
) -> Instance:
    dataset = read_places(key, name, path, instance.problem.get("metric", table.metric), names)
    varied = _varied(instance, key, dataset.points, f"{instance.name} {word} {name}")
    return replace(varied, notes=varied.notes + dataset.notes, warnings=varied.warnings + dataset.warnings)


def _varied(instance: Instance, argument: str, value: Any, name: str) -> Instance:
    """Another instance on the same points, so no run on it counts for the first, nor lends it a bound."""
    identity = digest(
        {"of": instance.id, argument: _digest_of(value) if isinstance(value, np.ndarray) else str(value)}
    )
    return replace(instance, id=identity, name=name, problem={**instance.problem, argument: value})


def _digest_of(values: Floats) -> str:
    data = np.ascontiguousarray(values, dtype="<f8").data
    return digest({"shape": values.shape, "sha256": hashlib.sha256(data).hexdigest()})
