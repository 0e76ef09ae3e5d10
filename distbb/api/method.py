"""Which of the methods that are sound for a problem search it."""

import logging
from dataclasses import replace

from distbb.geometries.registry import METRICS
from distbb.model.errors import InputError
from distbb.model.job import Problem
from distbb.model.options import Strategy

_FEWEST_BALLS_TO_PRICE = 4  # for `sum`; with fewer, the tree is quicker


def choose_methods(problem: Problem, strategy: Strategy) -> tuple[str, ...]:
    if problem.outliers and problem.objective != "max":
        raise InputError(f"to leave points out the objective must be max, not {problem.objective}")
    sound, settings = METRICS[problem.metric].methods(problem), _tree_settings_in(strategy)
    *_, covering = sound
    if problem.outliers or problem.area or "tree" not in sound:
        if (settings or strategy.method == "tree") and (reason := _why_no_tree(problem)):
            setting = f"{settings[0]} is a setting of the tree method, which" if settings else ""
            raise InputError(f"{setting or 'the tree method'} {reason}; use the method auto")
        return (covering,)
    if strategy.method == "cover":
        if settings and covering == "sum":
            raise InputError(f"{settings[0]} is a setting of the tree method, not of the cover method")
        if settings:  # released programs may pass these, so they are not refused
            names = " or ".join(settings)
            logging.getLogger("distbb").warning("the cover method has no use for the tree's %s", names)
        return (covering,)
    # Whoever changes how the tree is searched means to use the tree.
    is_steered = strategy.traversal != Strategy.traversal or bool(set(settings) - {"epsilon"})
    can_price = covering == "cover" or problem.k >= _FEWEST_BALLS_TO_PRICE
    return sound if can_price and not is_steered and strategy.method != "tree" else ("tree",)


def public_name(method: str) -> str:
    """To the caller, branch and price is the covering method for `sum`."""
    return "cover" if method == "sum" else method


def _why_no_tree(problem: Problem) -> str | None:
    """None for one free ball where the tree would serve two, as no method searches then."""
    if problem.outliers:
        return "leaves no point out"
    if problem.area:
        return "serves points, not an area"
    if problem.sites is not None:
        return "serves free centres, not sites"
    if "tree" not in METRICS[problem.metric].methods(replace(problem, k=2, fixed_centers=problem.points[:0])):
        return f"does not serve the metric {problem.metric}"
    return f"takes no fixed centres with the metric {problem.metric}" if len(problem.fixed_centers) else None


def _tree_settings_in(strategy: Strategy) -> list[str]:
    names = ("branching", "ball", "epsilon")
    return [name for name in names if getattr(strategy, name) != getattr(Strategy, name)]
