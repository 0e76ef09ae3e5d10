"""The TOML file that describes a campaign, and what may stand in it."""

import difflib
import re
import tomllib
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from distbb.campaigns.run import Order, Question
from distbb.instances.balls import Distribution
from distbb.instances.recipe import Kind
from distbb.model import checks
from distbb.model.distance_matrix import Layout
from distbb.model.errors import InputError
from distbb.model.options import BallMethod, Branching, Method, Traversal
from distbb.model.result import Metric, Objective, Unit

MAX_RUNS = 1_000_000

_LARGEST_STORED = 2**63 - 1
_FOR_FILES = {"read", "unit"}
_FOR_BOTH = {"metric", "sites", "fixed_centers", "outliers", "published", "solve"}
_RANGE = re.compile(r"\s*(\d{1,18})\s*\.\.\s*(\d{1,18})(?:\s+by\s+([1-9]\d{0,17}))?\s*")


def _listed(value: object) -> list[object]:
    if value == []:
        raise ValueError("the list is empty")
    return value if isinstance(value, list) else [value]


def _without_ranges(value: object) -> list[object]:
    values: list[object] = []
    for item in _listed(value):
        part = _range(item) if isinstance(item, str) else [item]
        if len(values) + len(part) > MAX_RUNS:
            raise ValueError(f"it has more than {MAX_RUNS:,} values")
        values += part
    return values


def _range(text: str) -> range:
    match = _RANGE.fullmatch(text)
    if not match or int(match[1]) > int(match[2]):
        raise ValueError(f'{text!r} is not a rising range such as "2..10" or "10..100 by 10"')
    return range(int(match[1]), int(match[2]) + 1, int(match[3] or 1))


def _size(value: object) -> int:
    return checks.size_in_bytes("it", value)


Value = TypeVar("Value")
Several = Annotated[list[Value] | None, BeforeValidator(_listed)]
Numbers = Annotated[list[Value] | None, BeforeValidator(_without_ranges)]
Count = Annotated[int, Field(ge=1, le=_LARGEST_STORED)]
Seed = Annotated[int, Field(ge=0, le=_LARGEST_STORED)]
Share = Annotated[float, Field(ge=0, le=1)]


class _Table(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, table: object) -> object:
        if not isinstance(table, dict):
            raise ValueError(f"it should be a table of keys, not {table!r}")
        for key in table:
            if key not in cls.model_fields:
                raise ValueError(f"unknown key {key!r}; {cls._advice(key)}")
        return table

    @classmethod
    def _advice(cls, key: str) -> str:
        if key in SolveTable.model_fields:
            return f"write solve.{key}"
        close = difflib.get_close_matches(key, cls.model_fields, n=1)
        return f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(cls.model_fields)}"

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self if name in self.model_fields_set}


class SolveTable(_Table):
    question: Several[Question] = None
    k: Numbers[Count] = None
    radius: Several[Any] = None  # the plan checks it, against the unit
    objective: Several[Objective] = None
    gap: Several[Annotated[float, Field(ge=0, lt=1)]] = None
    time_limit: Several[Annotated[float, Field(gt=0)]] = None
    node_limit: Numbers[Count] = None
    seed: Numbers[Seed] = None
    method: Several[Method] = None
    traversal: Several[Traversal] = None
    branching: Several[Branching] = None
    ball: Several[BallMethod] = None
    epsilon: Several[float] = None
    memory_limit: Several[Annotated[Count, BeforeValidator(_size)]] = None
    depth_first_at: Several[Share] = None
    best_first_at: Several[Share] = None
    workers: Numbers[Count] = None
    independent: Several[bool] = None
    order: Several[Order] = None


class ReadTable(_Table):
    columns: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: bool | None = None
    skip_lines: Seed = 0
    sheet: str | None = None
    weights: str | None = None
    layout: Layout | None = None
    both_ways: bool | None = None
    no_route: str | float | None = None
    as_points: bool = False


class InstanceTable(_Table):
    file: Several[str] = None
    read: ReadTable = ReadTable()
    metric: Metric | None = None
    unit: Unit | None = None
    sites: str | None = None
    fixed_centers: str | None = None
    published: str | None = None
    outliers: Several[Any] = None  # the plan checks it, against the points
    generate: Several[Kind] = None
    k: Numbers[Count] = None
    radius_type: Numbers[Count] = None
    cluster_type: Numbers[Count] = None
    overlap: Several[float] = None
    distribution: Several[Distribution] = None
    n: Numbers[Count] = None
    m: Numbers[Count] = None
    seed: Numbers[Seed] = None
    solve: SolveTable = Field(default_factory=lambda: SolveTable())

    @model_validator(mode="after")
    def _has_one_source(self) -> "InstanceTable":
        if (self.file is None) == (self.generate is None):
            raise ValueError("it needs either file or generate, and not both")
        for key in sorted(self.model_fields_set & _FOR_FILES) if self.generate else ():
            raise ValueError(f"{key} goes with file, not with generate")
        if self.generate and self.metric in ("great-circle", "precomputed"):
            raise ValueError(f"the {self.metric} metric goes with file, not with generate")
        for key in self.generator_settings() if self.file else ():
            advice = f"; write solve.{key}" if key in SolveTable.model_fields else ""
            raise ValueError(f"{key} goes with generate, not with file{advice}")
        return self

    def generator_settings(self) -> dict[str, list[Any]]:
        others = {"file", "generate", *_FOR_FILES, *_FOR_BOTH}
        return {name: values for name, values in self.given().items() if name not in others}


class Spec(_Table):
    format: Literal[1] = 1
    published: str | None = None
    solve: SolveTable = SolveTable()
    instances: Annotated[list[InstanceTable], BeforeValidator(_listed)]
    variants: Annotated[list[SolveTable], BeforeValidator(_listed)] = [SolveTable()]


def load_spec(path: Path) -> Spec:
    try:
        return Spec.model_validate(tomllib.loads(path.read_text(encoding="utf-8-sig")))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{path} is not TOML: {error}") from None
    except ValidationError as error:
        raise InputError(f"{path}: {_explain(error.errors()[0])}") from None


def table_name(array: str, index: int) -> str:
    return f"{array}[{index + 1}]"


def _explain(error: ErrorDetails) -> str:
    keys: list[str] = []
    for step in error["loc"]:
        if isinstance(step, str):
            keys.append(step)
        elif keys[-1] in ("instances", "variants"):
            keys[-1] = table_name(keys[-1], step)
    if error["type"] == "value_error":
        cause = str(error["ctx"]["error"])
    elif error["type"] == "missing":
        cause = "the spec needs at least one [[instances]] table"
    else:
        cause = f"{error['msg'].replace('Input', 'it', 1)}, not {error['input']!r}"
    return f"{'.'.join(keys)}: {cause}" if keys else cause
