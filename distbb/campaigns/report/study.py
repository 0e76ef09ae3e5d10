"""A campaign's runs, and which of their settings vary."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from distbb.campaigns.record import SKIPPED, Row
from distbb.campaigns.run import Setup
from distbb.campaigns.schema import SCALARS
from distbb.campaigns.sittings import before_more_time
from distbb.campaigns.store import Store, keep_further
from distbb.model.errors import InputError

Key = tuple[Any, ...]

INSTANCE_FACTORS = (
    "instance",
    "generating_k",
    "radius_type",
    "cluster_type",
    "overlap",
    "distribution",
    "n",
    "m",
)
SEEDS = ("instance_seed", "seed")

_SOLVE_FACTORS = tuple(field.name for field in fields(Setup) if field.name not in SEEDS)
_PROBLEM_FACTORS = (*INSTANCE_FACTORS, "question", "k", "radius", "objective", "gap")


class Study:
    """`factors` are the settings that vary, seeds aside, and `methods` those that are about how to solve.

    `rows` leaves out the runs that were `skipped`, and `answered` also those with no cover.
    """

    def __init__(self, rows: list[Row], is_without_more_time: bool = False) -> None:
        _tell_namesakes_apart(rows)
        self.is_without_more_time = is_without_more_time
        self.skipped = [row for row in rows if row["status"] == SKIPPED]
        rows = [row for row in rows if row["status"] != SKIPPED]
        self.factors = [name for name in INSTANCE_FACTORS + _SOLVE_FACTORS if _varies(rows, name)]
        if all(row["generating_k"] in (None, row["k"]) for row in rows):
            self.factors = [name for name in self.factors if name != "generating_k"]
        self.methods = [name for name in self.factors if name not in _PROBLEM_FACTORS]
        self.seeds = [name for name in SEEDS if _varies(rows, name)]
        self.rows = [row for group in group_by(rows, self.factors + self.seeds).values() for row in group]
        self.answered = [row for row in self.rows if row["value"] is not None]
        varied = self.factors + self.seeds
        self.instance_factors = ["instance", *(n for n in (*INSTANCE_FACTORS[1:], SEEDS[0]) if n in varied)]
        self.method_names = list(self.by_method(self.rows))

    def instance_of(self, row: Row) -> str:
        names = self.instance_factors if is_generated(row) else ["instance"]
        return describe(names, tuple(row[name] for name in names))

    def method_of(self, row: Row) -> str:
        """Empty if all runs have the same."""
        if self.methods == ["method"]:
            return str(row["method"])
        return describe(self.methods, tuple(row[name] for name in self.methods))

    def by_method(self, rows: Iterable[Row]) -> dict[str, list[Row]]:
        return {self.method_of(runs[0]): runs for runs in group_by(rows, self.methods).values()}

    def entailed_by(self, factor: str) -> list[str]:
        """The factor, and the methods that a spec's variants tie to it."""
        if factor not in self.methods:
            return [factor]
        levels = group_by(self.rows, [factor]).values()
        return [name for name in self.methods if not any(_varies(rows, name) for rows in levels)]

    def cases(self, rows: Iterable[Row], but: Sequence[str]) -> list[list[Row]]:
        """Groups the runs that differ only in the factors `but`."""
        names = [name for name in self.factors + self.seeds if name not in but]
        cases = defaultdict(list)
        for row in rows:
            # A file's size is no setting: it comes with the file.
            cases[tuple(row[name] for name in names if is_generated(row) or name not in ("n", "m"))].append(
                row
            )
        return list(cases.values())


def study_of(folders: Sequence[Path], without_more_time: bool = False) -> Study:
    """A run that several folders hold counts once, as far as it has come in any."""
    found: dict[str, Row] = {}
    for folder in folders:
        if not (rows := Store(folder).read([*SCALARS, "history", "sittings"])):
            raise InputError(f"there are no runs in {folder / 'runs'}")
        for row in rows:
            keep_further(found, row)
    rows = [before_more_time(row) if without_more_time else row for row in found.values()]
    return Study(rows, without_more_time)


def is_generated(row: Row) -> bool:
    return row["instance_seed"] is not None


def group_by(rows: Iterable[Row], names: Sequence[str]) -> dict[Key, list[Row]]:
    """In the order of the keys, with None last."""
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[name] for name in names)].append(row)
    return {key: groups[key] for key in sorted(groups, key=lambda key: [(v is None, v) for v in key])}


def level(value: object) -> str:
    return "none" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def describe(names: Sequence[str], key: Key) -> str:
    parts = (
        value if name == "instance" else f"{name}={level(value)}"
        for name, value in zip(names, key, strict=True)
        if value is not None or name in _SOLVE_FACTORS
    )
    return ", ".join(parts)


def _varies(rows: Iterable[Row], name: str) -> bool:
    values = {row[name] for row in rows if is_generated(row) or name not in ("n", "m")}
    return len(values if name in _SOLVE_FACTORS and name not in ("k", "radius") else values - {None}) > 1


def _tell_namesakes_apart(rows: Sequence[Row]) -> None:
    """A file may have been changed between runs, or read with other columns, or renamed."""
    files = [row for row in rows if not is_generated(row)]
    for same_points in group_by(files, ["instance_id"]).values():
        for row in same_points:
            row["instance"] = same_points[-1]["instance"]
    for namesakes in group_by(files, ["instance"]).values():
        if _varies(namesakes, "instance_id"):
            for row in namesakes:
                row["instance"] += f" ({row['instance_id'][:6]})"
