import csv
import json
import os
import shutil
import tempfile
from pathlib import Path

import pytest

import distbb
from distbb.files import read_result

SOLVE = "solve pairs.csv -k 3 --workers 1"


def test_one_search_fills_several_outputs(cli):
    assert cli(f"{SOLVE} -o result.json -o rows.csv --plot picture.png").code == 0
    with Path("rows.csv").open() as file:
        clusters = [int(row["cluster"]) for row in csv.DictReader(file)]
    assert clusters == read_result("result.json").labels.tolist()
    assert Path("picture.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-o pairs.csv", "also an input"),
        ("-o ./pairs.csv", "also an input"),
        ("-o soft.csv", "also an input"),
        ("-o hard.csv", "also an input"),
        ("--checkpoint pairs.csv", "also an input"),
        ("--fixed-centers fixed.csv -o fixed.csv", "also an input"),
        ("--start old.json -o old.json", "also an input"),
        ("--checkpoint new.json -o ./new.json", "two outputs"),
        ("-o nowhere/result.json", "No such file"),
        ("-o result.doc", ".json"),
        ("--plot picture.gif", ".png"),
        ("--plot nowhere/picture.png", "No such file"),
    ],
)
def test_a_bad_output_is_refused_before_the_search(cli, monkeypatch, flags, cause):
    Path("soft.csv").symlink_to("pairs.csv")
    os.link("pairs.csv", "hard.csv")
    monkeypatch.setattr(distbb, "solve", lambda *_, **__: pytest.fail("the search began"))
    cli(f"{SOLVE} {flags}").assert_refused(cause)


def test_the_file_behind_standard_input_is_an_input_too(spawn):
    with Path("pairs.csv").open() as points:
        process = spawn("solve - -k 3 -o pairs.csv", stdin=points)
    assert "also an input" in process.communicate()[1]


@pytest.fixture
def doomed(monkeypatch):
    """A folder that vanishes during the search."""
    solve = distbb.solve
    Path("doomed").mkdir()
    monkeypatch.setattr(distbb, "solve", lambda *args, **kw: shutil.rmtree("doomed") or solve(*args, **kw))


def test_a_failed_write_loses_nothing(cli, doomed, folder, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    ran = cli(f"{SOLVE} -o doomed/result.json -o kept.json")
    (rescued,) = folder.glob("distbb-result-*.json")
    assert ran.code == 1
    assert "error: cannot write doomed/result.json" in ran.err
    assert str(rescued) in ran.err
    assert read_result(rescued).objective == read_result("kept.json").objective == pytest.approx(5)


def test_the_result_is_printed_when_no_file_can_be_written(cli, doomed, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", "doomed")
    ran = cli(f"{SOLVE} -o doomed/result.json")
    assert json.loads(ran.err[ran.err.index("{") :])["objective"] == pytest.approx(5)


def test_a_failed_search_gives_its_best_result(cli, monkeypatch):
    solve = distbb.solve

    def fail(*args, **settings):
        raise distbb.SearchError("the disk is full", solve(*args, **settings))

    monkeypatch.setattr(distbb, "solve", fail)
    ran = cli(f"{SOLVE} --json -o result.json")
    assert ran.code == 1
    assert "error: the disk is full" in ran.err
    assert ran.json["objective"] == read_result("result.json").objective == pytest.approx(5)
