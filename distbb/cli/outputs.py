"""Where a result goes. Every place is checked before the search, and a failure after it loses nothing."""

import os
import tempfile
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

from distbb import files
from distbb.cli import console
from distbb.cli.answer import Answer
from distbb.cli.curves.answers import Answers
from distbb.cli.curves.summary import tabulate
from distbb.cli.drawing import draw
from distbb.cli.flag_groups import flag, given_flags
from distbb.cli.instance import Instance
from distbb.cli.plot_flags import PlotFlags
from distbb.cli.summary import summarize
from distbb.files.results.spreadsheet import first_padded_number
from distbb.files.results.writing import TABLE_FORMS, write_tables
from distbb.model.errors import InputError

_flag = partial(flag, "Output")


@dataclass(frozen=True, kw_only=True)
class Outputs:
    as_json: Annotated[bool, _flag("--json", "", "Print the result as JSON, not as a summary.")] = False
    paths: Annotated[
        list[str] | None,
        _flag(
            "--output",
            "FILE",
            "Write the result (.json, .geojson), the rows with their clusters (.csv, .parquet), "
            "or centres, rows and summary (.xlsx). Repeatable.",
            "-o",
        ),
    ] = None
    centers_path: Annotated[
        str | None, _flag("--output-centers", "FILE", "Write the table of centres (.csv, .parquet, .xlsx).")
    ] = None
    plot: PlotFlags = PlotFlags()  # noqa: RUF009 (it is frozen)

    def check(self, inputs: Iterable[str | None], checkpoints: Sequence[str] = ()) -> None:
        for path in self.paths or ():
            files.check_output(path)
        if self.centers_path is not None:
            files.check_output(self.centers_path, TABLE_FORMS)
        self.plot.check()
        written = [*(self.paths or ()), self.centers_path, self.plot.picture]
        _refuse_clashes(_given(written), _given(inputs))
        for checkpoint in checkpoints:
            _refuse_clashes(_given([*written, checkpoint]), _given(inputs))

    def check_for_curve(self) -> None:
        """A range of k has a table and a curve, and no one cover to draw."""
        maps = [path for path in _given([*(self.paths or ()), self.plot.picture]) if _is_map(path)]
        for asked in [*maps, *(name for name in given_flags(self.plot) if name != "--plot")]:
            raise InputError(f"{asked} needs one k: a range gives a table and a curve, and no map")

    def check_fit(self, instance: Instance) -> None:
        """Only once the points are read is it known how many they are, and whether they are on the globe."""
        for path in self.paths or ():
            files.check_fit(path, instance.metric, instance.dataset)
        self.plot.check(instance.metric)

    @property
    def lists_centers(self) -> bool:
        return self.centers_path is not None or any(
            path.lower().endswith(".xlsx") for path in self.paths or ()
        )

    def deliver(self, answer: Answer | Answers) -> bool:
        """Whether all went well. One place that fails does not keep the result from the others."""
        steps = {
            "print the result": lambda: console.say(answer.to_json() if self.as_json else _summary(answer))
        }
        steps |= {f"write {path}": partial(write, path, answer) for path in self.paths or ()}
        if self.centers_path is not None:
            steps[f"write {self.centers_path}"] = partial(_write_centers, self.centers_path, answer)
        if self.plot.picture is not None:
            steps[f"draw {self.plot.picture}"] = partial(_draw, self.plot.picture, answer, self.plot)
        failed = [task for task, step in steps.items() if not _succeeds(task, step)]
        if failed:
            _rescue(answer)
        return not failed


def _summary(answer: Answer | Answers) -> str:
    return summarize(answer) if isinstance(answer, Answer) else tabulate(answer.curve)


def write(path: str, answer: Answer | Answers) -> None:
    if isinstance(answer, Answer):
        files.write_result(path, answer.found, answer.instance.dataset, answer.extra, answer.names)
    else:
        from distbb.files.results.curve import write_curve

        write_curve(path, answer.curve, answer.centers)
    console.note(f"wrote {path}")


def _write_centers(path: str, answer: Answer | Answers) -> None:
    write_tables(path, {"Centres": (table := answer.center_table())})
    console.note(f"wrote {path}")
    if path.lower().endswith(".csv") and (name := first_padded_number(table)):
        console.warning(f"a spreadsheet would turn the name {name} in {path} into a number; .xlsx keeps it")


def _draw(path: str, answer: Answer | Answers, flags: PlotFlags) -> None:
    with warnings.catch_warnings(record=True) as caught:
        if isinstance(answer, Answer):
            draw(path, answer, flags)
        else:
            from distbb.plots.curve import plot_curve

            plot_curve(answer.curve, path)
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


def _rescue(answer: Answer | Answers) -> None:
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


def _is_map(path: str) -> bool:
    return Path(path).suffix.lower() in (".geojson", ".html")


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
