"""The panel that shows the best cover and the lower bound closing in on each other."""

from matplotlib.axes import Axes

from distbb.model.result import Progress, Result
from distbb.plots import wording
from distbb.plots.view import drawing_unit, in_unit


def draw_history(axes: Axes, result: Result) -> None:
    unit = drawing_unit(result.history[0].objective)
    seconds = [*(moment.seconds for moment in result.history), result.stats.seconds]
    moments: list[Progress | Result] = [*result.history, result]
    upper = [moment.objective / unit for moment in moments]
    lower = [moment.lower_bound / unit for moment in moments]
    axes.fill_between(seconds, lower, upper, step="post", color="0.93", linewidth=0)
    axes.step(seconds, upper, where="post", color="tab:red", label="best cover")
    axes.step(seconds, lower, where="post", color="tab:blue", label="lower bound")
    axes.set_xlabel("seconds")
    axes.set_ylabel(in_unit(wording.with_unit(wording.OBJECTIVES[result.minimized], result), unit))
    axes.spines[["top", "right"]].set_visible(False)
