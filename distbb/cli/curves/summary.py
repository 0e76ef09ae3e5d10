"""A row for each k. Each number is rounded away from the optimum, so that what is printed is true too."""

from distbb.cli.summary import in_columns
from distbb.model.curve import Curve, Entry
from distbb.plots import wording

_WEIGHT_DIGITS = 12
_LENGTH_DIGITS = 9


def tabulate(curve: Curve) -> str:
    rows = [_cells(curve, entry) for entry in curve.entries]
    return "\n".join(in_columns([list(rows[0]), *(list(row.values()) for row in rows)]))


def latest(curve: Curve) -> str:
    """The newest entry, while the later ones are still to come."""
    cells = _cells(curve, curve.entries[-1])
    k, status, time = cells.pop("k"), cells.pop("status"), cells.pop("time")
    return f"k={k}: {status} after {time}, " + ", ".join(f"{name} {cell}" for name, cell in cells.items())


def _cells(curve: Curve, entry: Entry) -> dict[str, str]:
    if curve.total is None:
        unit = f" ({curve.unit})" if curve.unit else ""
        own = {
            wording.OBJECTIVES[curve.measure] + unit: f"{wording.up(entry.value, _LENGTH_DIGITS):.9g}",
            "lower bound": f"{wording.down(entry.bound, _LENGTH_DIGITS):.9g}",
        }
    else:
        own = {
            "covered": wording.weight(wording.down(entry.value, _WEIGHT_DIGITS)),
            "share": f"{wording.down(100 * entry.value / curve.total, 4):.4g}%",
            "upper bound": wording.weight(wording.up(entry.bound, _WEIGHT_DIGITS)),
        }
    gap, time = wording.percent(entry.gap), wording.duration(entry.seconds)
    return {"k": str(entry.k), **own, "gap": gap, "status": entry.status, "time": time}
