"""Degrees as people write them: 48°10'20.5"N, N 48° 10.342', 48.17 S, 48:10:20."""

import re
from functools import cache
from typing import NamedTuple

from distbb.files.table.spelling import MINUS

DEGREE_SIGNS = "°º˚"
_PART = "[0-9]{1,3}(?:[.,][0-9]+)?"
_MINUTE_SIGNS = "'\u2032\u2019\u2018\u00b4`"
_SECOND_SIGNS = '"\u2033\u201d\u201c'
_DEGREES = rf"(?P<degrees>{_PART})(?P<sign> ?(?:[{DEGREE_SIGNS}]|deg|d(?= ?[0-9])))?"
_MINUTES = rf"(?:(?:(?<![0-9]) ?|[ :-] ?)(?P<minutes>{_PART}) ?[{_MINUTE_SIGNS}m]?"
_SECOND_SIGN = rf"(?:[{_SECOND_SIGNS}]|[{_MINUTE_SIGNS}]{{2}}|(?-i:s))"
_SECONDS = rf"(?:(?:(?<![0-9]) ?|[ :-] ?)(?P<seconds>{_PART}) ?{_SECOND_SIGN}?)?)?"
_ANGLE = rf"'?(?P<before>[NSEW])? ?(?P<minus>[-+{MINUS}])?{_DEGREES}{_MINUTES}{_SECONDS} ?(?P<after>[NSEW])?"


class Angle(NamedTuple):
    degrees: float
    axis: str  # "latitude" or "longitude" if it has a hemisphere, and else ""
    has_degree_sign: bool


@cache
def _pattern() -> re.Pattern[str]:
    return re.compile(_ANGLE, re.I)


def angle(cell: str) -> Angle | None:
    """None also for an angle that cannot be, such as 61 minutes or 91 degrees north."""
    found = _pattern().fullmatch(" ".join(cell.split()))
    if not found or (found["before"] and found["after"]):
        return None
    written = [part.replace(",", ".") for part in found.group("degrees", "minutes", "seconds") if part]
    parts = list(map(float, written))
    if any("." in part for part in written[:-1]) or any(part >= 60 for part in parts[1:]):
        return None
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    hemisphere = (found["before"] or found["after"] or "").upper()
    axis = {"N": "latitude", "S": "latitude", "E": "longitude", "W": "longitude"}.get(hemisphere, "")
    has_minus = found["minus"] in ("-", MINUS)
    if degrees > (90 if axis == "latitude" else 360) or (has_minus and hemisphere in ("N", "E")):
        return None
    return Angle(-degrees if has_minus or hemisphere in ("S", "W") else degrees, axis, bool(found["sign"]))


def angle_pair(cell: str) -> tuple[Angle, Angle] | None:
    """Such as 48°10'N 11°30'E. The hemispheres, or else a degree sign in each, show where it parts."""
    cell = cell.strip().strip("()[]")
    if len(cell) > 80 or not re.search(f"[{DEGREE_SIGNS}].*[{DEGREE_SIGNS}]|[NS].*[EW]|[EW].*[NS]", cell):
        return None
    for gap in re.finditer(r"\s*[,;/]\s*|\s+|(?<=[NSEW])", cell):
        first = angle(cell[: gap.start()])
        if first and (second := angle(cell[gap.end() :])):
            axes = {first.axis, second.axis}
            if axes == {"latitude", "longitude"} or (axes == {""} and first[2] and second[2]):
                return first, second
    return None
