"""Outliers and weights as users meet them: arguments, files, commands, pictures and the estimator."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import distbb
from distbb.sklearn import BallClustering
from tests.cli.conftest import cli, folder  # noqa: F401 (fixtures)
from tests.stored import STORED

POINTS = [[0, 0], [2, 0], [50, 0], [50, 4], [900, 900]]
TOWNS = "east,people,north\n0,10,0\n2,10,0\n50,5,0\n50,30,4\n900,1,900\n"
ROADS = "point,site,distance,weight\na,S,1,5\na,T,9,5\nb,S,8,7\nb,T,2,7\nc,S,3,1\nc,T,inf,1\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"outliers": -1}, "at least 0"),
        ({"outliers": "100%"}, "under 100%"),
        ({"outliers": 1.5}, "whole number"),
        ({"outliers": 5}, "less than the 5 points"),
        ({"weights": [1] * 5}, "only towards outliers"),
        ({"outliers": 1, "weights": [1, 1]}, "each of the 5 points"),
        ({"outliers": 1, "weights": [1, 1, -2, 1, 1]}, r"weights\[2\] is -2"),
        ({"outliers": 1, "weights": [1, None, 1, 1, 1]}, r"weights\[1\] is missing"),
        ({"outliers": 1, "weights": [0] * 5}, "every weight is 0"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(distbb.InputError, match=cause):
        distbb.solve(POINTS, 2, **arguments)


def test_shares_and_fractions_lose_nothing_to_rounding():
    assert distbb.solve(np.arange(100), 1, outliers=0.29, workers=1).left_out == 29
    light = [
        distbb.solve([0, 5, 9, 9], 1, outliers=outliers, weights=[0.1, 0.2, 0.45, 10], workers=1)
        for outliers in ("weight=0.3", "weight=0.29", 0.3)
    ]
    assert [each.outliers for each in light] == pytest.approx([0.3, 0.29, 3.225])
    assert [each.objective for each in light] == [0, 2, 0]
    with pytest.raises(distbb.InputError, match="there are no weights"):
        distbb.solve([0, 5, 9], 1, outliers="weight=1")


def test_repeated_points_count_each_time():
    assert distbb.solve([0, 0, 0, 10, 10], 1, outliers=1, workers=1).objective == 5


def test_a_point_that_no_site_reaches_may_be_left_out():
    matrix = [[1, np.inf], [np.inf, 2], [np.inf, np.inf]]
    assert distbb.solve(matrix, 2, metric="precomputed", outliers=1, workers=1).objective == 2
    assert distbb.fewest(matrix, 1, metric="precomputed", outliers=2, workers=1).k == 1
    assert distbb.most(matrix, 2, 5, metric="precomputed", workers=1).covered == 2
    with pytest.raises(distbb.InputError, match="beyond the radius"):
        distbb.fewest(matrix, 1, metric="precomputed", outliers=1, workers=1)


def test_verify_finds_too_much_left_out():
    result = distbb.solve(POINTS, 2, outliers=1, start=[0, 0, 1, 1, -1], workers=1)
    assert distbb.verify(POINTS, result)
    forged = replace(result, labels=np.array([-1, -1, *result.labels[2:]]))
    assert "the points left out weigh 3, but only 1 may" in distbb.verify(POINTS, forged).faults


def test_most_on_a_limit_has_a_true_bound():
    points = distbb.generate("uniform", m=60, n=2)
    hurried, best = (distbb.most(points, 4, 0.3, time_limit=limit, workers=1) for limit in (0, None))
    assert (hurried.status, best.status) == ("time_limit", "optimal")
    assert hurried.covered <= best.covered <= hurried.upper_bound


def test_a_search_goes_on_from_its_stored_nodes(few_cuts):
    points, saving = distbb.generate("uniform", m=250, n=2), distbb.Checkpoint("run.arrow")
    whole = distbb.solve(points, 20, outliers=15, workers=1)
    parts = [
        distbb.solve(points, 20, outliers=15, workers=1, checkpoint=saving, node_limit=n) for n in (3, None)
    ]
    assert [part.status for part in parts] == ["node_limit", "optimal"]
    assert parts[1].objective == pytest.approx(whole.objective, rel=1e-6)
    with pytest.raises(distbb.InputError, match="saved for outliers=15"):
        distbb.solve(points, 20, outliers=7, checkpoint=saving)


def test_the_commands(cli):  # noqa: F811
    Path("towns.csv").write_text(TOWNS)
    ran = cli(
        "solve towns.csv -k 2 --outliers 2% --weights people --workers 1 -o r.json -o r.csv --plot r.png"
    )
    assert ran.code == 0 and "1 of 5 (20%)" in ran.out and "1 of 56" in ran.out
    assert [row["cluster"] for row in csv.DictReader(Path("r.csv").read_text().splitlines())][4] == "-1"
    assert distbb.read_result("r.json").labels[4] == -1
    assert "1 left out as allowed" in cli("verify towns.csv r.json --weights people").out
    cli("verify towns.csv r.json").assert_refused("weights are needed")
    assert cli("fewest towns.csv -r 2 --outliers 21 --weights 2 --workers 1 --json").json["fewest"]["k"] == 1
    assert "35 of 56" in cli("most towns.csv -k 1 -r 2 --weights people --workers 1").out
    Path("towns.csv").write_text(TOWNS.replace(",30,", ",-3,"))
    cli("most towns.csv -k 1 -r 2 --weights people").assert_refused("line 5")


@pytest.mark.parametrize("text", [ROADS, "name,S,weight,T\na,1,5,9\nb,8,7,2\nc,3,1,inf\n"])
def test_weights_beside_distances(cli, text):  # noqa: F811
    Path("roads.csv").write_text(text)
    ran = cli(
        "most roads.csv -k 1 -r 3 --metric precomputed --weights weight -o r.json -o r.csv --plot r.png"
    )
    assert ran.code == 0 and json.loads(Path("r.json").read_text())["most"]["covered"] == 7
    assert [row["site"] for row in csv.DictReader(Path("r.csv").read_text().splitlines())] == ["", "T", ""]


def test_weights_in_an_array(cli):  # noqa: F811
    np.save("towns.npy", np.column_stack([POINTS, [10, 10, 5, 30, 1]]))
    assert cli("most towns.npy -k 1 -r 2 --weights 3 --workers 1 --json").json["most"]["covered"] == 35


def test_the_estimator():
    model = BallClustering(2, outliers=1).fit(POINTS)
    assert model.labels_[4] == -1 and model.objective_ == pytest.approx(2)
    assert model.predict(POINTS).tolist() == model.labels_.tolist()


def test_a_stored_result_still_opens():
    result = distbb.read_result(STORED / "result-v3.json")
    assert (result.outliers, result.left_out, result.total_weight, result.labels[4]) == (1, 1, 56, -1)
    assert distbb.verify(POINTS, result, weights=[10, 10, 5, 30, 1])
