"""What a column's name suggests. To find columns by name: `named(table, LATITUDE)`."""

import re
from collections.abc import Callable, Iterable
from functools import cache, lru_cache

from distbb.files.table.table import Table

# Each is matched against a whole name, as `words` spells it.
LATITUDE = r"(.* )?lat( .*)?|.*latitud.*|breitengrad"
LONGITUDE = r"(.* )?(lon|lng|long)( .*)?|.*longitud.*|l(ä|ae)ngengrad"
_UNIT = "( (k?m|cm|mm|ft|mi|deg|px))?"
_AXIS = rf"((pos|position|point|coord|coordinate|utm) ?)?%s( ?(pos|coord|coordinate|utm))?{_UNIT}"
X, Y, Z = _AXIS % "(x|east|easting)", _AXIS % "(y|north|northing)", _AXIS % "z"
FURTHER_AXIS = rf"{Z}|[tuvw]|[xyz] [0-9]+|(height|elevation|elev|altitude|alt|depth|up){_UNIT}"
LOCATION = (
    r"(.* )?(geom|geometry|geog|geography|geopoint|geocode|geolocation|wk[tb]|coords?|coordinates?"
    r"|koordinaten|gps|location|place|loc|position|pos|point|centroid|cent(er|re)|xyz?"
    r"|lat ?(lon|lng|long)|(lon|lng) ?lat|vector|embedding)s?( .*)?"
)
GRID_REFERENCE = r"(.* )?(geohash|mgrs|usng|utm|h 3|plus ?code|grid ?ref(erence)?)( .*)?"

_WORD_IN_ID = r"(\w*(ac|gr|lip|hum|liqu|sol|val|flu|rap|hybr|centro|cov|pyram)|m|b|k|a|pa)id\b"
KEY = (
    rf"(.* )?((?!{_WORD_IN_ID})\w*id|key|\w*code|fips|(state|county)fp|zip|zcta|plz|postal|tract|sku|isbn"
    r"|ean|phone|tel|serial|account|"
    r"(?<= )n[or]|(store|site|serial|part|phone|account|order) ?num(ber)?)( [0-9]+)?"
)
CLASS = (
    r"(.* )?(class|label|cluster|target|category|group|type|kind|species|variety|cultivar|quality|region"
    r"|zone|district|county|state|segment|outcome|diagnosis|status|gender|sex)(e?s| [0-9]+)?"
)
DATE = r"year|month|day|(.* )?(date|time ?stamp|epoch)"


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


def named(table: Table, *patterns: str, among: Iterable[int] | None = None) -> list[int]:
    """The indexes of the columns whose name fits one of the patterns."""
    indexes = range(len(table.columns)) if among is None else among
    return [index for index in indexes if is_called(table.name(index), *patterns)] if table.names else []


def named_axes(table: Table, among: Iterable[int]) -> list[int]:
    """The columns that are called x and y and so on, or latitude and longitude. Else none."""
    among = list(among)
    if named(table, X, among=among) and named(table, Y, among=among):
        return named(table, X, Y, FURTHER_AXIS, among=among)
    if named(table, LATITUDE, among=among) and named(table, LONGITUDE, among=among):
        return named(table, LATITUDE, LONGITUDE, among=among)
    return []
