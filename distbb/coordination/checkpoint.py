"""Saves a search, and goes on from a saved one."""

import logging
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from distbb.coordination.frontier import Frontier
from distbb.coordination.state import State
from distbb.model.atomic import check_writable, remove_drafts
from distbb.model.errors import InputError
from distbb.model.fingerprint import Fingerprint, difference, fingerprint_of
from distbb.model.job import Problem, Settings, Solution
from distbb.model.messages import Counters
from distbb.model.nodes import Nodes

_SEARCH_PER_SAVE = 4  # however short the interval, the search gets this many times as long as saving


class Checkpointer:
    """Holds a fingerprint of the problem, not its points, and can be pickled."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        assert settings.checkpoint is not None
        check_writable(settings.checkpoint.path)
        remove_drafts(settings.checkpoint.path)
        self._name = str(settings.checkpoint.path)
        self._path = Path(settings.checkpoint.path).resolve()
        self._checkpoint = settings.checkpoint
        self._next_save = self._checkpoint.wait_after(0.0)
        self._settings = settings
        self._problem = fingerprint_of(problem)
        strategy = settings.strategy
        self._search: dict[str, Any] = {
            "kernel": settings.methods[0],
            "gap": float(settings.gap),
            "ball": strategy.ball,
            "epsilon": 0.0 if strategy.ball == "active-set" else float(strategy.epsilon),
        }

    @property
    def has_file(self) -> bool:
        return self._path.exists()

    def is_due(self, now: float) -> bool:
        return now >= self._next_save

    def skips_proof(self, now: float) -> bool:
        return now < self._checkpoint.earliest and not self.has_file

    def save(self, state: State, open_nodes: Mapping[str, Iterable[Nodes]], now: float) -> None:
        """If this raises OSError, the last checkpoint is still there."""
        began = time.monotonic()
        first, *others = self._settings.methods
        header = {"problem": self._problem, "search": self._search, "state": _encode(state, first)}
        if others:
            header["other_floors"] = {method: _floor_in(state, method) for method in others}
        if self._settings.series:
            header["series"] = self._settings.series
        try:
            self._write(header, open_nodes)
        finally:
            spent = time.monotonic() - began
            self._next_save = now + spent + max(self._checkpoint.wait_after(now), _SEARCH_PER_SAVE * spent)

    def save_series(self) -> None:
        """Writes the `series` of the settings. If that is in a step, the saved search stays with it."""
        from distbb.coordination.checkpoint_file import read_header, read_nodes

        if self._checkpoint.earliest and not self.has_file:
            return
        if (series := self._settings.series or {})["step"] is None:
            self._write({"series": series}, {})
            return
        with self._refusing():
            header = read_header(self._path) | {"series": series}
        first = header["search"]["kernel"]

        def nodes_of(wanted: str) -> Iterator[Nodes]:
            return (nodes for method, nodes in read_nodes(self._path, first) if method == wanted)

        self._write(header, {name: nodes_of(name) for name in (first, *header.get("other_floors", ()))})

    def saved_series(self, asked: Fingerprint) -> dict[str, Any] | None:
        """The `series` of the settings that it was saved with. None if nothing has been saved yet."""
        if not self.has_file:
            return None
        with self._refusing():
            series: dict[str, Any] = self._header_for(asked)["series"]
        return series

    def resume(self, frontiers: dict[str, Frontier]) -> State | None:
        """Pushes the saved nodes. None if nothing of this search has been saved yet."""
        if not self.has_file:
            return None
        from distbb.coordination import checkpoint_file

        series = self._settings.series
        with self._refusing(frontiers.values()):
            header = self._header_for(series["problem"] if series else self._problem)
            if series and series["step"] != header["series"]["step"]:
                return None
            state, first = _decode(header["state"]), header["search"]["kernel"]
            floors = {first: header["state"]["floor"], **header.get("other_floors", {})}
            kept = {
                method: floor
                for method, floor in floors.items()
                if method in frontiers and self._can_keep_tree(header["search"], floor, state.best.value)
            }
            state.floors = {method: floor for method, floor in kept.items() if floor is not None}
            state.shares_left = {method: left for method, left in state.shares_left.items() if method in kept}
            state.leader = state.leader if state.leader in kept else ""
            for method in frontiers.keys() - kept.keys():
                frontiers[method].push(Nodes.root())
            for method, nodes in checkpoint_file.read_nodes(self._path, first):
                if method in kept:
                    frontiers[method].push(nodes)
        news = f"going on from {self._name} after {state.counters.nodes:,} nodes"
        if not kept:
            news += "; under these settings the tree starts again, with the saved cover and bound"
        logging.getLogger("distbb").info(news)
        return state

    def _write(self, header: dict[str, Any], open_nodes: Mapping[str, Iterable[Nodes]]) -> None:
        from distbb.coordination import checkpoint_file, columns

        try:
            checkpoint_file.write(self._path, header, open_nodes)
        except OSError as error:
            reason = columns.cause(error) if error.errno else error
            raise OSError(f"cannot write the checkpoint {self._name}: {reason}") from None

    def _header_for(self, asked: Fingerprint) -> dict[str, Any]:
        from distbb.coordination import checkpoint_file

        header = checkpoint_file.read_header(self._path)
        if reason := difference(header.get("series", header)["problem"], asked):
            raise checkpoint_file.UnusableError(f"it was saved {reason}")
        return header

    def _can_keep_tree(self, saved: dict[str, Any], floor: float | None, best: float) -> bool:
        """What was cut is only known to reach the floor. To prove more, it must be searched again."""
        is_stricter = any(self._search[name] < saved[name] for name in ("gap", "epsilon"))
        may_prove_more = is_stricter or saved["ball"] != self._search["ball"]
        return not may_prove_more or floor is None or floor >= self._settings.cutoff(best)

    @contextmanager
    def _refusing(self, frontiers: Iterable[Frontier] = ()) -> Iterator[None]:
        from distbb.coordination.checkpoint_file import UnusableError

        try:
            yield
        except (OSError, UnusableError) as error:
            for frontier in frontiers:
                frontier.close()
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"cannot resume from the checkpoint {self._name}: {reason}") from None


def _floor_in(state: State, method: str) -> float | None:
    return float(state.floors[method]) if method in state.floors else None


def _encode(state: State, method: str) -> dict[str, Any]:
    return {
        "value": float(state.best.value),
        "centers": state.best.centers.tolist(),
        "radii": state.best.radii.tolist(),
        "initial_upper_bound": float(state.initial_upper_bound),
        "lower_bound": float(state.global_bound),
        "floor": _floor_in(state, method),
        "shares_left": state.shares_left,
        "leader": state.leader,
        "sample": None if state.sample is None else state.sample.tolist(),
        "slacks": [[float(radius), float(slack)] for radius, slack in state.slacks.items()],
        "counters": {name: int(count) for name, count in asdict(state.counters).items()},
        "max_open_nodes": int(state.max_open_nodes),
        "spilled_nodes": int(state.spilled_nodes),
    }


def _decode(saved: dict[str, Any]) -> State:
    return State(
        best=Solution(saved["value"], np.array(saved["centers"], float), np.array(saved["radii"], float)),
        initial_upper_bound=saved["initial_upper_bound"],
        global_bound=saved["lower_bound"],
        shares_left=saved.get("shares_left", {}),
        leader=saved.get("leader", ""),
        sample=None if saved.get("sample") is None else np.array(saved["sample"], np.int64),
        slacks=dict(saved.get("slacks", ())),
        counters=Counters(**saved["counters"]),
        max_open_nodes=saved["max_open_nodes"],
        spilled_nodes=saved["spilled_nodes"],
    )
