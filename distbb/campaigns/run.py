"""One solve of a campaign, and what identifies it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from distbb.instances.recipe import Recipe
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Settings
from distbb.model.options import BallMethod, Branching, Memory, Method, Strategy, Traversal
from distbb.model.result import OPTIMAL_GAP, Objective

Order = Literal["rising", "falling"]


def digest(description: Mapping[str, object]) -> str:
    """Stored campaigns are resumed by these hashes, so what goes into one must never change."""
    return hashlib.sha256(json.dumps(description, sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Instance:
    """Points, or the way to draw them. Either travels with a task, so workers need no files.

    `problem` has those arguments of `solve`, such as `metric` and `sites`, that the spec sets.
    """

    id: str
    name: str
    source: Recipe | Floats = field(repr=False)
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    problem: Mapping[str, Any] = field(default_factory=dict, repr=False)

    def points(self) -> Floats:
        return self.source.draw() if isinstance(self.source, Recipe) else self.source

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
            return names | {"m": self.source.shape[0], "n": self.source.shape[1]}
        recipe = self.source
        settings = {"generating_k" if name == "k" else name: value for name, value in recipe.settings.items()}
        return names | {"m": recipe.m, "n": recipe.n, "instance_seed": recipe.seed} | settings


@dataclass(frozen=True, kw_only=True)
class Setup:
    """One value for each key of a spec's [solve] table."""

    k: int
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

    def settings(self, sample: Ints | None) -> Settings:
        return Settings(
            gap=self.gap,
            time_limit=self.time_limit,
            node_limit=self.node_limit,
            seed=self.seed,
            strategy=self.strategy(),
            memory=self.memory(),
            sample=sample,
        )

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


# Runs that were stored before a key existed had its default. So that stays out of a run's id.
LATER_KEYS = {"order": Setup.order, "metric": "euclidean"}


@dataclass(frozen=True, eq=False)
class Run:
    instance: Instance
    setup: Setup

    @cached_property
    def id(self) -> str:
        settings = {
            name: value for name, value in vars(self.setup).items() if (name, value) not in LATER_KEYS.items()
        }
        return digest(settings | {"instance": self.instance.id})
