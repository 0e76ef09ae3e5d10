"""What the checkpoint of `fewest` or `most` holds, besides the search of the step that was under way."""

from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np

from distbb.coordination.checkpoint import Checkpointer
from distbb.model.arrays import Floats, Ints
from distbb.model.errors import InputError
from distbb.model.fingerprint import fingerprint_of
from distbb.model.job import Problem, Settings
from distbb.model.messages import Counters

Step = tuple[int, float]  # a count, and its share of the remaining time


class Saved(NamedTuple):
    """The `counters` are those of the steps before `step`."""

    least: int
    centers: Floats
    sample: Ints | None
    counters: Counters
    step: Step | None


class SeriesFile:
    """Without a checkpoint in the settings, it reads and writes nothing."""

    def __init__(self, problem: Problem, settings: Settings, question: str, radius: float) -> None:
        self._problem, self._settings = problem, settings
        self._asked: dict[str, Any] | None = None
        if settings.checkpoint:
            self._asked = dict(fingerprint_of(problem), question=question, radius=radius)

    def read(self) -> Saved | None:
        saved = self._asked and Checkpointer(self._problem, self._settings).saved_series(self._asked)
        if not saved:
            return None
        return Saved(
            saved["least"],
            np.array(saved["centers"], float),
            None if saved["sample"] is None else np.array(saved["sample"], np.int64),
            Counters(**saved["counters"]),
            None if saved["step"] is None else (saved["step"], saved["share"]),
        )

    def encoded(self, saved: Saved) -> dict[str, Any] | None:
        step, share = saved.step or (None, None)
        return self._asked and {
            "problem": self._asked,
            "least": int(saved.least),
            "centers": saved.centers.tolist(),
            "sample": None if saved.sample is None else saved.sample.tolist(),
            "counters": {name: int(count) for name, count in asdict(saved.counters).items()},
            "step": step,
            "share": share,
        }

    def save(self, saved: Saved) -> str | None:
        """The nodes of `saved.step` are in the file already. Returns what went wrong."""
        if not self._asked:
            return None
        try:
            Checkpointer(self._problem, replace(self._settings, series=self.encoded(saved))).save_series()
        except (OSError, InputError) as error:
            return str(error)
        return None
