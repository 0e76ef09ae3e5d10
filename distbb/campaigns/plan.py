"""From a spec to its runs. Every mistake is found here, before anything is solved."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from distbb.campaigns.run import Instance, Run, Setup
from distbb.campaigns.sources import check_count, count_crossed, crossed, instances_of
from distbb.campaigns.spec import InstanceTable, Spec, load_spec, table_name
from distbb.model.errors import InputError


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


def _runs_of(spec: Spec, table: InstanceTable, folders: Sequence[Path], earlier: int) -> Iterator[Run]:
    variants = [spec.solve.given() | table.solve.given() | variant.given() for variant in spec.variants]
    instances = instances_of(table, folders)
    check_count(earlier + len(instances) * sum(map(count_crossed, variants)))

    @cache
    def setups(generating_k: int | None) -> list[Setup]:
        return [_setup({"k": generating_k} | values) for factors in variants for values in crossed(factors)]

    for instance in instances:
        its_setups = setups(instance.columns.get("generating_k"))
        doubtful = (each for each in its_setups if each.method == "cover" or instance.problem)
        by_k = sorted(doubtful, key=lambda each: each.k)
        for setup in {(each.objective, each.strategy()): each for each in by_k}.values():
            _check(instance, setup)
        yield from (Run(instance, setup) for setup in its_setups)


def _setup(values: dict[str, Any]) -> Setup:
    if values["k"] is None:
        raise InputError("solve.k is missing")
    setup = Setup(**values)
    if setup.independent and setup.order != Setup.order:
        raise InputError("solve.order is that of a sweep, and independent runs form none")
    setup.strategy()  # each checks itself when it is made
    setup.memory()
    return setup


def _check(instance: Instance, setup: Setup) -> None:
    from distbb.api.method import choose_methods
    from distbb.api.request import checked_problem, searchable
    from distbb.geometries.registry import units_of

    with _blaming(instance.name):
        given = checked_problem(instance.points(), setup.k, setup.objective, None, **instance.problem)
        choose_methods(searchable(units_of(given)), setup.strategy())


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
