"""Text that stays text when a spreadsheet opens it."""

import re
from typing import Any

# Both patterns are read by Python's `re` and by Arrow's RE2.
FORMULA = r"^(\s*[=+\-@]|[\t\r])"
# A whole number after a plus is a telephone number or a code, which would lose its plus.
_DIGITS = (
    r"(?:[0-9]+|[0-9]*[.,][0-9]+|[0-9]{1,3}(?:,[0-9]{3})+(?:\.[0-9]+)?|[0-9]{1,3}(?:\.[0-9]{3})+,[0-9]+)"
)
_EXPONENT = "[eE][+-]?[0-9]+"
SIGNED_NUMBER = rf"^ *(?:-{_DIGITS}\.?|\+[0-9]*[.,][0-9]+|[+-]{_DIGITS}{_EXPONENT}) *$"


def spreadsheet_text(text: str) -> str:
    """Puts an apostrophe before a cell that would be run as a formula. Numbers such as -1.5 stay."""
    return f"'{text}" if re.match(FORMULA, text) and not re.fullmatch(SIGNED_NUMBER, text) else text


def first_padded_number(table: Any) -> str | None:
    """A text such as 007. No spelling in CSV keeps it both for a spreadsheet and for a program."""
    texts = (text for column in table.columns if column.type == "string" for text in column.to_pylist())
    return next((text for text in texts if text and re.fullmatch("0[0-9]+", text)), None)
