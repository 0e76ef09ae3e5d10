"""The flags of `solve`, `fewest`, `most` and `verify`, each described once."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any

import typer

from distbb import files
from distbb.cli.flag_groups import flag
from distbb.cli.outputs import Outputs
from distbb.cli.reading_flags import ReadingFlags
from distbb.model import options, result
from distbb.model.errors import InputError
from distbb.model.lengths import length_in
from distbb.model.options import Checkpoint, Memory, Strategy

_problem = partial(flag, "What is asked")
_limit = partial(flag, "When to stop")
_machine = partial(flag, "Workers and long runs")
_strategy = partial(flag, "How it is searched (the answer is true with any)")

File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="The points: a table, TSPLIB, .npy, Parquet, .xlsx, a GIS file or a mesh; - for standard input.",
    ),
]
K = Annotated[str, _problem("-k", "K", "The number of balls, or a range for a row each: 5..40, 5..40..5.")]
Radius = Annotated[
    str, _problem("--radius", "R", "The largest radius of a ball: 25, or on the globe 25mi.", "-r")
]
Objective = Annotated[
    result.Objective,
    _problem("--objective", "NAME", "Minimise the largest radius (max) or the sum of radii (sum)."),
]
Metric = Annotated[
    result.Metric | None,
    _problem(
        "--metric",
        "NAME",
        "euclidean, chebyshev, manhattan, cosine, great-circle for latitude and longitude, "
        "or precomputed for distances to sites.",
    ),
]
Unit = Annotated[str | None, _problem("--unit", "NAME", "On the globe: km (the default), m, mi or nmi.")]
Sites = Annotated[
    str | None,
    _problem("--sites", "FILE", "Centres lie only on these sites; or on the points, with `points`."),
]
FixedCenters = Annotated[
    str | None,
    _problem("--fixed-centers", "FILE", "Centres or sites that are already there. They count towards k."),
]
Outliers = Annotated[
    str | None,
    _problem("--outliers", "Z", "Leave out at most so many points, a share or a weight: 10, 5%, weight=0.3."),
]
Weights = Annotated[
    str | None, _problem("--weights", "COLUMN", "How much each point counts, such as its population.")
]
Gap = Annotated[
    float | None,
    _limit(
        "--gap",
        "G",
        "Once the optimum is within this share: 0.01 is 1%. solve takes 1e-6, or 1e-3 for an area.",
    ),
]
NodeLimit = Annotated[int | None, _limit("--node-limit", "N", "After this many nodes.")]


@dataclass(frozen=True, kw_only=True)
class Common:
    """What every command that searches takes."""

    file: File
    metric: Metric = None
    unit: Unit = None
    sites: Sites = None
    fixed_centers: FixedCenters = None
    weights: Weights = None
    time_limit: Annotated[float | None, _limit("--time-limit", "S", "After this many seconds.")] = None
    outputs: Outputs
    reading: ReadingFlags
    workers: Annotated[
        int | None, _machine("--workers", "N", "How many search at once; one for each core unless given.")
    ] = None
    address: Annotated[
        str | None, _machine("--address", "HOST:PORT", "A Ray cluster to run on; also RAY_ADDRESS.")
    ] = None
    memory_limit: Annotated[
        str | None, _machine("--memory-limit", "SIZE", "For open nodes, such as 2G. The rest go to disk.")
    ] = None
    spill_dir: Annotated[str | None, _machine("--spill-dir", "DIR", "Where on disk they go.")] = None
    method: Annotated[
        options.Method, _strategy("--method", "NAME", "tree, cover, or auto for both in one run.")
    ] = Strategy.method
    seed: Annotated[int, _strategy("--seed", "N", "Seeds every random choice.")] = 0

    def arguments(self) -> dict[str, Any]:
        """Those of the library's function that no file is read for."""
        return {
            name: getattr(self, name) for name in ("unit", "time_limit", "workers", "address", "seed")
        } | {
            "strategy": Strategy(method=self.method),
            "memory": Memory(limit=self.memory_limit, spill_dir=self.spill_dir),
        }


@dataclass(frozen=True, kw_only=True)
class Resuming:
    """How a search goes on from an earlier one."""

    checkpoint: Annotated[
        str | None,
        _machine("--checkpoint", "FILE", "Save the search here, and go on from here if the file exists."),
    ] = None
    checkpoint_interval: Annotated[
        float | None, _machine("--checkpoint-interval", "S", "Seconds between saves; 60 unless given.")
    ] = None
    start: Annotated[
        str | None, _strategy("--start", "FILE", "Begin from the cover in this JSON result.")
    ] = None

    def arguments(self) -> dict[str, Any]:
        arguments: dict[str, Any] = {}
        if self.checkpoint is not None:
            interval = Checkpoint.interval if self.checkpoint_interval is None else self.checkpoint_interval
            arguments["checkpoint"] = Checkpoint(self.checkpoint, interval)
        elif self.checkpoint_interval is not None:
            raise InputError("--checkpoint-interval needs --checkpoint")
        return arguments if self.start is None else arguments | {"start": files.read_result(self.start)}


@dataclass(frozen=True, kw_only=True)
class TreeFlags:
    """The settings of the tree, which `solve` alone takes."""

    traversal: Annotated[
        options.Traversal, _strategy("--traversal", "NAME", "dive, best, depth, breadth, random or hybrid.")
    ] = Strategy.traversal
    depth_first_at: Annotated[
        float, _strategy("--depth-first-at", "SHARE", "hybrid turns depth-first at this share of the memory.")
    ] = Memory.depth_first_at
    best_first_at: Annotated[
        float, _strategy("--best-first-at", "SHARE", "hybrid turns back to best-first at this share.")
    ] = Memory.best_first_at
    branching: Annotated[options.Branching, _strategy("--branching", "NAME", "product or furthest.")] = (
        Strategy.branching
    )
    ball: Annotated[
        options.BallMethod,
        _strategy("--ball", "NAME", "active-set (exact), frank-wolfe, frank-wolfe-elim, away or away-elim."),
    ] = Strategy.ball
    epsilon: Annotated[float, _strategy("--epsilon", "E", "The accuracy of the inexact ball methods.")] = (
        Strategy.epsilon
    )

    def arguments(self, common: Common) -> dict[str, Any]:
        strategy = Strategy(
            method=common.method,
            traversal=self.traversal,
            branching=self.branching,
            ball=self.ball,
            epsilon=self.epsilon,
        )
        shares = {"depth_first_at": self.depth_first_at, "best_first_at": self.best_first_at}
        return {"strategy": strategy, "memory": replace(common.arguments()["memory"], **shares)}


def length(text: str, unit: str | None) -> float | str:
    """A radius, checked before a long read."""
    given: float | str = text
    with suppress(ValueError):
        given = float(text)
    length_in("the radius", given, unit)
    return given
