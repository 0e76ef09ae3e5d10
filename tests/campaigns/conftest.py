import os
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest

from distbb.campaigns import asking, execute
from tests.cli.conftest import cli  # noqa: F401

ROOT = Path(__file__).parents[2]
SPECS = ROOT / "benchmarks" / "campaigns"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    monkeypatch.delenv("DISTBB_DATA", raising=False)
    return tmp_path


@pytest.fixture
def campaign(cli):  # noqa: F811
    """Runs a spec's text in this process, into the folder `out`."""

    def run(text, options=""):
        Path("spec.toml").write_text(text)
        return cli(f"campaign run spec.toml --output out --workers 1 {options}")

    return run


@pytest.fixture
def solves(monkeypatch):
    """Notes the arguments of each run by its k, and raises what `troubles` holds for that k.

    `limits` replace those of the run.
    """

    def solve(points, k, **options):
        solve.given[k], solve.starts[k] = options, options["start"]
        if k in solve.troubles:
            raise solve.troubles[k]
        return solve.real(points, k, **options | {"settings": replace(options["settings"], **solve.limits)})

    solve.real, solve.given, solve.starts, solve.troubles = asking.solve_knowing, {}, {}, {}
    solve.limits = {}
    monkeypatch.setattr(asking, "solve_knowing", solve)
    monkeypatch.setattr(execute, "warm_up", lambda *_: None)  # which solves too
    return solve


@pytest.fixture
def launch():
    """Starts a campaign as a terminal's foreground job would be, and ends it after the test."""
    started = []

    def start(text, workers, options="", stderr=subprocess.PIPE):
        Path("spec.toml").write_text(text)
        words = f"-m distbb campaign run spec.toml --output out --workers {workers} {options}".split()
        process = subprocess.Popen(
            [sys.executable, *words],
            stdout=subprocess.PIPE,
            stderr=stderr,
            text=True,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with process, suppress(ProcessLookupError):
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
