"""One solve of a campaign, and what identifies it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from distbb.instances.recipe import Recipe
from distbb.model.area import Area
from distbb.model.arrays import Floats
from distbb.model.options import BallMethod, Branching, Memory, Method, Strategy, Traversal
from distbb.model.result import OPTIMAL_GAP, Objective

Order = Literal["rising", "falling"]
Question = Literal["solve", "fewest", "most"]


def digest(description: Mapping[str, object]) -> str:
    """Stored campaigns are resumed by these hashes, so what goes into one must never change."""
    return hashlib.sha256(json.dumps(description, sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Instance:
    """Points, the way to draw them, or an area. Each travels with a task, so workers need no files.

    `problem` has those arguments of `solve`, such as `metric` and `sites`, that the spec sets. `file` is the
    name of the file alone, to which `name` adds those.
    """

    id: str
    name: str
    source: Recipe | Floats | Area = field(repr=False)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    problem: Mapping[str, Any] = field(default_factory=dict, repr=False)
    file: str | None = None

    def points(self) -> Floats | Area:
        return self.source.draw() if isinstance(self.source, Recipe) else self.source

    @property
    def unit(self) -> str | None:
        default = "km" if self.problem.get("metric") == "great-circle" else None
        unit: str | None = self.problem.get("unit", default)
        return unit

    @cached_property
    def columns(self) -> dict[str, Any]:
        names = {
            "instance": self.name,
            "instance_id": self.id,
            "metric": self.problem.get("metric", "euclidean"),
            "outliers": str(self.problem["outliers"]) if "outliers" in self.problem else None,
            "read_notes": "\n".join(self.notes) or None,
            "read_warnings": "\n".join(self.warnings) or None,
        }
        if not isinstance(self.source, Recipe):
            m, n = (self.source.vertices if isinstance(self.source, Area) else self.source).shape
            return names | {"m": m, "n": n}
        recipe = self.source
        settings = {"generating_k" if name == "k" else name: value for name, value in recipe.settings.items()}
        return names | {"m": recipe.m, "n": recipe.n, "instance_seed": recipe.seed} | settings


@dataclass(frozen=True, kw_only=True)
class Setup:
    """One value for each key of a spec's [solve] table."""

    question: Question = "solve"
    k: int | None = None
    radius: float | None = None
    objective: Objective = "max"
    gap: float = OPTIMAL_GAP
    time_limit: float | None = None
    node_limit: int | None = None
    seed: int = 0
    method: Method = Strategy.method
    traversal: Traversal = Strategy.traversal
    branching: Branching = Strategy.branching
    ball: BallMethod = Strategy.ball
    epsilon: float = Strategy.epsilon
    memory_limit: int | None = None
    depth_first_at: float = Memory.depth_first_at
    best_first_at: float = Memory.best_first_at
    workers: int = 1
    independent: bool = False
    order: Order = "rising"

    @property
    def swept(self) -> str:
        return swept_by(self.question)

    @property
    def room(self) -> float:
        """A cover holds for runs with more of this, and a bound for those with less."""
        room: float = getattr(self, self.swept)
        return room

    def strategy(self) -> Strategy:
        return Strategy(
            method=self.method,
            traversal=self.traversal,
            branching=self.branching,
            ball=self.ball,
            epsilon=self.epsilon,
        )

    def memory(self) -> Memory:
        return Memory(
            limit=self.memory_limit, depth_first_at=self.depth_first_at, best_first_at=self.best_first_at
        )


def swept_by(question: str) -> str:
    """The setting that changes along a sweep."""
    return "radius" if question == "fewest" else "k"


# Runs that were stored before a key existed had its default. So that stays out of a run's id.
LATER_KEYS = {"order": Setup.order, "metric": "euclidean", "question": "solve", "radius": None}


@dataclass(frozen=True, eq=False)
class Run:
    """`published` has the columns that tell of a value from the literature."""

    instance: Instance
    setup: Setup
    published: Mapping[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        asked = {"k": self.setup.k, "radius": self.setup.radius}
        values = ", ".join(f"{name}={value:.10g}" for name, value in asked.items() if value is not None)
        return f"{self.instance.name} at {values}"

    @cached_property
    def id(self) -> str:
        settings = {
            name: value for name, value in vars(self.setup).items() if (name, value) not in LATER_KEYS.items()
        }
        return digest(settings | {"instance": self.instance.id})
