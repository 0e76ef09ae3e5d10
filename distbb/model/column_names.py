"""The names and places of columns, in a file or in a data frame."""

import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from itertools import groupby

# Each is matched against a whole name, as `words` spells it.
LATITUDE = r"(.* )?lat( .*)?|.*latitud.*|breitengrad"
LONGITUDE = r"(.* )?(lon|lng|long)( .*)?|.*longitud.*|l(ä|ae)ngengrad"
UNIT = "( (k?m|cm|mm|ft|mi|deg|px))?"
_AXIS = rf"((pos|position|point|coord|coordinate|utm) ?)?%s( ?(pos|coord|coordinate|utm))?{UNIT}"
X, Y, Z = _AXIS % "(x|east|easting)", _AXIS % "(y|north|northing)", _AXIS % "z"
ORIGIN = r"(orig|origin|from|source|src|input|in|start|o\b)( ?(f?id|name|node|zone|no))?"
DESTINATION = r"(dest|destination|dst|to|target|near|end|d\b)( ?(f?id|name|node|zone|no))?"


@lru_cache(maxsize=1 << 14)
def words(name: str) -> str:
    """Such as "store id 2" for StoreID2."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W0-9])(?=[0-9])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced)).lower()


@cache
def _matcher(patterns: tuple[str, ...]) -> Callable[[str], object]:
    return re.compile("|".join(patterns)).fullmatch


def spelled_out(names: Sequence[str]) -> list[str]:
    """With "intpt lat" for INTPTLAT, if another name differs from it only by having lon, lng or long."""
    spelled = list(names)
    latitudes = {(found[1], found[3]): at for at, name in enumerate(names) if (found := _around("lat", name))}
    for at, name in enumerate(names) if latitudes else ():
        if (found := _around("long?|lng", name)) and (
            twin := latitudes.get((found[1], found[3]))
        ) is not None:
            spelled[twin], spelled[at] = (f"{found[1]} {axis} {found[3]}" for axis in ("lat", "lon"))
    return spelled


def _around(axis: str, name: str) -> re.Match[str] | None:
    return re.fullmatch(f"[xy]?(.*)({axis})(.*)", name.strip().lower()) if len(name) < 200 else None


def is_called(name: str, *patterns: str) -> bool:
    return bool(name) and bool(_matcher(patterns)(words(name[:200])))


def spans(numbers: Sequence[int]) -> list[str]:
    """Such as 2-14 and 16."""
    runs = [[number for _, number in run] for _, run in groupby(enumerate(numbers), lambda at: at[1] - at[0])]
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
