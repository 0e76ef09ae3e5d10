"""The names of coordinates, in a file or in a data frame."""

import re
from collections.abc import Callable
from functools import cache, lru_cache

# Each is matched against a whole name, as `words` spells it.
LATITUDE = r"(.* )?lat( .*)?|.*latitud.*|breitengrad"
LONGITUDE = r"(.* )?(lon|lng|long)( .*)?|.*longitud.*|l(ä|ae)ngengrad"
UNIT = "( (k?m|cm|mm|ft|mi|deg|px))?"
_AXIS = rf"((pos|position|point|coord|coordinate|utm) ?)?%s( ?(pos|coord|coordinate|utm))?{UNIT}"
X, Y, Z = _AXIS % "(x|east|easting)", _AXIS % "(y|north|northing)", _AXIS % "z"


@lru_cache(maxsize=1 << 14)
def words(name: str) -> str:
    """Such as "store id 2" for StoreID2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W0-9])(?=[0-9])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced)).lower()


@cache
def _matcher(patterns: tuple[str, ...]) -> Callable[[str], object]:
    return re.compile("|".join(patterns)).fullmatch


def is_called(name: str, *patterns: str) -> bool:
    return bool(name) and bool(_matcher(patterns)(words(name[:200])))
