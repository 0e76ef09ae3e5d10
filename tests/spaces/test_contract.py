"""Every space of the registry keeps each promise of `spaces/interface.py`, as exhaustion sees it."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from distbb.geometries.registry import METRICS
from distbb.model.errors import InputError
from distbb.model.options import Strategy
from distbb.sets.sparse import count_of, from_lists, list_of, matrix_of, transpose
from distbb.spaces.furthest_first import begun, furthest_first
from distbb.spaces.interface import Space, Wanted
from distbb.spaces.pricing import Request
from distbb.spaces.sites.vectors import VectorSites
from distbb.work.steps import finish
from tests.oracles import euclidean
from tests.spaces.cases import MEMBERS, ORACLES, SPACES, M, cases_of

EVERY, SOME = np.arange(M), np.array([7, 2, 5, 0, 8, 3])
BALLS = [(1, False), (1, True), (2, False), (2, True), (4, False), (4, True)]  # k, and whether one is fixed


@pytest.fixture(scope="module", params=SPACES)
def cases(request):
    with pytest.MonkeyPatch.context() as patch:
        if request.param.startswith("many"):
            patch.setattr("distbb.spaces.sites.vectors._MANY_PAIRS", 0)
        yield cases_of(request.param)


def near(values, case, rel=1e-12):
    return pytest.approx(values, rel=rel, abs=case.rounding)


def is_at_most(value, limit, case, rel=1e-12):
    return bool(np.all(value <= limit * (1 + rel) + case.rounding))


def masks_of(matrix, ids):
    """The columns as subsets of all the points. The matrix must be well formed."""
    columns = [list_of(matrix.columns, each).astype(int) for each in range(count_of(matrix.columns))]
    assert matrix.columns.universe == len(ids) and all((np.diff(each) > 0).all() for each in columns)
    assert all(map(np.array_equal, transpose(matrix.columns), matrix.rows))
    return np.array([(1 << ids[each]).sum() for each in columns], int)


def are_held(subsets, masks):
    return ((np.flatnonzero(subsets)[:, None] & ~masks) == 0).any(axis=1).all()


def fitting(case, ids, radius):
    return (case.radii <= radius) & MEMBERS.any(axis=1) & ~MEMBERS[:, np.setdiff1d(EVERY, ids)].any(axis=1)


def test_every_metric_has_an_oracle_and_cases():
    assert set(METRICS) == set(ORACLES) == {metric for metric, *_ in SPACES.values()}


def test_every_part_of_the_interface_is_used_here():
    used = set(re.findall(r"\.(\w+)", Path(__file__).read_text()))
    assert {name for name in vars(Space) if not name.startswith("_")} - used == set()


def test_distances(cases):
    for case in cases:
        space, table = case.space(), case.between(case.centers)
        measured = finish(space.table(case.centers, SOME)).T
        assert measured == near(table[SOME], case, case.chord_error) and is_at_most(
            measured, table[SOME], case
        )
        for rows in (slice(None), slice(2, 7), SOME):
            labels = EVERY[rows] % len(case.centers)
            distances = finish(space.exact_distances(rows, case.centers, labels))
            assert distances == near(table[EVERY[rows], labels], case)


def test_nearest_centres(cases):
    for case in cases:
        space, many = case.space(), np.concatenate([np.repeat(case.centers[:2], 20, axis=0), case.centers])
        for centers in (case.centers[:1], case.centers, many):
            table = case.between(centers)[SOME]
            labels, distances = finish(space.nearest(SOME, centers))
            assert distances == near(table.min(axis=1), case)
            assert distances == near(table[np.arange(len(SOME)), labels], case)
        assert np.isinf(finish(space.nearest(SOME, case.centers[:0]))[1]).all()


def test_coverage_and_the_columns_of_given_balls(cases):
    for case in cases:
        space, shares = case.space(), 2.0 ** np.arange(len(case.centers))
        ids = space.ordered(SOME)
        table = case.between(case.centers)[ids]
        for radius in np.array(case.tight_radii()) * 1.0001:
            assert finish(space.coverage(ids, case.centers, shares, radius)) == pytest.approx(
                (table <= radius) @ shares
            )
            if space.cuts_lists:
                masks = masks_of(finish(space.held_by(ids, case.centers, radius)), ids)
                assert masks.tolist() == ((1 << ids) @ (table <= radius)).tolist()


def test_choices_of_points(cases):
    badness = np.array([0.3, 0.1, 0.2, 0.9, 0.0, 0.5])
    for case in cases:
        space = case.space()
        ordered = space.ordered(np.r_[SOME, SOME[:3]])
        assert sorted(ordered) == sorted(SOME) and ordered.tolist() == space.ordered(SOME[::-1]).tolist()
        for width in case.tight_radii():
            thinned, sample = space.thinned(SOME, badness, width), space.first_sample(ordered, width)
            assert SOME[3] in thinned and len(set(thinned)) == len(thinned) and set(thinned) <= set(SOME)
            assert len(sample) and set(sample) <= set(SOME)
        assert len(space.thinned(SOME[:0], badness[:0], 1.0)) == 0
        assert len(space.thinned(np.array([4, 4]), badness[:2], width)) == 1


def test_best_centres(cases):
    for case in cases:
        space, ids, masks = case.space(), EVERY[::-1].copy(), np.arange(0, 2**M, 7)
        clusters = from_lists([np.flatnonzero(MEMBERS[mask, ids]).astype(np.uint32) for mask in masks], M)
        centers = finish(space.best_centers(ids, clusters))[1:]  # the first cluster is empty
        radii = np.where(MEMBERS[masks[1:]].T, case.between(centers), 0.0).max(axis=0)
        assert radii == near(case.radii[masks[1:]], case, rel=1e-8)
        own = finish(space.own_centers(SOME))
        assert case.between(own)[SOME].diagonal() == near(case.radii[1 << SOME], case)
        assert case.is_allowed(centers) and case.is_allowed(own)


def test_columns_lose_no_set_that_fits_and_hold_none_that_does_not(cases):
    for case in cases:
        space, other = case.space(), case.space()
        assert case.radii.max() < space.widest_radius
        other.expect(case.radii.max())  # which changes no column
        space.expect(np.median(case.tight_radii()))
        for ids in (space.ordered(EVERY), space.ordered(SOME), EVERY[:0]):
            for radius in case.tight_radii():
                masks = masks_of(finish(space.columns(ids, case.widened(radius), Wanted())), ids)
                assert are_held(fitting(case, ids, radius), masks)
                assert is_at_most(case.radii[masks], radius, case, case.chord_error)
                is_none_nested = ((masks[:, None] & ~masks) == 0).sum() == len(masks)
                assert is_none_nested or isinstance(space, VectorSites)  # which spares the comparison
                again = finish(other.columns(ids, case.widened(radius), Wanted()))
                assert masks_of(again, ids).tolist() == masks.tolist()


def test_columns_by_their_prices(cases):
    prices = np.random.default_rng(0).random(M) * (EVERY % 4 > 0)
    loads = MEMBERS @ prices
    for case in cases:
        space = case.space()
        ids = space.ordered(EVERY)
        for radius in case.tight_radii():
            fits, wide = fitting(case, ids, radius), case.widened(radius)
            for share in (0.4, 0.7, 0.999):
                wanted = Wanted(prices=prices[ids], least_load=share * loads[fits].max())
                heavy = masks_of(finish(space.columns(ids, wide, wanted)), ids)
                assert are_held(fits & (loads > wanted.least_load), heavy)
                assert not space.cuts_lists or loads[heavy].min() >= wanted.least_load
            guessed = masks_of(finish(space.columns(ids, wide, Wanted(prices=prices[ids], guesses=5))), ids)
            assert len(guessed) and is_at_most(case.radii[guessed], radius, case, case.chord_error)
            if (hurried := finish(space.columns(ids, wide, Wanted(most_work=1e-9)))) is None:
                assert space.cuts_lists
            else:
                assert are_held(fits, masks_of(hurried, ids))


def test_boxes_lose_no_set_that_fits_as_they_are_halved(cases):
    for case in cases:
        space = case.space()
        ids = space.ordered(SOME)
        for radius in case.tight_radii()[::2]:
            boxes = space.boxes(ids, case.widened(radius))
            for _ in range(8 if boxes else 0):
                every = np.ones(count_of(boxes.columns), bool)
                boxes, _ = finish(boxes.halved(every, every))
                assert are_held(fitting(case, ids, radius), masks_of(matrix_of(boxes.columns), ids))


def test_no_ball_needs_a_radius_that_is_skipped(cases):
    for case in cases:
        space = case.space()
        for radius in np.outer(case.tight_radii(), [0.7, 1 - 1e-12, 1.001]).ravel().tolist():
            following = space.next_radius(radius)
            assert (
                following >= radius * (1 - 1e-9)
                and not ((radius <= case.radii) & (case.radii < following)).any()
            )


@pytest.mark.parametrize(("k", "has_fixed"), BALLS)
def test_first_covers_and_bounds(cases, k, has_fixed):
    for case in cases:
        space, optimum = case.space(k, has_fixed), case.optimum(k, has_fixed)
        if direct := space.direct_answer(Strategy(), lambda: True):
            cover = direct.solution
            assert is_at_most(case.between(cover.centers)[EVERY, direct.labels], cover.value, case)
            assert cover.value == near(optimum, case, rel=1e-8) and len(cover.centers) <= k
            assert is_at_most(direct.lower_bound, optimum, case) and case.is_allowed(
                cover.centers[has_fixed:]
            )
        centers, bound = space.first_centers(lambda: True)
        assert np.array_equal(centers[:has_fixed], space.problem.fixed_centers)
        traversal = furthest_first(space, centers, k)
        assert len(traversal.centers) <= k and case.is_allowed(traversal.centers[has_fixed:])
        assert is_at_most(max(bound, space.first_bound(*traversal.witnesses())), optimum, case)
        witnesses = furthest_first(space, space.problem.fixed_centers, M, radius=optimum).witnesses()
        assert space.balls_needed(*witnesses, optimum * (1 + 1e-13) + case.rounding) <= k - has_fixed


def test_furthest_first_goes_on_from_the_furthest_point(cases):
    for case in cases:
        space = case.space()
        traversal = begun(space, case.centers[:1])
        finish(space.traverse(traversal, 3, 0.0))
        table = case.between(traversal.centers)
        assert len(traversal.centers) == len(traversal.picked) + 1 <= 4
        assert traversal.distances == near(table.min(axis=1), case)
        assert traversal.distances == near(table[EVERY, traversal.labels], case)
        for count, (point, separation) in enumerate(zip(*traversal.witnesses(), strict=True), 1):
            before = table[:, :count].min(axis=1)
            assert [before[point], separation] == near([before.max()] * 2, case, rel=1e-9)
        if not len(traversal.picked):
            assert case.radii[1 << traversal.distances.argmax()] == near(traversal.distances.max(), case)


def admits(problem, method, **changes):
    try:
        return method in METRICS[problem.metric].methods(replace(problem, **changes))
    except InputError:
        return False


def test_no_ball_earns_more_than_the_pricers_ceiling(cases):
    for case in (each for each in cases if admits(each.problem, "sum", objective="sum")):
        radii = case.tight_radii()
        prices = np.random.default_rng(1).random(M) * (EVERY % 4 > 0) * radii[len(radii) // 2]
        listed = case.space().all_centers
        assert listed is None or np.array_equal(listed, case.problem.sites)
        pricer, for_many = finish(case.space().pricer(EVERY)), finish(case.space().pricer_for_many(EVERY))
        for has, low, high in (([], 0.0, np.inf), ([4], radii[0], max(radii[0], radii[-1] * 0.9))):
            paid = np.maximum(case.radii, low)
            best = (MEMBERS @ prices - paid)[MEMBERS[:, has].all(axis=1) & (paid <= high)].max(initial=0.0)
            request = Request(prices, np.array(has, np.int64), low, high, bar=best * 0.8)
            if not has:
                rough = request._replace(high=2 * radii[-1], tolerance=0.01)
                assert is_at_most(best, finish(for_many.best(rough, 0.01)).ceiling, case, rel=1e-9)
            priced = finish(pricer.best(request, np.inf))
            assert is_at_most(best, priced.ceiling, case, rel=1e-9) and (len(priced.radii) or not best)
            holds = case.between(priced.centers) <= priced.radii * (1 + case.chord_error) + case.rounding
            assert holds[has].all() and is_at_most(request.bar, prices @ holds - priced.radii, case)
            assert case.is_allowed(priced.centers)
            assert ((low <= priced.radii) & (priced.radii <= high * (1 + 1e-9))).all()


def test_the_tree_is_admitted_only_where_its_bounds_hold(cases):
    for case in cases:
        space = case.space()
        assert space.embedding is not None or not admits(space.problem, "tree")
        if (embedding := space.embedding) is not None:
            radius, optimum = euclidean.optimum(embedding.euclidean().points, 3), case.optimum(3)
            assert embedding.distance_of(radius) == near(optimum, case, rel=1e-7)
            assert is_at_most(embedding.distance_of(radius), optimum, case)
            assert is_at_most(radius, embedding.radius_of(optimum), case)


def test_bounds_for_free_euclidean_centres_hold_through_the_free_embedding(cases):
    for case in cases:
        if (embedding := case.space().free_embedding) is not None:
            radius = euclidean.optimum(embedding.euclidean().points, 3)
            assert is_at_most(embedding.distance_of(radius), case.optimum(3), case)
