from pathlib import Path

import pytest

from distbb.campaigns.report.study import study_of
from distbb.campaigns.shard import Shard
from distbb.campaigns.store import Store
from tests.campaigns.samples import stored, tiny

SPEC = tiny('k = [2, 3]\ntraversal = ["best", "depth"]', 'seed = "1..4"')


def test_shards_share_out_whole_sweeps_and_every_method(campaign):
    with Store(Path("out")).locked(Shard(1, 2)):
        assert "8 of 8 runs done" in campaign(SPEC, "--shard 2/2").out
    assert sorted(run["traversal"] for run in stored()) == ["best"] * 4 + ["depth"] * 4
    assert {(run["k"], run["start_k"]) for run in stored()} == {(2, None), (3, 2)}
    assert "8 of them new" in campaign(SPEC, "--shard 1/2").out
    assert "16 of 16 runs done, 16 solved; 0 of them new" in campaign(SPEC).out
    assert "0 of 0 runs done" in campaign(SPEC, "--shard 50/50").out


@pytest.mark.parametrize(("held", "asked"), [("1/2", "1/2"), ("1/2", "2/3"), ("1/2", "1/1"), ("1/1", "2/2")])
def test_shards_that_could_overlap_are_refused(campaign, held, asked):
    with Store(Path("out")).locked(Shard.parse(held)):
        campaign(SPEC, f"--shard {asked}").assert_refused("another campaign is writing")


@pytest.mark.parametrize("text", ["0/2", "3/2", "2", "1/0", "a/b"])
def test_a_shard_counts_from_one(campaign, text):
    campaign(SPEC, f"--shard {text}").assert_refused("--shard must be I/N with I from 1 to N")


def test_a_shard_leaves_the_files_of_another_alone(campaign):
    campaign(tiny('k = 3\nnode_limit = 1\nmethod = "tree"', 'seed = "1..4"').replace("m = 9", "m = 90"))
    (draft := Path("out/runs/.0123.draft")).touch()
    spec = Path("spec.toml").read_text()
    for shard in ("1/2", "2/2"):
        assert "2 solved" in campaign(spec, f"--shard {shard} --more-time 60").out
    assert draft.exists()
    assert [run["status"] for run in stored()] == ["optimal"] * 4


def test_folders_are_reported_on_together_and_a_run_in_both_counts_once(campaign, cli):
    spec = tiny('k = 3\nnode_limit = 1\nmethod = "tree"', 'seed = "1..4"').replace("m = 9", "m = 90")
    campaign(spec, "--shard 1/2 --more-time 60")
    Path("out").rename("there")
    campaign(spec)
    for folders in (["out", "there"], ["there", "out"]):
        assert sorted(run["solved"] for run in study_of([*map(Path, folders)]).rows) == [
            False,
            False,
            True,
            True,
        ]
    assert cli("campaign report out there -o both").out == "both/report.html\n"
    assert "--without-more-time" not in Path("both/report.html").read_text()  # the open runs had equal limits
    cli("campaign report out nowhere").assert_refused("there are no runs in nowhere")
