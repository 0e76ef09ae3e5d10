"""The runs one by one."""

from distbb.campaigns.record import FAILED
from distbb.campaigns.report.parts import Block, Section, Table
from distbb.campaigns.report.study import Study


def section(study: Study) -> Section:
    settings = list(dict.fromkeys(["instance", *study.factors, *study.seeds, "k"]))
    failures = [row for row in study.rows if row["status"] == FAILED]
    blocks = [Block("failures", table=Table("failures", failures, columns=[*settings, "error"]))] * bool(
        failures
    )
    columns = [*settings, "status", "value", "lower_bound", "nodes", "seconds"]
    blocks.append(Block("all runs", table=Table("runs", study.rows, columns=columns)))
    return Section(
        "Runs", "The CSV file has every setting and statistic. The covers are in the data set.", blocks
    )
