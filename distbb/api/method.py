"""Which methods search a problem."""

import logging
from dataclasses import replace

from distbb.methods.sum.method import MOST_BALLS
from distbb.model.errors import InputError
from distbb.model.job import Problem
from distbb.model.options import Strategy

_FEWEST_BALLS_TO_PRICE = 4  # for `sum`; with fewer, the tree is quicker


def choose_methods(problem: Problem, strategy: Strategy) -> tuple[str, ...]:
    if problem.outliers:
        return _methods_with_outliers(problem, strategy)
    if problem.sites is not None:
        return _methods_on_sites(problem, strategy)
    if problem.metric == "great-circle" and _needs_covering_on_globe(problem, strategy):
        return ("cover",)
    if problem.objective == "sum":
        return _methods_for_sum(problem, strategy)
    if strategy.method == "cover":
        # Released programs may pass these, so they are not refused.
        if names := _tree_settings_in(strategy):
            logging.getLogger("distbb").warning(
                "the cover method has no use for the tree's %s", " or ".join(names)
            )
        return ("cover",)
    return ("tree",) if _wants_tree(strategy) else ("tree", "cover")


def public_name(method: str) -> str:
    """To the caller, branch and price is the covering method for `sum`."""
    return "cover" if method == "sum" else method


def _methods_for_sum(problem: Problem, strategy: Strategy) -> tuple[str, ...]:
    if strategy.method == "cover":
        if problem.k > MOST_BALLS:
            raise InputError(
                f"the cover method serves sum up to k = {MOST_BALLS}; use the method auto or tree"
            )
        _refuse_tree_settings(strategy, "not of the cover method")
        return ("sum",)
    can_price = _FEWEST_BALLS_TO_PRICE <= problem.k <= MOST_BALLS
    return ("tree", "sum") if can_price and not _wants_tree(strategy) else ("tree",)


def _wants_tree(strategy: Strategy) -> bool:
    """Whoever changes a setting of the tree means to use the tree."""
    return strategy.method == "tree" or any(
        getattr(strategy, name) != getattr(Strategy, name) for name in ("traversal", "branching", "ball")
    )


def _needs_covering_on_globe(problem: Problem, strategy: Strategy) -> bool:
    """A ball says nothing of a cap wider than a hemisphere, and a fixed centre is no ball's centre."""
    if problem.objective != "max":
        raise InputError(f"with free centres on the globe the objective must be max, not {problem.objective}")
    if len(problem.fixed_centers) and _wants_tree(replace(strategy, traversal=Strategy.traversal)):
        raise InputError("on the globe the tree, with its branching and ball, takes no fixed centres")
    return len(problem.fixed_centers) > 0 or problem.k == 1


def _methods_on_sites(problem: Problem, strategy: Strategy) -> tuple[str, ...]:
    if strategy.method == "tree":
        raise InputError("the tree method serves free centres, not sites; use the method auto")
    _refuse_tree_settings(strategy, "which serves free centres, not sites")
    if problem.objective == "sum" and problem.k > MOST_BALLS:
        raise InputError(f"on sites, the objective sum is served up to k = {MOST_BALLS}")
    return ("sum",) if problem.objective == "sum" else ("cover",)


def _methods_with_outliers(problem: Problem, strategy: Strategy) -> tuple[str, ...]:
    if problem.objective != "max":
        raise InputError(f"to leave points out the objective must be max, not {problem.objective}")
    if strategy.method == "tree":
        raise InputError("the tree method leaves no point out; use the method auto")
    _refuse_tree_settings(strategy, "which leaves no point out")
    return ("cover",)


def _refuse_tree_settings(strategy: Strategy, reason: str) -> None:
    for name in _tree_settings_in(strategy):
        raise InputError(f"{name} is a setting of the tree method, {reason}")


def _tree_settings_in(strategy: Strategy) -> list[str]:
    return [
        name
        for name in ("branching", "ball", "epsilon")
        if getattr(strategy, name) != getattr(Strategy, name)
    ]
