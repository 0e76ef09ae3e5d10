"""Which methods search a problem."""

from distbb.model.errors import InputError
from distbb.model.job import Problem
from distbb.model.options import Strategy

# Measured with benchmarks/campaigns/planar-methods.toml. Below either, the tree is as quick or quicker.
_FEWEST_BALLS_TO_COVER = 8
_FEWEST_POINTS_TO_COVER = 50


def choose_methods(problem: Problem, strategy: Strategy) -> tuple[str, ...]:
    if strategy.method == "cover":
        if reason := _reason_against_covering(problem):
            raise InputError(f"the cover method {reason}; use the method auto or tree")
        return ("cover",)
    is_large = (
        problem.k - len(problem.fixed_centers) >= _FEWEST_BALLS_TO_COVER
        and len(problem.points) >= _FEWEST_POINTS_TO_COVER
    )
    # Whoever changes a setting of the tree means to use the tree.
    wants_tree = strategy.method == "tree" or any(
        getattr(strategy, name) != getattr(Strategy, name) for name in ("traversal", "branching", "ball")
    )
    return ("cover" if is_large and not wants_tree and not _reason_against_covering(problem) else "tree",)


def _reason_against_covering(problem: Problem) -> str | None:
    from distbb.spaces.plane.projection import plane_of

    if problem.objective != "max":
        return f"serves the objective max alone, not {problem.objective}"
    if plane_of(problem) is None:
        n = problem.points.shape[1]
        return f"serves planar data, and these points in {n} dimensions do not lie in one plane"
    return None
