from pathlib import Path
from unittest.mock import Mock

from distbb.campaigns import record, side_by_side
from distbb.campaigns.campaign import Campaign, Options
from distbb.campaigns.execute import News, Saved
from distbb.campaigns.plan import plan
from distbb.campaigns.side_by_side import Batches
from distbb.campaigns.stock import Stock
from distbb.campaigns.store import Store
from tests.campaigns.samples import tiny


def batches_of(text, **options):
    Path("spec.toml").write_text(text)
    with (store := Store(Path("out"))).locked():
        stock = Stock(plan(Path("spec.toml")), store, is_new=True)
    campaign = Campaign(stock, Options(**options), Mock())
    return Batches(stock.missing(), campaign, cpus_each=1), campaign


def ended(run, status="optimal", seconds=1e-3):
    return Saved(record.skipped(run, "") | record.with_status(status) | {"seconds": seconds})


def drive(text, seconds=1e-3, reach=10**6, deadly=lambda run: False):
    """Plays the tasks: each finishes up to `reach` runs, or dies if one of those is deadly."""
    (batches, campaign), sizes = batches_of(text), []
    for number, batch in enumerate(batches):
        reached = [run for part in batch for run in part.sweep.runs][:reach]
        outcome = [ended(run, seconds=seconds) for run in reached]
        batches.settle(number, OSError("died") if any(map(deadly, reached)) else outcome)
        sizes.append(len(batch))
    rows = [call.args[0] for call in campaign.audience.add.call_args_list]
    assert sorted(row["run_id"] for row in rows) == sorted(campaign.stock.runs)
    return rows, sizes


def test_short_runs_share_a_task_and_long_ones_do_not():
    many = tiny(instances='seed = "1..1000"')
    assert len(drive(many)[1]) < 20
    assert set(drive(many.replace("1000", "20"), seconds=5)[1]) == {1}


def test_what_a_task_did_not_reach_is_handed_out_again():
    rows, _ = drive(tiny('k = "1..5"', 'seed = "1..20"'), reach=7)
    assert len(rows) == 100


def test_no_run_waits_behind_a_long_one():
    batches, _ = batches_of(tiny(instances='seed = "1..3"'))
    (first,) = next(batches)
    batches.settle(0, [ended(first.sweep.runs[0])])
    long, behind = next(batches)
    batches.hear(1, News(long.sweep.runs[0].id, 1.0, 0.1, None, None))
    assert next(batches) == [behind]
    batches.settle(1, [ended(long.sweep.runs[0])])
    assert batches.left == []


def test_only_the_run_that_kills_its_worker_is_blamed():
    def deadly(run):
        return (run.instance.columns["instance_seed"], run.setup.k) == (15, 2)

    rows, _ = drive(tiny('k = "1..3"', 'seed = "1..40"'), deadly=deadly)
    failures = [row for row in rows if row["status"] == "failed"]
    assert [(row["instance_seed"], row["k"], row["error"]) for row in failures] == [(15, 2, "OSError: died")]


def test_a_run_that_outlives_node_after_node_is_not_blamed(monkeypatch):
    monkeypatch.setattr(side_by_side, "_LONG_LIFE", 0.0)
    deaths = iter([True] * 5 + [False])
    rows, sizes = drive(tiny(), deadly=lambda run: next(deaths))
    assert (len(sizes), rows[0]["status"]) == (6, "optimal")


def test_a_run_is_called_back_for_idle_cores_only_if_that_is_asked_and_worth_it():
    def fate(time_limit, use_idle_cores):
        spec = tiny(f"k = 2\ntime_limit = {time_limit}", "seed = [0, 1]")
        batches, _ = batches_of(spec, use_idle_cores=use_idle_cores)
        batches.places = 3
        (short,), (long,) = batches
        run = long.sweep.runs[0]
        news = News(run.id, 2.0, 0.1, None, ended(run, "unfinished", 2.0))
        assert batches.hear(1, news)
        batches.settle(0, [ended(short.sweep.runs[0])])
        if batches.hear(1, news):
            return "left alone"
        batches.settle(1, [news.saved])
        (again,) = next(batches)
        assert again.past.saved.row["seconds"] == 2
        assert batches.hear(2, news)
        return again.workers

    assert [fate(100, True), fate(100, False), fate(5, True)] == [3, "left alone", "left alone"]
