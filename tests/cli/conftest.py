import json
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from distbb.cli.app import run

ROOT = Path(__file__).parents[2]

# Three pairs, 6, 8 and 10 apart: radii 3, 4 and 5.
PAIRS = "x,y\n0,0\n6,0\n100,0\n100,8\n0,200\n6,208\n"


@dataclass
class Ran:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def assert_refused(self, cause):
        assert (self.code, self.out) == (2, "")
        errors = [line for line in self.err.splitlines() if line.startswith("error: ")]
        assert errors == self.err.splitlines()[-1:]
        assert cause in errors[0]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    Path("pairs.csv").write_text(PAIRS)
    return tmp_path


@pytest.fixture
def cli(capsys):
    """Runs a command line in this process. A string is split at its spaces."""

    def invoke(words, *whole):
        code = run([*words.split(), *whole])
        return Ran(code, *capsys.readouterr())

    return invoke


@pytest.fixture
def spawn():
    """Starts `python -m distbb`, and ends it after the test."""
    started = []

    def start(words, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": os.environ} | streams
        started.append(
            subprocess.Popen([sys.executable, "-m", "distbb", *words.split()], text=True, **streams)
        )
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()


@pytest.fixture
def endless():
    """The arguments of a solve that no test outlasts."""
    np.save("hard.npy", np.random.default_rng(0).standard_normal((400, 30)))
    return "solve hard.npy -k 8 --workers 1"
