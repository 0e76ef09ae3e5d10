"""`distbb solve`."""

from typing import Any

import typer

import distbb
from distbb import files
from distbb.cli import console, flags
from distbb.cli.instance import Instance, read_instance, site_file
from distbb.cli.outputs import Answer, Outputs
from distbb.cli.searching import OnProgress, run_search
from distbb.cli.summary import summarize
from distbb.model.errors import InputError
from distbb.model.options import Checkpoint, Memory, Strategy
from distbb.model.result import OPTIMAL_GAP, Result

EXAMPLES = console.examples(
    "distbb solve points.csv -k 3",
    "distbb solve towns.csv -k 20 --columns x,y -o clusters.csv --plot map.png",
    "distbb solve towns.csv -k 5 --sites plots.csv",
    "distbb solve stores.csv -k 10 --metric great-circle --unit mi --plot map.html",
    "distbb solve towns.csv -k 5 --outliers 5% --weights population",
    "distbb solve roads.csv -k 5 --metric precomputed",
    "distbb solve points.csv -k 5 --objective sum --gap 0.01 --time-limit 60",
    "distbb solve hard.npy -k 4 --checkpoint hard.arrow --memory-limit 8G",
)


def solve(
    context: typer.Context,
    file: flags.File,
    k: flags.K,
    objective: flags.Objective = "max",
    metric: flags.Metric = None,
    unit: flags.Unit = None,
    sites: flags.Sites = None,
    fixed_centers: flags.FixedCenters = None,
    outliers: flags.Outliers = None,
    weights: flags.Weights = None,
    gap: flags.Gap = OPTIMAL_GAP,
    time_limit: flags.TimeLimit = None,
    node_limit: flags.NodeLimit = None,
    json: flags.Json = False,
    output: flags.Output = None,
    plot: flags.Plot = None,
    columns: flags.Columns = None,
    delimiter: flags.Delimiter = None,
    decimal: flags.Decimal = None,
    encoding: flags.Encoding = None,
    header: flags.Header = None,
    skip_lines: flags.SkipLines = 0,
    sheet: flags.Sheet = None,
    workers: flags.Workers = None,
    address: flags.Address = None,
    memory_limit: flags.MemoryLimit = None,
    spill_dir: flags.SpillDir = None,
    checkpoint: flags.Checkpoint = None,
    checkpoint_interval: flags.CheckpointInterval = None,
    start: flags.Start = None,
    method: flags.Method = Strategy.method,
    traversal: flags.Traversal = Strategy.traversal,
    depth_first_at: flags.DepthFirstAt = Memory.depth_first_at,
    best_first_at: flags.BestFirstAt = Memory.best_first_at,
    branching: flags.Branching = Strategy.branching,
    ball: flags.Ball = Strategy.ball,
    epsilon: flags.Epsilon = Strategy.epsilon,
    seed: flags.Seed = 0,
) -> None:
    """Find the best cover by k balls, and prove it."""
    reading, strategy, memory = flags.option_groups(context)
    saving = _checkpoint(checkpoint, checkpoint_interval)
    outputs = Outputs(as_json=json, paths=output or (), picture=plot)
    outputs.check(inputs=(file, site_file(sites), fixed_centers, start), checkpoint=checkpoint)
    instance = read_instance(file, reading, sites, fixed_centers)
    outputs.check_metric(instance.dataset.metric)
    answer, code = solve_instance(
        instance,
        k,
        objective=objective,
        unit=unit,
        outliers=outliers,
        gap=gap,
        time_limit=time_limit,
        node_limit=node_limit,
        workers=workers,
        seed=seed,
        start=None if start is None else files.read_result(start),
        strategy=strategy,
        memory=memory,
        checkpoint=saving,
        address=address,
    )
    delivered = outputs.deliver(answer, instance.dataset)
    raise typer.Exit(code or int(not delivered))


def solve_instance(instance: Instance, k: int, **settings: Any) -> tuple[Answer, int]:
    """The answer and the exit code. The settings are those of `distbb.solve`."""

    def worded(result: Result) -> Answer:
        return Answer(
            result, summarize(result, instance), instance.json_fields(result), sites=instance.site_rows
        )

    def search(progress: OnProgress) -> Answer:
        with instance.naming_points():
            return worded(
                distbb.solve(
                    instance.dataset.points, k, progress=progress, **instance.arguments(), **settings
                )
            )

    return run_search(search, unfinished=lambda ending: worded(ending.result))


def _checkpoint(path: str | None, interval: float | None) -> Checkpoint | None:
    if path is None and interval is not None:
        raise InputError("--checkpoint-interval needs --checkpoint")
    return None if path is None else Checkpoint(path, Checkpoint.interval if interval is None else interval)
