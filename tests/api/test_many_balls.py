"""What serves many points and many balls, forced onto problems whose optimum is known or can be proven."""

import numpy as np
import pytest

import distbb
from distbb.api.request import checked_problem, searchable
from distbb.demand import points as point_demand
from distbb.demand.choice import demand_of
from distbb.demand.first_cover import Keeper
from distbb.geometries.registry import units_of
from distbb.methods.cover.relaxed_ascent import relaxed_bounds
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.methods.euclidean.penalty_descent import PenaltyDescent
from distbb.spaces.sites import vectors
from distbb.work.steps import finish, for_a_while

COVER = {"strategy": distbb.Strategy(method="cover"), "workers": 1}
CASES = {
    "plane": (2, {}),
    "space": (3, {}),
    "fixed": (2, {"fixed_centers": [[0.2, 0.2], [0.9, 0.5]]}),
    "sites": (2, {"sites": "points"}),
    "vectors": (8, {"sites": "points"}),
    "vectors and sites": (8, {"sites": np.random.default_rng(5).random((150, 8))}),
    "vectors with a fixed centre": (8, {"sites": "points", "fixed_centers": [[0.5] * 8]}),
    "cosine": (4, {"metric": "cosine"}),
    "cubes": (2, {"metric": "chebyshev"}),
    "globe": (2, {"metric": "great-circle"}),
}


def take_as_large(monkeypatch):
    monkeypatch.setattr(point_demand, "_MANY_BALLS", 1)
    monkeypatch.setattr(point_demand, "_MANY_PAIRS", 1)
    monkeypatch.setattr(point_demand, "_MANY_COORDINATES", 1)
    monkeypatch.setattr(vectors, "_MANY_PAIRS", 1)


class Host(Keeper):
    def cutoff(self):
        return self.best.value


def begun(points, k, fixed_centers=None, **options):
    given = checked_problem(points, k, "max", fixed_centers, **options)
    demand = demand_of(searchable(units_of(given)))
    finish(demand.set_up(np.random.default_rng(0)))
    cover, bound = demand.first_cover(None, 0, lambda: True)
    return SearchState(demand, Host(cover), bound)


@pytest.mark.parametrize("name", CASES)
def test_the_optimum_is_the_same_and_the_relaxed_bounds_come_near_it(name, monkeypatch):
    n, options = CASES[name]
    points = np.random.default_rng(n).random((130, n))
    optimum = distbb.solve(points, 14, **options, **COVER).objective
    take_as_large(monkeypatch)
    result = distbb.solve(points, 14, **options, **COVER)
    assert result.status == "optimal" and result.objective == pytest.approx(optimum, rel=1e-8)
    assert distbb.verify(points, result, **{key: options[key] for key in options.keys() & {"sites"}})
    if "metric" not in options:
        state = begun(points, 14, **options)
        assert sum(relaxed_bounds(state, Sample(state))) > 0
        assert 0.9 * optimum < state.lower_bound <= optimum


@pytest.mark.parametrize(("n", "fixed"), [(2, None), (2, [[0.5, 0.5], [0.1, 0.1]]), (3, None)])
def test_moving_all_centres_at_once_beats_furthest_first_clearly(n, fixed):
    state = begun(np.random.default_rng(0).random((12_000, n)), 200, fixed)
    first, random = 2 * state.lower_bound, np.random.default_rng(0)
    descent = PenaltyDescent(state.demand, state.demand.space.embedding, state.host, random)
    finish(for_a_while(descent.steps, 0.25))
    assert state.host.best.value < 0.85 * first
    assert state.host.best.centers[: len(fixed or [])].tolist() == (fixed or [])


@pytest.mark.parametrize("options", [{}, {"sites": "points"}, {"metric": "chebyshev"}, {"objective": "sum"}])
@pytest.mark.parametrize("n", [2, 30])
def test_with_no_time_every_ball_is_placed_and_the_bound_says_something(n, options):
    points = np.random.default_rng(0).random((20_000, n))
    if options == {"objective": "sum"}:
        assert distbb.solve(points, 600, time_limit=0, **options).lower_bound > 0
    else:
        result = distbb.solve(points, 600, time_limit=0, **options)
        assert len(result.radii) == 600 and result.lower_bound > result.objective / 8


def test_with_no_time_every_ball_is_placed_among_outliers_too():
    result = distbb.solve(np.random.default_rng(0).random((20_000, 2)), 600, outliers=50, time_limit=0)
    assert len(result.radii) == 600 and result.objective < 0.1


def test_separate_groups_in_many_dimensions_need_only_the_widest_rim():
    points = distbb.generate("balls", m=6000, n=500, k=12)
    assert distbb.solve(points, 12, node_limit=14, workers=1).status == "optimal"
