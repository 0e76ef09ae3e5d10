"""`distbb campaign run` and `distbb campaign report`."""

from __future__ import annotations

import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from distbb.cli import console
from distbb.model.errors import InputError
from distbb.plots import wording

if TYPE_CHECKING:
    from distbb.campaigns.campaign import Standing

EXAMPLES = console.examples(
    "distbb campaign run study.toml --dry-run",
    "distbb campaign run study.toml --output results",
    "distbb campaign report results",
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
    retry_failed: Annotated[bool, typer.Option("--retry-failed", help="Run failed runs again.")] = False,
) -> None:
    """Do the runs that the folder does not hold yet."""
    from distbb.campaigns.campaign import run_missing, take_stock
    from distbb.campaigns.plan import plan
    from distbb.campaigns.signals import raising_on_sigterm
    from distbb.campaigns.store import Store
    from distbb.cli.tally import Tally

    runs = plan(spec, data)
    if dry_run:
        console.say(_forecast(take_stock(runs, Store(output) if output else None, retry_failed), workers))
        return
    if output is None:
        raise InputError("name the campaign's folder with --output")
    store = Store(output)
    with store.locked():
        standing = take_stock(runs, store, retry_failed)
        tally = Tally(len(runs), standing.done)
        try:
            with raising_on_sigterm(), tally.showing():
                run_missing(standing, store, tally.add, workers, address)
        except KeyboardInterrupt as stop:
            console.note(f"stopped at {tally}; the same command goes on from here")
            raise typer.Exit(128 + getattr(stop, "signal_number", signal.SIGINT)) from None
    console.say(f"{tally}; {len(standing.missing_runs):,} of them new in {output / 'runs'}")
    if tally.failed:
        console.error(f"{wording.count(tally.failed, 'run')} failed; see the report, or use --retry-failed")
        raise typer.Exit(1)


@app.command(epilog=EXAMPLES)
def report(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The campaign's folder.")]) -> None:
    """Write DIR/report.html, with its tables and pictures as files."""
    from distbb.campaigns.report.page import write_report

    console.say(str(write_report(folder)))


def _forecast(standing: Standing, workers: int | None) -> str:
    from distbb.campaigns.forecast import most_seconds

    missing = standing.missing_runs
    counts = f"{wording.count(len(missing), 'run')} to do, {len(standing.done):,} done"
    if unlimited := sum(run.setup.time_limit is None for run in missing):
        return f"{counts}\nno bound on the time: {wording.count(unlimited, 'run')} without a time_limit"
    lines = [counts, f"at most {wording.duration(most_seconds(standing.missing, 1))} of solving on 1 worker"]
    if workers and workers > 1:
        lines.append(f"at most {wording.duration(most_seconds(standing.missing, workers))} on {workers:,}")
    return "\n".join(lines)
