"""Brings distbb to nodes that lack it. This module travels by value, so it imports nothing of distbb.

Ray's `py_modules` unpacks into a new folder for each cluster, where numba would compile everything
again, and cannot be added to a Ray that the caller has started.
"""

import hashlib
import importlib
import importlib.util
import os
import pickle
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import platformdirs
import ray
import ray.cloudpickle

Files = dict[str, bytes]


def ship() -> Any:
    """Puts this copy of distbb in the object store, for `actor_class` and `call_packed`."""
    ray.cloudpickle.register_pickle_by_value(sys.modules[__name__])  # type: ignore[no-untyped-call]
    folder = Path(__file__).parents[3]
    return ray.put((str(folder), _read(folder)))


def actor_class(name: str, module: str) -> Any:
    """Ray's stand-in for the class `<name>Actor` in `module`.

    Make one with `.remote(shipped, *arguments)`, none of which may be of distbb's own types, and use
    it with `.call.remote("method", *arguments)`.
    """

    class Shell:
        def __init__(self, package: tuple[str, Files], *arguments: Any) -> None:
            _install(*package)
            self._inner = getattr(importlib.import_module(module), name + "Actor")(*arguments)

        def call(self, method: str, *arguments: Any) -> Any:
            return getattr(self._inner, method)(*arguments)

        @ray.method(concurrency_group="pings")  # answered by a thread of its own
        def ping(self) -> None:
            pass

    Shell.__name__ = Shell.__qualname__ = name  # what `ps` and the dashboard show
    return ray.remote(concurrency_groups={"pings": 1})(Shell)  # type: ignore[call-overload]


def call_packed(package: tuple[str, Files], call: bytes, *more: Any) -> bytes:
    """Takes a pickled function and its first argument, and gives the pickled result or exception."""
    _install(*package)
    try:
        function, argument = pickle.loads(call)
        return pickle.dumps(function(argument, *more))
    except Exception as error:
        return pickle.dumps(error)


def _install(callers_folder: str, files: Files) -> None:
    """Makes `import distbb` give the caller's version: its own folder if that is here, or a copy."""
    if "distbb" in sys.modules:
        return
    if home := os.environ.get("DISTBB_CALLERS_HOME"):  # a private Ray runs under another
        os.environ["HOME"] = home
    folder = Path(callers_folder)
    if not all(_holds(folder / name, content) for name, content in files.items()):
        folder = _unpack(files)
    spec = importlib.util.spec_from_file_location("distbb", folder / "__init__.py")
    assert spec is not None and spec.loader is not None
    sys.modules["distbb"] = importlib.util.module_from_spec(spec)
    try:
        spec.loader.exec_module(sys.modules["distbb"])
    except BaseException:
        del sys.modules["distbb"]
        raise


def _read(folder: Path) -> Files:
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return {str(p.relative_to(folder)): p.read_bytes() for p in paths if p.parent.name != "__pycache__"}


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() == content
    except OSError:
        return False


def _unpack(files: Files) -> Path:
    """The same version always lands in the same folder, so a node compiles it once."""
    digest = hashlib.sha256(repr(files).encode()).hexdigest()[:16]
    folder = platformdirs.user_cache_path() / "distbb" / f"source-{digest}"
    if folder.is_dir():
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        draft = _write(files, folder.parent)
    except OSError:
        return _write(files, None)
    try:
        draft.rename(folder)
    except OSError:  # another worker was first
        shutil.rmtree(draft)
    return folder


def _write(files: Files, parent: Path | None) -> Path:
    folder = Path(tempfile.mkdtemp(prefix="distbb-source-", dir=parent))
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder
