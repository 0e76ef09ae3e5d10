"""Text that stays text when a spreadsheet opens it."""

import re

# Both patterns are read by Python's `re` and by Arrow's RE2.
FORMULA = r"^(\s*[=+\-@]|[\t\r])"
SIGNED_NUMBER = r"^ *[+-][.,]?[0-9][0-9.,' ]*([eE][+-]?[0-9]+)? *$"


def spreadsheet_text(text: str) -> str:
    """Puts an apostrophe before a cell that would be run as a formula. Numbers such as -1.5 stay."""
    return f"'{text}" if re.match(FORMULA, text) and not re.fullmatch(SIGNED_NUMBER, text) else text
