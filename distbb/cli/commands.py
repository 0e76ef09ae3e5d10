"""`distbb solve`, `distbb fewest` and `distbb most`: three questions that are asked and answered alike."""

from typing import Any, NoReturn

import typer

from distbb.cli import console, flags
from distbb.cli.curves.ranges import checkpoint_for, k_or_range
from distbb.cli.curves.searching import run_range
from distbb.cli.flag_groups import with_groups
from distbb.cli.instance import read_instance, site_file
from distbb.cli.searching import Question, run_search

SOLVE_EXAMPLES = console.examples(
    "distbb solve points.csv -k 3",
    "distbb solve towns.csv -k 20 --columns x,y -o clusters.csv --plot map.png",
    "distbb solve towns.csv -k 20 -o result.xlsx --output-centers depots.csv",
    "distbb solve towns.csv -k 5..40 -o table.csv --plot curve.png",
    "distbb solve towns.csv -k 5 --sites plots.csv",
    "distbb solve stores.csv -k 10 --metric great-circle --unit mi --plot map.html",
    "distbb solve towns.csv -k 5 --outliers 5% --weights population",
    "distbb solve roads.csv -k 5 --metric precomputed",
    "distbb solve county.geojson -k 12 --time-limit 60 --plot map.html",
    "distbb solve points.csv -k 5 --objective sum --gap 0.01 --time-limit 60",
    "distbb solve hard.npy -k 4 --checkpoint hard.arrow --memory-limit 8G",
)
FEWEST_EXAMPLES = console.examples(
    "distbb fewest towns.csv --radius 25",
    "distbb fewest stores.csv --radius 25mi --metric great-circle -o circles.geojson",
    "distbb fewest towns.csv --radius 25 --fixed-centers depots.csv --time-limit 60",
)
MOST_EXAMPLES = console.examples(
    "distbb most towns.csv -k 5 --radius 10",
    "distbb most towns.csv -k 5..40 --radius 10 --plot curve.png",
    "distbb most towns.csv -k 5 --radius 10km --metric great-circle --weights population",
    "distbb most roads.csv -k 4 --radius 5000 --metric precomputed --weights demand",
)


@with_groups
def solve(
    *,
    k: flags.K,
    objective: flags.Objective = "max",
    outliers: flags.Outliers = None,
    gap: flags.Gap = None,
    common: flags.Common,
    node_limit: flags.NodeLimit = None,
    resuming: flags.Resuming,
    tree: flags.TreeFlags,
) -> None:
    """Find the best cover by k balls, and prove it."""
    limits = {"gap": gap, "node_limit": node_limit}
    _ask(
        "solve",
        common,
        resuming,
        k=k_or_range(k, "solve"),
        objective=objective,
        outliers=outliers,
        **limits,
        **tree.arguments(common),
    )


@with_groups
def fewest(
    *, radius: flags.Radius, outliers: flags.Outliers = None, common: flags.Common, resuming: flags.Resuming
) -> None:
    """Find the fewest balls of a given radius that cover the points, and prove it."""
    _ask("fewest", common, resuming, radius=flags.length(radius, common.unit), outliers=outliers)


@with_groups
def most(
    *, k: flags.K, radius: flags.Radius, gap: flags.Gap = 0.0, common: flags.Common, resuming: flags.Resuming
) -> None:
    """Find the k balls of a given radius that cover the most, and prove it."""
    _ask("most", common, resuming, k=k_or_range(k, "most"), gap=gap, radius=flags.length(radius, common.unit))


def _ask(question: Question, common: flags.Common, resuming: flags.Resuming, **own: Any) -> NoReturn:
    """All that can be checked is checked before the file is read, and the rest before the search."""
    outputs, reading = common.outputs, common.reading.options(common.metric, common.weights)
    inputs = (common.file, site_file(common.sites), common.fixed_centers, resuming.start)
    checkpoints = [] if resuming.checkpoint is None else [resuming.checkpoint]
    if is_range := isinstance(own.get("k"), range):
        outputs.check_for_curve()
        checkpoints = [checkpoint_for(k, path) for path in checkpoints for k in own["k"]]
    outputs.check(inputs, checkpoints)
    arguments = common.arguments() | resuming.arguments() | own
    instance = read_instance(common.file, reading, common.sites, common.fixed_centers)
    if not is_range:
        outputs.check_fit(instance)
    if question != "most" and own["outliers"] is None and outputs.lists_centers:
        arguments["weights"] = None  # they are only summed, for the table of centres
    answer, code = (run_range if is_range else run_search)(question, instance, arguments)
    delivered = outputs.deliver(answer)
    raise typer.Exit(code or int(not delivered))
