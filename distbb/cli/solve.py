"""`distbb solve`."""

from typing import Annotated

import typer

import distbb
from distbb.cli import console
from distbb.cli.progress import showing_progress

EXAMPLES = console.examples("distbb solve points.csv -k 3")


def solve(file: str, k: Annotated[int, typer.Option("-k")]) -> None:
    """Find the best cover by k balls, and prove it."""
    from distbb import files

    with showing_progress() as progress:
        result = distbb.solve(files.read_points(file, files.ReadOptions()).points, k, progress=progress)
    console.say(str(result))
