"""The flags of `solve`, `fewest`, `most` and `verify`, each described once."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields
from typing import Annotated, Any, TypeVar

import typer

from distbb.files import ReadOptions
from distbb.model import options, result
from distbb.model.lengths import length_in

Group = TypeVar("Group", ReadOptions, options.Strategy, options.Memory)

_PROBLEM = "What is asked"
_LIMITS = "When to stop"
_OUTPUT = "Output"
_READING = "Reading the file (worked out from the file unless given)"
_MACHINES = "Workers and long runs"
_STRATEGY = "How it is searched (the answer is true with any)"


def _flag(panel: str, name: str, metavar: str, text: str, *aliases: str) -> Any:
    return typer.Option(name, *aliases, metavar=metavar, help=text, rich_help_panel=panel)


File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="The points: a table, TSPLIB, .npy, Parquet, .xlsx, a GIS file or a mesh; - for standard input.",
    ),
]

K = Annotated[int, _flag(_PROBLEM, "-k", "K", "The number of balls.")]
Radius = Annotated[
    str, _flag(_PROBLEM, "--radius", "R", "The largest radius of a ball: 25, or on the globe 25mi.", "-r")
]
Objective = Annotated[
    result.Objective,
    _flag(_PROBLEM, "--objective", "NAME", "Minimise the largest radius (max) or the sum of radii (sum)."),
]
Metric = Annotated[
    result.Metric | None,
    _flag(
        _PROBLEM,
        "--metric",
        "NAME",
        "euclidean, great-circle for latitude and longitude, or precomputed for distances to sites.",
    ),
]
Unit = Annotated[
    str | None, _flag(_PROBLEM, "--unit", "NAME", "On the globe: km (the default), m, mi or nmi.")
]
Sites = Annotated[
    str | None,
    _flag(_PROBLEM, "--sites", "FILE", "Centres lie only on these sites; or on the points, with `points`."),
]
FixedCenters = Annotated[
    str | None,
    _flag(
        _PROBLEM, "--fixed-centers", "FILE", "Centres or sites that are already there. They count towards k."
    ),
]
Outliers = Annotated[
    str | None, _flag(_PROBLEM, "--outliers", "Z", "Leave out at most so many points, or a share: 10 or 5%.")
]
Weights = Annotated[
    str | None, _flag(_PROBLEM, "--weights", "COLUMN", "How much each point counts, such as its population.")
]
Start = Annotated[
    str | None, _flag(_STRATEGY, "--start", "FILE", "Begin from the cover in this JSON result.")
]

Gap = Annotated[float, _flag(_LIMITS, "--gap", "G", "Once the optimum is within this share: 0.01 is 1%.")]
TimeLimit = Annotated[float | None, _flag(_LIMITS, "--time-limit", "S", "After this many seconds.")]
NodeLimit = Annotated[int | None, _flag(_LIMITS, "--node-limit", "N", "After this many nodes.")]

Json = Annotated[bool, _flag(_OUTPUT, "--json", "", "Print the result as JSON, not as a summary.")]
Output = Annotated[
    list[str] | None,
    _flag(
        _OUTPUT,
        "--output",
        "FILE",
        "Write the result (.json, .geojson), or the rows with their clusters (.csv, .parquet). Repeatable.",
        "-o",
    ),
]
Plot = Annotated[
    str | None,
    _flag(_OUTPUT, "--plot", "FILE", "Draw the result to a .png, .svg or .pdf, or a map to .html."),
]

Columns = Annotated[
    str | None,
    _flag(_READING, "--columns", "LIST", "The coordinates, by name or counting from 1: x,y or 2-14,16."),
]
Delimiter = Annotated[
    str | None, _flag(_READING, "--delimiter", "D", "comma, semicolon, tab, space or one symbol.")
]
Decimal = Annotated[str | None, _flag(_READING, "--decimal", "MARK", "point or comma.")]
Encoding = Annotated[str | None, _flag(_READING, "--encoding", "NAME", "Such as utf-16 or cp1251.")]
Header = Annotated[
    bool | None, _flag(_READING, "--header/--no-header", "", "Whether the first row names the columns.")
]
SkipLines = Annotated[int, _flag(_READING, "--skip-lines", "N", "Lines above the table.")]
Sheet = Annotated[
    str | None,
    _flag(
        _READING,
        "--sheet",
        "NAME",
        "A workbook's sheet or a GIS layer, by name or counting from 1.",
        "--layer",
    ),
]

Workers = Annotated[
    int | None, _flag(_MACHINES, "--workers", "N", "How many search at once; one for each core unless given.")
]
Address = Annotated[
    str | None, _flag(_MACHINES, "--address", "HOST:PORT", "A Ray cluster to run on; also RAY_ADDRESS.")
]
MemoryLimit = Annotated[
    str | None, _flag(_MACHINES, "--memory-limit", "SIZE", "For open nodes, such as 2G. The rest go to disk.")
]
SpillDir = Annotated[str | None, _flag(_MACHINES, "--spill-dir", "DIR", "Where on disk they go.")]
Checkpoint = Annotated[
    str | None,
    _flag(_MACHINES, "--checkpoint", "FILE", "Save the search here, and go on from here if the file exists."),
]
CheckpointInterval = Annotated[
    float | None, _flag(_MACHINES, "--checkpoint-interval", "S", "Seconds between saves; 60 unless given.")
]

Method = Annotated[
    options.Method, _flag(_STRATEGY, "--method", "NAME", "tree, cover, or auto for both in one run.")
]
Traversal = Annotated[
    options.Traversal,
    _flag(_STRATEGY, "--traversal", "NAME", "dive, best, depth, breadth, random or hybrid."),
]
DepthFirstAt = Annotated[
    float,
    _flag(_STRATEGY, "--depth-first-at", "SHARE", "hybrid turns depth-first at this share of the memory."),
]
BestFirstAt = Annotated[
    float, _flag(_STRATEGY, "--best-first-at", "SHARE", "hybrid turns back to best-first at this share.")
]
Branching = Annotated[options.Branching, _flag(_STRATEGY, "--branching", "NAME", "product or furthest.")]
Ball = Annotated[
    options.BallMethod,
    _flag(
        _STRATEGY, "--ball", "NAME", "active-set (exact), frank-wolfe, frank-wolfe-elim, away or away-elim."
    ),
]
Epsilon = Annotated[float, _flag(_STRATEGY, "--epsilon", "E", "The accuracy of the inexact ball methods.")]
Seed = Annotated[int, _flag(_STRATEGY, "--seed", "N", "Seeds every random choice.")]


def length(text: str, unit: str | None) -> float | str:
    """A radius, checked before a long read."""
    given: float | str = text
    with suppress(ValueError):
        given = float(text)
    length_in("the radius", given, unit)
    return given


def read_options(context: typer.Context) -> ReadOptions:
    return _gathered(ReadOptions, context.params)


def option_groups(context: typer.Context) -> tuple[ReadOptions, options.Strategy, options.Memory]:
    given = {**context.params, "limit": context.params["memory_limit"]}
    return read_options(context), _gathered(options.Strategy, given), _gathered(options.Memory, given)


def _gathered(group: type[Group], given: Mapping[str, Any]) -> Group:
    """A flag sets the field of the same name."""
    return group(**{field.name: given[field.name] for field in fields(group) if field.name in given})
