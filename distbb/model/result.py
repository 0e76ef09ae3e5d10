"""What a solve returns, and what it tells while it runs."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from distbb.model.arrays import Floats, Ints

Objective = Literal["max", "sum"]
Metric = Literal["euclidean", "chebyshev", "manhattan", "cosine", "great-circle", "precomputed"]
Unit = Literal["km", "m", "mi", "nmi"]
Status = Literal["optimal", "gap_limit", "time_limit", "node_limit", "interrupted"]

OPTIMAL_GAP = 1e-6
AREA_GAP = 1e-3  # the default for an area, whose proofs grow without end as the gap closes


def relative_gap(lower: float, upper: float) -> float:
    return 1.0 - lower / upper if upper > 0 else 0.0


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a search after `seconds`.

    `share_done` estimates how much of the proof's tree has been searched, once one is under way. For `fewest`
    and `most`, the answer lies within `bracket`, and the rest describes the step that is being tried.
    """

    seconds: float
    nodes: int
    open_nodes: int
    lower_bound: float
    objective: float
    share_done: float | None = None
    bracket: tuple[float, float] | None = None

    @property
    def gap(self) -> float:
        return relative_gap(self.lower_bound, self.objective)


@dataclass(frozen=True, kw_only=True)
class Stats:
    """What the search cost. Memory is that of this process and its workers together."""

    initial_upper_bound: float
    nodes: int
    leaves: int
    prunes: int
    max_open_nodes: int
    spilled_nodes: int
    peak_frontier_bytes: int
    cluster_sizes: list[int]
    peak_rss_bytes: int
    peak_virtual_bytes: int
    seconds: float
    workers: int
    method: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """Balls that cover every point but the outliers, and a proof that no cover beats `lower_bound`.

    Point `i` lies in ball `labels[i]`. The first `fixed` balls have the centres that the caller
    fixed. Every other ball holds a point, so there may be fewer than `k`.

    If centres had to lie on sites, `sites` has each ball's, or -1 for a fixed centre elsewhere. With a
    matrix of distances, each row of `centers` holds just that number.

    On the globe, a centre is a latitude and a longitude, and every length is in the `unit`.

    If a weight of `outliers` could be left out, the points that were have the label -1, and weigh
    `left_out`. Each point weighs 1, unless there is a `total_weight`.

    A cover of an area has no labels, and all its balls have one radius.
    """

    status: Status
    objective: float
    lower_bound: float
    centers: Floats = field(repr=False)
    radii: Floats = field(repr=False)
    labels: Ints = field(repr=False)
    stats: Stats = field(repr=False)
    k: int
    minimized: Objective
    fixed: int = field(default=0, repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    metric: Metric = field(default="euclidean", repr=False)
    sites: Ints | None = field(default=None, repr=False)
    unit: Unit | None = field(default=None, repr=False)
    outliers: float | None = field(default=None, repr=False)
    left_out: float = field(default=0.0, repr=False)
    total_weight: float | None = field(default=None, repr=False)

    @property
    def gap(self) -> float:
        return relative_gap(self.lower_bound, self.objective)

    @property
    def share_done(self) -> float | None:
        """An estimate of how much of the proof was done, if its tree had been begun."""
        return 1.0 if self.status == "optimal" else self.history[-1].share_done if self.history else None

    @property
    def covers_area(self) -> bool:
        return not self.labels.size


def ball_sizes(result: Result) -> Ints:
    return np.bincount(result.labels[result.labels >= 0], minlength=len(result.radii))


@dataclass(frozen=True, eq=False)
class Fewest:
    """`result` covers the points with `k` balls of at most `radius`. Fewer than `k_lower_bound` cannot."""

    result: Result
    radius: float
    k_lower_bound: int
    status: Status

    @property
    def k(self) -> int:
        return len(self.result.centers)

    @property
    def gap(self) -> float:
        return relative_gap(self.k_lower_bound, self.k)


@dataclass(frozen=True, eq=False)
class Most:
    """The balls of `result` hold `covered` of the `total` weight. No k balls hold over `upper_bound`."""

    result: Result
    radius: float
    covered: float
    upper_bound: float
    total: float
    status: Status

    @property
    def gap(self) -> float:
        return relative_gap(self.covered, self.upper_bound)


@dataclass(frozen=True, eq=False)
class Ball:
    """Holds every point. No ball under `lower_bound` does, nor even holds the rows `support`."""

    center: Floats
    radius: float
    lower_bound: float
    support: Ints
