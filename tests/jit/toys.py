"""A package with one kernel, which uses each kind of compiled function."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]

KERNEL = """
from typing import NamedTuple

import numpy as np

from distbb.jit import entry, reference
from toy import (
    middle,
)

class State(NamedTuple):
    rows: np.ndarray

@entry
def total(given, last):
    state = reference(given)
    state.rows[0, last] = 4.0
    return middle.shifted(state)
"""
MIDDLE = """
from distbb.jit import expanded, inline, inner, reduction
from toy.constants import STEP

@expanded
def first(state):
    return state.rows[0]

@reduction
def ends(row):
    return row[0] + row[-1]

@inline
def shift(x):
    return x + STEP

@inner
def shifted(state):
    return shift(ends(first(state)))
"""
FILES = {
    "__init__.py": "",
    "kernel.py": KERNEL,
    "middle.py": MIDDLE,
    "constants.py": "STEP = 1\n",
    "unrelated.py": "",
}
SCRIPT = """
from toy.kernel import State, np, total
assert total(State(np.array([[2.0, 0.0, 0.0]])), 2) == 7
print("compiled" if total.stats.cache_misses else "loaded")
"""


def write(folder):
    (folder / "toy").mkdir(parents=True)
    for name, text in FILES.items():
        (folder / "toy" / name).write_text(text)
    return folder


def start(folder, cache, prelude=""):
    settings = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", prelude + SCRIPT]
    return subprocess.Popen(command, cwd=folder, env=settings, stdout=subprocess.PIPE, text=True)


def outcome(process):
    printed, _ = process.communicate()
    assert process.returncode == 0
    return printed.strip()
