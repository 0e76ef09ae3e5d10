"""Flags that several commands share are declared once, as the fields of a dataclass."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any, get_args

import typer


def flag(panel: str, name: str, metavar: str, text: str, *aliases: str) -> Any:
    """`panel` is the heading under which the help lists it."""
    return typer.Option(name, *aliases, metavar=metavar, help=text, rich_help_panel=panel)


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the fields of each argument that is a dataclass, and gathers their values again."""

    @wraps(command)
    def gathering(**values: Any) -> None:
        _called(command, values)

    flags = list(_flags(command))
    gathering.__signature__ = Signature(flags)  # type: ignore[attr-defined]
    gathering.__annotations__ = {each.name: each.annotation for each in flags}
    return gathering


def given_flags(group: Any) -> list[str]:
    """The names of those in a group that do not have their defaults."""
    changed = [each for each in fields(group) if getattr(group, each.name) != each.default]
    return [get_args(each.type)[1].default.split("/")[-1] for each in changed]  # typer keeps the name there


def _flags(taker: Callable[..., object]) -> Iterator[Parameter]:
    for parameter in signature(taker).parameters.values():
        if group := _group(parameter):
            yield from _flags(group)
        else:
            yield parameter.replace(kind=Parameter.KEYWORD_ONLY)


def _called(taker: Callable[..., object], values: Mapping[str, Any]) -> object:
    return taker(
        **{
            name: _called(group, values) if (group := _group(parameter)) else values[name]
            for name, parameter in signature(taker).parameters.items()
        }
    )


def _group(parameter: Parameter) -> type | None:
    kind = parameter.annotation
    return kind if isinstance(kind, type) and is_dataclass(kind) else None
