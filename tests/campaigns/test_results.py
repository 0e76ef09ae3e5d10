"""The table of results, and the report on runs that end with gaps."""

import shutil
import subprocess
from pathlib import Path

import pytest

from distbb.campaigns import published, record
from distbb.campaigns.report import curves, latex, results
from distbb.campaigns.report.study import study_of
from tests.campaigns.samples import stored, tiny
from tests.campaigns.test_report import Page, invent, table

FILE = '[[instances]]\nfile = "sets/*.csv"\n'


def left_with(value, bound, seconds=1.0):
    history = [{"seconds": 0.01, "lower_bound": value / 2, "objective": value}]
    figures = {"value": value, "lower_bound": bound, "proven_gap": 1 - bound / value, "seconds": seconds}
    return figures | {"status": "time_limit", "solved": False, "history": history}


@pytest.fixture
def points():
    Path("sets").mkdir()
    Path("sets/pair.csv").write_text("0,0\n2,0\n9,0\n")


def test_methods_that_solve_nothing_are_told_apart_by_their_gaps(cli):
    def outcome(run):
        gap = {"tree": 0.33, "cover": 0.07}[run.setup.method] + 0.01 * run.setup.seed
        return left_with(100 / run.setup.k, 100 / run.setup.k * (1 - gap))

    invent(tiny('k = [10, 100, 1000]\nmethod = ["tree", "cover"]\nseed = [0, 1]'), outcome)
    assert cli("campaign report out").code == 0
    names = ("median_gap", "least_gap_by_seed", "greatest_gap_by_seed")
    cover, tree = ([float(row[name]) for name in names] for row in table("by-method"))
    assert cover + tree == pytest.approx([0.075, 0.07, 0.08, 0.335, 0.33, 0.34])
    assert [(row["method"], row["closest"]) for row in table("profiles")] == [("cover", "6"), ("tree", "0")]
    profile = [float(row["mean_gap"]) for row in table("gap-by-time") if row["method"] == "cover"]
    assert (profile[0], profile[-1]) == pytest.approx((0.5, 0.075))
    assert [(row["k"], row["method"]) for row in table("results")][:3] == [
        ("10", "cover"),
        ("10", "tree"),
        ("100", "cover"),
    ]
    assert not {"#memory", "#n-by-m"} & set(Page().links)
    assert Path("out/pictures/radius-1.pdf").read_bytes().startswith(b"%PDF")
    figure = curves.section(study_of([Path("out")])).blocks[0].pictures[0].figure
    assert figure.axes[0].get_xscale() == "log"
    assert [text.get_text() for text in figure.legends[0].texts] == ["cover", "tree", "bound"]


def test_covers_are_rounded_up_and_bounds_down():
    invent(tiny(), lambda run: left_with(1.00000001, 0.99998999))
    (line,) = results.printed(study_of([Path("out")]))
    assert (line["value"], line["bound"], line["gap_percent"]) == ("1.000001", "0.9999899", "0.01")


@pytest.mark.parametrize(("ending", "shown"), [("gap_limit", "within gap"), ("time_limit", "open")])
def test_a_run_that_reached_the_gap_asked_for_is_not_open(ending, shown):
    invent(tiny(), lambda run: left_with(1.0, 0.999) | record.with_status(ending))
    assert results.printed(study_of([Path("out")]))[0]["status"] == shown


@pytest.mark.parametrize(
    ("figure", "value", "bound", "question", "expected"),
    [
        ("12.35", 12.3451, 12.3451, "solve", "proven"),
        ("12.35", 12.354, 12.0, "solve", "matched"),
        ("12.35", 12.356, 12.0, "solve", "worse"),
        ("12.35", 12.341, 12.0, "solve", "matched"),
        ("12.35", 12.339, 12.0, "solve", "beaten"),
        ("12.35", 12.4, 12.361, "solve", "refuted"),
        ("12", 13, 13, "fewest", "refuted"),
        ("12", 11, 10, "fewest", "beaten"),
        ("500", 501, 510, "most", "beaten"),
        ("500", 499, 510, "most", "worse"),
    ],
)
def test_a_published_value_counts_to_its_last_digit(figure, value, bound, question, expected):
    assert published.verdict(figure, value, bound, question, is_optimal=value == bound) == expected


@pytest.mark.usefixtures("points")
def test_published_values_can_be_added_to_a_finished_campaign(campaign, cli):
    campaign(spec := FILE + 'solve.k = "1..3"')
    Path("known.csv").write_text(
        "\ufeffBest values, by instance\r\nInstance;K;Value;Proven\r\npair;1;4,50;yes\r\npair.csv;2;1,2;\r\n"
    )
    assert "0 of them new" in campaign('published = "known.csv"\n' + spec).out
    assert [run["published"] for run in stored()] == ["4.50", "1.2", None]
    heading, _, *lines = cli("campaign report out --table").out.splitlines()
    assert heading.split()[-3:] == ["against", "published", "|"]
    assert [line.split("|")[-2].strip() for line in lines] == ["proven", "beaten", ""]


@pytest.mark.usefixtures("points")
@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("pair,1,many", "line 2: value should be a number"),
        ("pair,1,4,5", "line 2: it has more cells"),
        ("pair,1,4\npair,1,5", "line 3: an earlier line has another value"),
        ("other,1,4", "warning: known.csv has no value for sets/pair.csv at k=1"),
    ],
)
def test_a_fault_in_the_published_values_is_named(campaign, lines, cause):
    Path("known.csv").write_text(f"instance,k,value\n{lines}\n")
    assert cause in campaign(FILE + 'solve.k = 1\npublished = "known.csv"', "--dry-run").err


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_whatever_a_file_is_called():
    Path("sets").mkdir()
    Path('sets/[a]_50%&#$^~{\\input x}<ş東é|".csv').write_text("0,0\n1,1\n")
    Path("known.csv").write_text("instance,k,value\n")
    spec = (
        FILE
        + 'solve.k = "1..70"\n[[variants]]\n[[variants]]\nball = "away-elim"\ntraversal = "best"\ngap = 0.1'
    )
    invent(spec, lambda run: left_with(2e20, 1e-9) | {"published": "3e20"})
    study = study_of([Path("out")])
    lines = results.printed(study)
    Path("results.tex").write_text(latex.document(lines, results.note(study, lines)), encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "results.tex"]
    ran = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    assert ran.returncode == 0, ran.stdout
    assert "Overfull \\hbox" not in ran.stdout
    assert Path("results.pdf").stat().st_size
