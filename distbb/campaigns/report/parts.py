"""What a section of the report is made of."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean, median

from matplotlib.figure import Figure

from distbb.campaigns.record import FAILED, LIMITED, SOLVED, UNFINISHED, Row, outcome
from distbb.model.result import OPTIMAL_GAP

NUMBERS_AS_TEXT = ("k", "radius", "gap_asked", "value", "bound", "gap_percent", "seconds", "published")


@dataclass(frozen=True)
class Table:
    """Written whole as `name`.csv. The page shows the first `shown` rows, and only `columns` if given."""

    name: str
    rows: list[Row]
    shown: int = 100
    columns: Sequence[str] = ()


@dataclass(frozen=True)
class Picture:
    name: str
    description: str
    figure: Figure


@dataclass(frozen=True)
class Grid:
    """An n-by-m table. `cells` maps (n, m) to a summary of the runs there."""

    caption: str
    cells: dict[tuple[int, int], Row]


@dataclass(frozen=True)
class Block:
    heading: str = ""
    pictures: Sequence[Picture] = ()
    grids: Sequence[Grid] = ()
    table: Table | None = None


@dataclass(frozen=True)
class Section:
    """Left out of the page if it has no blocks."""

    title: str
    note: str
    blocks: list[Block] = field(default_factory=list)


def counts(rows: Sequence[Row]) -> Row:
    tally = Counter(map(outcome, rows))
    kinds = {kind.replace(" ", "_"): tally[kind] for kind in (SOLVED, LIMITED, FAILED, UNFINISHED)}
    return {"runs": len(rows)} | kinds


def heading_of(column: str) -> str:
    return "gap %" if column == "gap_percent" else column.replace("_", " ")


def gap_of(row: Row) -> float:
    gap: float = row["proven_gap"]
    return gap if gap > OPTIMAL_GAP else 0.0


def gaps(rows: Sequence[Row]) -> Row:
    """Of the runs that have a cover."""
    found = [gap_of(row) for row in rows if row["value"] is not None]
    measures = {"median_gap": median, "mean_gap": fmean, "widest_gap": max}
    return {name: measure(found) if found else None for name, measure in measures.items()}  # type: ignore[operator]


def summary(rows: Sequence[Row], measures: Sequence[str] = ("nodes", "seconds")) -> Row:
    """The counts of all the runs, and the means of the solved ones."""
    solved = [row for row in rows if row["solved"]]
    means = {name: sum(row[name] for row in solved) / len(solved) if solved else None for name in measures}
    return counts(rows) | {f"mean_{name}": mean for name, mean in means.items()}


def cost(row: Row, measure: str) -> float:
    """Positive, so that it has ratios and a logarithm: a run may end before its first node."""
    return float(max(row[measure] or 0, 1e-6 if measure == "seconds" else 1))
