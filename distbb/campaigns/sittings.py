"""A run that is stopped and goes on, or is given more time, has several sittings. They add up to one row."""

import math
from collections.abc import Sequence
from itertools import takewhile

from distbb.campaigns import record
from distbb.campaigns.record import COVER, UNFINISHED, Row
from distbb.campaigns.run import Setup
from distbb.model.result import OPTIMAL_GAP

_GRANTS = ("more_time", "last_more_time", "time_allowed")
_COUNTS = ("nodes", "leaves", "prunes")  # a checkpoint carries these on
_PEAKS = ("max_open_nodes", "spilled_nodes", "peak_frontier_bytes", "peak_rss_bytes", "peak_virtual_bytes")
_BEGINNINGS = ("initial_upper_bound", "start_k", "start_bound")
_STANDING = ("status", "value", "lower_bound", "upper_bound", "workers_used", "host")
_MOST_MOMENTS = 1000


def limits_left(setup: Setup, past: Row | None) -> tuple[float | None, int | None]:
    """The seconds and nodes that are left. More time is not cut short by the node limit."""
    if past is None:
        return setup.time_limit, setup.node_limit
    seconds = past["time_allowed"] or setup.time_limit
    nodes = None if past["more_time"] else setup.node_limit
    return (
        None if seconds is None else max(seconds - (past["seconds"] or 0.0), 0.0),
        None if nodes is None else max(nodes - (past["nodes"] or 0), 0),
    )


def granting(row: Row, seconds: float) -> Row:
    """The changes that give more time to a run which has ended at a limit."""
    return record.with_status(UNFINISHED) | {
        "more_time": (row["more_time"] or 0.0) + seconds,
        "last_more_time": seconds,
        "time_allowed": row["seconds"] + seconds,
    }


def sittings_of(row: Row) -> list[Row]:
    """A row that was stored before there was such a column has had one sitting."""
    if row.get("sittings") is not None:
        return list(row["sittings"])
    return [] if row.get("value") is None else [_sitting(row, 0.0, from_checkpoint=False)]


def has_borrowed(row: Row) -> bool:
    """Whether it may have gone on from another run's cover and bound."""
    return any(each["more_time"] and not each["from_checkpoint"] for each in sittings_of(row))


def added(past: Row | None, row: Row, from_checkpoint: bool = False, lower_bound: float = 0.0) -> Row:
    """The whole run, of which `row` tells the latest sitting. `lower_bound` was proven elsewhere."""
    past = past or {}
    if row.get("value") is None:
        return past | row
    earlier = sittings_of(past)
    sitting = _sitting(row, past.get("more_time") or 0.0, from_checkpoint)
    if from_checkpoint:
        for name in _COUNTS:
            carried = sum(each[name] for each in _since_the_root(earlier))
            sitting[name] = max(sitting[name] - carried, 0)
    whole: Row = row | {name: past.get(name) for name in _GRANTS} | _totals([*earlier, sitting])
    if earlier:
        whole |= _carried_over(past, row, whole["nodes"] - (row["nodes"] or 0))
    whole |= _with_best_bound(whole, past, lower_bound)
    sitting |= {name: whole.get(name) for name in _STANDING}
    return whole | {"sittings": [*earlier, sitting]}


def before_more_time(row: Row) -> Row:
    """As the run stood at the limits of its spec."""
    if not row["more_time"]:
        return row
    first = [each for each in sittings_of(row) if not each["more_time"]]
    last, totals = first[-1], _totals(first)
    then = row | dict.fromkeys([*_GRANTS, "cpu_seconds", "share_done", "error"]) | totals
    then |= {name: last[name] for name in _STANDING} | record.with_status(last["status"])
    history = [moment for moment in row["history"] if moment["seconds"] <= totals["seconds"]]
    return (
        then | record.spanning(row["question"], *record.span(then)) | {"sittings": first, "history": history}
    )


def _sitting(row: Row, more_time: float, from_checkpoint: bool) -> Row:
    costs = {name: row.get(name) or 0 for name in ("seconds", *_COUNTS)}
    standing = {name: row.get(name) for name in _STANDING}
    return costs | standing | {"more_time": more_time, "from_checkpoint": from_checkpoint}


def _totals(sittings: Sequence[Row]) -> Row:
    return {name: sum(each[name] for each in sittings) for name in ("seconds", *_COUNTS)}


def _since_the_root(sittings: Sequence[Row]) -> Sequence[Row]:
    """Those whose counts are in the checkpoint."""
    resumed = len(list(takewhile(lambda each: each["from_checkpoint"], reversed(sittings))))
    return sittings[-resumed - 1 :]


def _carried_over(past: Row, row: Row, uncounted_nodes: int) -> Row:
    later = [
        moment | {"seconds": moment["seconds"] + past["seconds"], "nodes": moment["nodes"] + uncounted_nodes}
        for moment in row["history"]
    ]
    history = [*(past["history"] or ()), *later]
    step = math.ceil(len(history) / _MOST_MOMENTS)
    cpu = past["cpu_seconds"], row.get("cpu_seconds")
    return {
        **{name: past[name] for name in (*COVER, "sample") if row.get(name) is None},
        **{name: past[name] for name in _BEGINNINGS if past[name] is not None or name.startswith("start")},
        **{name: max(past[name] or 0, row.get(name) or 0) for name in (*_PEAKS, "workers_used")},
        "cpu_seconds": None if None in cpu else sum(cpu),
        "history": history[::-step][::-1],
    }


def _with_best_bound(row: Row, past: Row, lower_bound: float) -> Row:
    """`fewest` and `most` take no bound, so what was proven before is put in here."""
    low, high = record.span(row)
    if row["question"] == "most":
        high = max(min(high, past.get("upper_bound") or math.inf), low)
    else:
        low = min(max(low, lower_bound, past.get("lower_bound") or 0.0), high)
    if (low, high) == record.span(row):
        return {}
    best = record.spanning(row["question"], low, high)
    if record.outcome(row) == record.LIMITED and best["proven_gap"] <= max(row["gap"], OPTIMAL_GAP):
        return best | record.with_status("optimal" if best["proven_gap"] <= OPTIMAL_GAP else "gap_limit")
    return best
