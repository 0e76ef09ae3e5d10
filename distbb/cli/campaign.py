"""`distbb campaign run` and `distbb campaign report`."""

from __future__ import annotations

import math
import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from distbb.cli import console
from distbb.model import checks
from distbb.model.errors import InputError
from distbb.model.options import Checkpoint
from distbb.plots import wording

if TYPE_CHECKING:
    from distbb.campaigns.stock import Stock

EXAMPLES = console.examples(
    "distbb campaign run study.toml --dry-run",
    "distbb campaign run study.toml --output results",
    "distbb campaign run study.toml --output results --shard 2/8",
    "distbb campaign run study.toml --output results --more-time 60",
    "distbb campaign report results --table",
)

app = typer.Typer(help="Run a study that a TOML file describes, and report on it.", epilog=EXAMPLES)


@app.command(epilog=EXAMPLES)
def run(
    spec: Annotated[Path, typer.Argument(help="The TOML file.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The campaign's folder.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Cores to use; 1 needs no Ray.", show_default="all cores")
    ] = None,
    address: Annotated[str | None, typer.Option(help="Run on this Ray cluster.")] = None,
    data: Annotated[
        Path | None, typer.Option(envvar="DISTBB_DATA", metavar="DIR", help="Where the spec's files are.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Count the runs and their time limits.")] = False,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Try failed and skipped runs again.")
    ] = False,
    more_time: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Give this much more to each run that ended at a limit."),
    ] = None,
    shard: Annotated[
        str, typer.Option(metavar="I/N", help="Do part I of N, counting from 1, beside the other jobs.")
    ] = "1/1",
    use_idle_cores: Annotated[
        bool,
        typer.Option("--use-idle-cores", help="Let idle cores join the last runs. Not if you compare times."),
    ] = False,
    checkpoint_interval: Annotated[
        float, typer.Option(metavar="SECONDS", help="The longest time between two saves of a run.")
    ] = Checkpoint.interval,
) -> None:
    """Do the runs that the folder does not hold yet, and go on with those that were stopped."""
    from distbb.campaigns.campaign import Campaign, Options
    from distbb.campaigns.plan import plan
    from distbb.campaigns.running import run_campaign
    from distbb.campaigns.shard import Shard
    from distbb.campaigns.stock import Stock
    from distbb.campaigns.store import Store
    from distbb.cli.tally import Tally

    part = Shard.parse(shard)
    checks.number("--checkpoint-interval", checkpoint_interval)
    if more_time is not None and not 0 < more_time < math.inf:
        raise InputError(f"--more-time must be a number of seconds above 0, not {more_time:g}")
    runs = plan(spec, data)
    if use_idle_cores and len({run.setup.workers for run in runs}) > 1:
        raise InputError("--use-idle-cores does not go with a spec that compares numbers of workers")
    store = Store(output or Path())
    if dry_run:
        stock = _noting_twins(Stock(runs, store, part, is_new=output is None))
        console.say(_forecast(stock, workers, retry_failed, more_time))
        return
    if output is None:
        raise InputError("name the campaign's folder with --output")
    options = Options(
        workers=workers,
        address=address,
        use_idle_cores=use_idle_cores,
        checkpoint_interval=checkpoint_interval,
    )
    with store.locked(part):
        stock = _noting_twins(Stock(runs, store, part))
        tally = Tally(stock.runs, stock.rows)
        campaign = Campaign(stock, options, tally)
        if more_time and stock.is_giving(more_time):
            console.note(f"going on with the {more_time:g} s that an earlier command gave")
        try:
            with campaign.stop.on_signals(), tally.showing():
                run_campaign(campaign, retry_failed, more_time)
        except KeyboardInterrupt:
            campaign.stop.signal_number = campaign.stop.signal_number or signal.SIGINT
    if number := campaign.stop.signal_number:
        console.note(f"stopped at {tally}; the same command goes on from here")
        raise typer.Exit(128 + number)
    longer = f"; {tally.given_more_time:,} had more time" if more_time or tally.given_more_time else ""
    console.say(f"{tally}; {tally.new:,} of them new in {output / 'runs'}{longer}")
    if tally.failed:
        console.error(f"{wording.count(tally.failed, 'run')} failed; see the report, or use --retry-failed")
        raise typer.Exit(1)


@app.command(epilog=EXAMPLES)
def report(
    folders: Annotated[
        list[Path],
        typer.Argument(metavar="DIR...", help="The campaign's folder, or several to report on as one."),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="DIR", help="Where the report goes.", show_default="the first DIR"
        ),
    ] = None,
    without_more_time: Annotated[
        bool, typer.Option("--without-more-time", help="Show each run as it stood at the limits of its spec.")
    ] = False,
    table: Annotated[bool, typer.Option("--table", help="Print the table of results, in Markdown.")] = False,
) -> None:
    """Write DIR/report.html, with its tables and pictures as files."""
    from distbb.campaigns.report import markdown, results
    from distbb.campaigns.report.page import write_report
    from distbb.campaigns.report.study import study_of

    study = study_of(folders, without_more_time)
    page = write_report(study, output or folders[0])
    (console.note if table else console.say)(str(page))
    if table:
        console.say(markdown.text_of(results.printed(study)))


def _noting_twins(stock: Stock) -> Stock:
    if twins := stock.count_with_other_time_limit():
        console.note(
            f"the folder has {wording.count(twins, 'run')} of this spec at another time_limit, and they "
            "start anew; to go on from them instead, keep that time_limit and use --more-time"
        )
    return stock


def _forecast(stock: Stock, workers: int | None, retry_failed: bool, more_time: float | None) -> str:
    from distbb.campaigns.forecast import most_seconds, seconds_to_come

    limits = seconds_to_come(stock, retry_failed, more_time)
    sweeps = stock.sweeps_without(stock.runs.keys() - limits.keys())
    counts = f"{wording.count(len(limits), 'run')} to do, {len(stock.runs) - len(limits):,} done"
    if unlimited := sum(map(math.isinf, limits.values())):
        return f"{counts}\nno bound on the time: {wording.count(unlimited, 'run')} without a time_limit"
    lines = [counts, f"at most {wording.duration(most_seconds(sweeps, limits, 1))} of solving on 1 worker"]
    if workers and workers > 1:
        lines.append(f"at most {wording.duration(most_seconds(sweeps, limits, workers))} on {workers:,}")
    return "\n".join(lines)
