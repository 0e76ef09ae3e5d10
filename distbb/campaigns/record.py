"""A finished run as a row of the data set."""

import platform
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np

from distbb.campaigns.run import Run
from distbb.model.result import Result
from distbb.model.version import __version__

FORMAT_VERSION = 1
SOLVED, LIMITED, FAILED = "solved", "hit a limit", "failed"

Row = dict[str, Any]


def finished(run: Run, result: Result) -> Row:
    stats = dict(vars(result.stats))
    stats["method_used"], stats["workers_used"] = stats.pop("method"), stats.pop("workers")
    return {
        **_heading(run),
        **stats,
        "status": result.status,
        "solved": result.status in ("optimal", "gap_limit"),
        "value": result.objective,
        "lower_bound": result.lower_bound,
        "proven_gap": result.gap,
        "centers": list(result.centers),
        "radii": result.radii,
        "labels": result.labels.astype(np.int32),
        "sites": result.sites,
        "unit": result.unit,
        "history": [vars(progress) for progress in result.history],
    }


def failed(run: Run, error: BaseException) -> Row:
    reason = f"{type(error).__name__}: {error}".encode(errors="backslashreplace").decode()
    return _heading(run) | {"status": FAILED, "solved": False, "error": reason}


def outcome(row: Row) -> str:
    return SOLVED if row["solved"] else FAILED if row["status"] == FAILED else LIMITED


def _heading(run: Run) -> Row:
    return {
        "format_version": FORMAT_VERSION,
        "run_id": run.id,
        "finished_at": datetime.now(UTC),
        **run.instance.columns,
        **vars(run.setup),
        **_environment(),
    }


@cache
def _environment() -> Row:
    return {
        "host": platform.node(),
        "platform": platform.platform(),
        "distbb_version": __version__,
        "python_version": platform.python_version(),
        "numpy_version": np.__version__,
        "numba_version": version("numba"),
    }
