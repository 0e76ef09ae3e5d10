import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import pairwise_distances
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from distbb.sklearn import BallClustering

LINE = np.array([[0.0], [10], [20], [23], [24]])


@pytest.mark.filterwarnings("error::sklearn.exceptions.ConvergenceWarning")
def test_scikit_learns_own_checks():
    outcomes = check_estimator(BallClustering())
    assert sum(outcome["status"] == "passed" for outcome in outcomes) > 40


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_fit_transform_and_predict(scale):
    model = BallClustering().fit(LINE * scale)
    order = model.cluster_centers_[:, 0].argsort()
    assert model.radii_[order] / scale == pytest.approx([5, 2])
    assert model.lower_bound_ / scale == pytest.approx(5)
    assert (model.status_, model.gap_ <= 1e-6) == ("optimal", True)
    assert model.transform([[0]])[0, order] / scale == pytest.approx([5, 22])
    # 14 is nearer to the small ball's centre, but to the large ball's rim.
    assert model.predict(np.array([[14], [19]]) * scale).tolist() == order.tolist()


@pytest.mark.parametrize("objective", ["max", "sum"])
@pytest.mark.parametrize("seed", range(5))
def test_labels_agree_with_predict_and_lie_in_their_balls(objective, seed):
    points = np.random.default_rng(seed).integers(0, 8, (30, 2))
    model = BallClustering(4, objective=objective).fit(points)
    assert model.predict(points).tolist() == model.labels_.tolist()
    assert (model.transform(points)[np.arange(30), model.labels_] <= model.radii_[model.labels_]).all()
    assert set(model.labels_) == set(range(len(model.radii_)))
    assert model.lower_bound_ <= model.objective_ <= model.lower_bound_ * (1 + 2e-6)


def test_a_limit_warns():
    points = np.random.default_rng(0).standard_normal((400, 30))
    with pytest.warns(ConvergenceWarning, match="not proven"):
        model = BallClustering(8, time_limit=0.05).fit(points)
    assert model.gap_ > 1e-6


def test_in_a_pipeline_with_data_frames():
    frame = pd.DataFrame({"a": [0, 1, 100, 101], "b": [0, 1e3, 1e5, 1.01e5]})
    pipeline = make_pipeline(StandardScaler(), BallClustering()).set_output(transform="pandas")
    first, second, third, fourth = pipeline.fit_predict(frame)
    assert first == second != third == fourth
    assert list(pipeline.transform(frame).columns) == ["ballclustering0", "ballclustering1"]


@pytest.mark.parametrize("setting", [{"n_clusters": 0}, {"objective": "mean"}, {"random_state": -1}])
def test_a_bad_setting_is_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        BallClustering(**setting).fit(LINE)


@pytest.mark.filterwarnings("ignore:X does not have valid feature names")
def test_an_array_has_the_columns_of_the_frame_that_was_fitted():
    frame = pd.DataFrame({"lon": [10.0, 11, 50], "lat": [60.0, 61, 0]})
    model = BallClustering(2, metric="great-circle").fit(frame)
    assert model.transform(frame.to_numpy()).tolist() == model.transform(frame).tolist()
    assert model.transform(frame.to_numpy()).min(axis=1).max() == pytest.approx(model.objective_)


@pytest.mark.parametrize("metric", ["chebyshev", "manhattan", "cosine"])
@pytest.mark.parametrize("settings", [{}, {"sites": "points", "objective": "sum"}])
def test_other_metrics_measure_as_scikit_learn_does(metric, settings):
    points, others = np.random.default_rng(0).normal(size=(2, 30, 2))
    model = BallClustering(4, metric=metric, **settings).fit(points)
    distances = pairwise_distances(others, model.cluster_centers_, metric=metric)
    assert model.transform(others) == pytest.approx(distances, abs=1e-14)
    assert model.predict(points).tolist() == model.labels_.tolist()
    assert (model.status_, model.gap_ <= 1e-6) == ("optimal", True)
