import io

import numpy as np
import pytest

import distbb
from distbb.files import read_points
from tests.cli.conftest import cli, folder  # noqa: F401

# ruff: noqa: F811 (fixtures)


@pytest.mark.parametrize("name", ["points.csv", "points.npy", "points.parquet"])
def test_the_file_holds_the_librarys_points(cli, name):
    assert cli(f"generate balls -m 30 -n 3 -k 4 --overlap 1.5 --seed 7 --output {name}").code == 0
    expected = distbb.generate("balls", m=30, n=3, k=4, overlap=1.5, seed=7)
    assert np.array_equal(read_points(name).points, expected)


def test_without_a_file_the_points_are_printed(cli):
    ran = cli("generate thesis -m 8 -n 2 --radius-type 7 --cluster-type 2 --distribution pseudo-normal")
    expected = distbb.generate(
        "thesis", m=8, n=2, radius_type=7, cluster_type=2, distribution="pseudo-normal"
    )
    assert np.array_equal(np.loadtxt(io.StringIO(ran.out), delimiter=",", skiprows=1), expected)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("uniform -m 0 -n 2", "m must be"),
        ("uniform -m 5 -n 2 --overlap 1", "overlap is a setting of"),
        ("uniform -m 99999999999 -n 2", "m times n must be at most"),
        ("uniform -m 5 -n 2 --output points.doc", "must end in"),
    ],
)
def test_bad_settings_are_refused(cli, words, cause):
    cli(f"generate {words}").assert_refused(cause)
