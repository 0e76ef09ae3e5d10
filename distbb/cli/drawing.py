"""Draws an answer as the flags ask."""

import distbb
from distbb import files
from distbb.cli.answer import Answer
from distbb.cli.plot_flags import PlotFlags
from distbb.plots.formats import checked_format


def draw(path: str, answer: Answer, flags: PlotFlags) -> None:
    instance, dataset = answer.instance, answer.instance.dataset
    distbb.plot(
        dataset.demand,
        answer.found,
        path,
        names=dataset.names,
        sites=instance.site_rows,
        point_names=files.point_names(dataset) if checked_format(path) == "html" else None,
        center_names=answer.center_names,
        weights=dataset.weights,
        history=not flags.no_history,
        tiles=flags.tiles,
        tiles_credit=flags.tiles_credit,
    )
