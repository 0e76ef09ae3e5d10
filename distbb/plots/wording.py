"""Numbers and names as people read them, in pictures and on the command line."""

import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from distbb.model.result import Result

OBJECTIVES = {"max": "largest radius", "sum": "sum of radii"}

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def printable(text: str) -> str:
    """One line, with control characters spelled out: they could steer a terminal or break an SVG file."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], re.sub(r"\s*\n\s*", " ", text))


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def value(number: float) -> str:
    return f"{number:.9g}"


def bound(number: float) -> str:
    """Rounded down, so that what is printed is a lower bound too."""
    return value(down(number, 9))


def down(number: float, digits: int) -> float:
    return float(Context(prec=digits, rounding=ROUND_FLOOR).create_decimal(repr(float(number))))


def up(number: float, digits: int) -> float:
    return float(Context(prec=digits, rounding=ROUND_CEILING).create_decimal(repr(float(number))))


def length(number: float, result: Result, digits: int = 9) -> str:
    return f"{number:.{digits}g} {result.unit or ''}".rstrip()


def lower_bound(result: Result) -> str:
    return f"{bound(result.lower_bound)} {result.unit or ''}".rstrip()


def with_unit(name: str, result: Result) -> str:
    return f"{name} ({result.unit})" if result.unit else name


def percent(share: float) -> str:
    return f"{100 * share:.3g}%" if not 0 < share < 1e-6 else "<0.0001%"


def share_done(share: float) -> str:
    """An estimate, so two digits will do. It reads 100% only at the end."""
    return f"{down(100 * share, 2):g}%" if share >= 1e-6 else "<0.0001%"


def weight(number: float) -> str:
    return f"{number:,.12g}"


def share_of(part: float, total: float) -> str:
    return f"{weight(part)} of {weight(total)} ({100 * part / total:.4g}%)"


def duration(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.{2 if seconds < 1 else 1}f} s"
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min {rest:02} s"
