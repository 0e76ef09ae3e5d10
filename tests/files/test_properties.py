"""Seeded random files."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from distbb.files import read_points, write_points
from distbb.files.text import to_columns
from distbb.model.errors import InputError

seeded = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))

NUMBERS = st.sampled_from(["1", "2", "3", "-4.5", "6e1", "1.500"])
ODD = [
    "",
    " ",
    " 7 ",
    "1,5",
    '"1,500"',
    '"8"',
    ' "9"',
    '""',
    '"',
    '"a\nb"',
    '"a"b',
    "x",
    "id",
    "#",
    "#c",
    "NA",
]
ODD += ["nan", "inf", "1e999", "1_0", "0x1", "+.5", "5%", "1 kg", "\u00a0", "é", "Total", "\t", "\n"]


@st.composite
def messy_tables(draw):
    delimiter = draw(st.sampled_from([",", ";", "\t", " "]))
    width = draw(st.integers(1, 3))
    rows = draw(st.lists(st.lists(NUMBERS, min_size=width, max_size=width), min_size=1, max_size=7))
    for cell in draw(st.lists(st.sampled_from(ODD), max_size=4)):
        row = rows[draw(st.integers(0, len(rows) - 1))]
        row[draw(st.integers(0, width - 1))] = cell
    header = [list("abc"[:width])] * draw(st.booleans())
    return "\n".join(map(delimiter.join, header + rows)) + draw(st.sampled_from(["", "\n"]))


def outcome(path):
    try:
        dataset = read_points(path)
    except InputError as error:
        assert "\n" not in str(error)
        return str(error)
    assert dataset.points.size and np.isfinite(dataset.points).all()
    return dataset.points.tolist(), dataset.names, dataset.notes, dataset.warnings


@settings(seeded, max_examples=200)
@given(messy_tables())
def test_small_and_large_files_are_read_alike_and_never_crash(saved, text):
    path = saved(text)
    as_small = outcome(path)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(to_columns, "LARGE_BYTES", 0)
        assert outcome(path) == as_small


@pytest.mark.parametrize("form", [".csv", ".npy", ".parquet"])
@settings(seeded, max_examples=15)
@given(
    arrays(
        np.float64,
        st.tuples(st.integers(1, 12), st.integers(1, 4)),
        elements=st.floats(allow_nan=False, allow_infinity=False),
    )
)
def test_written_points_read_back_exactly(tmp_path, form, points):
    write_points(tmp_path / f"points{form}", points)
    assert np.array_equal(read_points(tmp_path / f"points{form}").points, points)
