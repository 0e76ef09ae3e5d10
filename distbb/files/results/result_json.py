"""The result as JSON, described in docs/files.md."""

import json
import math
from collections.abc import Mapping
from dataclasses import MISSING, asdict, fields, replace
from pathlib import Path
from typing import Any, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray

from distbb.files.results.verdict import Found, cover_of, opening
from distbb.model.arrays import Ints
from distbb.model.checks import number, one_of, whole_number
from distbb.model.errors import InputError
from distbb.model.lengths import unit_called
from distbb.model.options import PathLike
from distbb.model.result import Metric, Objective, Progress, Result, Stats, Status

# A result is written in the first version that holds it: 2 added metrics, 3 outliers, 4 areas.
# Version 4 also gives `fewest` and `most` the status and the gap of their own question.
FORMAT_VERSION = 4
_LOSSES = ("outliers", "left_out", "total_weight")

Record = TypeVar("Record", Stats, Progress)


def result_to_json(found: Found, extra: Mapping[str, object] | None = None) -> str:
    """One object, a field a line, with floats that read back exactly. `extra` adds fields to it."""
    result = cover_of(found)
    content: dict[str, object] = {
        "format_version": _version_for(result) if found is result else 4,
        **opening(found),
        "fixed": result.fixed,
        "metric": result.metric,
        **({"area": True} if result.covers_area else {}),
        **({"unit": result.unit} if result.unit else {}),
        **({} if result.sites is None else {"sites": result.sites}),
        **({} if result.outliers is None else {name: getattr(result, name) for name in _LOSSES}),
        **(extra or {}),
        "centers": result.centers,
        "radii": result.radii,
        "stats": asdict(result.stats),
        "history": [_known_fields(progress) for progress in result.history],
    }
    lines = [f"  {json.dumps(name)}: {json.dumps(_plain(value))}" for name, value in content.items()]
    return "{\n" + ",\n".join(lines) + f',\n  "labels": [{_joined(result.labels)}]\n}}'


def read_result(path: PathLike) -> Result:
    """Reads a result that `write_result`, `--output` or `--json` wrote."""
    return result_from_json(bytes_of(path), path)


def bytes_of(path: PathLike) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def result_from_json(text: bytes, path: PathLike) -> Result:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a result in JSON: {error}") from None
    if isinstance(content, dict) and "curve" in content:
        raise InputError(f"{path} has the table for a range of k, and not the result for one k")
    try:
        version = whole_number("format_version", _field(content, "format_version"), 1)
        if version <= FORMAT_VERSION:
            return _result(content)
    except (InputError, OverflowError) as error:
        raise InputError(f"{path} is not a distbb result: {error}") from None
    raise InputError(f"{path} has format version {version}, which needs a newer distbb")


def _version_for(result: Result) -> int:
    if result.covers_area:
        return 4
    return 3 if result.outliers is not None else 1 if result.metric == "euclidean" else 2


def _plain(value: Any) -> Any:
    """Python's own types throughout. JSON has no infinity, so that is null."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _known_fields(progress: Progress) -> dict[str, Any]:
    return {name: value for name, value in asdict(progress).items() if value is not None}


def _joined(labels: Ints) -> str:
    """Spells each ball's number once, rather than once for each of millions of points."""
    spellings = np.array([f"{label}," for label in (*range(labels.max(initial=0) + 1), -1)], dtype="S")
    return spellings[labels].tobytes().replace(b"\0", b"")[:-1].decode()


def _result(content: dict[str, Any]) -> Result:
    one_of("status", status := content.get("radius_status", _field(content, "status")), get_args(Status))
    one_of("minimized", _field(content, "minimized"), get_args(Objective))
    centers = _array(content, "centers", 2, "iuf", "equally long lists of finite numbers")
    radii = _array(content, "radii", 1, "iuf", "finite numbers")
    is_area = content.get("area") is True and _field(content, "labels") == []
    labels = np.empty(0, np.int64) if is_area else _array(content, "labels", 1, "i", "whole numbers")
    if len(radii) != len(centers) or radii.min() < 0:
        raise InputError(f"radii must have a number of at least 0 for each of the {len(centers)} centers")
    losses: dict[str, Any] = {
        name: number(name, content[name]) for name in _LOSSES if content.get(name) is not None
    }
    if labels.min(initial=0) < (least := -1 if "outliers" in losses else 0) or labels.max(initial=0) >= len(
        centers
    ):
        raise InputError(f"labels must lie between {least} and {len(centers) - 1}")
    fixed = whole_number("fixed", _field(content, "fixed"), 0)
    if fixed > len(centers):
        raise InputError(f"fixed is {fixed}, but there are {len(centers)} centers")
    one_of("metric", metric := content.get("metric", "euclidean"), get_args(Metric))
    sites = None if content.get("sites") is None else _array(content, "sites", 1, "i", "whole numbers")
    if sites is not None and (len(sites) != len(centers) or sites.min() < -1):
        raise InputError(f"sites must have a number of at least -1 for each of the {len(centers)} centers")
    return Result(
        status=status,
        objective=_float("objective", _field(content, "objective")),
        lower_bound=number("lower_bound", _field(content, "lower_bound")),
        centers=centers.astype(np.float64),
        radii=radii.astype(np.float64),
        labels=labels.astype(np.int64, copy=False),
        stats=_record(Stats, _field(content, "stats")),
        k=whole_number("k", _field(content, "k"), 1),
        minimized=content["minimized"],
        fixed=fixed,
        history=tuple(map(_moment, _list("history", _field(content, "history")))),
        metric=metric,
        unit=unit_called(_field(content, "unit")) if metric == "great-circle" else None,
        sites=sites,
        **losses,
    )


def _field(content: object, name: str) -> Any:
    if not isinstance(content, dict) or name not in content:
        raise InputError(f"{name} is missing")
    return content[name]


def _list(name: str, value: object) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list")
    return value


def _float(name: str, value: object) -> float:
    return math.inf if value is None else number(name, value)


def _array(content: dict[str, Any], name: str, dimensions: int, kinds: str, items: str) -> NDArray[Any]:
    value = _field(content, name)
    try:
        array = np.array(value)
    except ValueError:
        array = np.empty(0)
    if not (
        array.size and array.ndim == dimensions and array.dtype.kind in kinds and np.isfinite(array).all()
    ):
        raise InputError(f"{name} must be a list of {items}")
    return array


def _record(kind: type[Record], content: object) -> Record:
    required = (each for each in fields(kind) if each.default is MISSING)
    return kind(**{each.name: _typed(each.name, each.type, _field(content, each.name)) for each in required})


def _moment(content: Any) -> Progress:
    moment = _record(Progress, content)
    if (share := content.get("share_done")) is not None:
        moment = replace(moment, share_done=number("share_done", share))
    if (ends := content.get("bracket")) is not None:
        if len(_list("bracket", ends)) != 2:
            raise InputError("bracket must be a list of two numbers")
        moment = replace(moment, bracket=(number("bracket", ends[0]), number("bracket", ends[1])))
    return moment


def _typed(name: str, kind: object, value: object) -> Any:
    if kind is float:
        return _float(name, value)
    if kind is int:
        return whole_number(name, value, 0)
    if kind is not str:
        return [whole_number(name, item, 0) for item in _list(name, value)]
    if not isinstance(value, str):
        raise InputError(f"{name} must be text")
    return value
