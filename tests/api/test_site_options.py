"""Sites and matrices with every other option of the library, and with bad input."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import distbb
from distbb.api.request import checked_problem
from distbb.demand.points import PointDemand
from distbb.geometries.registry import space_of
from distbb.methods.cover.state import SearchState
from distbb.sklearn import BallClustering
from distbb.work.steps import finish
from tests.oracles.sites import assert_proves, between, make_matrix, optimum, solve_matrix

INF = math.inf
POINTS, SITES = np.split(np.random.default_rng(57).random((52, 2)), [40])
MATRIX = between(POINTS, SITES)
BEST = optimum(MATRIX, 4)
FORMS = {"sites": (POINTS, {"sites": SITES}), "matrix": (MATRIX, {"metric": "precomputed"})}

forms = pytest.mark.parametrize(("data", "kind"), FORMS.values(), ids=FORMS)


@pytest.mark.parametrize(
    ("data", "settings", "cause"),
    [
        ([[1, 2], [3, -1]], {}, r"distances\[1, 1\] is -1.0"),
        ([[1, -INF]], {}, r"distances\[0, 1\] is -inf"),
        ([[INF, 2], [math.nan, 1]], {}, r"distances\[1, 0\] is NaN"),
        ([[1, 2], [INF, INF]], {}, "the point in row 1 is reached by no site"),
        ([[1, INF], [INF, 1]], {}, "no k=1 sites reach every point"),
        ([[1, INF], [1, 1]], {"fixed_centers": [1]}, "the fixed ones included"),
        ([1, 2], {}, "a row for each point"),
        ([[], []], {}, "no columns"),
        ([[1, 2]], {"sites": "points"}, "the columns are the sites"),
        ([[1, 2]], {"fixed_centers": [2]}, "has 2, but the sites are the columns 0 to 1"),
        ([[1, 2]], {"fixed_centers": [0.5]}, "has 0.5"),
        ([[1, 2]], {"fixed_centers": [True]}, "must be column numbers"),
        ([[1, 2]], {"start": [[-1]]}, "start has -1"),
        ([[1, 2]], {"strategy": distbb.Strategy(method="tree")}, "free centres"),
        ([[1, 2]], {"strategy": distbb.Strategy(ball="away")}, "ball is a setting of the tree"),
        ([[1, 2]], {"metric": "hamming"}, "metric must be one of"),
        ([[1, 2]], {"metric": "euclidean", "sites": "all"}, 'or "points"'),
        ([[1, 2]], {"metric": "euclidean", "sites": []}, "there are no sites"),
        ([[1, 2]], {"metric": "euclidean", "sites": [[1, 2, 3]]}, "but sites has 3"),
        ([[1, 2]], {"metric": "euclidean", "sites": [[1, INF]]}, r"sites\[0, 1\] is inf"),
    ],
)
def test_bad_input_is_named(data, settings, cause):
    with pytest.raises(distbb.InputError, match=cause):
        distbb.solve(data, 1, **{"metric": "precomputed", "workers": 1} | settings)


def test_progress_never_shows_the_stand_in_for_infinity():
    matrix, seen = make_matrix("holes", 30, 12, seed=0), []
    k = next(k for k in range(1, 13) if optimum(matrix, k) < INF)
    result = solve_matrix(matrix, k, gap=0.99, progress=seen.append)
    assert max(moment.objective for moment in (*seen, *result.history)) < 1
    assert result.stats.initial_upper_bound < 1


@forms
def test_every_kind_of_start_is_taken(data, kind):
    best = distbb.solve(data, 4, workers=1, **kind)
    assert distbb.solve(data, 4, time_limit=0, workers=1, **kind).objective > BEST * 1.01
    for start in (best, best.centers, best.labels, best.sites):
        result = distbb.solve(data, 4, start=start, time_limit=0, workers=1, **kind)
        assert result.objective == pytest.approx(BEST, rel=1e-12)


def test_a_start_off_the_sites_moves_onto_them():
    free = distbb.solve(POINTS, 4, workers=1)
    assert free.objective < BEST and free.sites is None
    assert_proves(POINTS, distbb.solve(POINTS, 4, sites=SITES, start=free, workers=1), BEST, SITES)
    with pytest.raises(distbb.InputError, match="for the metric euclidean"):
        solve_matrix(MATRIX, 4, start=free)


def test_a_fixed_centre_has_a_number_only_if_it_is_a_site():
    result = distbb.solve(POINTS, 4, sites=SITES, fixed_centers=[SITES[7], (0.5, 0.5)], workers=1)
    assert result.sites[:2].tolist() == [7, -1]


@forms
def test_a_checkpoint_resumes_only_its_own_problem(data, kind, tmp_path):
    saving = {"checkpoint": distbb.Checkpoint(tmp_path / "saved"), "workers": 1}
    assert distbb.solve(data, 4, time_limit=0, **saving, **kind).status == "time_limit"
    with pytest.raises(distbb.InputError, match=r"for other sites|for the metric precomputed"):
        distbb.solve(data, 4, **saving)
    with pytest.raises(distbb.InputError, match="cannot resume"):
        distbb.solve(data, 4, sites=data[:9], **saving)
    assert_proves(data, distbb.solve(data, 4, **saving, **kind), BEST, kind.get("sites"))


@forms
def test_a_result_is_stored_and_verified(data, kind, tmp_path):
    result, sites = distbb.solve(data, 4, workers=1, **kind), kind.get("sites")
    distbb.write_result(tmp_path / "result.json", result)
    read = distbb.read_result(tmp_path / "result.json")
    assert (read.metric, read.sites.tolist()) == (result.metric, result.sites.tolist())
    assert_proves(data, read, BEST, sites)
    assert "not the site" in distbb.verify(data, replace(read, sites=read.sites[::-1]), sites=sites).faults[0]
    assert not distbb.verify(data, replace(read, centers=read.centers + 0.5), sites=sites)


def test_verify_sees_free_centres_off_the_sites():
    free = distbb.solve(POINTS, 4, workers=1)
    assert distbb.verify(POINTS, free, sites=SITES).faults == ("the centre of ball 0 is not on a site",)


@forms
def test_the_estimator_chooses_sites(data, kind):
    model = BallClustering(4, **kind).fit(data)
    assert model.objective_ == pytest.approx(BEST)
    assert model.transform(data) == pytest.approx(MATRIX[:, model.sites_])
    assert np.array_equal(model.predict(data), model.labels_)


def test_the_picture_marks_sites_or_names_them():
    result = distbb.solve(POINTS, 4, sites=SITES, workers=1)
    marks = {each.get_label(): each for each in distbb.plot(POINTS, result, sites=SITES).axes[0].collections}
    assert np.array_equal(marks["site"].get_offsets(), SITES)
    result = solve_matrix(MATRIX, 4)
    axes = distbb.plot(MATRIX, result, names=[f"${site}$" for site in range(12)]).axes[0]
    assert {tick.get_text() for tick in axes.get_yticklabels()} == {
        f"${site}$ (centre {ball})" for ball, site in enumerate(result.sites)
    }


def test_many_points_are_their_own_sites():
    """Their matrix would take 80 GB."""
    random = np.random.default_rng(0)
    middles = 10 * random.normal(size=(4, 3))
    groups = random.normal(size=(4, 12_500, 3))
    groups /= np.linalg.norm(groups, axis=2, keepdims=True)
    points = np.vstack([*(middles[:, None] + groups), *(middles[:, None] - groups), middles])
    result = distbb.solve(points, 4, sites="points", workers=1)
    assert_proves(points, result, 1.0, "points")
    assert sorted(result.sites) == list(range(100_000, 100_004))


@forms
def test_a_refuted_radius_lifts_the_bound_to_the_next_distance(data, kind):
    fixed = [0] if "metric" in kind else [(0.5, 0.5)]
    problem = checked_problem(data, 4, "max", fixed, **kind)
    demand = PointDemand(space_of(problem))
    finish(demand.set_up(np.random.default_rng(0)))
    state = SearchState(demand, None)
    distances = np.unique(np.append(MATRIX, demand.to_fixed))
    for below, following in pairwise(distances):
        state.prove((below + following) / 2)
        assert following * (1 - 1e-9) < state.lower_bound <= following


@pytest.mark.ray
@pytest.mark.parametrize("objective", ["max", "sum"])
def test_workers_agree_on_sites_and_their_matrix(objective):
    points = np.random.default_rng(1).random((300, 3))
    matrix, settings = between(points, points), {"k": 15, "objective": objective}
    value = solve_matrix(matrix, **settings).objective
    assert_proves(points, distbb.solve(points, sites="points", workers=2, **settings), value, "points")
    assert_proves(matrix, distbb.solve(matrix, metric="precomputed", workers=2, **settings), value)


def test_many_points_need_few_of_themselves_as_sites():
    line = np.arange(10_010.0)
    found = distbb.fewest(line, 1000.4, sites="points", workers=1)
    assert (found.status, found.k) == ("optimal", 6)
    assert distbb.verify(line, found.result, sites="points")


@pytest.mark.parametrize("objective", ["max", "sum"])
def test_all_the_centres_may_be_fixed(objective):
    result = distbb.solve(POINTS[:9], 2, objective=objective, sites=SITES, fixed_centers=SITES[:2], workers=1)
    assert_proves(POINTS[:9], result, optimum(MATRIX[:9], 2, objective, MATRIX[:9, :2]), SITES)


def _hidden_cover():
    """A matrix in which few pairs have a route, and the 20 sites that were made to reach every point."""
    random = np.random.default_rng(0)
    matrix = np.where(random.random((600, 600)) < 0.05, random.uniform(1, 100, (600, 600)), INF)
    matrix[np.arange(600), np.arange(600) % 20] = 150.0
    return matrix, np.arange(20)


def test_a_checkpoint_spares_the_search_for_a_first_cover(tmp_path, monkeypatch):
    matrix, sites = _hidden_cover()
    options = {"metric": "precomputed", "workers": 1, "checkpoint": distbb.Checkpoint(tmp_path / "c")}
    first = distbb.solve(matrix, 20, start=sites, time_limit=0, **options)
    monkeypatch.setattr("distbb.api.reachable.search", None)
    assert distbb.solve(matrix, 20, time_limit=0, **options).objective == first.objective == 150


def test_the_search_for_a_first_cover_keeps_to_the_node_limit():
    matrix = np.where(np.random.default_rng(0).random((300, 300)) < 0.05, 1.0, INF)
    with pytest.raises(distbb.InputError, match="the nodes ran out"):
        distbb.solve(matrix, 27, metric="precomputed", node_limit=0, workers=1)
