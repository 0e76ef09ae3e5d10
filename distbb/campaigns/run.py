"""One solve of a campaign, and what identifies it."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from distbb.instances.recipe import Recipe
from distbb.model.arrays import Floats
from distbb.model.options import BallMethod, Branching, Memory, Method, Strategy, Traversal
from distbb.model.result import OPTIMAL_GAP, Objective


def digest(description: Mapping[str, object]) -> str:
    """Stored campaigns are resumed by these hashes, so what goes into one must never change."""
    return hashlib.sha256(json.dumps(description, sort_keys=True).encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Instance:
    """Points, or the way to draw them. Either travels with a task, so workers need no files."""

    id: str
    name: str
    source: Recipe | Floats = field(repr=False)

    def points(self) -> Floats:
        return self.source.draw() if isinstance(self.source, Recipe) else self.source

    @cached_property
    def columns(self) -> dict[str, Any]:
        names = {"instance": self.name, "instance_id": self.id}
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


@dataclass(frozen=True, eq=False)
class Run:
    instance: Instance
    setup: Setup

    @cached_property
    def id(self) -> str:
        return digest(vars(self.setup) | {"instance": self.instance.id})
