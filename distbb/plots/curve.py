"""The best value and its bound against k."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from distbb.model.atomic import replacing
from distbb.model.curve import Curve
from distbb.model.options import PathLike
from distbb.plots import wording
from distbb.plots.formats import checked_format
from distbb.plots.view import drawing_unit, in_unit


def plot_curve(curve: Curve, path: PathLike) -> None:
    entries = curve.entries
    if curve.total is None:
        unit = drawing_unit(entries[0].value)
        name = wording.OBJECTIVES[curve.measure] + (f" ({curve.unit})" if curve.unit else "")
        name, bound_name = in_unit(name, unit), "lower bound"
    else:
        unit, bound_name = curve.total / 100, "upper bound"
        within = f"{curve.radius:.6g} {curve.unit or ''}".rstrip()
        name = f"covered within {within} (% of {wording.weight(curve.total)})"
    ks = [entry.k for entry in entries]
    values, bounds = [entry.value / unit for entry in entries], [entry.bound / unit for entry in entries]
    proven = [entry.status == "optimal" for entry in entries]

    figure = Figure(figsize=(7, 4.6), dpi=150, layout="constrained")
    axes = figure.subplots()
    if not all(proven):
        axes.fill_between(ks, bounds, values, color="0.93", linewidth=0)
        axes.plot(ks, bounds, "--", marker="_", color="tab:blue", linewidth=1, label=bound_name)
    axes.plot(ks, values, color="tab:red", linewidth=1)
    for wanted, face, label in ((True, "tab:red", "proven optimal"), (False, "white", "best found")):
        if marked := [at for at, is_proven in enumerate(proven) if is_proven == wanted]:
            style = {"color": "tab:red", "markerfacecolor": face, "markersize": 4, "label": label}
            axes.plot(ks, values, "o", markevery=marked, **style)  # type: ignore[arg-type]
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    axes.set(xlabel="number of balls, k", ylabel=name)
    axes.set_ylim(bottom=0)
    axes.grid(color="0.9", linewidth=0.5)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    with replacing(path) as draft:
        figure.savefig(draft, format=checked_format(path))
