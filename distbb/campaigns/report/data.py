"""How each file was read."""

from collections.abc import Iterator

from distbb.campaigns.record import Row
from distbb.campaigns.report.parts import Block, Section, Table
from distbb.campaigns.report.study import Study, group_by, is_generated

_NOTE = "Distances are measured on the columns used, as they are."


def section(study: Study) -> Section:
    lines = [
        {"instance": row["instance"], "m": row["m"], "n": row["n"]}
        | {"columns": "; ".join((row["read_notes"] or "not recorded").splitlines())}
        for row in _readings(study)
    ]
    return Section("Data", _NOTE, [Block(table=Table("data", lines))] if lines else [])


def warnings(study: Study) -> list[str]:
    return [
        f"{row['instance']}: {warning}"
        for row in _readings(study)
        for warning in (row["read_warnings"] or "").splitlines()
    ]


def _readings(study: Study) -> Iterator[Row]:
    """The latest run on each file."""
    files = (row for row in study.rows if row["read_notes"] or not is_generated(row))
    for rows in group_by(files, ["instance", "instance_id"]).values():
        yield max(rows, key=lambda row: row["finished_at"])
