"""`distbb generate`."""

from contextlib import suppress
from typing import Annotated

import typer

from distbb.cli import console
from distbb.instances.balls import Distribution
from distbb.instances.recipe import Kind, recipe

EXAMPLES = console.examples(
    "distbb generate uniform -m 1000 -n 2 --output square.csv",
    "distbb generate thesis -m 500 -n 25 --radius-type 7 --cluster-type 2 --output hard.csv",
    "distbb generate balls -m 10000 -n 100 -k 10 --overlap 0.5 --output groups.npy",
)


def generate(
    kind: Annotated[
        Kind, typer.Argument(help="In the unit cube, normal, the thesis's grid, or equal balls.")
    ],
    m: Annotated[int, typer.Option("-m", help="Number of points.")],
    n: Annotated[int, typer.Option("-n", help="Number of dimensions.")],
    k: Annotated[
        int | None, typer.Option("-k", help="thesis, balls: number of generating balls.", show_default="2")
    ] = None,
    radius_type: Annotated[int | None, typer.Option(help="thesis: 1 to 10.", show_default="1")] = None,
    cluster_type: Annotated[
        int | None, typer.Option(help="thesis: how the balls share the points.", show_default="1")
    ] = None,
    overlap: Annotated[
        float | None, typer.Option(help="balls: their diameter; at 1 they touch.", show_default="0.5")
    ] = None,
    distribution: Annotated[
        Distribution | None, typer.Option(help="thesis, balls: inside each ball.", show_default="uniform")
    ] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same points.")] = 0,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help=".csv, .npy or .parquet; - prints CSV.")
    ] = "-",
) -> None:
    """Draw random points."""
    from distbb import files
    from distbb.files.results.writing import POINT_FORMS

    shape = {"k": k, "radius_type": radius_type, "cluster_type": cluster_type, "overlap": overlap}
    wanted = recipe(kind, m=m, n=n, seed=seed, distribution=distribution, **shape)
    if output != "-":
        files.check_output(output, POINT_FORMS)
    with suppress(BrokenPipeError):
        files.write_points(output, wanted.draw())
