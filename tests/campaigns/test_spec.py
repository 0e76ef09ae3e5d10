from dataclasses import fields
from pathlib import Path

import pytest

from distbb.campaigns.plan import plan
from distbb.campaigns.published import Published
from distbb.campaigns.spec import ReadTable, load_spec
from distbb.files import ReadOptions
from distbb.instances import thesis
from tests.campaigns.conftest import SPECS
from tests.campaigns.samples import tiny

FILE = '[solve]\nk = 2\n[[instances]]\nfile = "points.csv"\n'
THESIS = '[[instances]]\ngenerate = "thesis"\n'


@pytest.fixture(autouse=True)
def points_file(folder):
    Path("points.csv").write_text("0,0,5\n1,0,6\n0,1,7\n4,4,9\n")


def planned(text, data=None):
    Path("spec.toml").write_text(text)
    return plan(Path("spec.toml"), data)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("k = = 2", "is not TOML"),
        ("", "instances: the spec needs at least one"),
        ("format = 2\n" + tiny(), "format: "),
        ("k = 2\n" + tiny(""), "unknown key 'k'; write solve.k"),
        ("solve = 3\n" + THESIS, "solve: it should be a table"),
        (tiny(""), "instances[1]: solve.k is missing"),
        (tiny("k = 2\ntimelimit = 1"), "solve: unknown key 'timelimit'; did you mean 'time_limit'?"),
        (tiny("k = 0"), "solve.k: "),
        (tiny("k = 2.5"), "solve.k: "),
        (tiny("k = true"), "solve.k: "),
        (tiny("k = []"), "solve.k: the list is empty"),
        (tiny('k = "5..2"'), "solve.k: '5..2' is not a rising range"),
        (tiny('k = "1..99999999999"'), "solve.k: it has more than"),
        (tiny('k = "1..2000"\nseed = "1..2000"'), "at least 4,000,000 runs"),
        (tiny('k = 2\nobjective = ["max", "mean"]'), "solve.objective: it should be 'max' or 'sum'"),
        (tiny("k = 2\ngap = nan"), "solve.gap: "),
        (tiny("k = 2\ntime_limit = -1"), "solve.time_limit: "),
        (tiny('k = 2\norder = "falling"\nindependent = true'), "independent runs form none"),
        (tiny("k = 2\nepsilon = 2"), "epsilon must be"),
        (tiny('k = 2\nmemory_limit = "lots"'), "solve.memory_limit: "),
        (tiny("k = 2\nbest_first_at = 0.9"), "best_first_at"),
        (tiny() + '[[variants]]\n[[variants]]\nball = "round"', "variants[2].ball: "),
        (tiny("k = 2\nradius = 1"), 'solve.radius goes with the question "fewest" or "most"'),
        (
            tiny('question = "fewest"\nradius = 1\ngap = 0.1'),
            'solve.gap goes with the question "solve" or "most"',
        ),
        (tiny('question = "most"\nk = 2'), "solve.radius is missing"),
        (tiny('question = "fewest"\nradius = "3km"'), 'needs metric = "great-circle"'),
        (tiny('question = "fewest"\nradius = -1'), "solve.radius must be"),
        ('published = "points.csv"\n' + FILE, "points.csv, line 1: it needs a header with instance, value"),
        (tiny(instances="overlap = 2"), "instances[1]: overlap is a setting of"),
        (tiny(instances='file = "points.csv"'), "either file or generate"),
        (tiny() + '[[instances]]\ngenerate = "normal"\nn = 2', "instances[2]: m is missing"),
        (THESIS + "radius_type = 11", "radius_type must be 1 to 10"),
        (THESIS + "k = 4", "k must be 2 or 3"),
        (FILE + "k = 3", "k goes with generate, not with file; write solve.k"),
        (FILE.replace("points", "absent"), "file: nothing matches 'absent.csv'"),
        (FILE + "read.colums = '1'", "instances[1].read: unknown key 'colums'"),
        (FILE + "read.columns = '7'", "read.columns"),
        (FILE + "read.decimal = 'dot'", "read.decimal must be"),
    ],
)
def test_a_mistake_is_named_before_anything_runs(campaign, text, cause):
    campaign(text).assert_refused(cause)
    assert not Path("out").exists()


def test_a_spec_takes_every_reading_option():
    of_the_question = {"metric", "takes_area"}
    assert {*ReadTable.model_fields, *of_the_question} == {field.name for field in fields(ReadOptions)}


def test_lists_and_ranges_are_crossed_and_repeats_dropped():
    runs = planned(tiny('k = [1, "2..3", "3..9 by 3"]\nobjective = ["max", "sum"]', 'seed = "4..5"'))
    found = [(run.instance.columns["instance_seed"], run.setup.objective, run.setup.k) for run in runs]
    assert sorted(found) == [(s, o, k) for s in (4, 5) for o in ("max", "sum") for k in (1, 2, 3, 6, 9)]


def test_a_variant_overrides_an_instance_which_overrides_the_campaign():
    text = tiny("k = 2\nseed = 1\ngap = 0.1", "solve.k = 3\nsolve.seed = 2")
    runs = planned(text + "[[variants]]\n[[variants]]\nseed = 7")
    assert [(run.setup.k, run.setup.seed, run.setup.gap) for run in runs] == [(3, 2, 0.1), (3, 7, 0.1)]


def test_the_spelling_of_a_setting_does_not_make_another_run():
    plain = planned(tiny('k = 2\ntime_limit = 10\nmemory_limit = "1M"'))
    spelled = planned(
        tiny('k = [2]\ntime_limit = 1e1\nmemory_limit = 1048576\nobjective = "max"', "seed = 0")
    )
    assert [run.id for run in plain] == [run.id for run in spelled]


def test_a_file_is_known_by_its_points(folder):
    (first,) = planned(FILE)
    Path("data").mkdir()
    Path("points.csv").rename("data/moved.csv")
    moved = FILE.replace("points.csv", "m*.csv")
    assert planned(moved, folder / "data")[0].id == first.id
    (narrow,) = planned(moved + "read.columns = '1-2'", folder / "data")
    assert narrow.id != first.id
    assert narrow.instance.points().shape == (4, 2)


def test_a_dry_run_counts_the_runs_and_their_time(cli, campaign):
    assert "no bound on the time: 1 run without a time_limit" in campaign(tiny(), "--dry-run").out
    Path("spec.toml").write_text(tiny('k = "1..3"\ntime_limit = 20', 'seed = "1..5"'))
    assert cli("campaign run spec.toml --dry-run --workers 4").out.splitlines() == [
        "15 runs to do, 0 done",
        "at most 5 min 00 s of solving on 1 worker",
        "at most 2 min 00 s on 4",  # five sweeps of a minute each
    ]
    assert not Path("out").exists()


def test_the_grid_campaign_has_each_cell_once():
    cells = [run.instance.source.cell() for run in plan(SPECS / "grid-one-seed.toml")]
    assert sorted(cells) == sorted(thesis.cells())
    assert len(plan(SPECS / "thesis-grid.toml")) == 603 * 2 * 2 * 5


@pytest.mark.parametrize("spec", sorted(SPECS.glob("*.toml")), ids=lambda path: path.stem)
def test_the_projects_specs_are_valid(spec):
    loaded = load_spec(spec)
    assert loaded.instances
    if loaded.published:
        Published(loaded.published, spec.parent / loaded.published)
