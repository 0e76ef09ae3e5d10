import io
import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import distbb
from distbb.files import read_result

DEFAULTS = ["", "", "", ""]  # objective, traversal, ball method, tolerance


@pytest.fixture
def menu(cli, monkeypatch):
    def answer(*answers):
        monkeypatch.setattr(sys, "stdin", io.StringIO("".join(f"{line}\n" for line in answers)))
        return cli("menu")

    return answer


def commands_in(ran):
    return [line.strip() for line in ran.out.splitlines() if "distbb solve" in line]


@pytest.mark.parametrize(
    "points",
    [
        ["typed", "0 0", "6, 8", "-50 1e1", "(-50, 11.5)", ""],
        ["random", "12", "3", "7"],
        ["file", "-it's $(a) [b];.csv"],
    ],
    ids=lambda answers: answers[0],
)
def test_the_printed_command_gives_the_same_result(menu, points):
    shutil.copy("pairs.csv", "-it's $(a) [b];.csv")
    ran = menu(*points, "2", "sum", "best", "", "1e-7", "save", "", "quit")
    (command,) = commands_in(ran)
    script = f'distbb() {{ {shlex.quote(sys.executable)} -m distbb "$@"; }}; {command} --json'
    again = json.loads(subprocess.check_output(["sh", "-c", script]))
    saved = read_result("result.json")
    assert ran.code == 0
    assert command.endswith("-k 2 --objective sum --traversal best --gap 1e-07")
    assert (again["objective"], again["labels"]) == (saved.objective, saved.labels.tolist())


def test_a_bad_answer_is_asked_for_again(menu):
    points = ["nine", "1", "", "a b", "0 nan", "0 0", "1 2 3", "1,5 2,5", "6 8", ""]
    ran = menu(*points, "0", "1.5", "1", "mean", "", "7", "", "", "2", "", "quit")
    assert ran.code == 0
    assert ran.err.count("error: ") == 11
    assert "largest radius  5\n" in ran.out


def test_starting_over(menu):
    problem = ["file", "gone.csv", "pairs.csv"]
    ran = menu(*problem, "3", *DEFAULTS, "start over", *problem, "6", *DEFAULTS)
    assert ran.code == 0
    assert commands_in(ran) == ["distbb solve pairs.csv -k 3", "distbb solve pairs.csv -k 6"]


def test_an_inexact_ball_method_asks_for_its_accuracy(menu):
    ran = menu("file", "pairs.csv", "6", "", "", "away", "0.01", "")
    assert commands_in(ran) == ["distbb solve pairs.csv -k 6 --ball away --epsilon 0.01"]


def test_saving_spares_the_input_and_asks_before_replacing(menu):
    before = Path("pairs.csv").read_text()
    Path("old.json").write_text("precious")
    menu("file", "pairs.csv", "3", *DEFAULTS, "save", "pairs.csv", "old.json", "no", "quit")
    assert (Path("pairs.csv").read_text(), Path("old.json").read_text()) == (before, "precious")


def test_ctrl_c_offers_to_save_and_then_leaves(menu, monkeypatch):
    solve = distbb.solve

    def interrupt(*args, **settings):
        raise distbb.Interrupted(solve(*args, **settings))

    monkeypatch.setattr(distbb, "solve", interrupt)
    assert menu("file", "pairs.csv", "3", *DEFAULTS, "save", "", "quit").code == 130
    assert read_result("result.json").objective == pytest.approx(5)


def test_input_that_ends_early(menu):
    ran = menu("random")
    assert (ran.code, ran.err) == (2, "error: the input ended before the questions did\n")


def test_input_that_is_closed(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", None)
    cli("menu").assert_refused("closed")
