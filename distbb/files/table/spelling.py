"""How people write a number, and the lack of one. Python's `re` and Arrow's RE2 both read these patterns."""

import re

SPACE = "[ \t\u00a0\u2009\u202f]"
GROUP = "[ '\u2019\u00a0\u2009\u202f]"
MINUS = "\u2212"


def _number(decimal: str, thousands: str) -> str:
    groups = f"[1-9][0-9]{{0,2}}(?:{thousands}[0-9]{{3}})+|[1-9][0-9]{{0,2}}(?:{GROUP}[0-9]{{3}})+"
    digits = f"(?:(?:[0-9]+|{groups})(?:{decimal}[0-9]*)?|{decimal}[0-9]+)"
    return f"[-+{MINUS}]?{digits}(?:[eE][-+]?[0-9]+|D[-+][0-9]{{2}})?"


def _whole_cell(pattern: str) -> str:
    return f"^{SPACE}*(?:{pattern}){SPACE}*$"


_POINT, _COMMA = _number(r"\.", ","), _number(",", r"\.")
_EITHER = f"(?:{_POINT}|{_COMMA})"
_SYMBOL = "(?:[-$%()<>~'\u00a2-\u00a5\u00b0\u2013\u2030\u20a0-\u20bf]|R\\$)"
# In English, and as Excel and LibreOffice write them in the larger languages.
_ERROR_WORDS = (
    "DIV/0|VALUE|REF|NAME|NUM|NULL|SPILL|CALC|ERROR|FIELD|WERT|BEZUG|ZAHL|VALEUR|NOM|NOMBRE|NUL|VALORE?|RIF"
    "|NOME|NÚM|WAARDE|VERW|NAAM|GETAL|DEEL/0|ДЕЛ/0|ЗНАЧ|ССЫЛКА|ИМЯ|ЧИСЛО"
)
SPREADSHEET_ERROR = f"#(?:N/[ABD]|NV\\b|Н/Д|[¡¿]?(?:{_ERROR_WORDS})[!?]|##+[,;\t])"  # noqa: RUF001

WITH_DECIMAL = {".": _whole_cell(_POINT), ",": _whole_cell(_COMMA)}
NUMBER = _whole_cell(_EITHER)
WITH_SYMBOL = _whole_cell(f"(?:{_SYMBOL}{SPACE}*)*{_EITHER}(?:{SPACE}*{_SYMBOL})*")
WITH_UNIT = _whole_cell(f"{_EITHER}{SPACE}*[^0-9 ]{{1,5}}[23]?|[A-Z]{{3}}{SPACE}{_EITHER}")
_ROUGH = "[-+]?[0-9.][-+0-9.,eE]*"
AMID_MARKS = _whole_cell(rf"(?:[\[{{(]+|[A-Za-z]+ ?[=:]) ?{_ROUGH};?|{_ROUGH} ?[\]}})]+[,;]?")
INFINITY = _whole_cell("[+]?(?i:inf|infinity|\u221e)")
BLANK = _whole_cell(
    "|[-.?\u2013\u2014]|(?i:na|n/a|<na>|null|none|[-+]?nan)|\\\\N"
)  # says that it has no number
MISSING = _whole_cell(
    f"|NA|[-.?\u221e]|(?i:n/a|null|none|[-+]?(?:nan|inf|infinity))|{SPREADSHEET_ERROR}|Err:5[0-9][0-9]"
)

is_number = re.compile(NUMBER).match
is_missing = re.compile(MISSING).match
is_integer = re.compile(_whole_cell("-?[0-9]+")).match
