import csv
import hashlib
from fnmatch import fnmatch
from pathlib import Path

import numpy as np

import distbb
from benchmarks import data
from benchmarks.__main__ import SECTIONS, command_of
from distbb.campaigns.spec import load_spec
from tests.campaigns.conftest import ROOT, SPECS


def column(path):
    return {row["file"] for row in csv.DictReader(path.read_text().splitlines())}


def test_a_data_folder_is_filled_and_what_it_held_is_kept(folder):
    Path("optima.csv").write_text("mine")
    made = list(data.make_the_rest(folder))
    assert folder / "large-k.csv" in made
    assert Path("optima.csv").read_text() == "mine"
    name = data.OVERLAP[-2]
    assert np.array_equal(distbb.read_points(f"overlap/{name}.csv"), data.drawn(name))
    assert list(data.make_the_rest(folder)) == []


def test_a_missing_or_changed_public_file_is_named_with_its_source(folder, monkeypatch):
    monkeypatch.setattr(data, "HERE", folder)
    rows = [f"{name},some/where,abc,,{hashlib.sha256(b'1,2').hexdigest()[:16]}" for name in "xyz"]
    Path("public-files.csv").write_text("\n".join(["file,repository,commit,name_there,sha256", *rows]))
    Path("x").write_text("1,2")
    Path("y").write_text("1,3")
    assert list(data.faults(Path())) == [
        "y differs from y in github.com/some/where at abc",
        "z is missing; it is z in github.com/some/where at abc",
    ]


def test_every_file_that_a_list_or_a_campaign_names_has_a_source():
    public = column(data.HERE / "public-files.csv")
    named = column(data.HERE / "lists/optima.csv") | column(data.HERE / "lists/large-k.csv")
    named |= {
        name
        for spec in SPECS.glob("*.toml")
        for table in load_spec(spec).instances
        for name in table.file or ()
    }
    assert [name for name in named if not any(fnmatch(file, name) for file in public)] == []


def test_every_section_names_a_module_and_a_spec_that_exist(folder):
    for line in (line for lines in SECTIONS.values() for line in lines):
        _, _, module, *words = command_of(line, folder, folder)
        assert (ROOT / f"{module.replace('.', '/')}.py").is_file()
        assert module != "benchmarks.campaign" or (SPECS / f"{words[0]}.toml").is_file()
