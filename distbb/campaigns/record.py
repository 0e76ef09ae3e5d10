"""A run as a row of the data set."""

import platform
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from typing import Any

import numpy as np

from distbb.campaigns.run import Run
from distbb.model.result import Fewest, Most, Progress, Result, relative_gap
from distbb.model.version import __version__

FORMAT_VERSION = 2
SOLVED, LIMITED, FAILED, SKIPPED, UNFINISHED = "solved", "hit a limit", "failed", "skipped", "unfinished"
COVER = ("centers", "radii", "labels", "sites", "cluster_sizes")
PUBLISHED = ("published", "published_proven")

Row = dict[str, Any]
Answer = Result | Fewest | Most


def answered(run: Run, answer: Answer) -> Row:
    result = answer if isinstance(answer, Result) else answer.result
    stats = dict(vars(result.stats))
    stats["method_used"], stats["workers_used"] = stats.pop("method"), stats.pop("workers")
    low, high = _span_of(answer)
    return {
        **_heading(run),
        **stats,
        **with_status(UNFINISHED if answer.status == "interrupted" else answer.status),
        **spanning(run.setup.question, low, high),
        "total_weight": answer.total if isinstance(answer, Most) else result.total_weight,
        "share_done": result.share_done,
        "centers": list(result.centers),
        "radii": result.radii,
        "labels": result.labels.astype(np.int32),
        "sites": result.sites,
        "unit": result.unit,
        "history": [*map(_moment, result.history)],
    }


def under_way(run: Run, history: Sequence[Progress], workers: int) -> Row:
    """It has no cover, which is in the checkpoint."""
    now = _moment(history[-1])
    return {
        **_heading(run),
        **with_status(UNFINISHED),
        **spanning(run.setup.question, now["lower_bound"], now["objective"]),
        "seconds": now["seconds"],
        "nodes": now["nodes"],
        "share_done": history[-1].share_done,
        "workers_used": workers,
        "unit": run.instance.unit,
        "history": [*map(_moment, history)],
    }


def failed(run: Run, error: BaseException) -> Row:
    return _heading(run) | with_status(FAILED) | {"error": _storable(f"{type(error).__name__}: {error}")}


def skipped(run: Run, reason: str) -> Row:
    return _heading(run) | with_status(SKIPPED) | {"error": _storable(reason)}


def with_status(status: str) -> Row:
    return {"status": status, "solved": status in ("optimal", "gap_limit")}


def outcome(row: Row) -> str:
    status = row["status"]
    return SOLVED if row["solved"] else status if status in (FAILED, SKIPPED, UNFINISHED) else LIMITED


def spanning(question: str, low: float, high: float) -> Row:
    """The columns of a run whose optimum lies between these."""
    if question == "most":
        return {"value": low, "upper_bound": high, "proven_gap": relative_gap(low, high)}
    return {"value": high, "lower_bound": low, "proven_gap": relative_gap(low, high)}


def span(row: Row) -> tuple[float, float]:
    if row["question"] == "most":
        return row["value"], row["upper_bound"]
    return row["lower_bound"], row["value"]


def format_version(row: Row) -> int:
    """1, unless a reader of that version would misread the row."""
    is_plain = row["question"] == "solve" and row["status"] not in (SKIPPED, UNFINISHED)
    return 1 if is_plain and not row.get("more_time") else FORMAT_VERSION


def _span_of(answer: Answer) -> tuple[float, float]:
    if isinstance(answer, Most):
        return answer.covered, answer.upper_bound
    if isinstance(answer, Fewest):
        return answer.k_lower_bound, answer.k
    return answer.lower_bound, answer.objective


def _moment(progress: Progress) -> Row:
    low, high = progress.bracket or (progress.lower_bound, progress.objective)
    counts = {"seconds": progress.seconds, "nodes": progress.nodes, "open_nodes": progress.open_nodes}
    return counts | {"lower_bound": low, "objective": high}


def _storable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def _heading(run: Run) -> Row:
    return {
        "run_id": run.id,
        "finished_at": datetime.now(UTC),
        **run.instance.columns,
        **vars(run.setup),
        **run.published,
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
