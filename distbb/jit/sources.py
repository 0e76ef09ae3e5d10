"""A digest of the source files that a module's compiled code can reach."""

import hashlib
import inspect
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

# Parsing each file would slow a warm start. Compiled code sees what is imported at the top level, and
# only this package has such imports under an `if`.
_IMPORT = re.compile(
    r"^(?: +(?=from distbb\.jit))?(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE
)
# Compiled code names nothing in these, so a change to them leaves it as it was.
_NOT_COMPILED = re.compile(r"distbb($|\.(model|jit\.(cache|folder|internals|sources|timer))\b)")


def source_digest(function: Callable[..., Any]) -> str:
    """Of its module, and of all that this imports from its own package, however indirectly.

    numba alone would miss a change to a callee in another file.
    """
    return module_digest(function.__module__, Path(inspect.getfile(function)))


@cache
def module_digest(module: str, path: Path) -> str:
    sources = reached_from(module, root=path.parents[module.count(".") + (path.stem == "__init__")])
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()


def reached_from(module: str, root: Path) -> dict[str, bytes]:
    """The digest of each module, by its name."""
    package = module.partition(".")[0]
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in sources and name.partition(".")[0] == package and not _NOT_COMPILED.match(name):
            sources[name], imports = _read(root, name)
            waiting += imports
    return sources


@cache
def _read(root: Path, module: str) -> tuple[bytes, list[str]]:
    """The digest of one file, and the names in it that may be modules."""
    stem = root.joinpath(*module.split("."))
    for path in (stem / "__init__.py", stem.with_suffix(".py")):
        if path.is_file():
            text = path.read_text(encoding="utf-8")
            return hashlib.sha256(f"{module}\n{text}".encode()).digest(), _imports(root, text)
    return b"", []


def _imports(root: Path, text: str) -> list[str]:
    modules = []
    for parent, names, whole in _IMPORT.findall(text):
        modules.append(parent or whole)
        if parent and _is_package(root, parent):
            modules += [f"{parent}.{name}" for name in re.findall(r"\w+", names)]
    return modules


@cache
def _is_package(root: Path, module: str) -> bool:
    return root.joinpath(*module.split(".")).is_dir()
