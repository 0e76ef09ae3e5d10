import pytest

import distbb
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


def test_an_interruption_gives_the_cover_so_far(cli, monkeypatch):
    def interrupt(points, radius, **_):
        raise distbb.Interrupted(distbb.solve(points, 4, workers=1))

    monkeypatch.setattr(distbb, "fewest", interrupt)
    ran = cli(f"{FEWEST} --radius 5 --json")
    assert ran.code == 130
    assert ran.json["fewest"] == {"status": "interrupted", "radius": 5, "k": 4, "k_lower_bound": 1}
