"""The JSON tables of routing engines: OSRM, openrouteservice, Mapbox, GraphHopper, Valhalla and Google."""

import json
from typing import Any

import numpy as np

from distbb.files.options import PRECOMPUTED
from distbb.files.remarks import listed, shown
from distbb.files.source import Source
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

_TABLES = ("durations", "times", "distances")
_IN_CELLS = {"durations": ("time", "duration"), "distances": ("distance",)}


def read_routing_table(source: Source) -> Floats:
    """A row for each source and a column for each destination. These engines write null for no route."""
    if source.options.metric != PRECOMPUTED:
        raise InputError(f"this is a routing engine's table of distances; add --metric {PRECOMPUTED}")
    try:
        tables = _tables_in(json.loads(source.data))
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error}") from None
    except (KeyError, TypeError, AttributeError):
        tables = {}
    if not tables:
        raise InputError("the JSON has no table of durations or distances")
    name = _chosen(list(tables), source)
    rows = tables[name]
    if not all(isinstance(row, list) and len(row) == len(rows[0]) > 0 for row in rows):
        raise InputError(f"the {name} must be rows of one length")
    for number, row in enumerate(rows, 1):
        if not {*map(type, row)} <= {int, float, type(None)}:
            raise InputError(f"row {number} of the {name} has something other than numbers and null")
    try:
        values = np.array(rows, np.float64)
    except OverflowError:
        raise InputError(f"a number of the {name} is too large") from None
    source.remarks.note(f"read the {name}: the sources are the points, and the destinations the sites")
    if (is_null := np.isnan(values)).any():
        source.remarks.note(f"null means no route, for {is_null.sum()} of the pairs")
        values[is_null] = np.inf
    return values


def _tables_in(answer: dict[str, Any]) -> dict[str, list[Any]]:
    cells = answer.get("sources_to_targets") or [row["elements"] for row in answer.get("rows", ())]
    if cells and isinstance(cells, list):
        tables = {
            name: [[_value(cell, keys) for cell in row] for row in cells] for name, keys in _IN_CELLS.items()
        }
        return {name: rows for name, rows in tables.items() if any({*row} - {None} for row in rows)}
    holder = cells if cells and isinstance(cells, dict) else answer
    return {name: holder[name] for name in _TABLES if isinstance(holder.get(name), list) and holder[name]}


def _value(cell: dict[str, Any], keys: tuple[str, ...]) -> Any:
    value = next((cell[key] for key in keys if key in cell), None)
    return value["value"] if isinstance(value, dict) else value


def _chosen(names: list[str], source: Source) -> str:
    asked = source.options.sheet
    if asked is None and names[1:]:
        source.remarks.warn(
            f"the {names[0]} were read; add --sheet {names[0]} if that is right, or else --sheet {names[-1]}"
        )
    for number, name in enumerate(names, 1):
        if asked is None or str(asked).lower() in (name, str(number)):
            return name
    raise InputError(f"no table is called '{shown(str(asked))}'; there are {listed(names)}")
