"""The settings of a random instance, checked, and the points that they stand for."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from distbb.instances import thesis
from distbb.instances.balls import Distribution, Layout, draw_inside, equal_balls
from distbb.model import checks
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

Kind = Literal["uniform", "normal", "thesis", "balls"]

MAX_VALUES = 1 << 31

# The settings that each kind takes besides m, n and seed, with their defaults.
DEFAULTS: dict[str, dict[str, Any]] = {
    "uniform": {},
    "normal": {},
    "thesis": {"k": 2, "radius_type": 1, "cluster_type": 1, "distribution": "uniform"},
    "balls": {"k": 2, "overlap": 0.5, "distribution": "uniform"},
}


@dataclass(frozen=True)
class Recipe:
    """Made by `recipe`. `settings` holds everything that the kind takes."""

    kind: str
    m: int
    n: int
    seed: int
    settings: dict[str, Any]

    def draw(self) -> Floats:
        rng = np.random.default_rng(self.seed)
        try:
            if self.kind == "uniform":
                return rng.random((self.m, self.n))
            if self.kind == "normal":
                return rng.standard_normal((self.m, self.n))
            return draw_inside(self._layout(), self.m, self.settings["distribution"], rng)
        except MemoryError:
            raise InputError(f"{self.m} points in {self.n} dimensions do not fit in memory") from None

    def cell(self) -> thesis.Cell:
        given = self.settings
        return thesis.Cell(given["k"], given["radius_type"], given["cluster_type"], self.n, self.m)

    def _layout(self) -> Layout:
        if self.kind == "thesis":
            return thesis.layout(self.cell())
        return equal_balls(self.settings["k"], self.n, self.settings["overlap"])


def recipe(kind: str, *, m: int, n: int, seed: int, **settings: Any) -> Recipe:
    """Checks the settings without drawing a point. One that is None takes its default."""
    checks.one_of("kind", kind, get_args(Kind))
    m, n = checks.whole_number("m", m, 1), checks.whole_number("n", n, 1)
    if m * n > MAX_VALUES:
        raise InputError(f"m times n must be at most {MAX_VALUES:,}, not {m * n:,}")
    given = {name: _checked(kind, name, value) for name, value in settings.items() if value is not None}
    made = Recipe(kind, m, n, checks.whole_number("seed", seed, 0), DEFAULTS[kind] | given)
    if made.settings.get("k", 1) > m:
        raise InputError(f"m must be at least the number of generating balls, {made.settings['k']}, not {m}")
    if kind == "thesis":
        thesis.check(made.cell())
    return made


def generate(
    kind: Kind,
    *,
    m: int,
    n: int,
    k: int | None = None,
    radius_type: int | None = None,
    cluster_type: int | None = None,
    overlap: float | None = None,
    distribution: Distribution | None = None,
    seed: int = 0,
) -> Floats:
    """Draws `m` points in `n` dimensions, in random order. The same arguments give the same points.

    - "uniform": in the unit cube.
    - "normal": standard normal.
    - "thesis": inside the thesis's `k` = 2 (the default) or 3 balls, of `radius_type` 1 to 10 and
      with the shares of `cluster_type` (both 1 by default).
    - "balls": inside `k` equal balls whose neighbouring centres are 1 apart. `overlap` is their
      diameter (0.5 by default), so they touch at 1 and overlap above it.

    Inside a ball, `distribution` is "uniform" (the default) or "pseudo-normal": any direction, at a
    half-normal distance from the centre, with the ball's radius at three standard deviations.
    """
    shape = {"k": k, "radius_type": radius_type, "cluster_type": cluster_type, "overlap": overlap}
    return recipe(kind, m=m, n=n, seed=seed, distribution=distribution, **shape).draw()


def _checked(kind: str, name: str, value: object) -> object:
    if name not in DEFAULTS[kind]:
        takers = " or ".join(repr(other) for other, names in DEFAULTS.items() if name in names)
        raise InputError(f"{name} is a setting of the kind {takers}, not of {kind!r}")
    if name == "distribution":
        checks.one_of(name, value, get_args(Distribution))
        return value
    return checks.number(name, value) if name == "overlap" else checks.whole_number(name, value, 1)
