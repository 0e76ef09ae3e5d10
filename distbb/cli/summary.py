"""A result as a person wants to read it."""

import math
from collections.abc import Mapping

import numpy as np
from rich.cells import cell_len

from distbb.cli.answer import Answer
from distbb.model.lengths import earth_radius
from distbb.model.result import Fewest, Most, Result, ball_sizes
from distbb.plots import wording

_MOST_BALLS = 25
_MOST_COORDINATES = 5
_LONGEST_NAME = 16
_LONGEST_SITE = 40

_PROOFS = {
    Result: "proven to one part in a million",
    Fewest: "fewer balls cannot cover the points",
    Most: "so many balls cannot cover more",
}
_UNPROVEN = {
    "gap_limit": "gap_limit (as close as the settings ask; not proven optimal)",
    "time_limit": "time_limit (the best cover found; not proven optimal)",
    "node_limit": "node_limit (the best cover found; not proven optimal)",
    "interrupted": "interrupted (the best cover found; not proven optimal)",
}


def summarize(answer: Answer) -> str:
    facts = _verdict(answer.found) | _share_done(answer) | closing_facts(answer.result)
    return f"{aligned(facts)}\n\n{ball_table(answer)}"


def _verdict(found: Result | Fewest | Most) -> dict[str, str]:
    proven = found.status == "optimal"
    facts = {"status": f"optimal ({_PROOFS[type(found)]})" if proven else _UNPROVEN[found.status]}
    if isinstance(found, Result):
        facts[wording.OBJECTIVES[found.minimized]] = wording.length(found.objective, found)
        facts["lower bound"] = wording.lower_bound(found)
        return facts if proven else facts | {"gap": wording.percent(found.gap)}
    if isinstance(found, Fewest):
        facts["fewest balls"] = (
            f"{found.k:,}" if proven else f"between {found.k_lower_bound:,} and {found.k:,}"
        )
    else:
        facts["covered"] = wording.share_of(found.covered, found.total)
        facts["upper bound"] = wording.weight(found.upper_bound)
    largest, allowed = (wording.length(each, found.result) for each in (found.result.objective, found.radius))
    return facts | {"largest radius": f"{largest} (of {allowed} allowed)"}


def _share_done(answer: Answer) -> dict[str, str]:
    history = answer.result.history
    if answer.found.status in ("optimal", "gap_limit") or not history or history[-1].share_done is None:
        return {}
    whole = "proof" if isinstance(answer.found, Result) else "step that was under way"
    return {"done": f"{wording.share_done(history[-1].share_done)} of the {whole} (an estimate)"}


def closing_facts(result: Result) -> dict[str, str]:
    if result.covers_area:
        where = "on the globe" if result.metric == "great-circle" else "in the plane"
        return {"area": f"every point is covered, {where}", "search": search_line(result)}
    facts = {"points": points_line(result)}
    if result.outliers is not None:
        facts["left out"] = wording.share_of(int((result.labels < 0).sum()), len(result.labels))
    if result.total_weight is not None:
        facts["their weight"] = wording.share_of(result.left_out, result.total_weight)
    return facts | {"search": search_line(result)}


def aligned(facts: Mapping[str, str]) -> str:
    width = max(map(len, facts)) + 2
    return "\n".join(name.ljust(width) + fact for name, fact in facts.items())


def points_line(result: Result) -> str:
    if result.metric == "precomputed":
        return f"{len(result.labels):,}, by their distances to the sites"
    if result.metric == "great-circle":
        return f"{len(result.labels):,} on the globe"
    metric = "" if result.metric == "euclidean" else f", with the metric {result.metric}"
    return f"{len(result.labels):,} in {wording.count(result.centers.shape[1], 'dimension')}{metric}"


def search_line(result: Result) -> str:
    stats = result.stats
    nodes, workers = wording.count(stats.nodes, "node"), wording.count(stats.workers, "worker")
    return f"{nodes} in {wording.duration(stats.seconds)}, {workers}"


def ball_table(answer: Answer) -> str:
    result, instance = answer.result, answer.instance
    centers = result.centers[:, :0] if result.metric == "precomputed" else result.centers
    (balls, n), names = centers.shape, answer.center_names
    sizes = ball_sizes(result)
    digits = _center_digits(result)
    rows = [
        [
            "ball",
            "points",
            wording.with_unit("radius", result),
            *map(_shortened, instance.dataset.names[: min(n, _MOST_COORDINATES)]),
        ]
    ]
    for ball in range(min(balls, _MOST_BALLS)):
        center = (f"{value + 0.0:.{digits}g}" for value in centers[ball, :_MOST_COORDINATES])
        name = f"{ball} (fixed)" if ball < result.fixed else str(ball)
        rows.append([name, f"{sizes[ball]:,}", f"{result.radii[ball]:.6g}", *center])
    if result.covers_area:
        rows = [[ball, *rest] for ball, _, *rest in rows]
    heading = "name" if result.sites is None else "site"
    for row, called in zip(rows, [heading, *names] if names else [], strict=False):
        row.insert(1, _shortened(called or "-", _LONGEST_SITE))
    lines = in_columns(rows)
    left_out = [
        wording.count(number, f"more {noun}")
        for number, noun in ((balls - _MOST_BALLS, "ball"), (n - _MOST_COORDINATES, "coordinate"))
        if number > 0
    ]
    if left_out:
        lines.append(f"({' and '.join(left_out)}: see --output-centers or --json)")
    return "\n".join(lines)


def in_columns(rows: list[list[str]]) -> list[str]:
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(" " * (width - cell_len(cell)) + cell for cell, width in zip(row, widths, strict=True))
        for row in rows
    ]


def _center_digits(result: Result) -> int:
    """Enough to tell centres apart that lie far from the origin, such as map coordinates in metres."""
    largest, radius = np.abs(result.centers).max(), result.radii.max()
    if result.unit:
        radius = math.degrees(radius / earth_radius(result.unit))
    extra = math.log10(largest) - math.log10(radius) if largest > 0 and radius > 0 else 6
    return int(min(max(5 + extra, 6), 15))


def _shortened(name: str, longest: int = _LONGEST_NAME) -> str:
    name = wording.printable(name)
    return name if len(name) <= longest else name[: longest - 3] + "..."
