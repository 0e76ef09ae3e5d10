"""`distbb most`."""

from typing import Any

import typer

import distbb
from distbb.cli import console, flags, summary
from distbb.cli.instance import Instance, read_instance, site_file
from distbb.cli.outputs import Answer, Outputs
from distbb.cli.searching import OnProgress, run_search
from distbb.model.errors import Interrupted, SearchError
from distbb.model.options import Strategy
from distbb.model.result import Most
from distbb.plots import wording

EXAMPLES = console.examples(
    "distbb most towns.csv -k 5 --radius 10",
    "distbb most towns.csv -k 5 --radius 10km --metric great-circle --weights population",
    "distbb most roads.csv -k 4 --radius 5000 --metric precomputed --weights demand",
)
_PROVEN = "optimal (so many balls cannot cover more)"


def most(
    context: typer.Context,
    file: flags.File,
    k: flags.K,
    radius: flags.Radius,
    metric: flags.Metric = None,
    unit: flags.Unit = None,
    sites: flags.Sites = None,
    fixed_centers: flags.FixedCenters = None,
    weights: flags.Weights = None,
    time_limit: flags.TimeLimit = None,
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
    method: flags.Method = Strategy.method,
    seed: flags.Seed = 0,
) -> None:
    """Find the k balls of a given radius that cover the most, and prove it."""
    (reading, strategy, memory), length = flags.option_groups(context), flags.length(radius, unit)
    outputs = Outputs(as_json=json, paths=output or (), picture=plot)
    outputs.check(inputs=(file, site_file(sites), fixed_centers))
    instance = read_instance(file, reading, sites, fixed_centers)
    outputs.check_metric(instance.dataset.metric)
    settings: dict[str, Any] = {
        "time_limit": time_limit,
        "workers": workers,
        "address": address,
        "seed": seed,
    }
    settings |= {"unit": unit, "strategy": strategy, "memory": memory, **instance.arguments()}

    def search(progress: OnProgress) -> Answer:
        return _worded(
            distbb.most(instance.dataset.points, k, length, progress=progress, **settings), instance
        )

    def unfinished(ending: Interrupted | SearchError) -> Answer:
        assert ending.most is not None
        return _worded(ending.most, instance)

    answer, code = run_search(search, unfinished)
    delivered = outputs.deliver(answer, instance.dataset)
    raise typer.Exit(code or int(not delivered))


def _worded(found: Most, instance: Instance) -> Answer:
    cover = found.result
    allowed = wording.length(found.radius, cover)
    facts = {
        "status": _PROVEN if found.status == "optimal" else summary.STATUSES[found.status],
        "covered": wording.share_of(found.covered, found.total),
        "upper bound": wording.weight(found.upper_bound),
        "largest radius": f"{wording.length(cover.objective, cover)} (of {allowed} allowed)",
        **summary.closing_facts(cover),
    }
    extra = {name: getattr(found, name) for name in ("status", "radius", "covered", "upper_bound", "total")}
    text = f"{summary.aligned(facts)}\n\n{summary.ball_table(cover, instance)}"
    return Answer(cover, text, instance.json_fields(cover) | {"most": extra}, found, instance.site_rows)
