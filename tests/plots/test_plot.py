from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PatchCollection
from matplotlib.path import Path

import distbb
from distbb.geometries.registry import METRICS
from tests.plots.built import DISTANCES, built, with_metrics

PAIRS = np.array([[0.0, 0], [3, 1], [6, 0], [100, 0], [101, 4], [100, 8]])


def solved(points, k, **settings):
    return distbb.solve(points, k, workers=1, **settings)


def drawn(figure, label):
    (layer,) = (each for each in figure.axes[0].collections if each.get_label() == label)
    return sorted(layer.get_offsets().tolist())


def test_balls_centres_and_supporting_points():
    figure = distbb.plot(PAIRS, solved(PAIRS, 2, objective="sum"))
    (balls,) = (each for each in figure.axes[0].collections if isinstance(each, PatchCollection))
    assert sorted(path.get_extents().width for path in balls.get_paths()) == pytest.approx([6, 8])
    assert np.allclose(drawn(figure, "centre"), [[3, 0], [100, 4]])
    assert drawn(figure, "supporting point") == [[0, 0], [6, 0], [100, 0], [100, 8]]
    assert figure.get_suptitle() == "6 points in 2 balls: sum of radii 7, proven optimal"


def test_the_title_of_fewest_answers_its_question():
    found = distbb.fewest(PAIRS, 5, workers=1)
    sizes = "6 points in 2 balls of radius at most 5"
    assert distbb.plot(PAIRS, found).get_suptitle() == f"{sizes}: proven fewest"
    unproven = replace(found, status="time_limit", k_lower_bound=1)
    assert distbb.plot(PAIRS, unproven).get_suptitle() == f"{sizes}: at least 1 needed"


def test_fixed_centres_have_their_own_mark():
    figure = distbb.plot(PAIRS, solved(PAIRS, 2, fixed_centers=[[1, 1]]))
    assert drawn(figure, "fixed centre") == [[1, 1]]


def test_a_projection_is_labelled_and_keeps_a_planes_distances():
    basis, _ = np.linalg.qr(np.random.default_rng(0).standard_normal((5, 2)))
    points = PAIRS @ basis.T + 7
    figure = distbb.plot(points, solved(points, 2, objective="sum"))
    assert figure.axes[0].get_xlabel().startswith("principal axis 1 of 5")
    assert np.linalg.norm(np.subtract(*drawn(figure, "centre"))) == pytest.approx(np.hypot(97, 4))


def test_bound_and_best_cover_over_time():
    steps = [(0.0, 1, 9), (1.0, 2, 6)]
    history = [
        distbb.Progress(seconds=time, nodes=0, open_nodes=0, lower_bound=lower, objective=upper)
        for time, lower, upper in steps
    ]
    result = replace(solved(PAIRS, 2), history=tuple(history), lower_bound=3, status="time_limit")
    figure = distbb.plot(PAIRS, result)
    lines = {line.get_label(): list(line.get_ydata()) for line in figure.axes[1].lines}
    assert lines == {"best cover": pytest.approx([9, 6, 4]), "lower bound": [1, 2, 3]}
    assert figure.get_suptitle().endswith("gap 25%")
    assert len(distbb.plot(PAIRS, result, history=False).axes) == 1


def test_marks_have_the_areas_of_their_weights():
    axes = distbb.plot(PAIRS, solved(PAIRS, 2), weights=[100, 50, 0, 10, 1000, 20]).axes[0]
    marks = max(axes.collections, key=lambda each: len(each.get_offsets()))
    assert marks.get_offsets()[[0, -1]].tolist() == [[101, 4], [6, 0]]
    assert marks.get_sizes() == pytest.approx([300, 30, 15, 6, 3, 2])  # the last is the least that is seen
    samples = {
        each.get_label(): each.get_sizes()[0] for each in axes.collections if "weight" in each.get_label()
    }
    assert samples == pytest.approx({"weight 1,000": 300, "weight 200": 60, "weight 40": 12})


def test_numbers_stand_at_their_centres_and_never_on_each_other():
    points = np.vstack([np.random.default_rng(0).random((30, 2)), [[1000, 1000], [0, 1000]]])
    result = solved(points, 32)
    figure = distbb.plot(points, result)
    figure.draw_without_rendering()
    numbers = figure.axes[0].texts
    assert all((result.centers[int(each.get_text())] == each.xy).all() for each in numbers)
    assert {(1000, 1000), (0, 1000)} < {tuple(each.xy) for each in numbers}
    boxes = [each.get_window_extent().padded(-2) for each in numbers]
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
    assert figure.axes[0].get_title("right") == f"no room for the numbers of {32 - len(numbers)} centres"


@pytest.mark.parametrize("n", [1, 2, 3, 5])
@pytest.mark.parametrize("metric", DISTANCES)
def test_each_ball_is_drawn_as_its_own_shadow(metric, n, monkeypatch):
    """A dense cloud fills the shapes of its balls, and stays within them."""
    monkeypatch.setitem(METRICS, metric, with_metrics()[metric])
    rng = np.random.default_rng(n)
    center = np.ones((1, n))
    points = center + rng.uniform(-2, 2, (400_000, n)) * rng.random((400_000, 1))
    points = points[DISTANCES[metric](points, center) <= 0.3][:4000]
    axes = distbb.plot(points, built(points, center, metric)).axes[0]
    [[shape]] = [each.get_paths() for each in axes.collections if isinstance(each, PatchCollection)]
    marks = np.asarray(max((each.get_offsets() for each in axes.collections), key=len))
    middle = shape.vertices[:-1].mean(axis=0)
    if (metric, n) == ("cosine", 1):
        assert marks.tolist() == [[1, 0]] * len(marks)
        return
    assert Path(middle + 1.001 * (shape.vertices - middle)).contains_points(marks).all()
    assert (
        n == 1
        or not Path(middle + (0.85 if n < 5 else 0.7) * (shape.vertices - middle))
        .contains_points(marks)
        .all()
    )
    if metric != "cosine":
        corners = np.unique(np.abs(shape.vertices - middle).round(2), axis=0).tolist()
        assert corners == ([[0.3, 0.3]] if metric == "chebyshev" else [[0, 0.3], [0.3, 0]])


def test_an_outline_is_drawn_whole():
    parts = [[[-50, -50], [150, -50], [50, 200], [-50, -50]], [[0, 0], [100, 0]]]
    figure = distbb.plot(PAIRS, solved(PAIRS, 2), outline=parts)
    figure.draw_without_rendering()
    [area] = [each for each in figure.axes[0].collections if each.get_label() == "area"]
    assert [line.tolist() for line in area.get_segments()] == parts
    assert figure.axes[0].get_ylim()[1] >= 200


def test_many_points_are_thinned_but_an_outlier_stays(tmp_path):
    points = np.vstack([np.random.default_rng(0).standard_normal((200_000, 2)), [[20, 20]]])
    figure = distbb.plot(points, solved(points, 1), tmp_path / "many.svg")
    shown = max((each.get_offsets() for each in figure.axes[0].collections), key=len)
    assert len(shown) < 50_000
    assert [20, 20] in shown.tolist()
    assert (tmp_path / "many.svg").stat().st_size < 1_000_000


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "points",
    [
        PAIRS * 1e-200,
        PAIRS * 1e297,
        PAIRS + 5e6,
        PAIRS[:, :1],
        np.ones((1, 2)),
        np.ones((1, 3)),
        np.eye(2, 9),
    ],
    ids=["tiny", "huge", "far", "line", "one point", "one point in space", "wide"],
)
def test_awkward_points_fill_the_frame(points, tmp_path):
    result = solved(points, 1)
    figure = distbb.plot(points, result, tmp_path / "picture.png")
    axes = figure.axes[0]
    low, high = axes.get_xlim()
    assert low < drawn(figure, "centre")[0][0] < high
    assert result.objective == 0 or axes.dataLim.width > (high - low) / 2


def test_names_stay_text(tmp_path):
    frame = pd.DataFrame(PAIRS, columns=[r"$\broken{$", "<b>&\x01"])
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        distbb.plot(frame, solved(PAIRS, 2), tmp_path / "names.svg")
    assert {r"$\broken{$", r"<b>&\x01"} <= set(ElementTree.parse(tmp_path / "names.svg").getroot().itertext())


def test_a_notebook_can_show_it():
    assert distbb.plot(PAIRS, solved(PAIRS, 2))._repr_png_().startswith(b"\x89PNG")


def test_mistakes_are_named(tmp_path):
    result = solved(PAIRS, 2)
    with pytest.raises(distbb.InputError, match="these 5 points"):
        distbb.plot(PAIRS[1:], result)
    with pytest.raises(distbb.InputError, match="one name for each"):
        distbb.plot(PAIRS, result, names=["x"])
    with pytest.raises(distbb.InputError, match="a number for each of the 6 points"):
        distbb.plot(PAIRS, result, weights=[1, 2])
    with pytest.raises(distbb.InputError, match="a list of rings and lines"):
        distbb.plot(PAIRS, result, outline=PAIRS)
    with pytest.raises(distbb.InputError, match="must end in"):
        distbb.plot(PAIRS, result, tmp_path / "picture.doc")
