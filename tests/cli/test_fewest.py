import signal
from contextlib import nullcontext

import pytest

from distbb.cli import searching
from distbb.files import read_result

FEWEST = "fewest pairs.csv --workers 1"


@pytest.mark.parametrize(("radius", "k"), [(500, 1), (5, 3), (4.9, 4), (0, 6)])
def test_the_fewest_balls(cli, radius, k):
    ran = cli(f"{FEWEST} --radius {radius} -o cover.json")
    assert ran.code == 0
    assert ran.out.splitlines()[1].split() == ["fewest", "balls", str(k)]
    assert read_result("cover.json").objective <= radius * (1 + 1e-8)
    assert cli("verify pairs.csv cover.json").code == 0


def test_json_has_the_answer_beside_the_cover(cli):
    found = cli(f"{FEWEST} --radius 5 --json").json["fewest"]
    assert found == {"status": "optimal", "radius": 5, "k": 3, "k_lower_bound": 3}


def test_a_limit_gives_a_range(cli, endless):
    ran = cli("fewest hard.npy --radius 5.5 --time-limit 0.2 --workers 1")
    assert "time_limit" in ran.out
    assert "between" in ran.out


def test_an_interruption_gives_the_range_and_the_cover_so_far(cli, endless, monkeypatch):
    monkeypatch.setattr(searching, "showing_progress", lambda: nullcontext(press_ctrl_c))
    ran = cli("fewest hard.npy --radius 5.5 --workers 1 --json")
    found = ran.json["fewest"]
    assert (ran.code, found["status"]) == (130, "interrupted")
    assert 1 <= found["k_lower_bound"] < found["k"] == len(ran.json["centers"])
    assert ran.json["objective"] <= 5.5


def press_ctrl_c(_progress):
    signal.raise_signal(signal.SIGINT)
