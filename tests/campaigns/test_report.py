import csv
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest

from distbb.campaigns import record
from distbb.campaigns.plan import plan
from distbb.campaigns.report import curves
from distbb.campaigns.report.study import study_of
from distbb.campaigns.store import Store
from tests.campaigns.conftest import SPECS
from tests.campaigns.samples import stored, tiny
from tests.plots.test_fonts import installed  # noqa: F401


class Page(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(Path("out/report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def table(name):
    with Path(f"out/tables/{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def invent(text, outcome):
    """Stores the spec's runs with the figures that `outcome` makes up for each."""
    Path("spec.toml").write_text(text)
    figures = {"status": "optimal", "solved": True, "error": None, "value": 2.0, "lower_bound": 2.0}
    figures |= {"proven_gap": 0.0}
    figures |= {"nodes": 10, "seconds": 1.0, "peak_frontier_bytes": 0, "peak_rss_bytes": 10**8}
    rows = [record.failed(run, OSError()) | figures | outcome(run) for run in plan(Path("spec.toml"))]
    with (store := Store(Path("out"))).locked():
        store.put(rows)


def test_the_quick_campaign_runs_side_by_side_and_fills_the_report(cli, launch):
    process = launch((SPECS / "quick.toml").read_text(), workers=2)
    assert (process.communicate(timeout=600)[1].count("warning"), process.returncode) == (0, 0)
    runs = stored()
    assert sorted(run["run_id"] for run in runs) == sorted(run.id for run in plan(SPECS / "quick.toml"))
    assert {(run["k"], run["start_k"]) for run in runs if run["instance"] == "uniform"} == {
        (1, None),
        *((k + 1, k) for k in (1, 2, 3)),
    }
    factors = study_of([Path("out")]).factors
    assert len(factors) >= 4

    assert cli("campaign report out").out == "out/report.html\n"
    page = Page()
    assert all(link.startswith(("data:", "#")) for link in page.links)
    pictures = {path.stem for path in Path("out/pictures").glob("*.png")}
    assert pictures >= {"memory", "profiles", "radius-1", *(f"by-{factor}" for factor in factors)}
    assert sum(link.startswith("data:image/png") for link in page.links) == len(pictures)
    assert len(table("runs")) == len(runs)
    assert table("n-by-m")


def test_runs_that_hit_a_limit_are_counted_and_never_averaged(cli):
    def outcome(run):
        seed, deep = run.instance.columns["instance_seed"], run.setup.traversal == "depth"
        if deep and seed == 1:
            return {"status": "time_limit", "solved": False, "nodes": 10**6, "seconds": 1e-3}
        return {"nodes": 40 if deep else 10 + 90 * seed, "seconds": 3.0 if deep else 1.0}

    invent(
        tiny('k = 2\ntraversal = ["best", "depth"]', "seed = [0, 1]").replace("m = 9", "m = [9, 10]"), outcome
    )
    assert cli("campaign report out").code == 0
    columns = ["solved", "hit_a_limit", "mean_nodes", "matched_cases", "matched_nodes"]
    best, depth = ([float(row[name]) for name in columns] for row in table("by-traversal"))
    assert best == pytest.approx([4, 0, 55, 2, 10])
    assert depth == pytest.approx([2, 2, 40, 2, 40])
    assert [row["mean_nodes"] for row in table("n-by-m")] == ["55.0", "55.0", "40.0", "40.0"]
    assert [(row["solved"], row["fastest"]) for row in table("profiles")] == [("4", "4"), ("2", "0")]
    assert "limit: 1 of 2" in Page().text


def test_a_users_text_stays_text(cli):
    name, error = "=1+<script>$\\x{&$.csv", "@SUM(A1)<iframe>"
    Path(name).write_text("0,0\n1,1\n")
    failed = {"status": "failed", "solved": False, "error": error}
    invent("[[instances]]\nfile = '*.csv'\nsolve.k = '1..3'", lambda run: failed if run.setup.k == 3 else {})
    assert cli("campaign report out").code == 0
    page = Page()
    assert not page.tags & {"script", "iframe"}
    assert name in page.text
    assert error in page.text
    assert [(row["instance"], row["error"]) for row in table("failures")] == [(f"'{name}", f"'{error}")]
    assert ElementTree.parse("out/pictures/radius-1.svg").getroot().tag.endswith("svg")


def test_a_sweep_comes_first_and_each_k_has_the_covers_below_it_and_the_bounds_above(cli):
    found = {1: (9.0, 5.0), 2: (7.0, 6.0), 3: (8.0, 2.0)}
    limited = {"status": "time_limit", "solved": False}
    invent(
        tiny('k = "1..3"'),
        lambda run: limited | dict(zip(("value", "lower_bound"), found[run.setup.k], strict=True)),
    )
    assert cli("campaign report out").code == 0
    assert Page().links[1] == "#curves"
    lines = [(float(row["value"]), float(row["lower_bound"])) for row in table("radius-by-k")]
    assert lines == [(9, 6), (7, 6), (7, 2)]


def test_the_report_names_the_columns_and_repeats_a_warning_whose_advice_works(campaign, cli):
    rows = "".join(f"n{row},{row * 0.37 % 1:.2f},{row * 0.61 % 1:.2f},{row % 3}\n" for row in range(60))
    Path("points.csv").write_text("name,width,height,class\n" + rows)
    spec = '[[instances]]\nfile = "points.csv"\nsolve.k = 1\n'
    warning = campaign(spec).err.splitlines()[0].removeprefix("warning: ")
    cli("campaign report out")
    assert "class" in warning
    assert f"Warning: {warning}" in Page().text
    assert "(width, height, class); skipped column 1 (name)" in Page().text

    (advice,) = re.findall(r'read\.columns = "[^"]*"', warning)
    assert "warning" not in campaign(spec + advice).err
    assert [run["n"] for run in stored()] == [3, 2]


def test_a_files_name_is_drawn_in_a_font_that_has_its_letters(cli, installed):  # noqa: F811
    Path("東.csv").write_text("0,0\n1,1\n")
    invent("[[instances]]\nfile = '*.csv'\nsolve.k = '1..2'", lambda run: {})
    with matplotlib.rc_context({"svg.fonttype": "none"}):  # so that the file names its fonts
        cli("campaign report out")
    assert "'East'" in Path("out/pictures/radius-1.svg").read_text(encoding="utf-8")


def test_a_campaign_of_nothing_but_failures_has_a_report(cli):
    invent(
        tiny("k = [1, 2]"),
        lambda run: record.failed(run, OSError("gone")) | dict.fromkeys(["nodes", "seconds", "value"]),
    )
    assert cli("campaign report out").code == 0
    assert "OSError: gone" in Page().text


def test_a_folder_without_runs_is_refused(cli):
    cli("campaign report out").assert_refused("there are no runs")


def test_different_points_do_not_make_a_sweep():
    settings = "radius_type = 1\ncluster_type = 1\nn = 5\nm = 12"
    invent(f'[[instances]]\ngenerate = "thesis"\nk = [2, 3]\n{settings}', lambda run: {})
    assert curves.section(study_of([Path("out")])).blocks == []


def test_variants_that_differ_in_two_settings_are_still_matched():
    invent(tiny() + '[[variants]]\n[[variants]]\ntraversal = "hybrid"\nmemory_limit = "1M"', lambda run: {})
    study = study_of([Path("out")])
    assert [len(case) for case in study.cases(study.rows, but=study.entailed_by("traversal"))] == [2]
