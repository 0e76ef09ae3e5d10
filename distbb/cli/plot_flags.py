"""The flags that say what to draw."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

from distbb.cli.flag_groups import flag
from distbb.plots.formats import checked_format

_flag = partial(flag, "Output")


@dataclass(frozen=True, kw_only=True)
class PlotFlags:
    picture: Annotated[
        str | None, _flag("--plot", "FILE", "Draw the result to a .png, .svg or .pdf, or a map to .html.")
    ] = None

    def check(self, metric: str | None = None) -> None:
        """Fails now if drawing would fail after the search. The metric is None until the file is read."""
        if self.picture is not None:
            checked_format(self.picture, metric)
