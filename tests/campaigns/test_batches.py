from pathlib import Path

from distbb.campaigns import sweep
from distbb.campaigns.plan import plan
from distbb.campaigns.side_by_side import Batches
from tests.campaigns.samples import tiny


def drive(text, seconds=1e-3, reach=10**6, deadly=lambda run: False):
    """Plays the tasks: each finishes up to `reach` runs, or dies if one of those is deadly."""
    Path("spec.toml").write_text(text)
    runs = plan(Path("spec.toml"))
    batches = Batches(sweep.group(runs))
    rows, sizes = [], []
    for number, batch in enumerate(batches):
        reached = [run for part in batch for run in part.runs][:reach]
        outcome = [{"run_id": run.id, "seconds": seconds, "status": "optimal"} for run in reached]
        rows += batches.settle(number, OSError("died") if any(map(deadly, reached)) else outcome)
        sizes.append(len(batch))
    assert sorted(row["run_id"] for row in rows) == sorted(run.id for run in runs)
    return rows, sizes


def test_short_runs_share_a_task_and_long_ones_do_not():
    many = tiny(instances='seed = "1..1000"')
    assert len(drive(many)[1]) < 20
    assert set(drive(many, seconds=5)[1]) == {1}


def test_what_a_task_did_not_reach_is_handed_out_again():
    rows, _ = drive(tiny('k = "1..5"', 'seed = "1..20"'), reach=7)
    assert len(rows) == 100


def test_only_the_run_that_kills_its_worker_is_blamed():
    def deadly(run):
        return (run.instance.columns["instance_seed"], run.setup.k) == (15, 2)

    rows, _ = drive(tiny('k = "1..3"', 'seed = "1..40"'), deadly=deadly)
    failures = [row for row in rows if row["status"] == "failed"]
    assert [(row["instance_seed"], row["k"], row["error"]) for row in failures] == [(15, 2, "OSError: died")]
