"""Values from the literature, and how a run compares with them."""

import csv
import io
import re
from decimal import Decimal, InvalidOperation
from pathlib import Path, PurePath

from distbb.campaigns.record import Row
from distbb.campaigns.run import Instance, Setup
from distbb.model.errors import InputError

BEATEN, PROVEN, MATCHED, WORSE, REFUTED = "beaten", "proven", "matched", "worse", "refuted"

_HEADER = re.compile(r'(^|[,;\t])[ "]*instance[ "]*([,;\t]|\s*$)', re.IGNORECASE)
_FLAGS = {
    **dict.fromkeys(("yes", "true", "1"), True),
    **dict.fromkeys(("no", "false", "0"), False),
    **dict.fromkeys(("", "unstated", "unknown"), None),
}


class Published:
    """A table with the columns `instance` and `value`, and `k`, `radius` or both. It may have `proven`."""

    def __init__(self, name: str, path: Path) -> None:
        self._values: dict[object, Row] = {}
        try:
            text = path.read_bytes().decode("utf-8-sig", errors="replace")
        except OSError as error:
            raise InputError(f"published: cannot read {name}: {error.strerror}") from None
        rows = list(io.StringIO(text, newline=""))
        titles = next((place for place, row in enumerate(rows) if _HEADER.search(row)), 0)
        delimiter = max(",;\t", key="".join(rows[titles : titles + 1]).count)
        lines = csv.DictReader(rows[titles:], delimiter=delimiter, restval="")
        try:
            columns = lines.fieldnames = [column.strip().lower() for column in lines.fieldnames or ()]
            if not {"instance", "value"} <= set(columns) or not {"k", "radius"} & set(columns):
                raise ValueError("it needs a header with instance, value, and k or radius")
            for line in lines:
                if None in line:
                    raise ValueError("it has more cells than the header")
                self._add({column: cell.strip() for column, cell in line.items()}, delimiter)
        except (ValueError, csv.Error) as error:
            raise InputError(f"published: {name}, line {titles + max(lines.line_num, 1)}: {error}") from None

    def columns_for(self, instance: Instance, setup: Setup) -> Row:
        """An instance goes by its whole name, or by its file's with or without folders and ending."""
        file = PurePath(instance.file or instance.name)
        names = (instance.name, str(file), file.name, file.stem, file.name.partition(".")[0])
        keys = ((name, setup.k, setup.radius, setup.objective) for name in names)
        return next((self._values[key] for key in keys if key in self._values), {})

    def _add(self, line: dict[str, str], delimiter: str) -> None:
        if not line["value"]:
            return
        if delimiter != ",":
            line |= {name: line[name].replace(",", ".") for name in ("value", "radius") if name in line}
        k, radius = (float(_number(line, name)) if line.get(name) else None for name in ("k", "radius"))
        if (proven := line.get("proven", "").lower()) not in _FLAGS:
            raise ValueError(f"proven should be yes, no or empty, not {line['proven']!r}")
        key = (line["instance"], k, radius, line.get("objective") or "max")
        columns = {"published": str(_number(line, "value")), "published_proven": _FLAGS[proven]}
        if self._values.setdefault(key, columns) != columns:
            raise ValueError("an earlier line has another value for the same problem")


def verdict(published: str, value: float, bound: float, question: str, is_optimal: bool) -> str:
    """A published figure may have been rounded or cut off, so its last digit decides nothing."""
    figure, sign = Decimal(published), -1 if question == "most" else 1
    digit = 10.0 ** int(figure.as_tuple().exponent)
    excess, proven_excess = (
        sign * (ours - float(figure)) for ours in (value, value if is_optimal else bound)
    )
    if proven_excess >= digit:
        return REFUTED
    if excess <= -digit:
        return BEATEN
    if is_optimal:
        return PROVEN
    return MATCHED if excess <= digit / 2 else WORSE


def _number(line: dict[str, str], column: str) -> Decimal:
    try:
        number = Decimal(line[column])
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite() or not -300 < number.adjusted() < 300:
        raise ValueError(f"{column} should be a number, not {line[column]!r}")
    return number
