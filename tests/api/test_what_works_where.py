"""Every cell of the manual's table of questions, options and spaces."""

import re
from pathlib import Path

import numpy as np
import pytest

import distbb
from tests.oracles.outliers import OTHER_SPACES, SPACES, make_case

MANUAL = (Path(__file__).parents[2] / "docs/outliers.md").read_text()
HEADER, _, *ROWS = (
    [cell.strip() for cell in line.split("|")[1:-1]]
    for line in re.search(r"^\| question \|.*?\n\n", MANUAL, re.S | re.M)[0].strip().splitlines()
)
COLUMNS = {space: [space] for space in SPACES} | {
    "sites": ["sites", "cubes on sites", "diamonds on sites", "caps on sites"],
    "chebyshev": ["squares", "cubes"],
    "manhattan": ["diamonds"],
    "cosine": ["caps"],
}


def ask(question, options, case):
    """The answer, and the oracle's."""
    has_fixed, outliers = "fixed_centers" in options, 2 * ("outliers" in options)
    weights = np.arange(len(case.points)) % 3 + 1 if "weights" in options else None
    arguments = (
        case.arguments(has_fixed) | {"weights": weights} | ({"outliers": outliers} if outliers else {})
    )
    arguments["strategy"] = distbb.Strategy(method="tree" if "tree" in options else "auto")
    radius = 1.001 * case.optimum(3, outliers, weights, has_fixed=has_fixed)
    if question == "most":
        found = distbb.most(case.points, 2, radius, **arguments)
        result, answers = found.result, (found.covered, case.most(2, radius, weights, has_fixed=has_fixed))
    elif question == "fewest":
        found = distbb.fewest(case.points, radius, **arguments)
        enough = (k for k in (1, 2, 3) if case.optimum(k, outliers, weights, has_fixed=has_fixed) <= radius)
        result, answers = found.result, (found.k, next(enough))
    else:
        found = result = distbb.solve(case.points, 3, objective=question, **arguments)
        answers = (
            result.objective,
            case.optimum(3, outliers, weights, has_fixed=has_fixed, objective=question),
        )
    assert (found.status, case.faults(result, weights)) == ("optimal", ())
    return answers


@pytest.mark.parametrize("row", ROWS, ids=lambda row: " ".join(re.findall(r"\w+", " ".join(row[:2]))))
def test_a_row_of_the_table(row):
    question, options = row[0].strip("`"), re.findall(r"\w+", row[1])
    cells = {space: cell for name, cell in zip(HEADER[2:], row[2:], strict=True) for space in COLUMNS[name]}
    assert set(cells) == {*SPACES, *OTHER_SPACES}
    for space, cell in cells.items():
        if cell == "yes":
            answer, expected = ask(question, options, make_case(space, seed=6))
            assert answer == pytest.approx(expected, rel=1e-6), space
        else:
            with pytest.raises(distbb.InputError, match=r"\A[^\n]*(tree|sum)[^\n]*\Z"):
                ask(question, options, make_case(space, seed=6))
