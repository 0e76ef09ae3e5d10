import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from tests.campaigns.samples import POINTS, stored, tiny
from tests.oracles import metrics
from tests.oracles.euclidean import optimum

SITES = np.random.default_rng(0).random((6, 2))


def distances(sites):
    return np.linalg.norm(POINTS[:, None] - sites, axis=2)


def best_on(matrix, k):
    return min(matrix[:, chosen].min(axis=1).max() for chosen in combinations(range(matrix.shape[1]), k))


@pytest.fixture(autouse=True)
def files(folder):
    np.savetxt("points.csv", POINTS, delimiter=",", header="x,y", comments="")
    np.savetxt("plots.csv", SITES[:, ::-1], delimiter=",", header="y,x", comments="")
    np.save("roads.npy", distances(SITES))


@pytest.mark.parametrize("order", ["rising", "falling"])
def test_free_centres_sites_and_a_matrix_each_get_their_own_true_sweep(campaign, cli, order):
    tables = ["", 'sites = "points"', 'sites = "plots.csv"']
    spec = f'[solve]\nk = "1..4"\norder = "{order}"\n'
    spec += "".join(f'[[instances]]\nfile = "points.csv"\n{table}\n' for table in tables)
    assert campaign(spec + '[[instances]]\nfile = "roads.npy"\nmetric = "precomputed"').code == 0
    matrices = {
        "points.csv on its points": distances(POINTS),
        "points.csv on plots.csv": distances(SITES),
        "roads.npy (precomputed)": distances(SITES),
    }
    runs = stored()
    assert len(runs) == 16
    for run in runs:
        matrix = matrices.get(run["instance"])
        best = optimum(POINTS, run["k"], "max") if matrix is None else best_on(matrix, run["k"])
        assert (run["value"], run["lower_bound"]) == pytest.approx((best, best), rel=1e-6)
        assert matrix is None or matrix[:, run["sites"]].min(axis=1).max() == pytest.approx(best)


def test_the_advice_for_latitudes_leads_to_a_sweep_on_the_globe(campaign):
    Path("places.csv").write_text("lon,lat\n179,0\n-179,0\n0,89\n180,89\n")
    spec = '[[instances]]\nfile = "places.csv"\nsolve.k = [4, 2]\nsolve.order = "falling"\n'
    (advice,) = re.findall(r'metric = "[^"]*"', campaign(spec, "--dry-run").err)
    assert campaign(f'{spec}{advice}\n{spec}{advice}\nunit = "mi"').code == 0
    one_degree = 6371.0088 * np.pi / 180
    values = {run["unit"]: run["value"] for run in stored() if run["k"] == 2}
    assert values == pytest.approx({"km": one_degree, "mi": one_degree / 1.609344})


@pytest.mark.parametrize("order", ["rising", "falling"])
def test_each_number_of_outliers_gets_its_own_true_sweep(campaign, order):
    assert campaign(tiny(f'k = "1..3"\norder = "{order}"', 'outliers = [1, "25%"]')).code == 0
    runs = stored()
    assert len(runs) == 6
    for run in runs:
        kept = combinations(POINTS, {"1": 8, "25%": 7}[run["outliers"]])
        best = min(optimum(np.array(points), run["k"], "max") for points in kept)
        assert (run["value"], run["lower_bound"]) == pytest.approx((best, best), rel=1e-6)


def test_weights_decide_who_is_left_out(campaign):
    Path("towns.csv").write_text("x,y,people\n0,0,5\n2,0,1\n10,0,1\n30,0,9\n")
    spec = '[[instances]]\nfile = "towns.csv"\nsolve.k = 2\nread.weights = "people"\n'
    campaign(spec).assert_refused("weights count only towards outliers")
    campaign(spec + "outliers = 1")
    assert [(run["value"], run["labels"].index(-1)) for run in stored()] == [(pytest.approx(1), 2)]


def test_other_sites_make_other_runs(campaign):
    spec = tiny(instances='sites = "plots.csv"')
    campaign(spec)
    assert "0 of them new" in campaign(spec).out
    np.savetxt("plots.csv", SITES[:4], delimiter=",")
    assert "1 of them new" in campaign(spec).out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (tiny(instances='metric = "precomputed"'), "metric goes with file"),
        ('[[instances]]\nfile = "points.csv"\nsolve.k = 2\nunit = "km"', "great-circle"),
        (tiny(instances="outliers = 9"), "outliers must be less than the 9 points"),
        (tiny(instances='outliers = "some"'), "outliers must be a number"),
        (tiny(instances='sites = "*.csv"'), "matches 2 files"),
        (tiny(instances='sites = "roads.npy"'), "sites"),
        (tiny(instances='fixed_centers = "roads.npy"'), "fixed_centers"),
    ],
)
def test_what_does_not_fit_is_refused_before_anything_runs(campaign, text, cause):
    campaign(text).assert_refused(cause)
    assert not Path("out").exists()


@pytest.mark.parametrize("metric", ["chebyshev", "manhattan", "cosine"])
def test_a_sweep_in_another_metric(campaign, metric):
    spec = (
        f'[solve]\nk = "1..3"\n[[instances]]\nfile = "points.csv"\nsites = "plots.csv"\nmetric = "{metric}"'
    )
    assert campaign(spec).code == 0
    matrix = getattr(metrics, metric)(POINTS, SITES)
    assert {run["k"]: (run["metric"], run["value"], run["lower_bound"]) for run in stored()} == {
        k: (metric, *[pytest.approx(best_on(matrix, k), rel=1e-6)] * 2) for k in (1, 2, 3)
    }
