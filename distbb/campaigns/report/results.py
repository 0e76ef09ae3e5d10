"""The table of a paper: instance by k by method."""

from collections import Counter
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from statistics import fmean

from distbb.campaigns import published, record
from distbb.campaigns.record import UNFINISHED, Row
from distbb.campaigns.report.parts import Block, Section, Table
from distbb.campaigns.report.study import Study, group_by, level
from distbb.model.result import OPTIMAL_GAP, relative_gap

_DIGITS = 7
_DIGITS_OF_A_WEIGHT = 12
_WHAT_IS_ASKED = ("question", "objective", "radius", "k")
_MEANINGS = {
    published.BEATEN: "the cover is better than the published value",
    published.PROVEN: "the published value is proven optimal",
    published.MATCHED: "the cover equals the published value, to its last digit",
    published.WORSE: "the cover is worse than the published value",
    published.REFUTED: "the bound shows that no cover has the published value",
}


def section(study: Study) -> Section:
    lines = printed(study)
    blocks = [Block(table=Table("results", lines, shown=500))] if lines else []
    return Section("Results", f"{note(study, lines)} The same table is in tables/results.tex.", blocks)


def note(study: Study, lines: Sequence[Row]) -> str:
    sentences = ["Values and bounds are rounded away from each other, so the optimum lies between them."]
    if "seed" in study.seeds:
        sentences.append(
            "Over the solver's seeds, a row has the best value, the best bound and the mean time."
        )
    verdicts = Counter(line.get("against_published") for line in lines)
    sentences += [
        f"{name.capitalize()} ({verdicts[name]}): {meaning}."
        for name, meaning in _MEANINGS.items()
        if verdicts[name]
    ]
    return " ".join(sentences)


def printed(study: Study) -> list[Row]:
    """Every cell is text. Columns that are empty throughout are left out."""
    asked = [name for name in _WHAT_IS_ASKED if name in study.factors or name in ("radius", "k")]
    if "question" not in asked and any(row["question"] != "solve" for row in study.answered):
        asked.insert(0, "question")
    asked += ["gap"] * ("gap" in study.factors)
    lines = []
    for runs in group_by(
        study.answered, [*study.instance_factors, "instance_id", *asked, *study.methods]
    ).values():
        first = runs[0]
        settings = {name: "" if first[name] is None else level(first[name]) for name in asked}
        settings = {"gap_asked" if name == "gap" else name: text for name, text in settings.items()}
        method = {"method": study.method_of(first)}
        lines.append({"instance": study.instance_of(first)} | settings | method | _figures(runs))
    filled = [name for name in (lines[0] if lines else ()) if any(line[name] for line in lines)]
    return [{name: line[name] for name in filled} for line in lines]


def _figures(runs: Sequence[Row]) -> Row:
    question, figure = runs[0]["question"], runs[0]["published"]
    lows, highs = zip(*map(record.span, runs), strict=True)
    low, high = min(max(lows), min(highs)), min(highs)
    gap = relative_gap(low, high)
    is_optimal = gap <= OPTIMAL_GAP
    digits = _DIGITS if question == "solve" else _DIGITS_OF_A_WEIGHT
    digits = max(digits, len(Decimal(figure or 0).as_tuple().digits) + 1)
    ends = _rounded(high, digits, ROUND_CEILING), _rounded(low, digits, ROUND_FLOOR)
    value, bound = reversed(ends) if question == "most" else ends
    exact = (low, high) if question == "most" else (high, low)
    return {
        "value": value,
        "bound": bound,
        "gap_percent": "0"
        if is_optimal
        else str(Decimal(100 * gap).quantize(Decimal("0.01"), ROUND_CEILING)),
        "seconds": _seconds(fmean(run["seconds"] for run in runs)),
        "status": "optimal" if is_optimal else _status_with_gap(runs),
        "published": figure or "",
        "published_as": {True: "optimal", False: "open", None: ""}[runs[0]["published_proven"]],
        "against_published": published.verdict(figure, *exact, question, is_optimal) if figure else "",
    }


def _status_with_gap(runs: Sequence[Row]) -> str:
    if any(run["solved"] for run in runs):
        return "within gap"
    return UNFINISHED if any(run["status"] == UNFINISHED for run in runs) else "open"


def _rounded(number: float, digits: int, rounding: str) -> str:
    rounded = Context(prec=digits, rounding=rounding).create_decimal(repr(float(number)))
    if rounded == rounded.to_integral_value():
        rounded = rounded.normalize()
    return f"{rounded:f}" if -6 < rounded.adjusted() < 15 else f"{rounded:e}"


def _seconds(seconds: float) -> str:
    return f"{seconds:.{1 if seconds >= 1 else 2 if seconds >= 0.1 else 3}f}"
