"""The answer to the question that was asked, as the fields with which every written form opens."""

from distbb.model.result import Fewest, Most, Result

Found = Result | Fewest | Most

_OWN_FIELDS = {
    Result: ("minimized", "objective", "lower_bound"),
    Fewest: ("radius", "k", "k_lower_bound"),
    Most: ("radius", "covered", "upper_bound", "total"),
}
_NOTE = (
    "The answer is under '{}'. The objective and lower_bound are about the radius, which is not minimised."
)


def cover_of(found: Found) -> Result:
    return found if isinstance(found, Result) else found.result


def question_of(found: Found) -> str:
    return "solve" if isinstance(found, Result) else "fewest" if isinstance(found, Fewest) else "most"


def own_fields(found: Found) -> dict[str, object]:
    """The status, value and bound of the question itself."""
    return {name: getattr(found, name) for name in ("status", *_OWN_FIELDS[type(found)])}


def opening(found: Found) -> dict[str, object]:
    """`status` and `gap` are those of the question, whichever it was."""
    question, result = question_of(found), cover_of(found)
    fields: dict[str, object] = {"question": question, "proven": found.status == "optimal"}
    fields |= {"status": found.status, "gap": found.gap}
    if found is not result:
        fields |= {
            question: own_fields(found),
            "note": _NOTE.format(question),
            "radius_status": result.status,
        }
    return fields | {name: getattr(result, name) for name in ("objective", "lower_bound", "k", "minimized")}


def summary_fields(found: Found) -> dict[str, object]:
    """For the sheet of a workbook."""
    result = cover_of(found)
    fields = {"question": question_of(found), "proven": found.status == "optimal"} | own_fields(found)
    fields["gap"] = found.gap
    fields |= {"k": result.k, "centers": len(result.radii), "fixed": result.fixed, "metric": result.metric}
    fields |= {"unit": result.unit, "points": "an area" if result.covers_area else len(result.labels)}
    if result.outliers is not None:
        fields["points_left_out"] = int((result.labels < 0).sum())
    if result.total_weight is not None:
        fields |= {"total_weight": result.total_weight, "weight_left_out": result.left_out}
    fields |= {name: getattr(result.stats, name) for name in ("seconds", "nodes", "workers")}
    return {name: value for name, value in fields.items() if value is not None}
