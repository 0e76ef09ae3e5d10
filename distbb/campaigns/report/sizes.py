"""Tables of n by m, like those in the thesis's appendix."""

from distbb.campaigns.record import Row
from distbb.campaigns.report.parts import Block, Grid, Section, Table, summary
from distbb.campaigns.report.study import Study, describe, group_by, is_generated

_MOST_GRIDS = 300
_NOTE = (
    "Mean nodes and mean seconds over the solved seeds. A marked cell has runs that hit a limit or failed, "
    f"which are not in its means. The page has up to {_MOST_GRIDS} tables; the CSV file has them all."
)


def section(study: Study) -> Section:
    others = [name for name in study.factors if name not in ("n", "m")]
    grids: list[Grid] = []
    lines: list[Row] = []
    for key, rows in group_by(filter(is_generated, study.rows), others).items():
        cells = {(n, m): summary(runs) for (n, m), runs in group_by(rows, ["n", "m"]).items()}
        grids.append(Grid(describe(others, key), cells))
        settings = dict(zip(others, key, strict=True))
        lines += [settings | {"n": n, "m": m} | cell for (n, m), cell in cells.items()]
    grids = [grid for grid in grids if len(grid.cells) > 1]
    block = Block(grids=grids[:_MOST_GRIDS], table=Table("n-by-m", lines, shown=0))
    return Section("n by m", _NOTE, [block] if grids else [])
