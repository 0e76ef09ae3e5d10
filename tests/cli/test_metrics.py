from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("metric", "radius"), [("chebyshev", 4), ("manhattan", 7), ("cosine", 1 - 0.98**0.5)]
)
def test_a_result_is_written_drawn_and_verified(cli, metric, radius):
    Path("two.csv").write_text("x,y\n3,4\n40,30\n" if metric == "cosine" else "x,y\n1,1\n7,9\n")
    ran = cli(f"solve two.csv -k 1 --metric {metric} -o result.json -o rows.csv --plot balls.png --json")
    assert (ran.code, ran.json["metric"], ran.json["objective"]) == (0, metric, pytest.approx(radius))
    assert Path("balls.png").read_bytes().startswith(b"\x89PNG")
    assert cli("verify two.csv result.json").code == 0
    cli("verify two.csv result.json --metric euclidean").assert_refused(f"for the metric {metric}")
    assert metric in cli(f"fewest two.csv --radius {radius * 1.01} --metric {metric}").out


def test_a_zero_vector_is_called_as_the_file_calls_it(cli):
    Path("words.csv").write_text("name,a,b\ncat,1,2\nvoid,0,0\n")
    cli("solve words.csv -k 1 --metric cosine").assert_refused("the point 'void' is a zero vector")
    cli("solve pairs.csv -k 1 --metric cosine").assert_refused("the point '1' is a zero vector")
