"""What the searches for a range of k found."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from distbb.cli.answer import Answer
from distbb.model.curve import Curve, Entry
from distbb.model.result import Most

if TYPE_CHECKING:
    import pyarrow as pa


@dataclass(frozen=True)
class Answers:
    """Each entry keeps its centres, but only the `best` keeps a label for every point."""

    curve: Curve
    centers: "tuple[pa.Table, ...]"
    best: Answer

    def to_json(self) -> str:
        from distbb.files.results.curve import curve_to_json

        return curve_to_json(self.curve, self.centers)

    def center_table(self) -> "pa.Table":
        from distbb.files.results.curve import stacked

        return stacked(self.curve, self.centers)


def extended(answers: Answers | None, k: int, answer: Answer) -> Answers:
    """With the answer for a larger k."""
    found, result = answer.found, answer.result
    if isinstance(found, Most):
        curve = Curve(measure="covered", unit=result.unit, radius=found.radius, total=found.total)
        value, bound = found.covered, found.upper_bound
    else:
        curve = Curve(measure=result.minimized, unit=result.unit)
        value, bound = result.objective, result.lower_bound
    cost = result.stats
    entry = Entry(k=k, status=found.status, value=value, bound=bound, seconds=cost.seconds, nodes=cost.nodes)
    if answers is None:
        return Answers(curve.extended(entry), (answer.center_table(),), answer)
    # A search may end behind its start: by rounding, or if a limit stopped it before it looked at that.
    if curve.is_better(before := answers.curve.entries[-1].value, value):
        entry, answer = replace(entry, value=before), answers.best
    return Answers(answers.curve.extended(entry), (*answers.centers, answer.center_table()), answer)
