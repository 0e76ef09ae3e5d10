"""distbb as a scikit-learn estimator."""

import warnings
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

import distbb
from distbb.geometries.great_circle.places import axes_among, columns_of
from distbb.geometries.registry import METRICS, checked_metric
from distbb.model import checks
from distbb.model.arrays import Floats, Ints
from distbb.model.lengths import earth_radius
from distbb.model.result import Metric, Objective, relative_gap

try:
    from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, ClusterMixin, TransformerMixin
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.utils.validation import check_is_fitted, check_random_state, validate_data
except ImportError as error:
    raise ImportError("distbb.sklearn needs scikit-learn 1.6 or later: pip install scikit-learn") from error

__all__ = ["BallClustering"]


class BallClustering(ClassNamePrefixFeaturesOutMixin, TransformerMixin, ClusterMixin, BaseEstimator):  # type: ignore[misc]
    """Clusters by the balls whose largest radius, or whose sum of radii, is provably least.

    Parameters
    ----------
    n_clusters : int, default=2
        The most balls to use. Fewer are reported if the others would be empty.
    objective : {"max", "sum"}, default="max"
        What to minimise: the largest radius or the sum of the radii.
    metric : str, default="euclidean"
        Or "chebyshev", "manhattan", "cosine", "great-circle" or "precomputed".
        With "precomputed", X has each sample's distance to each site, in `predict` and `transform` too.
        With "great-circle", it has latitudes and longitudes in degrees.
    unit : {"km", "m", "mi", "nmi"} or None, default=None
        Of lengths along great circles. None means km.
    sites : array of shape (n_sites, n_features), "points" or None, default=None
        Where centres may lie: on these rows, on the samples, or anywhere.
    outliers : int, float or None, default=None
        How many samples may be left out, or their share if it is below 1. They get the label -1, and so does
        any sample that `predict` finds further than `objective_` from every centre.
    time_limit : float or None, default=60
        Seconds after which `fit` keeps the best cover so far, with a ConvergenceWarning.
    gap : float, default=1e-6
        Stop once the objective is proven to be within this share of the optimum.
    workers : int or None, default=1
        How many search at once. None means one for each core.
    random_state : int, RandomState instance or None, default=0
        Seeds the heuristics. It may change which of several optimal covers is found.

    Attributes
    ----------
    cluster_centers_ : ndarray of shape (n_balls, n_features)
    sites_ : ndarray of shape (n_balls,), or None if centres are free
        The number of each ball's site. With "precomputed" the centres are just these.
    radii_ : ndarray of shape (n_balls,)
    labels_ : ndarray of shape (n_samples,)
        The ball of each sample, as `predict` gives it.
    objective_, lower_bound_, gap_ : float
        The value of this cover, a value that no cover beats, and 1 - lower_bound_ / objective_.
    status_ : str
        "optimal", or the limit that ended the search.
    """

    def __init__(
        self,
        n_clusters: int = 2,
        *,
        objective: Objective = "max",
        metric: Metric = "euclidean",
        unit: str | None = None,
        sites: ArrayLike | None = None,
        outliers: float | None = None,
        time_limit: float | None = 60.0,
        gap: float = 1e-6,
        workers: int | None = 1,
        random_state: int | np.random.RandomState | None = 0,
    ) -> None:
        self.n_clusters = n_clusters
        self.objective = objective
        self.metric = metric
        self.unit = unit
        self.sites = sites
        self.outliers = outliers
        self.time_limit = time_limit
        self.gap = gap
        self.workers = workers
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None, *, weights: ArrayLike | None = None) -> Self:
        """Finds the balls. `y` is ignored. `weights` say how much each sample counts towards `outliers`."""
        points = self._checked(X, reset=True)
        result = distbb.solve(
            points,
            checks.whole_number("n_clusters", self.n_clusters, least=1),
            objective=self.objective,
            metric=self.metric,
            unit=self.unit,
            sites=self.sites,
            outliers=self.outliers,
            weights=weights,
            gap=self.gap,
            time_limit=self.time_limit,
            workers=self.workers,
            seed=self._seed(),
        )
        self._adopt(points, result)
        if result.status == "time_limit":
            warnings.warn(
                f"The time limit ended the search at a gap of {self.gap_:.3g}, so these balls are not "
                "proven optimal. Raise time_limit, or accept a larger gap.",
                ConvergenceWarning,
                stacklevel=2,
            )
        return self

    def predict(self, X: ArrayLike) -> Ints:
        """The nearest centre among the balls that hold a sample, or else the ball whose rim is nearest."""
        distances = self._distances_of(X)
        is_out = distances.min(axis=1) > (np.inf if self.outliers is None else self.objective_)
        return np.where(is_out, -1, _assign(distances, self.radii_))

    def transform(self, X: ArrayLike) -> Floats:
        """The distance from each sample to each centre."""
        return self._distances_of(X)

    def _seed(self) -> int:
        if isinstance(self.random_state, Integral):
            return checks.whole_number("random_state", self.random_state, least=0)
        return int(check_random_state(self.random_state).randint(2**31 - 1))

    def _adopt(self, points: Floats, result: distbb.Result) -> None:
        """Where balls overlap, labels follow `predict`. That can only shrink a ball, or empty it."""
        distances = self._between(points, result.centers)
        is_kept = result.labels >= 0
        radii = _radii(distances[is_kept], result.labels[is_kept])
        is_kept |= distances.min(axis=1) <= radii.max()
        labels = _assign(distances := distances[is_kept], radii)
        self.labels_ = np.full(len(points), -1)
        used, self.labels_[is_kept] = np.unique(labels, return_inverse=True)
        self.cluster_centers_ = result.centers[used]
        self.sites_ = None if result.sites is None else result.sites[used]
        self.radii_ = _radii(distances, labels)[used]
        self.objective_ = float(self.radii_.max() if self.objective == "max" else self.radii_.sum())
        self.lower_bound_ = min(result.lower_bound, self.objective_)
        self.gap_ = relative_gap(self.lower_bound_, self.objective_)
        self.status_ = result.status
        self._n_features_out = len(used)

    def _distances_of(self, samples: Any) -> Floats:
        check_is_fitted(self)
        return self._between(self._checked(samples, reset=False), self.cluster_centers_)

    def _checked(self, samples: Any, reset: bool) -> Floats:
        geometry = METRICS[checked_metric(self.metric, self.unit, None)[0]]
        if geometry.picks_columns:
            validate_data(self, samples, reset=reset, skip_check_array=True)
            fitted = axes_among(getattr(self, "feature_names_in_", ()), "X")
            if fitted and not axes_among(columns_of(samples), "X"):  # its columns are in the fitted order
                samples = np.asarray(samples)[:, fitted]
        else:  # a point may be infinitely far from a site, but no coordinate may be infinite
            is_finite = geometry.own_sites is None
            samples = validate_data(self, samples, dtype=np.float64, reset=reset, ensure_all_finite=is_finite)
        return geometry.as_points(samples)

    def _between(self, points: Floats, centers: Floats) -> Floats:
        metric, unit = checked_metric(self.metric, self.unit, None)
        table = METRICS[metric].table(points, centers)
        return table if unit is None else table * earth_radius(unit)


def _radii(distances: Floats, labels: Ints) -> Floats:
    radii = np.zeros(distances.shape[1])
    np.maximum.at(radii, labels, distances[np.arange(len(labels)), labels])
    return radii


def _assign(distances: Floats, radii: Floats) -> Ints:
    inside = distances <= radii
    nearest_holder = np.where(inside, distances, np.inf).argmin(axis=1)
    labels: Ints = np.where(inside.any(axis=1), nearest_holder, (distances - radii).argmin(axis=1))
    return labels
