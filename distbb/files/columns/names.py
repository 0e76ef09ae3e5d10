"""What a column's name suggests. To find columns by name: `named(table, LATITUDE)`."""

from collections.abc import Iterable

from distbb.files.table.table import Table
from distbb.model.column_names import LATITUDE as LATITUDE
from distbb.model.column_names import LONGITUDE as LONGITUDE
from distbb.model.column_names import UNIT
from distbb.model.column_names import X as X
from distbb.model.column_names import Y as Y
from distbb.model.column_names import Z as Z
from distbb.model.column_names import is_called as is_called
from distbb.model.column_names import spelled_out as spelled_out
from distbb.model.column_names import words as words

# Each is matched against a whole name, as `words` spells it.
FURTHER_AXIS = rf"{Z}|[tuvw]|[xyz] [0-9]+|(height|elevation|elev|altitude|alt|depth|up){UNIT}"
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


def named(table: Table, *patterns: str, among: Iterable[int] | None = None) -> list[int]:
    """The indexes of the columns whose name fits one of the patterns."""
    indexes = range(len(table.columns)) if among is None else among
    return [at for at in indexes if is_called(table.spelled_names[at], *patterns)] if table.names else []


def named_axes(table: Table, among: Iterable[int]) -> list[int]:
    """The columns that are called x and y and so on, or latitude and longitude. Else none."""
    among = list(among)
    if named(table, X, among=among) and named(table, Y, among=among):
        return named(table, X, Y, FURTHER_AXIS, among=among)
    if named(table, LATITUDE, among=among) and named(table, LONGITUDE, among=among):
        return named(table, LATITUDE, LONGITUDE, among=among)
    return []
