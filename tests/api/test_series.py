"""What `fewest` and `most` share: a start, a checkpoint, a gap, and several workers."""

import os
import pickle
import signal
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import distbb
from distbb.drivers.threads import in_process, throttle
from tests.oracles.outliers import OTHER_SPACES, SPACES, make_case

POINTS = np.random.default_rng(0).random((150, 2))
WEIGHTS = np.random.default_rng(1).integers(1, 9, 150)
QUESTIONS = {
    "fewest": partial(distbb.fewest, POINTS, radius=0.13, workers=1),
    "most": partial(distbb.most, POINTS, k=6, radius=0.13, weights=WEIGHTS, workers=1),
}
each_question = pytest.mark.parametrize("ask", QUESTIONS.values(), ids=QUESTIONS)


def span(found):
    if isinstance(found, distbb.Fewest):
        return found.k_lower_bound, found.k
    return found.covered, found.upper_bound


@pytest.mark.parametrize("space", SPACES + OTHER_SPACES)
def test_any_start_leads_to_the_optimum(space):
    for seed in range(3):
        case = make_case(space, seed)
        arguments = case.arguments(has_fixed=seed == 1)
        radius = case.optimum(3, has_fixed=seed == 1)
        start = distbb.solve(case.points, 2, **arguments)
        fewest = distbb.fewest(case.points, radius, start=start, **arguments)
        least = next(k for k in range(1, 4) if case.optimum(k, has_fixed=seed == 1) <= radius)
        assert (fewest.status, fewest.k, case.faults(fewest.result)) == ("optimal", least, ())
        radius = case.optimum(3, 3, has_fixed=seed == 1)
        most = distbb.most(case.points, 3, radius, start=start, **arguments)
        assert (most.status, most.covered) == ("optimal", case.most(3, radius, has_fixed=seed == 1))


@each_question
def test_a_start_is_kept_with_no_time_at_all(ask):
    best = ask()
    assert best.status == "optimal"
    assert best.gap == 0 < ask(time_limit=0).gap
    for start in (best, best.result, best.result.centers):
        found = ask(start=start, time_limit=0)
        assert span(found)[isinstance(found, distbb.Fewest)] == span(best)[0]
    assert span(ask(time_limit=0))[isinstance(best, distbb.Fewest)] != span(best)[0]


@each_question
def test_a_proven_checkpoint_needs_no_more_time(ask, tmp_path):
    checkpoint = distbb.Checkpoint(tmp_path / "saved")
    best, again = ask(checkpoint=checkpoint), ask(checkpoint=checkpoint, time_limit=0)
    assert (again.status, span(again)) == ("optimal", span(best))
    assert again.result.stats.nodes == best.result.stats.nodes


@each_question
def test_short_sittings_only_narrow_the_range(ask, tmp_path):
    checkpoint, (optimum, _) = distbb.Checkpoint(tmp_path / "saved"), span(ask())
    spans = [span(ask(checkpoint=checkpoint, time_limit=0))]
    while spans[-1][0] < spans[-1][1]:
        spans.append(span(ask(checkpoint=checkpoint, time_limit=0.002 * 1.3 ** len(spans))))
        assert spans[-2][0] <= spans[-1][0] <= optimum <= spans[-1][1] <= spans[-2][1]
    assert len(spans) > 2


def test_an_interrupted_step_goes_on_from_its_nodes(tmp_path, caplog):
    points = np.random.default_rng(0).normal(size=(400, 30))
    ask = partial(distbb.fewest, points, 5.3, workers=1, checkpoint=distbb.Checkpoint(tmp_path / "saved"))

    def stop_in_a_long_step(progress):
        if progress.nodes > 2000:
            os.kill(os.getpid(), signal.SIGTERM)

    with pytest.raises(distbb.Interrupted) as caught:
        ask(progress=stop_in_a_long_step, strategy=distbb.Strategy(method="tree"))
    before = caught.value.fewest
    with caplog.at_level("INFO", "distbb"):
        after = ask(time_limit=0.3, strategy=distbb.Strategy(method="tree"))
    assert "going on from" in caplog.text and "starts again" not in caplog.text
    assert before.k_lower_bound <= after.k_lower_bound <= after.k <= before.k
    assert after.result.stats.nodes > before.result.stats.nodes > 2000


def test_the_checkpoint_of_another_question_is_refused(tmp_path):
    saving = {"checkpoint": distbb.Checkpoint(path := tmp_path / "saved"), "time_limit": 0}
    QUESTIONS["most"](**saving)
    saved = path.read_bytes()
    for ask, reason in [
        (QUESTIONS["fewest"], "by most, not fewest"),
        (partial(distbb.solve, POINTS, 6), "by most, not solve"),
        (partial(QUESTIONS["most"], radius=0.2), "for another radius"),
        (partial(QUESTIONS["most"], k=5), "for k=6, not 5"),
        (partial(QUESTIONS["most"], weights=None), "for other weights"),
    ]:
        with pytest.raises(distbb.InputError, match=reason):
            ask(**saving)
    assert path.read_bytes() == saved


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_stored_checkpoint_goes_on(name, tmp_path):
    stored = Path(__file__).parents[1] / "stored" / f"{name}-version-3.checkpoint"
    (path := tmp_path / "saved").write_bytes(stored.read_bytes())
    ask = partial(QUESTIONS[name], checkpoint=distbb.Checkpoint(path))
    assert 0 < ask(time_limit=0).gap < QUESTIONS[name](time_limit=0).gap
    assert span(ask()) == span(QUESTIONS[name]())


@pytest.mark.parametrize("gap", [0.05, 0.3, 0.9])
def test_most_stops_at_its_gap(gap):
    found, best = QUESTIONS["most"](gap=gap), QUESTIONS["most"]()
    assert found.status == "gap_limit" and 0 < found.gap <= gap
    assert found.covered <= best.covered <= found.upper_bound


def test_progress_and_history_have_the_range():
    moments = []
    found = distbb.fewest(
        np.random.default_rng(0).normal(size=(400, 30)),
        5.3,
        time_limit=0.5,
        workers=1,
        progress=moments.append,
    )
    ranges = [moment.bracket for moment in found.result.history]
    assert ranges[-1] == span(found) != ranges[0]
    assert moments and {moment.bracket for moment in moments} <= set(ranges)


@pytest.fixture
def threads_at_once(monkeypatch):
    """Returns the number of threads that each search was given."""
    sizes, resize = [], in_process.WorkerThreads.resize
    monkeypatch.setattr(in_process, "_ALONE", 0.0)
    monkeypatch.setattr(throttle.Throttle, "count", lambda *_: 3)
    monkeypatch.setattr(
        in_process.WorkerThreads, "resize", lambda self, count: (sizes.append(count), resize(self, count))
    )
    return sizes


@pytest.mark.parametrize("space", SPACES + OTHER_SPACES)
def test_several_workers_agree_with_exhaustion(space, threads_at_once):
    for seed in range(2):
        case = make_case(space, seed, m=9)
        arguments, radius = case.arguments() | {"workers": 3}, case.optimum(3, 2)
        partial_cover = distbb.solve(case.points, 3, outliers=2, **arguments)
        assert partial_cover.objective == pytest.approx(radius, abs=1e-6)
        least = next(k for k in range(1, 4) if case.optimum(k, 2) <= radius)
        assert span(distbb.fewest(case.points, radius, outliers=2, **arguments)) == (least, least)
        assert span(distbb.most(case.points, 2, radius, **arguments)) == (case.most(2, radius),) * 2
    assert threads_at_once


def test_several_workers_agree_with_one(threads_at_once):
    for ask in QUESTIONS.values():
        assert span(ask(workers=3)) == span(ask())
    one, three = (distbb.solve(POINTS, 12, outliers=10, workers=workers) for workers in (1, 3))
    assert three.status == "optimal" and three.objective == pytest.approx(one.objective, rel=1e-6)
    assert threads_at_once


def test_a_pickled_error_keeps_what_was_found():
    found = distbb.most([0, 1, 9], 1, 1, workers=1)
    error = distbb.SearchError("lost", found.result)
    error.most = found
    again = pickle.loads(pickle.dumps(error))
    assert (str(again), again.most.covered, again.fewest) == ("lost", 2, None)
