"""More time, and runs that go on after a stop."""

import _thread
import shutil
import signal
import sys
from pathlib import Path

import numpy as np
import pytest

from distbb.campaigns import execute
from distbb.campaigns.report.study import study_of
from distbb.campaigns.store import Store
from tests.campaigns.samples import stored, tiny
from tests.campaigns.test_running import VERSION_1
from tests.drivers import paced

HARD = '[[instances]]\ngenerate = "normal"\nm = 400\nn = 30\nsolve.k = 8\nsolve.time_limit = 0.05\n'


@pytest.fixture
def provable():
    np.save("points.npy", paced.POINTS)
    return f'[[instances]]\nfile = "points.npy"\nsolve.k = [1, {paced.K}]\nsolve.method = "tree"\n'


def checkpoints():
    return list(Path("out/checkpoints").iterdir())


def test_more_time_goes_on_from_the_checkpoint_and_leaves_the_proven_alone(campaign, provable):
    spec = provable + "solve.node_limit = 40"
    campaign(spec)
    proven, first = stored()
    assert (first["status"], len(checkpoints())) == ("node_limit", 1)
    assert campaign(spec, "--more-time 200 --dry-run").out.startswith(
        "1 run to do, 1 done\nat most 3 min 20 s"
    )
    assert campaign(spec, "--more-time 200").out.endswith(
        "2 solved; 0 of them new in out/runs; 1 had more time\n"
    )
    same, whole = stored()
    assert same == proven
    assert whole["value"] == pytest.approx(paced.OPTIMUM, rel=1e-6)
    assert [(each["status"], each["more_time"], each["from_checkpoint"]) for each in whole["sittings"]] == [
        ("node_limit", 0, False),
        ("optimal", 200, True),
    ]
    for name in ("seconds", "nodes"):
        assert whole[name] == pytest.approx(sum(each[name] for each in whole["sittings"]))
        assert whole["history"][-1][name] == pytest.approx(whole[name], rel=0.2, abs=0.1)
    assert (whole["format_version"], checkpoints()) == (2, [])

    then = study_of([Path("out")], without_more_time=True).rows[1]
    names = ("status", "solved", "value", "lower_bound", "proven_gap", "seconds", "nodes", "history")
    assert [then[name] for name in names] == [first[name] for name in names]


def test_a_damaged_checkpoint_costs_only_itself(campaign, provable):
    campaign(spec := provable + "solve.node_limit = 40")
    checkpoints()[0].write_bytes(b"ARROW1")
    assert "going on from its cover and bound" in campaign(spec, "--more-time 200").err
    assert stored()[1]["value"] == pytest.approx(paced.OPTIMUM, rel=1e-6)


def test_without_a_checkpoint_a_run_borrows_the_best_that_holds_for_its_k(campaign, solves, cli):
    points = '[[instances]]\ngenerate = "uniform"\nm = 300\nn = 2\n'
    campaign(points + "solve.k = [4, 7]")
    spec = points + 'solve.k = [5, 9]\nsolve.node_limit = 1\nsolve.method = "tree"'
    campaign(spec)
    four, seven, five, nine = stored()
    for path in checkpoints():
        path.unlink()
    campaign(spec, "--more-time 0.01")
    assert solves.given[5]["lower_bound"] == max(seven["lower_bound"], five["lower_bound"])
    assert solves.starts[5].tolist() == min(four, five, key=lambda run: run["value"])["centers"]
    assert solves.given[9]["lower_bound"] == nine["lower_bound"]  # one for fewer balls would be untrue
    cli("campaign report out")
    assert "2 runs had no checkpoint" in Path("out/report.html").read_text()


def test_more_time_keeps_the_methods_apart_however_short_the_runs_were(campaign, solves):
    spec = '[[instances]]\ngenerate = "uniform"\nm = 300\nn = 2\n'
    campaign(spec := spec + 'solve = {k = 30, method = ["cover", "tree"], node_limit = 1}')
    tree = stored()[1]
    campaign(spec, "--more-time 0.01")
    assert solves.given[30]["lower_bound"] == tree["lower_bound"]
    assert stored()[1]["sittings"][1]["from_checkpoint"]


def test_more_time_that_was_interrupted_is_not_given_twice(campaign, solves):
    spec = HARD + "seed = [0, 1, 2]"
    real, calls = solves.real, []

    def interrupt_the_fifth(points, k, **options):
        if len(points) == 400:
            calls.append(options["settings"].time_limit)
            if len(calls) == 5:
                _thread.interrupt_main(signal.SIGTERM)
        return real(points, k, **options)

    solves.real = interrupt_the_fifth
    ran = campaign(spec, "--more-time 0.1")
    assert ran.code == 143
    assert "2 of 3 runs done, 2 hit a limit, 1 unfinished" in ran.err
    assert "going on with the 0.1 s" in campaign(spec, "--more-time 0.1").err
    assert calls == pytest.approx([0.05] * 3 + [0.1] * 3)
    campaign(spec, "--more-time 0.1")
    assert [run["more_time"] for run in stored()] == pytest.approx([0.2] * 3)


def test_a_stopped_run_gets_only_the_rest_of_its_time(campaign, solves, monkeypatch):
    monkeypatch.setattr(execute, "GATHER_SECONDS", 0.0)
    spec = HARD.replace("0.05", "60")
    with monkeypatch.context() as patch:
        patch.setattr("distbb.cli.tally.Tally.follow", lambda *_: _thread.interrupt_main(signal.SIGTERM))
        assert campaign(spec).code == 143
    (stopped,) = stored()
    solves.limits = {"node_limit": 1}
    campaign(spec)
    assert solves.given[8]["settings"].time_limit == pytest.approx(60 - stopped["seconds"])
    assert solves.starts[8].tolist() == stopped["centers"]


def test_a_failure_in_more_time_keeps_what_was_found(campaign, solves):
    campaign(HARD)
    (first,) = stored()
    solves.troubles[8] = MemoryError()
    assert campaign(HARD, "--more-time 0.05").code == 1
    assert (stored()[0]["status"], stored()[0]["centers"]) == ("failed", first["centers"])
    solves.troubles.clear()
    assert campaign(HARD, "--retry-failed").code == 0
    assert [each["more_time"] for each in stored()[0]["sittings"]] == [0, 0.05]


def test_the_log_shows_the_gap_of_a_run_under_way(campaign, monkeypatch):
    monkeypatch.setattr(execute, "GATHER_SECONDS", 0.0)
    monkeypatch.setattr("distbb.cli.tally._LOG_INTERVAL", 0.0)
    assert "\n  normal at k=8: gap " in campaign(HARD.replace("0.05", "0.5")).err


def test_raising_the_time_limit_points_to_more_time(campaign):
    campaign(HARD)
    assert "use --more-time" in campaign(HARD.replace("0.05", "9"), "--dry-run").err
    assert campaign(HARD.replace("0.05", "[0.05, 9]"), "--dry-run").err == ""


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "inf"])
def test_more_time_must_be_some(campaign, seconds):
    campaign(tiny(), f"--more-time={seconds}").assert_refused("--more-time must be")


def test_a_released_folder_takes_more_time(campaign):
    shutil.copytree(VERSION_1, "out")
    shutil.copy("out/points.csv", ".")
    store = Store(Path("out"))
    run = store.read()[-1]
    store.amend(
        [run["run_id"]], lambda row: row | {"status": "time_limit", "solved": False, "lower_bound": 0.0}
    )
    assert "4 solved; 0 of them new" in campaign(Path("out/spec.toml").read_text(), "--more-time 60").out
    again = store.look_up([run["run_id"]])[run["run_id"]]
    assert again["value"] == pytest.approx(run["value"])
    assert again["sittings"][0]["seconds"] == run["seconds"] < again["seconds"]


def test_without_ray_the_runs_take_turns(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "ray", None)
    Path("spec.toml").write_text(tiny(instances="seed = [0, 1]"))
    ran = cli("campaign run spec.toml --output out --workers 2")
    assert "Ray is not installed" in ran.err
    assert "2 solved" in ran.out


def test_idle_cores_join_a_lone_run(cli, solves):
    Path("spec.toml").write_text(tiny())
    assert cli("campaign run spec.toml --output out --workers 3 --use-idle-cores").code == 0
    assert solves.given[2]["venue"].workers == 3
    Path("spec.toml").write_text(tiny("k = 2\nworkers = [1, 2]"))
    cli("campaign run spec.toml --output out --use-idle-cores").assert_refused("compares numbers of workers")
