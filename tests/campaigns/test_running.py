import gc
import shutil
import weakref
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import distbb
from distbb.campaigns import asking
from distbb.campaigns.run import Setup
from distbb.campaigns.spec import SolveTable
from distbb.campaigns.store import Store
from tests.campaigns.samples import POINTS, stored, tiny
from tests.oracles.euclidean import optimum

VERSION_1 = Path(__file__).parent / "version-1"


def test_the_data_set_holds_true_answers_and_all_about_them(campaign):
    ran = campaign(tiny('k = "2..3"\nobjective = ["max", "sum"]'))
    assert (ran.code, ran.out) == (0, "4 of 4 runs done, 4 solved; 4 of them new in out/runs\n")
    runs = pandas.read_parquet("out/runs")
    assert len(runs) == 4
    for run in runs.itertuples():
        assert run.value == pytest.approx(optimum(POINTS, run.k, run.objective), rel=1e-6)
        distances = np.linalg.norm(POINTS - np.stack(run.centers)[run.labels], axis=1)
        assert (distances <= run.radii[run.labels] * (1 + 1e-9)).all()
    settings = {field.name for field in fields(Setup)}
    assert settings == set(SolveTable.model_fields)
    assert settings | {field.name for field in fields(distbb.Stats)} <= set(runs)
    filled = ["nodes", "seconds", "cpu_seconds", "host", "numba_version", "method_used", "workers_used"]
    assert runs[filled].notna().all(axis=None)
    assert set(zip(runs.format_version, runs.distbb_version, strict=True)) == {(1, distbb.__version__)}


def test_a_grown_spec_does_only_what_is_missing(campaign, solves):
    campaign(tiny("k = [2, 4]"))
    before = stored()
    solves.starts.clear()
    assert "2 runs to do, 2 done" in campaign(tiny('k = "2..5"'), "--dry-run").out
    campaign(tiny('k = "2..5"'))
    assert list(solves.starts) == [3, 5]
    assert solves.starts[5].tolist() == before[1]["centers"]
    assert stored()[:2] == before
    assert "0 of them new" in campaign(tiny('k = "2..5"')).out
    assert len(stored()) == 4


def test_a_failure_is_recorded_and_stops_no_others(campaign, solves):
    solves.troubles[3] = MemoryError("no room")
    ran = campaign(tiny('k = "2..4"'))
    assert ran.code == 1
    assert "1 run failed" in ran.err
    assert [(run["status"], run["error"], run["start_k"]) for run in stored()] == [
        ("optimal", None, None),
        ("failed", "MemoryError: no room", None),
        ("optimal", None, 2),
    ]
    solves.troubles.clear()
    assert campaign(tiny('k = "2..4"')).code == 1
    assert campaign(tiny('k = "2..4"'), "--retry-failed").code == 0
    assert sorted((run["k"], run["status"]) for run in stored()) == [(k, "optimal") for k in (2, 3, 4)]


def test_ctrl_c_keeps_the_finished_runs_and_starts_no_more(campaign, solves):
    solves.troubles[3] = KeyboardInterrupt()
    ran = campaign(tiny('k = "2..4"'))
    assert ran.code == 130
    assert "stopped at 1 of 3" in ran.err
    assert list(solves.starts) == [2, 3]
    assert [run["k"] for run in stored()] == [2]


def test_a_run_that_hits_its_limit_is_not_solved(campaign):
    ran = campaign('[solve]\nk = 5\nnode_limit = 3\n[[instances]]\ngenerate = "normal"\nm = 80\nn = 12')
    (run,) = stored()
    assert (ran.code, run["status"], run["solved"]) == (0, "node_limit", False)
    assert run["lower_bound"] < run["value"]
    assert "1 hit a limit" in ran.out


def test_a_half_written_file_is_invisible_and_then_cleared(campaign):
    campaign(tiny())
    draft = Path("out/runs/.0123456789ab.draft")
    draft.write_bytes(b"PAR1")
    assert len(pandas.read_parquet("out/runs")) == 1
    campaign(tiny())
    assert not draft.exists()


def test_one_campaign_writes_to_a_folder_at_a_time(campaign):
    with Store(Path("out")).locked():
        campaign(tiny()).assert_refused("another campaign is writing")


def test_an_output_that_is_a_file_is_refused(campaign):
    Path("out").write_text("mine")
    campaign(tiny()).assert_refused("cannot write to out")
    assert Path("out").read_text() == "mine"


def test_damaged_and_newer_files_are_refused(campaign):
    campaign(tiny())
    (part,) = Path("out/runs").iterdir()
    pq.write_table(pa.table({"format_version": [3]}), part)
    campaign(tiny()).assert_refused("needs a newer distbb")
    part.write_bytes(b"PAR1")
    campaign(tiny()).assert_refused(f"cannot read the runs in {part}")


def test_a_campaign_of_format_1_opens_and_goes_on(campaign, cli):
    shutil.copytree(VERSION_1, "out")
    spec = Path("out/spec.toml").read_text()
    shutil.copy("out/points.csv", ".")
    assert "4 of 4 runs done, 4 solved; 0 of them new" in campaign(spec).out
    assert "2 of them new" in campaign(spec.replace('"1..2"', '"1..3"')).out
    runs = pandas.read_parquet("out/runs").query("instance == 'points.csv'")
    assert runs.value.tolist()[1:] == pytest.approx([4, 3])
    assert runs.start_k.tolist()[1:] == [1, 2]
    assert {run["order"] for run in Store(Path("out")).read()} == {"rising"}
    assert cli("campaign report out").code == 0


def test_runs_with_several_workers_ask_for_as_many_cpus(cli, monkeypatch):
    asked = []

    def run_tasks(function, arguments, *, workers, address, cpus_each, overseer):
        asked.append((workers, address, cpus_each))
        yield from enumerate(function(each, lambda news: True) for each in arguments)

    monkeypatch.setattr("distbb.campaigns.side_by_side.run_tasks", run_tasks)
    Path("spec.toml").write_text(tiny("k = 2\nworkers = [4, 1]", "seed = [0, 1]"))
    assert cli("campaign run spec.toml --output out --workers 8").code == 0
    assert asked == [(8, None, 1), (8, None, 4)]
    assert [run["workers"] for run in stored()] == [1, 1, 4, 4]


def test_a_bad_address_is_refused_and_blames_no_run(campaign):
    campaign(tiny(), "--address nowhere").assert_refused("cannot reach the Ray cluster")
    assert list(Path("out/runs").iterdir()) == []


def test_what_one_run_leaves_behind_is_freed_before_the_next(campaign, monkeypatch):
    class Knot:
        def __init__(self):
            self.itself = self

    def solve(points, k, **options):
        found.append(len(knots))
        knots.add(Knot())
        return real(points, k, **options)

    real, knots, found = asking.solve_knowing, weakref.WeakSet(), []
    monkeypatch.setattr(asking, "solve_knowing", solve)
    gc.disable()  # the command line makes collections rare
    try:
        campaign(tiny('k = "1..3"'))
    finally:
        gc.enable()
    assert found == [0, 0, 0]
