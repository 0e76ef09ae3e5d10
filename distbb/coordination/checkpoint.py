"""Saves a search, and goes on from a saved one."""

import hashlib
import logging
import time
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from distbb.coordination.frontier import Frontier
from distbb.coordination.state import State
from distbb.model.atomic import check_writable, remove_drafts
from distbb.model.errors import InputError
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
        self._interval = settings.checkpoint.interval
        self._next_save = self._interval
        self._settings = settings
        self._problem = _fingerprint(problem)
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

    def save(self, state: State, open_nodes: Mapping[str, Iterable[Nodes]], now: float) -> None:
        """If this raises OSError, the last checkpoint is still there."""
        from distbb.coordination import checkpoint_file, columns

        began = time.monotonic()
        first, *others = self._settings.methods
        header = {"problem": self._problem, "search": self._search, "state": _encode(state, first)}
        if others:
            header["other_floors"] = {method: _floor_in(state, method) for method in others}
        try:
            checkpoint_file.write(self._path, header, open_nodes)
        except OSError as error:
            reason = columns.cause(error) if error.errno else error
            raise OSError(f"cannot write the checkpoint {self._name}: {reason}") from None
        finally:
            spent = time.monotonic() - began
            self._next_save = now + spent + max(self._interval, _SEARCH_PER_SAVE * spent)

    def resume(self, frontiers: dict[str, Frontier]) -> State | None:
        """Pushes the saved nodes. None if nothing has been saved yet."""
        if not self.has_file:
            return None
        from distbb.coordination import checkpoint_file

        try:
            header = checkpoint_file.read_header(self._path)
            self._check_problem(header["problem"])
            state, first = _decode(header["state"]), header["search"]["kernel"]
            floors = {first: header["state"]["floor"], **header.get("other_floors", {})}
            kept = {
                method: floor
                for method, floor in floors.items()
                if method in frontiers and self._can_keep_tree(header["search"], floor, state.best.value)
            }
            state.floors = {method: floor for method, floor in kept.items() if floor is not None}
            for method in frontiers.keys() - kept.keys():
                frontiers[method].push(Nodes.root())
            for method, nodes in checkpoint_file.read_nodes(self._path, first):
                if method in kept:
                    frontiers[method].push(nodes)
        except (OSError, checkpoint_file.UnusableError) as error:
            for frontier in frontiers.values():
                frontier.close()
            raise self._refusal(str(getattr(error, "strerror", None) or error)) from None
        news = f"going on from {self._name} after {state.counters.nodes:,} nodes"
        if not kept:
            news += "; under these settings the tree starts again, with the saved cover and bound"
        logging.getLogger("distbb").info(news)
        return state

    def _check_problem(self, saved: dict[str, Any]) -> None:
        if saved.get("metric") != self._problem.get("metric"):
            raise self._refusal(f"it was saved for the metric {saved.get('metric', 'euclidean')}")
        if saved.get("outliers") != self._problem.get("outliers"):
            raise self._refusal(f"it was saved for outliers={saved.get('outliers', 0):.12g}")
        for name in ("points", "fixed_centers", "sites", "weights"):
            if saved.get(name) != self._problem.get(name):
                raise self._refusal(f"it was saved for other {name.replace('_centers', ' centres')}")
        for name in ("k", "objective"):
            if saved[name] != self._problem[name]:
                raise self._refusal(f"it was saved for {name}={saved[name]}, not {self._problem[name]}")

    def _can_keep_tree(self, saved: dict[str, Any], floor: float | None, best: float) -> bool:
        """What was cut is only known to reach the floor. To prove more, it must be searched again."""
        is_stricter = any(self._search[name] < saved[name] for name in ("gap", "epsilon"))
        may_prove_more = is_stricter or saved["ball"] != self._search["ball"]
        return not may_prove_more or floor is None or floor >= self._settings.cutoff(best)

    def _refusal(self, reason: str) -> InputError:
        return InputError(f"cannot resume from the checkpoint {self._name}: {reason}")


def _fingerprint(problem: Problem) -> dict[str, Any]:
    fingerprint: dict[str, Any] = {"k": int(problem.k), "objective": problem.objective}
    arrays = {"points": problem.points, "fixed_centers": problem.fixed_centers}
    if problem.metric != "euclidean":
        fingerprint["metric"] = problem.metric
    if problem.sites is not None:
        arrays["sites"] = problem.sites
    if outliers := problem.outliers:
        fingerprint["outliers"], arrays["weights"] = outliers.spare * outliers.unit, outliers.weights
    for name, array in arrays.items():
        digest = hashlib.sha256(np.ascontiguousarray(array, "<f8").ravel().data).hexdigest()
        fingerprint[name] = {"shape": list(array.shape), "sha256": digest}
    return fingerprint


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
        "counters": {name: int(count) for name, count in asdict(state.counters).items()},
        "max_open_nodes": int(state.max_open_nodes),
        "spilled_nodes": int(state.spilled_nodes),
    }


def _decode(saved: dict[str, Any]) -> State:
    return State(
        best=Solution(saved["value"], np.array(saved["centers"], float), np.array(saved["radii"], float)),
        initial_upper_bound=saved["initial_upper_bound"],
        global_bound=saved["lower_bound"],
        counters=Counters(**saved["counters"]),
        max_open_nodes=saved["max_open_nodes"],
        spilled_nodes=saved["spilled_nodes"],
    )
