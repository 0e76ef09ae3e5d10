"""`distbb verify`."""

import json
import math
from pathlib import Path
from typing import Annotated

import typer

import distbb
from distbb import files
from distbb.cli import console, flags
from distbb.cli.flag_groups import with_groups
from distbb.cli.inputs import columns_called
from distbb.cli.instance import read_instance
from distbb.cli.reading_flags import ReadingFlags
from distbb.cli.summary import aligned
from distbb.model.errors import InputError
from distbb.plots import wording

EXAMPLES = console.examples(
    "distbb solve points.csv -k 3 --output result.json", "distbb verify points.csv result.json"
)


@with_groups
def verify(
    *,
    file: flags.File,
    result_file: Annotated[
        str, typer.Argument(metavar="RESULT", help="A result in JSON; - for standard input.")
    ],
    metric: flags.Metric = None,
    sites: flags.Sites = None,
    weights: flags.Weights = None,
    reading: ReadingFlags,
) -> None:
    """Check a result's cover and objective, without the solver.

    The exit code is 1 if the result is wrong.
    """
    if [file, result_file, sites].count("-") > 1:
        raise InputError("only one file can come from standard input")
    source = Path("/dev/stdin" if result_file == "-" else result_file)
    result = files.read_result(source)
    if metric not in (None, result.metric):
        raise InputError(f"the result is for the metric {result.metric}, not {metric}")
    instance = read_instance(file, reading.options(result.metric, weights), sites)
    dataset = instance.dataset
    names = () if reading.columns else _columns_in(source)
    points = columns_called(names, dataset)
    if points.shape != dataset.points.shape:
        console.note(f"checking only the columns that the result names: {', '.join(names)}")
    places = instance.site_rows
    if instance.sites is not None and instance.sites is not dataset:
        places = columns_called(names or dataset.names, instance.sites)
    verification = distbb.verify(points, result, sites=places, weights=dataset.weights)
    sizes = f"{wording.count(len(points), 'point')} in {wording.count(len(result.radii), 'ball')}"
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
    console.say(aligned(facts))
    raise typer.Exit(0 if verification else 1)


def _columns_in(result_file: Path) -> tuple[str, ...]:
    """The names of the coordinates, which a result has if a command wrote it. A pipe cannot be read twice."""
    names = json.loads(result_file.read_bytes()).get("columns") if result_file.is_file() else None
    return tuple(map(str, names)) if isinstance(names, list) else ()
