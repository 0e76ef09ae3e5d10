import pytest

from distbb.plots import wording


@pytest.mark.parametrize(
    ("bound", "text"), [(1.9999999999, "1.99999999"), (0.3, "0.3"), (0.0, "0"), (5e-200, "5e-200")]
)
def test_a_printed_bound_is_never_rounded_up(bound, text):
    assert wording.bound(bound) == text


@pytest.mark.parametrize(
    ("seconds", "text"), [(0.034, "0.03 s"), (12.34, "12.3 s"), (119.7, "2 min 00 s"), (9e4, "25 h 00 min")]
)
def test_durations(seconds, text):
    assert wording.duration(seconds) == text
