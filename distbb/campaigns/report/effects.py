"""Gap, time and nodes against each factor."""

from collections.abc import Iterator, Sequence
from statistics import fmean, geometric_mean

from distbb.campaigns.record import Row
from distbb.campaigns.report.drawing import strips
from distbb.campaigns.report.parts import Block, Picture, Section, Table, cost, gap_of, gaps, summary
from distbb.campaigns.report.study import INSTANCE_FACTORS, Study, group_by, is_generated, level

_COSTS = ("seconds", "nodes")
_NOTE = (
    "Gaps are over all runs, solved or not, of the cases that every value ran. Mean seconds and nodes are "
    "over solved runs only, so a value that solves only the easy cases looks cheap. To compare those, "
    "use the matched columns: geometric means over the cases, alike in all else, that every value solved."
)
_SEEDS_NOTE = " The least and greatest by seed are those of the mean, taken for each seed alone."


def section(study: Study) -> Section:
    """Settings that a spec's variants tie to one another would give the same figures, and share a block."""
    blocks, seen = [], set()
    for factor in study.factors:
        tied = [name for name in study.entailed_by(factor) if factor in study.entailed_by(name)]
        if factor not in seen:
            blocks += [_block(study, tied, *part) for part in _parts(study, tied)]
        seen.update(tied)
    return Section("Factors", _NOTE + _SEEDS_NOTE * bool(study.seeds), blocks)


def _parts(study: Study, tied: Sequence[str]) -> Iterator[tuple[list[Row], str, str]]:
    factor, rows = tied[0], study.rows
    if factor in (*INSTANCE_FACTORS, "k", "radius"):
        rows = [
            row for row in rows if row[factor] is not None and (is_generated(row) or factor not in ("n", "m"))
        ]
    by_k = group_by(rows, ["generating_k"])
    if factor in ("radius_type", "cluster_type") and len(by_k) > 1:  # a type means another thing for each k
        for (k,), part in by_k.items():
            yield part, f"{factor}, {k} generating balls", f"by-{factor}-k{k}"
    elif len({row[factor] for row in rows}) > 1:
        yield rows, " and ".join(tied), f"by-{factor}"


def _block(study: Study, tied: Sequence[str], rows: Sequence[Row], heading: str, name: str) -> Block:
    levels = group_by(rows, tied)
    cases = study.cases(rows, but=study.entailed_by(tied[0]))
    shared = [case for case in cases if sum(row["value"] is not None for row in case) == len(levels)]
    shared_at = group_by((row for case in shared for row in case), tied) or levels
    matched = [case for case in shared if all(row["solved"] for row in case)]
    matched_at = group_by((row for case in matched for row in case), tied)
    lines = [
        dict(zip(tied, map(level, key), strict=True))
        | summary(members, ())
        | gaps(shared_at[key])
        | _spread(study, "gap", [row for row in shared_at[key] if row["value"] is not None])
        | summary(members, ["seconds"])
        | _spread(study, "seconds", [row for row in members if row["solved"]])
        | summary(members, ["nodes"])
        | _matched_means(matched_at.get(key, []))
        for key, members in levels.items()
    ]
    measures = ["proven_gap"] * any(gap_of(row) for row in rows if row["value"] is not None) + ["seconds"]
    measures += ["nodes"] * any(row["solved"] for row in rows)
    figure = strips(
        heading, {", ".join(map(level, key)): members for key, members in levels.items()}, measures
    )
    picture = Picture(name, f"The runs against {heading}", figure)
    columns = [column for column in lines[0] if column == "solved" or any(line[column] for line in lines)]
    return Block(heading, [picture], table=Table(name, lines, columns=columns))


def _spread(study: Study, measure: str, rows: Sequence[Row]) -> Row:
    means = [
        fmean(gap_of(row) if measure == "gap" else row[measure] for row in runs)
        for runs in group_by(rows, study.seeds).values()
    ]
    least, greatest = (min(means), max(means)) if len(means) > 1 else (None, None)
    return {f"least_{measure}_by_seed": least, f"greatest_{measure}_by_seed": greatest}


def _matched_means(rows: Sequence[Row]) -> Row:
    means = {name: geometric_mean(cost(row, name) for row in rows) if rows else None for name in _COSTS}
    return {"matched_cases": len(rows)} | {f"matched_{name}": mean for name, mean in means.items()}
