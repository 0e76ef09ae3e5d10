"""A run's question, put to the solver."""

from collections.abc import Callable
from typing import Any

from distbb.api.fewest import fewest
from distbb.api.most import most
from distbb.api.search import Venue
from distbb.api.solve import solve_knowing
from distbb.campaigns.record import Answer
from distbb.campaigns.run import Run, Setup
from distbb.campaigns.start import Start
from distbb.model.area import Area
from distbb.model.arrays import Floats, Ints
from distbb.model.errors import InputError
from distbb.model.job import Settings
from distbb.model.options import Checkpoint
from distbb.model.result import Progress


def ask(
    run: Run,
    points: Floats | Area,
    *,
    limits: tuple[float | None, int | None],
    workers: int = 1,
    start: Start | None = None,
    lower_bound: float = 0.0,
    checkpoint: Checkpoint | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> tuple[Answer, Ints | None]:
    """Also gives the sample to pass on. An InputError means that distbb refuses this combination."""
    setup, problem = run.setup, run.instance.problem
    options: dict[str, Any] = {"time_limit": limits[0], "seed": setup.seed, "checkpoint": checkpoint}
    options |= {"strategy": setup.strategy(), "memory": setup.memory()}
    cover = _cover(start, run) if start else None
    if setup.question == "solve":
        sample = start.sample if start else None
        result, learned = solve_knowing(
            points,
            _given(setup.k),
            objective=setup.objective,
            settings=Settings(gap=setup.gap, node_limit=limits[1], sample=sample, **options),
            start=cover,
            venue=Venue(workers, address=None),
            progress=progress,
            lower_bound=lower_bound,
            **{"fixed_centers": None, **problem},
        )
        return result, sample if learned is None else learned
    _check_for_radius(setup, "outliers" in problem)
    options |= {"workers": workers, "start": cover, "progress": progress, **problem}
    if setup.question == "fewest":
        return fewest(points, _given(setup.radius), **options), None
    return most(points, _given(setup.k), _given(setup.radius), gap=setup.gap, **options), None


def _cover(start: Start, run: Run) -> Floats | Ints:
    if run.setup.k is None:
        return start.centers
    problem = run.instance.problem
    can_merge = not problem and run.setup.question == "solve"
    return start.cover(run.setup.k, run.setup.objective, can_merge, len(problem.get("fixed_centers", ())))


def _check_for_radius(setup: Setup, has_outliers: bool) -> None:
    if setup.objective != "max":
        raise InputError(
            f"{setup.question} has one radius for all balls, and so no objective {setup.objective}"
        )
    if setup.node_limit is not None:
        raise InputError(f"{setup.question} takes no node_limit; use time_limit")
    if has_outliers and setup.question == "most":
        raise InputError("most finds out what must be left out, and takes no outliers")


def _given(value: Any) -> Any:
    assert value is not None  # the plan sees to it
    return value
