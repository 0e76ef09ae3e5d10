"""`distbb fewest`."""

import typer

import distbb
from distbb.cli import console, flags, summary
from distbb.cli.instance import Instance, read_instance, site_file
from distbb.cli.outputs import Answer, Outputs
from distbb.cli.searching import OnProgress, run_search
from distbb.model.errors import Interrupted, SearchError
from distbb.model.options import Strategy
from distbb.model.result import Fewest
from distbb.plots import wording

EXAMPLES = console.examples(
    "distbb fewest towns.csv --radius 25",
    "distbb fewest stores.csv --radius 25mi --metric great-circle -o circles.geojson",
    "distbb fewest towns.csv --radius 25 --fixed-centers depots.csv --time-limit 60",
)
_PROVEN = "optimal (fewer balls cannot cover the points)"


def fewest(
    context: typer.Context,
    file: flags.File,
    radius: flags.Radius,
    metric: flags.Metric = None,
    unit: flags.Unit = None,
    sites: flags.Sites = None,
    fixed_centers: flags.FixedCenters = None,
    outliers: flags.Outliers = None,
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
    """Find the fewest balls of a given radius that cover the points, and prove it."""
    reading, strategy, memory = flags.option_groups(context)
    length = flags.length(radius, unit)
    outputs = Outputs(as_json=json, paths=output or (), picture=plot)
    outputs.check(inputs=(file, site_file(sites), fixed_centers))
    instance = read_instance(file, reading, sites, fixed_centers)
    outputs.check_metric(instance.dataset.metric)

    def search(progress: OnProgress) -> Answer:
        found = distbb.fewest(
            instance.dataset.points,
            length,
            unit=unit,
            outliers=outliers,
            time_limit=time_limit,
            workers=workers,
            seed=seed,
            strategy=strategy,
            memory=memory,
            address=address,
            progress=progress,
            **instance.arguments(),
        )
        return _worded(found, instance)

    def unfinished(ending: Interrupted | SearchError) -> Answer:
        assert ending.fewest is not None
        return _worded(ending.fewest, instance)

    with instance.naming_points():
        answer, code = run_search(search, unfinished)
    delivered = outputs.deliver(answer, instance.dataset)
    raise typer.Exit(code or int(not delivered))


def _worded(found: Fewest, instance: Instance) -> Answer:
    cover, proven = found.result, found.status == "optimal"
    allowed = wording.length(found.radius, cover)
    facts = {
        "status": _PROVEN if proven else summary.STATUSES[found.status],
        "fewest balls": f"{found.k:,}" if proven else f"between {found.k_lower_bound:,} and {found.k:,}",
        "largest radius": f"{wording.length(cover.objective, cover)} (of {allowed} allowed)",
        **summary.closing_facts(cover),
    }
    extra = {name: getattr(found, name) for name in ("status", "radius", "k", "k_lower_bound")}
    text = f"{summary.aligned(facts)}\n\n{summary.ball_table(cover, instance)}"
    return Answer(cover, text, instance.json_fields(cover) | {"fewest": extra}, found, instance.site_rows)
