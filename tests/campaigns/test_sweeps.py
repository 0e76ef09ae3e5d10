from dataclasses import replace

import numpy as np
import pytest

from distbb.campaigns.start import Start
from tests.campaigns.samples import POINTS, stored, tiny
from tests.oracles.euclidean import optimum

PLANAR = '[[instances]]\ngenerate = "uniform"\nm = 400\nn = 2\n'


def by_k():
    return {run["k"]: run for run in stored()}


def test_a_sweep_starts_from_the_cover_before(campaign, solves):
    campaign(tiny("k = [4, 2, 3]"))
    runs = by_k()
    assert [runs[k]["start_k"] for k in (2, 3, 4)] == [None, 2, 3]
    assert solves.starts[4].tolist() == runs[3]["centers"]


def test_independent_runs_start_from_nothing(campaign, solves):
    campaign(tiny('k = "2..3"\nindependent = true'))
    assert solves.starts == {2: None, 3: None}


@pytest.mark.parametrize("objective", ["max", "sum"])
@pytest.mark.parametrize("order", ["rising", "falling"])
def test_what_is_taken_over_leaves_every_answer_true(campaign, objective, order):
    settings = f'objective = "{objective}"\norder = "{order}"\nk = '
    campaign(tiny(settings + "[2, 5]"))
    campaign(tiny(settings + '["1..5", 12]'))
    runs = by_k()
    for k in range(1, 6):
        best = optimum(POINTS, k, objective)
        assert runs[k]["value"] == pytest.approx(best, rel=1e-6)
        assert best * (1 - 1e-6) <= runs[k]["lower_bound"] <= best
    assert runs[12]["value"] == 0
    assert runs[3]["start_bound"] == runs[5 if order == "rising" else 4]["lower_bound"]


def test_a_run_that_is_cut_short_still_has_the_bound_of_a_larger_k(campaign, solves):
    spec = '[solve]\nk = [6, 5]\norder = "falling"\nnode_limit = 1\n' + PLANAR
    campaign(spec.replace('order = "falling"', "independent = true"))
    alone = by_k()[5]["lower_bound"]
    real = solves.real
    solves.real = lambda points, k, **options: real(points, k, **options | unlimited(k, options))

    def unlimited(k, options):
        return {"settings": replace(options["settings"], node_limit=None)} if k == 6 else {}

    campaign(spec)
    runs = by_k()
    assert runs[6]["solved"]
    assert runs[5]["lower_bound"] == pytest.approx(runs[6]["lower_bound"], rel=1e-9)
    assert alone < runs[5]["lower_bound"]


def test_the_sum_never_rises_with_k_even_when_cut_short(campaign):
    campaign('[solve]\nk = "2..12"\nobjective = "sum"\nnode_limit = 1\n' + PLANAR)
    values = np.array([run["value"] for run in stored()])
    assert (values[1:] <= values[:-1] * (1 + 1e-9)).all()


def test_the_sample_is_passed_on_also_after_a_stop(campaign, solves):
    for ks in ("[8, 9]", "[8, 9, 10]"):
        campaign(f'[solve]\nk = {ks}\nmethod = "cover"\n' + PLANAR)
    runs = by_k()
    for k in (9, 10):
        assert 0 < len(runs[k - 1]["sample"]) < 400
        assert solves.given[k]["settings"].sample.tolist() == runs[k - 1]["sample"]


def test_the_pair_that_costs_least_is_merged():
    centers, radii = np.array([[0.0], [10.0], [13.0]]), np.array([3.0, 1.0, 0.0])
    start = Start(3, centers, radii, labels=np.array([0, 0, 1, 1, 2]), sample=None)
    assert start.cover(2, "max", True).tolist() == [[0], [11]]
    assert start.cover(2, "sum", True).tolist() == [0, 0, 1, 1, 1]
    assert start.cover(1, "max", True).tolist() == [[5]]
    stray = Start(3, np.array([[0.0], [3.0], [90.0]]), np.array([1.0, 2.0, 0.0]), start.labels, None)
    assert stray.cover(2, "max", True).tolist() == [[2], [90]]
