"""The flags that say what to draw."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

from distbb.cli.flag_groups import flag
from distbb.model.errors import InputError
from distbb.plots.formats import checked_format
from distbb.plots.globe.tiles import base_map_of

_flag = partial(flag, "Output")


@dataclass(frozen=True, kw_only=True)
class PlotFlags:
    picture: Annotated[
        str | None, _flag("--plot", "FILE", "Draw the result to a .png, .svg or .pdf, or a map to .html.")
    ] = None
    no_history: Annotated[
        bool, _flag("--no-history", "", "Leave the search's progress out of the picture.")
    ] = False
    tiles: Annotated[
        str | None,
        _flag(
            "--tiles",
            "NAME|URL",
            "The base map of an .html page: openfreemap (the default), openstreetmap, none, "
            "or the address of tiles or of a style.",
        ),
    ] = None
    tiles_credit: Annotated[
        str | None, _flag("--tiles-credit", "TEXT", "The credit that the provider of those tiles asks for.")
    ] = None

    def check(self, metric: str | None = None) -> None:
        """Fails now if drawing would fail after the search. The metric is None until the file is read."""
        if self.no_history and self.picture is None:
            raise InputError("--no-history is for a picture; add --plot FILE")
        file_format = None if self.picture is None else checked_format(self.picture, metric)
        base_map_of(self.tiles, self.tiles_credit, file_format)
