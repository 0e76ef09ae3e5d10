"""Specs that ask `fewest` and `most`, fixed centres, and combinations that are refused."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from distbb.campaigns import execute
from tests.campaigns.samples import POINTS, stored, tiny

DISTANCES = np.linalg.norm(POINTS[:, None] - POINTS, axis=2)
RADII = [0.1, 0.3, 0.5]
PLANAR = '[[instances]]\ngenerate = "uniform"\nm = 80\nn = 2\nsites = "points"\n'


def covers(k, fixed):
    """Each point's distance, for every choice of k sites that has the fixed ones."""
    return [DISTANCES[:, each].min(axis=1) for each in combinations(range(9), k) if set(fixed) <= set(each)]


@pytest.mark.parametrize(("order", "fixed"), [("rising", []), ("falling", [4]), ("rising", [4])])
def test_one_spec_asks_all_three_questions(campaign, cli, order, fixed):
    np.savetxt("depots.csv", POINTS[[4]], delimiter=",")
    solve = f'question = ["solve", "fewest", "most"]\nk = "1..3"\nradius = {RADII}\norder = "{order}"'
    ran = campaign(tiny(solve, 'sites = "points"\n' + 'fixed_centers = "depots.csv"' * len(fixed)))
    assert "15 of 15 runs done, 15 solved" in ran.out
    for run in stored():
        k, radius = run["k"], run["radius"]
        if run["question"] == "fewest":
            best = next(k for k in range(1, 10) if any(each.max() <= radius for each in covers(k, fixed)))
            assert (k, run["value"], run["lower_bound"], len(run["centers"])) == (None, best, best, best)
        elif run["question"] == "most":
            best = max((each <= radius).sum() for each in covers(k, fixed))
            assert (run["value"], run["upper_bound"], run["total_weight"]) == (best, best, 9)
        else:
            assert run["value"] == pytest.approx(min(each.max() for each in covers(k, fixed)))
    if order == "falling":
        assert cli("campaign report out --table").out.count("optimal") == 15


@pytest.mark.parametrize("has_checkpoint", [False, True])
@pytest.mark.parametrize("asked", ['question = "fewest"', 'question = "most"\nk = 9'])
def test_fewest_and_most_take_more_time(campaign, monkeypatch, asked, has_checkpoint):
    monkeypatch.setattr(execute._GrowingCheckpoint, "earliest", 0.0 if has_checkpoint else 1e6)
    spec = f"[solve]\n{asked}\nradius = 0.15\ntime_limit = [1e-6, 200]\n{PLANAR}"
    assert "1 solved, 1 hit a limit" in campaign(spec).out
    assert "2 solved" in campaign(spec, "--more-time 200").out
    longer, at_once = stored()
    assert longer["value"] == at_once["value"]
    assert longer["sittings"][1]["from_checkpoint"] == has_checkpoint


def test_most_takes_weights_a_gap_and_a_radius_with_its_unit(campaign):
    Path("towns.csv").write_text("lat,lon,people\n0,0,5\n0,1,1\n0,10,4\n")
    spec = '[[instances]]\nfile = "towns.csv"\nmetric = "great-circle"\nread.weights = "people"\n'
    campaign(spec + 'solve = {question = "most", k = 1, radius = [50, "50mi"], gap = 0.01}')
    assert [(round(run["radius"]), run["value"], run["gap"]) for run in stored()] == [
        (50, 5, 0.01),
        (80, 6, 0.01),
    ]


def test_fixed_centres_of_a_matrix_go_by_name(campaign):
    Path("roads.csv").write_text("town,north,south,west\na,1,9,4\nb,9,1,5\n")
    Path("open.txt").write_text("west\n")
    spec = (
        '[[instances]]\nfile = "roads.csv"\nmetric = "precomputed"\nfixed_centers = "open.txt"\nsolve.k = 2'
    )
    campaign(spec)
    assert [(run["value"], run["sites"]) for run in stored()] == [(4, [2, 1])]


def test_a_refused_combination_is_skipped_with_its_reason_and_stops_nothing(campaign, cli):
    variants = '[[variants]]\nmethod = ["tree", "cover"]\n'
    variants += '[[variants]]\nquestion = "most"\nradius = 1\nnode_limit = 5'
    spec = tiny("k = [2, 3]", 'sites = "points"') + variants
    ran = campaign(spec)
    assert (ran.code, ran.out) == (0, "6 of 6 runs done, 2 solved, 4 skipped; 6 of them new in out/runs\n")
    assert ran.err.count("was skipped") == 2
    reasons = [run["error"] for run in stored() if run["status"] == "skipped"]
    assert "tree method" in reasons[0] and "most takes no node_limit" in reasons[-1]
    assert "0 of them new" in campaign(spec, "--more-time 1").out
    assert cli("campaign report out").code == 0
    assert "most takes no node_limit" in Path("out/report.html").read_text()
    campaign(tiny("k = 2", 'sites = "points"').replace("k = 2", 'k = 2\nmethod = "tree"'), "--output none")
    assert cli("campaign report none --table").out == "No run has found a cover.\n"
