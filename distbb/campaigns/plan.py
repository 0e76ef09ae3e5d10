"""From a spec to its runs. Every mistake is found here, before anything is solved."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from distbb.campaigns.published import Published
from distbb.campaigns.reading import find_one
from distbb.campaigns.run import Instance, Run, Setup
from distbb.campaigns.sources import Factors, check_count, count_crossed, crossed, instances_of
from distbb.campaigns.spec import InstanceTable, Spec, load_spec, table_name
from distbb.model.area import Area
from distbb.model.errors import InputError
from distbb.model.lengths import length_in
from distbb.model.result import AREA_GAP

_NEEDED = {"solve": ("k",), "fewest": ("radius",), "most": ("k", "radius")}
_UNUSED = {"solve": ("radius",), "fewest": ("k", "gap"), "most": ()}


def plan(spec_path: Path, data: Path | None = None) -> list[Run]:
    """Each run once, instance by instance, so that the methods to be compared run close in time."""
    spec = load_spec(spec_path)
    folders = [spec_path.absolute().parent, *([data] if data else [])]
    runs: list[Run] = []
    for index, table in enumerate(spec.instances):
        with _blaming(f"{spec_path}: {table_name('instances', index)}"):
            runs += _runs_of(spec, table, folders, earlier=len(runs))
    distinct: dict[str, Run] = {}
    for run in runs:
        distinct.setdefault(run.id, run)
    return list(distinct.values())


def _runs_of(spec: Spec, table: InstanceTable, folders: Sequence[Path], earlier: int) -> list[Run]:
    variants = [spec.solve.given() | table.solve.given() | variant.given() for variant in spec.variants]
    questions = {question for factors in variants for question in factors.get("question", ["solve"])}
    _check_all_used({key for part in (table.solve, *spec.variants) for key in part.given()}, questions)
    if not any(other.solve.question for other in spec.instances):
        _check_all_used(set(spec.solve.given()), questions)
    instances = instances_of(table, folders)
    check_count(earlier + len(instances) * sum(map(count_crossed, variants)))

    @cache
    def setups(generating_k: int | None, unit: str | None, is_area: bool) -> list[Setup]:
        defaults: dict[str, Any] = {"k": [generating_k]} | ({"gap": [AREA_GAP]} if is_area else {})
        return [each for factors in variants for each in _setups(defaults | factors, unit)]

    runs: list[Run] = []
    name = table.published or spec.published
    published = Published(*find_one("published", name, folders)) if name else None
    for instance in instances:
        if instance.problem:
            _check(instance, "most" in questions)
        for setup in setups(
            instance.columns.get("generating_k"), instance.unit, isinstance(instance.source, Area)
        ):
            runs.append(Run(instance, setup, published.columns_for(instance, setup) if published else {}))
    if published and not any(run.published for run in runs):
        logging.getLogger("distbb").warning("%s has no value for %s, or any run beside it", name, runs[0])
    return runs


def _check_all_used(keys: set[str], questions: set[str]) -> None:
    for key in sorted(keys):
        if all(key in _UNUSED[question] for question in questions):
            takers = " or ".join(f'"{name}"' for name, unused in _UNUSED.items() if key not in unused)
            raise InputError(f"solve.{key} goes with the question {takers}")


def _setups(factors: Factors, unit: str | None) -> Iterator[Setup]:
    for values in crossed(factors):
        question = values.get("question", "solve")
        yield _setup({key: value for key, value in values.items() if key not in _UNUSED[question]}, unit)


def _setup(values: dict[str, Any], unit: str | None) -> Setup:
    for key in _NEEDED[values.get("question", "solve")]:
        if values.get(key) is None:
            raise InputError(f"solve.{key} is missing")
    if "radius" in values:
        values["radius"], own_unit = length_in("solve.radius", values["radius"], unit)
        if own_unit and not unit:
            raise InputError(f'solve.radius: a unit such as {own_unit} needs metric = "great-circle"')
    setup = Setup(**values)
    if setup.independent and setup.order != Setup.order:
        raise InputError("solve.order is that of a sweep, and independent runs form none")
    setup.strategy()  # each checks itself when it is made
    setup.memory()
    return setup


def _check(instance: Instance, asks_most: bool) -> None:
    """What would be refused whatever the settings. Other refusals skip the runs that they concern."""
    from distbb.api.request import checked_problem

    problem = {"fixed_centers": None, **instance.problem}
    if asks_most and "outliers" not in problem:
        problem.pop("weights", None)
    with _blaming(instance.name):
        checked_problem(instance.points(), None, "max", **problem)


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
