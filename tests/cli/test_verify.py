import math
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import distbb

POINTS = np.array([[0.0, 0], [6, 0], [100, 0], [100, 8]])


@pytest.fixture(scope="module")
def result():
    solved = distbb.solve(POINTS, 2, workers=1)
    balls = {"centers": np.array([[3.0, 0], [100, 4]]), "radii": np.array([3.0, 4])}
    return replace(solved, **balls, labels=np.array([0, 0, 1, 1]), objective=4.0, lower_bound=4.0)


@pytest.mark.parametrize("scale", [1e-300, 1e-12, 1, 1e200])
def test_it_tells_right_from_wrong_at_any_scale(result, scale):
    value = {"objective": 4 * scale, "lower_bound": 4 * scale}
    scaled = replace(result, centers=result.centers * scale, radii=result.radii * scale, **value)
    verification = distbb.verify(POINTS * scale, scaled)
    assert verification.faults == ()
    assert verification.objective == pytest.approx(4 * scale, abs=0)
    assert not distbb.verify(POINTS * scale * (1 + 1e-7), scaled)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"radii": np.array([2.999999, 4])}, "outside their ball: 2"),
        ({"labels": np.array([0, 1, 1, 1])}, "the first is number 2"),
        ({"labels": np.array([0, 0, -1, -1])}, "a label is not"),
        ({"labels": np.array([0, 0, 1, 2])}, "a label is not"),
        ({"labels": np.array([0, 0, 1])}, "labels 3 points"),
        ({"centers": np.zeros((2, 3))}, "3 coordinates"),
        ({"centers": np.full((2, 2), np.nan)}, "not finite"),
        ({"radii": np.array([3.0])}, "one centre for each radius"),
        ({"radii": np.array([9.0, 4])}, "the radii make it 9"),
        ({"objective": 16.0}, "the points make it 4"),
        ({"objective": math.nan}, "the points make it 4"),
        ({"minimized": "sum"}, "the points make it 7"),
        ({"k": 1}, "k is 1"),
        ({"lower_bound": 4.1}, "the lower bound"),
        ({"lower_bound": 3.9}, "the status is optimal"),
    ],
)
def test_each_kind_of_fault_is_named(result, change, fault):
    verification = distbb.verify(POINTS.tolist(), replace(result, **change))
    assert not verification.valid
    assert fault in verification.faults[0]


def test_one_dimension_has_no_negative_distances(result):
    line = replace(result, centers=np.array([[3.0], [100]]))
    assert distbb.verify([[0], [6], [96], [104]], line)
    assert not distbb.verify([[-1], [6], [96], [104]], line)


def test_the_command_says_what_it_checked(cli):
    cli("solve pairs.csv -k 3 --workers 1 -o result.json")
    good = cli("verify pairs.csv result.json")
    assert good.code == 0
    assert "5 (recomputed)" in good.out
    assert "not checked" in good.out

    Path("moved.csv").write_text(Path("pairs.csv").read_text().replace("208", "209"))
    bad = cli("verify moved.csv result.json")
    assert bad.code == 1
    assert "NOT VALID" in bad.out
    assert "number 6" in bad.out
    cli("verify pairs.csv pairs.csv").assert_refused("not a result")


def test_the_command_loads_no_solver(cli):
    cli("solve pairs.csv -k 3 --workers 1 -o result.json")
    script = (
        "import sys; sys.modules['numba'] = None; from distbb.cli import main; "
        "sys.argv[1:] = ['verify', 'pairs.csv', 'result.json']; main()"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.parametrize("header", ["a,b,c\n", ""])
def test_the_command_takes_the_columns_that_the_result_names(cli, header):
    Path("wide.csv").write_text(f"{header}0,50,0\n6,-70,8\n")
    cli("solve wide.csv -k 1 --columns 3,1 -o result.json")
    ran = cli("verify wide.csv result.json")
    assert ran.code == 0
    assert "only the columns that the result names" in ran.err
    assert cli("verify wide.csv result.json --columns 1-3").code == 1


def test_the_result_may_come_through_a_pipe(cli, spawn):
    process = spawn("verify pairs.csv -", stdin=subprocess.PIPE)
    assert "valid: 6 points" in process.communicate(cli("solve pairs.csv -k 3 --workers 1 --json").out)[0]


@pytest.mark.parametrize(
    ("searched", "asked", "fault"),
    [
        ("solve -k 4", "-k 3", "is for k = 4, but the question has k = 3"),
        ("solve -k 3 --outliers 2", "-k 3", "may leave out 2, but the question allows 0"),
        ("solve -k 3 --outliers 2", "--outliers 20%", "may leave out 2, but the question allows 1"),
        ("solve -k 3 --fixed-centers a.csv", "-k 3", "has 1 fixed centres, but the question has 0"),
        ("solve -k 3 --fixed-centers a.csv", "--fixed-centers b.csv", "are not those of the question"),
        ("solve -k 1 --objective sum", "-k 1", "has the objective sum, but the question has max"),
        ("fewest -r 5", "-r 4.999", "has the radius 5, but the question allows 4.999"),
        ("most -k 1 -r 5", "-k 2 -r 5", "is for k = 1"),
    ],
)
def test_a_result_for_another_question_is_rejected(cli, searched, asked, fault):
    Path("a.csv").write_text("1,1\n")
    Path("b.csv").write_text("1,2\n")
    command, question = searched.split(" ", 1)
    cli(f"{command} pairs.csv {question} --workers 1 -o r.json")
    assert "as the result states it" in cli("verify pairs.csv r.json").out
    assert cli(f"verify pairs.csv r.json {question}").code == 0
    ran = cli(f"verify pairs.csv r.json {asked}")
    assert ran.code == 1
    assert fault in ran.out


def test_the_question_may_be_of_a_matrix_or_in_another_unit():
    matrix = [[1, 9, 5], [9, 1, 5]]
    result = distbb.solve(matrix, 2, metric="precomputed", fixed_centers=[1])
    assert distbb.verify(matrix, result, k=2, fixed_centers=[1])
    assert distbb.verify(matrix, result, k=2, fixed_centers=[False, True, False])
    assert not distbb.verify(matrix, result, k=2, fixed_centers=[0])
    places = [(0, 0), (0, 1)]
    result = distbb.fewest(places, 60, metric="great-circle").result
    assert distbb.verify(places, result, radius="35mi")
    assert not distbb.verify(places, result, radius="34mi")


@pytest.mark.parametrize(
    ("fixed", "site"), [((40, 285), (40, -75)), ((0, 180), (0, -180)), ((90, 0), (90, 50))]
)
def test_a_place_is_the_same_however_it_is_spelled(fixed, site):
    places = [site, (10, 10), (11, 11)]
    result = distbb.solve(places, 2, metric="great-circle", sites=places, fixed_centers=[fixed], workers=1)
    assert distbb.verify(places, result, sites=places, k=2, fixed_centers=[site]).faults == ()
    assert not distbb.verify(places, result, sites=[(site[0] - 1e-9, site[1]), *places[1:]])
