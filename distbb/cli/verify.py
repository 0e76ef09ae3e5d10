"""`distbb verify`."""

import json
import math
import sys
from dataclasses import replace
from functools import partial
from typing import Annotated, Any

import typer

import distbb
from distbb.cli import console, flags
from distbb.cli.flag_groups import flag, with_groups
from distbb.cli.inputs import columns_called
from distbb.cli.instance import read_instance
from distbb.cli.reading_flags import ReadingFlags
from distbb.cli.summary import aligned
from distbb.files.results.result_json import bytes_of, result_from_json
from distbb.model.errors import InputError
from distbb.model.result import Objective
from distbb.plots import wording

EXAMPLES = console.examples(
    "distbb solve points.csv -k 3 --output result.json", "distbb verify points.csv result.json -k 3"
)

_asked = partial(flag, "What is asked")


@with_groups
def verify(
    *,
    file: flags.File,
    result_file: Annotated[
        str, typer.Argument(metavar="RESULT", help="A result in JSON; - for standard input.")
    ],
    k: Annotated[int | None, _asked("-k", "K", "The number of balls that was asked for.")] = None,
    radius: Annotated[
        str | None, _asked("--radius", "R", "That of fewest, or with -k that of most.", "-r")
    ] = None,
    objective: Annotated[Objective | None, _asked("--objective", "NAME", "max or sum.")] = None,
    outliers: flags.Outliers = None,
    metric: flags.Metric = None,
    sites: flags.Sites = None,
    fixed_centers: flags.FixedCenters = None,
    weights: flags.Weights = None,
    reading: ReadingFlags,
) -> None:
    """Check a result's cover and objective, without the solver.

    The question is taken from the result, unless it is given here as it was to the search.
    The exit code is 1 if the result is wrong.
    """
    if [file, result_file, sites, fixed_centers].count("-") > 1:
        raise InputError("only one file can come from standard input")
    text = sys.stdin.buffer.read() if result_file == "-" else bytes_of(result_file)
    result = result_from_json(text, "standard input" if result_file == "-" else result_file)
    if metric not in (None, result.metric):
        raise InputError(f"the result is for the metric {result.metric}, not {metric}")
    instance = read_instance(file, reading.options(result.metric, weights), sites, fixed_centers)
    dataset = instance.dataset
    names = () if reading.columns else _columns_in(text)
    points = columns_called(names, dataset)
    if points.shape != dataset.points.shape:
        console.note(f"checking only the columns that the result names: {', '.join(names)}")
    places = instance.site_rows
    if instance.sites is not None and instance.sites is not dataset:
        places = columns_called(names or dataset.names, instance.sites)
    fixed = instance.fixed_centers
    if fixed is not None and points.shape != dataset.points.shape:
        fixed = columns_called(names, replace(dataset, points=fixed))
    asked: dict[str, Any] = {"k": k, "objective": objective, "fixed_centers": fixed, "outliers": outliers}
    asked["radius"] = None if radius is None else flags.length(radius, None)
    verification = distbb.verify(
        dataset.area or points, result, sites=places, weights=dataset.weights, **asked
    )
    covered = "every point of the area" if dataset.area else wording.count(len(points), "point")
    sizes = f"{covered} in {wording.count(len(result.radii), 'ball')}"
    outside = (
        "none outside" if result.outliers is None else f"{(result.labels < 0).sum():,} left out as allowed"
    )
    facts = {"verdict": f"valid: {sizes}, {outside}" if verification else "NOT VALID"}
    facts |= {f"fault {number}": fault for number, fault in enumerate(verification.faults, 1)}
    if not math.isnan(verification.objective):
        facts[wording.OBJECTIVES[result.minimized]] = (
            f"{wording.length(verification.objective, result)} (recomputed)"
        )
    facts["lower bound"] = f"{wording.lower_bound(result)} (not checked: only a search can prove it)"
    if result.sites is not None and result.metric != "precomputed":
        facts["sites"] = "checked" if sites else "not checked: add --sites, as for the search"
    if k is None and radius is None:
        facts["question"] = (
            "as the result states it; to check that too, add -k or --radius, as for the search"
        )
    console.say(aligned(facts))
    raise typer.Exit(0 if verification else 1)


def _columns_in(result: bytes) -> tuple[str, ...]:
    """The names of the coordinates, which a result has if a command wrote it."""
    names = json.loads(result).get("columns")
    return tuple(map(str, names)) if isinstance(names, list) else ()
