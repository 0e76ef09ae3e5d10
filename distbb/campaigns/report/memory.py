"""Peak memory by traversal."""

from distbb.campaigns.report.drawing import strips
from distbb.campaigns.report.parts import Block, Picture, Section, Table, counts
from distbb.campaigns.report.study import Study, group_by

_PEAKS = ("peak_frontier_bytes", "max_open_nodes", "spilled_nodes", "peak_rss_bytes")
_NOTE = (
    "The table has the largest value of any run, solved or not. The frontier, which holds the open nodes, "
    "is a run's own. The resident size is that of a process that did many runs, and may be left over "
    "from another."
)


def section(study: Study) -> Section:
    if not {"traversal", "memory_limit"} & set(study.factors) and not any(
        r["spilled_nodes"] for r in study.rows
    ):
        return Section("Memory", _NOTE)
    levels = {name: rows for (name,), rows in group_by(study.rows, ["traversal"]).items()}
    lines = [
        {"traversal": name} | counts(rows) | {peak: max(row[peak] or 0 for row in rows) for peak in _PEAKS}
        for name, rows in levels.items()
    ]
    figure = strips("traversal", levels, ("peak_frontier_bytes", "peak_rss_bytes"))
    picture = Picture("memory", "Peak memory by traversal", figure)
    return Section("Memory", _NOTE, [Block(pictures=[picture], table=Table("memory", lines))])
