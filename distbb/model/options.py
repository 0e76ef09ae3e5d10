"""The option groups of `solve`. Each checks itself when it is made."""

import os
from dataclasses import dataclass
from typing import ClassVar, Literal, get_args

from distbb.model import checks
from distbb.model.errors import InputError

Method = Literal["auto", "tree", "cover"]
Traversal = Literal["dive", "best", "depth", "breadth", "random", "hybrid"]
Branching = Literal["product", "furthest"]
BallMethod = Literal["active-set", "frank-wolfe", "frank-wolfe-elim", "away", "away-elim"]
PathLike = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Strategy:
    """How to search. The answer is true with any of these; the defaults are the fastest.

    `epsilon` is the relative accuracy of every `ball` method but the exact "active-set".
    """

    method: Method = "auto"
    traversal: Traversal = "dive"
    branching: Branching = "product"
    ball: BallMethod = "active-set"
    epsilon: float = 1e-3

    def __post_init__(self) -> None:
        checks.one_of("method", self.method, get_args(Method))
        checks.one_of("traversal", self.traversal, get_args(Traversal))
        checks.one_of("branching", self.branching, get_args(Branching))
        checks.one_of("ball", self.ball, get_args(BallMethod))
        checks.number("epsilon", self.epsilon, least=1e-9, below=1.0)


@dataclass(frozen=True, kw_only=True)
class Memory:
    """How much the open nodes may take, in bytes or as "2G", and where the rest of them go.

    The hybrid traversal turns depth-first at the share `depth_first_at` of the limit, and back to
    best-first at `best_first_at`.
    """

    limit: int | str | None = None
    spill_dir: PathLike | None = None
    depth_first_at: float = 0.7
    best_first_at: float = 0.5

    def __post_init__(self) -> None:
        if self.limit is not None:
            checks.size_in_bytes("the memory limit", self.limit)
        checks.number("depth_first_at", self.depth_first_at)
        checks.number("best_first_at", self.best_first_at)
        if not self.best_first_at < self.depth_first_at <= 1:
            raise InputError(
                "the hybrid shares must keep best_first_at < depth_first_at <= 1, "
                f"not {self.best_first_at:g} and {self.depth_first_at:g}"
            )


@dataclass(frozen=True)
class Checkpoint:
    """Save the search to `path` every `interval` seconds and when it ends; go on from it if it exists."""

    path: PathLike
    interval: float = 60.0
    earliest: ClassVar[float] = 0.0  # a search that is proven within so many seconds starts no file

    def __post_init__(self) -> None:
        checks.number("the checkpoint interval", self.interval)

    def wait_after(self, seconds: float) -> float:
        """From a save at this time to the next."""
        return self.interval
