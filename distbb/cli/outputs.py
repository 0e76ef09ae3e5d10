"""Where a result goes. Every place is checked before the search, and a failure after it loses nothing."""

import os
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import cast

import distbb
from distbb import files
from distbb.cli import console
from distbb.model.arrays import Floats
from distbb.model.errors import InputError
from distbb.model.result import Fewest, Most, Result
from distbb.plots.formats import checked_format


@dataclass(frozen=True)
class Answer:
    """A result with its summary for people, and the fields that its JSON has beyond a result's own."""

    result: Result
    summary: str
    extra: Mapping[str, object] = field(default_factory=dict)
    found: Fewest | Most | None = None
    sites: Floats | str | None = None  # all that there were to choose from

    def to_json(self) -> str:
        return files.result_to_json(self.result, self.extra)


@dataclass(frozen=True, kw_only=True)
class Outputs:
    as_json: bool = False
    paths: Sequence[str] = ()
    picture: str | None = None

    def check(self, inputs: Iterable[str | None], checkpoint: str | None = None) -> None:
        for path in self.paths:
            files.check_output(path)
        if self.picture is not None:
            checked_format(self.picture)
        _refuse_clashes(_given([*self.paths, self.picture, checkpoint]), _given(inputs))

    def check_metric(self, metric: str | None) -> None:
        """Only once the points are read is it known whether they are on the globe."""
        for path in self.paths:
            files.check_metric(path, metric)
        if self.picture is not None:
            checked_format(self.picture, metric or "euclidean")

    def deliver(self, answer: Answer, dataset: files.Dataset) -> bool:
        """Whether all went well. One place that fails does not keep the result from the others."""
        text = answer.to_json() if self.as_json else answer.summary
        steps = {"print the result": partial(console.say, text)}
        steps |= {f"write {path}": partial(write, path, answer, dataset) for path in self.paths}
        if self.picture is not None:
            steps[f"draw {self.picture}"] = partial(_draw, self.picture, answer, dataset)
        failed = [task for task, step in steps.items() if not _succeeds(task, step)]
        if failed:
            _rescue(answer)
        return not failed


def write(path: str, answer: Answer, dataset: files.Dataset) -> None:
    files.write_result(path, answer.result, dataset, answer.extra)
    console.note(f"wrote {path}")


def _draw(path: str, answer: Answer, dataset: files.Dataset) -> None:
    is_page = checked_format(path) == "html"
    with warnings.catch_warnings(record=True) as caught:
        distbb.plot(
            dataset.points,
            answer.found or answer.result,
            path,
            names=dataset.names,
            sites=answer.sites,
            point_names=files.point_names(dataset) if is_page else None,
            center_names=cast(Sequence[str | None] | None, answer.extra.get("site_names")),
        )
    for first in caught[:1]:  # a font that lacks a script complains about every letter
        console.warning(str(first.message))
    console.note(f"wrote {path}")


def _succeeds(task: str, step: Callable[[], None]) -> bool:
    """No failure may pass, whatever its cause: the result may have taken days."""
    try:
        step()
    except InputError as error:
        console.error(str(error))
    except (Exception, KeyboardInterrupt) as error:
        console.error(f"cannot {task}: {getattr(error, 'strerror', None) or str(error) or 'interrupted'}")
    else:
        return True
    return False


def _rescue(answer: Answer) -> None:
    text = answer.to_json()
    try:
        descriptor, path = tempfile.mkstemp(prefix="distbb-result-", suffix=".json")
        with os.fdopen(descriptor, "w") as file:
            file.write(text + "\n")
    except OSError:
        console.note("no file could be written, so the result follows as JSON")
        console.dump(text)
    else:
        console.note(f"the result is safe in {path}")


def _given(paths: Iterable[str | None]) -> list[str]:
    return [path for path in paths if path is not None]


def _refuse_clashes(written: list[str], read: list[str]) -> None:
    if read.count("-") > 1:
        raise InputError("only one file can come from standard input")
    for index, path in enumerate(written):
        if any(_same_file(path, source) for source in read):
            raise InputError(f"cannot write {path}: it is also an input")
        if any(_same_file(path, other) for other in written[:index]):
            raise InputError(f"cannot write {path}: it is named for two outputs")


def _same_file(path: str, other: str) -> bool:
    with suppress(OSError):
        return os.path.samestat(Path(path).stat(), os.fstat(0) if other == "-" else Path(other).stat())
    return os.path.realpath(path) == os.path.realpath(other)
