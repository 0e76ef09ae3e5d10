import io
import logging
import sys
from pathlib import Path

import pytest

import distbb
from distbb import Checkpoint, Memory, Strategy

SOLVE = "solve pairs.csv --workers 1"


def test_the_summary_has_the_optimum_and_the_balls(cli):
    ran = cli(f"{SOLVE} -k 3")
    lines = [line.split() for line in ran.out.splitlines()]
    assert ran.code == 0
    assert lines[0][:2] == ["status", "optimal"]
    assert lines[1] == ["largest", "radius", "5"]
    assert "gap" not in ran.out
    assert lines[-4] == ["ball", "points", "radius", "x", "y"]
    assert sorted(line[1:] for line in lines[-3:]) == [
        ["2", "3", "3", "0"],
        ["2", "4", "100", "4"],
        ["2", "5", "3", "204"],
    ]


def test_json_is_all_that_is_printed(cli):
    result = cli(f"{SOLVE} -k 3 --objective sum --json").json
    assert (result["status"], result["columns"]) == ("optimal", ["x", "y"])
    assert result["objective"] == pytest.approx(12)


def test_a_limit_shows_the_gap_and_claims_no_proof(cli, endless):
    ran = cli(f"{endless} --node-limit 10")
    assert ran.code == 0
    assert "node_limit" in ran.out
    assert "not proven" in ran.out
    assert "\ngap " in ran.out
    assert "25 more coordinates" in ran.out


def test_every_flag_reaches_the_library(cli, monkeypatch):
    result, given = distbb.solve([[0, 0], [1, 1]], 1), {}
    monkeypatch.setattr(distbb, "solve", lambda points, k, **settings: given.update(settings) or result)
    cli(
        "solve pairs.csv -k 2 --objective sum --gap 0.1 --time-limit 7 --node-limit 8 --workers 3 --seed 4 "
        "--traversal hybrid --memory-limit 2M --spill-dir . --depth-first-at 0.9 --best-first-at 0.2 "
        "--checkpoint run.arrow --checkpoint-interval 5 --address 127.0.0.1:1 --method tree --ball away "
        "--epsilon 0.01 --branching furthest --outliers 5%"
    )
    assert callable(given.pop("progress"))
    assert given == {
        "objective": "sum",
        "gap": 0.1,
        "time_limit": 7,
        "node_limit": 8,
        "workers": 3,
        "seed": 4,
        "metric": "euclidean",
        "unit": None,
        "sites": None,
        "fixed_centers": None,
        "outliers": "5%",
        "weights": None,
        "strategy": Strategy(
            method="tree", traversal="hybrid", branching="furthest", ball="away", epsilon=0.01
        ),
        "memory": Memory(limit="2M", spill_dir=".", depth_first_at=0.9, best_first_at=0.2),
        "checkpoint": Checkpoint("run.arrow", 5),
        "address": "127.0.0.1:1",
    }


def test_reader_flags(cli):
    Path("odd.txt").write_bytes("1 2 3\nя|ю|э\n9|0,0|0,0\n9|3,0|4,0\n".encode("cp1251"))
    flags = "--skip-lines 1 --delimiter | --decimal comma --encoding cp1251 --header --columns 2-3"
    result = cli(f"solve odd.txt -k 1 --json {flags}").json
    assert (result["objective"], result["columns"]) == (2.5, ["ю", "э"])


def test_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"0 0\n6 8\n")))
    assert cli("solve - -k 1 --json").json["objective"] == 5


@pytest.mark.parametrize("content", ["x,y\n0,200\n", "0 200\n", "name,y,size,x\ndepot,200,7,0\n"])
def test_fixed_centres_are_matched_by_name_or_else_by_position(cli, content):
    Path("fixed.csv").write_text(content)
    result = cli(f"{SOLVE} -k 3 --fixed-centers fixed.csv --json").json
    assert (result["centers"][0], result["fixed"]) == ([0, 200], 1)
    assert result["objective"] == pytest.approx(10)


def test_a_start_is_not_lost(cli, endless):
    first = cli(f"{endless} --time-limit 0.5 --json -o first.json").json
    second = cli(f"{endless} --time-limit 0.001 --seed 5 --start first.json --json").json
    assert second["objective"] <= first["objective"] * (1 + 1e-12)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("slove", "Did you mean 'solve'"),
        ("solve pairs.csv", "-k"),
        ("solve pairs.csv -k 2.5", "-k must be a whole number, not '2.5'; see distbb solve --help"),
        ("solve pairs.csv -k 2 --gap 1%", "--gap must be a number, not '1%'"),
        ("verify - -", "standard input"),
        ("solve pairs.csv -k 0", "k must be"),
        ("solve pairs.csv -k -1", "k must be"),
        ("solve pairs.csv -k 2 --gap 1", "gap"),
        ("solve pairs.csv -k 2 --time-limit nan", "time limit"),
        ("solve pairs.csv -k 2 --objective mean", "--objective"),
        ("solve pairs.csv -k 2 --memory-limit lots", "memory limit"),
        ("solve pairs.csv -k 2 --best-first-at 0.9", "best_first_at"),
        ("solve pairs.csv -k 2 --checkpoint-interval 5", "needs --checkpoint"),
        ("solve pairs.csv -k 2 --start pairs.csv", "not a result"),
        ("solve pairs.csv -k 2 --bogus", "--bogus"),
        ("solve - -k 2 --fixed-centers -", "standard input"),
        ("solve [red]gone[/blue].csv -k 2", "[red]gone[/blue].csv"),
        ("fewest pairs.csv --radius -1", "radius"),
    ],
)
def test_a_mistake_is_one_line_and_exit_code_2(cli, words, cause):
    cli(words).assert_refused(cause)


def test_column_names_stay_text(cli):
    Path("names.csv").write_text("[/b]:cat:,\x1b[2J\n0,0\n6,8\n")
    ran = cli("solve names.csv -k 1 --header")
    assert "[/b]:cat:" in ran.out
    assert r"\x1b[2J" in ran.out
    assert "\x1b" not in ran.out + ran.err


def test_centres_far_from_the_origin_keep_their_digits(cli):
    Path("far.csv").write_text("x,y\n500000,4649776\n500000.06,4649776.08\n")
    assert cli("solve far.csv -k 1").out.split()[-2:] == ["500000.03", "4649776.04"]


def test_the_librarys_notices_go_to_standard_error(cli, monkeypatch):
    result = distbb.solve([[0, 0], [1, 1]], 1)
    monkeypatch.setattr(distbb, "solve", lambda *_, **__: logging.getLogger("distbb").info("busy") or result)
    assert "busy" in cli("solve pairs.csv -k 1").err.splitlines()


@pytest.mark.parametrize("command", ["", "solve --help", "fewest -h", "verify --help"])
def test_help_has_examples(cli, command):
    ran = cli(command)
    assert ran.code == 0
    assert "Examples" in ran.out


def test_version(cli):
    assert cli("--version").out == f"distbb {distbb.__version__}\n"
