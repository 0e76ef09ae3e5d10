"""The runs that gave no answer, and the file with all of them."""

from distbb.campaigns.record import FAILED
from distbb.campaigns.report.parts import Block, Section, Table
from distbb.campaigns.report.study import Study, group_by
from distbb.campaigns.schema import SCALARS

_NOTE = "The CSV file has every setting and statistic of every run. The covers are in the data set."


def section(study: Study) -> Section:
    rows = [{name: row[name] for name in SCALARS} for row in (*study.rows, *study.skipped)]
    blocks = []
    if failures := [row for row in rows if row["status"] == FAILED]:
        columns = list(dict.fromkeys(["instance", *study.factors, *study.seeds, "k", "error"]))
        blocks.append(Block("failures", table=Table("failures", failures, columns=columns)))
    if study.skipped:
        reasons = group_by(study.skipped, ["instance", "error"]).items()
        lines = [{"instance": name, "runs": len(runs), "reason": reason} for (name, reason), runs in reasons]
        blocks.append(Block("skipped", table=Table("skipped", lines)))
    return Section("Runs", _NOTE, [*blocks, Block(table=Table("runs", rows, shown=0))])
