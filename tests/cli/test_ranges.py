"""`solve` and `most` for a range of k."""

import json
import signal
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import distbb
from distbb.cli import searching
from distbb.cli.curves import searching as range_searching
from distbb.cli.curves.summary import tabulate
from distbb.cli.flag_groups import given_flags
from distbb.cli.reading_flags import ReadingFlags
from distbb.model.curve import Curve, Entry
from tests.cli.test_handing_over import rows_of, sheet
from tests.stored import STORED

SOLVE = "solve pairs.csv --workers 1"


def column(ran, name):
    assert ran.code == 0, ran.err
    return [row[name] for row in ran.json["curve"]]


def curve_of(measure, pairs, **more):
    curve = Curve(measure=measure, **more)
    for k, (value, bound) in enumerate(pairs, 1):
        curve = curve.extended(Entry(k=k, status="time_limit", value=value, bound=bound, seconds=0, nodes=0))
    return curve


def test_each_k_has_a_row_in_every_output(cli):
    ran = cli(f"{SOLVE} -k 3..7 -o t.csv -o t.xlsx -o t.parquet --output-centers c.csv --plot t.svg")
    header, *lines = map(str.split, ran.out.splitlines())
    assert ran.code == 0 and header[:3] == ["k", "largest", "radius"]
    assert [int(line[0]) for line in lines] == [3, 4, 5, 6, 7]
    assert [float(line[1]) for line in lines] == pytest.approx([5, 4, 3, 0, 0])
    assert [float(row["objective"]) for row in rows_of("t.csv")] == pytest.approx([5, 4, 3, 0, 0])
    assert [row["status"] for row in sheet("t.xlsx", "Curve")] == ["optimal"] * 5
    assert [row["k"] for row in rows_of("c.csv")] == [*"333", *"4444", *"55555", *"666666", *"777777"]
    assert len(sheet("t.xlsx", "Centres")) == 24 and "proven optimal" in Path("t.svg").read_text()


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("solve", "objective"),
        ("solve --objective sum", "objective"),
        ("solve --sites points --fixed-centers have.csv", "objective"),
        ("solve --outliers 12 --weights w", "objective"),
        ("solve --metric great-circle --unit mi", "objective"),
        ("solve --metric precomputed", "objective"),
        ("most -r 12 --weights w", "covered"),
        ("most -r 15 --sites points --fixed-centers have.csv", "covered"),
    ],
)
def test_the_rows_are_those_of_single_runs(cli, words, name):
    rows = np.random.default_rng(1).integers(1, 60, (14, 3))
    rows[:, 2] = rows[:, 2] % 9 + 1
    names = "lat,lon" if "great" in words else "x,y"
    np.savetxt("p.csv", rows, "%d", ",", header=f"{names},w", comments="")
    Path("have.csv").write_text("x,y\n30,30\n")
    words += " p.csv --workers 1 --json" + ("" if "precomputed" in words else f" --columns {names}")
    alone = [cli(f"{words} -k {k}").json for k in (2, 4, 6)]
    expected = [each.get("most", each)[name] for each in alone]
    assert column(cli(f"{words} -k 2..7..2"), name) == pytest.approx(expected)


def test_each_k_starts_from_the_cover_before_and_never_ends_behind_it(cli, monkeypatch):
    starts, solve = [], distbb.solve

    def forgetful(points, *, k, start=None, **given):
        starts.append(start and start.objective)
        result = solve(points, 1 if k == 4 else k, **given)
        return replace(result, lower_bound=0.0, status="time_limit") if k == 4 else result

    monkeypatch.setattr(distbb, "solve", forgetful)
    ran = cli(f"{SOLVE} -k 3..5 --json")
    assert starts == [None, 5, 5] and column(ran, "objective") == [5, 5, 3]
    assert column(ran, "lower_bound") == pytest.approx([5, 3, 3], rel=1e-6)
    assert [len(centers) for centers in column(ran, "centers")] == [3, 3, 5]


def test_bounds_carry_to_smaller_k_alone():
    least = curve_of("max", [(9, 2), (7, 3), (7, 7), (5, 1)]).entries
    assert [(each.bound, each.status == "optimal") for each in least] == [(7, 0), (7, 1), (7, 1), (1, 0)]
    most = curve_of("covered", [(3, 9), (6, 8), (6, 6), (7, 10)]).entries
    assert [(each.bound, each.status == "optimal") for each in most] == [(6, 0), (6, 1), (6, 1), (10, 0)]


def test_printed_numbers_are_rounded_away_from_the_optimum():
    _, cover, bound, *_ = tabulate(curve_of("max", [(4 / 3, 2 / 3)])).splitlines()[1].split()
    assert Fraction(bound) < Fraction(2, 3) and Fraction(cover) > Fraction(4, 3)
    line = tabulate(curve_of("covered", [(2 / 3, 4 / 3)], total=2 / 3 + 1e-9)).splitlines()[1]
    _, covered, share, bound, *_ = line.split()
    assert Fraction(covered) < Fraction(2, 3) and Fraction(bound) > Fraction(4, 3) and share == "99.99%"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_between_searches_keeps_the_rows(cli, monkeypatch, number):
    def signalled(question, instance, arguments):
        if arguments["k"] == 4:
            signal.raise_signal(number)
        return searching.run_search(question, instance, arguments)

    monkeypatch.setattr(range_searching, "run_search", signalled)
    assert cli(f"{SOLVE} -k 2..6 -o t.csv").code == 128 + number
    assert [row["k"] for row in rows_of("t.csv")] == ["2", "3"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_in_a_search_keeps_its_row_too(cli, endless, monkeypatch, number):
    def signalling(progress):
        if progress.gap > 0.01:  # not at k=1
            signal.raise_signal(number)

    monkeypatch.setattr(searching, "showing_progress", lambda: nullcontext(signalling))
    assert cli(endless.replace("-k 8", "-k 1..30..7 -o t.csv")).code == 128 + number
    assert [(row["k"], row["status"]) for row in rows_of("t.csv")] == [("1", "optimal"), ("8", "interrupted")]


def test_a_failure_keeps_the_rows(cli, monkeypatch):
    solve = distbb.solve
    monkeypatch.setattr(distbb, "solve", lambda points, k, **given: solve(points, k % 4, **given))
    ran = cli(f"{SOLVE} -k 2..6")
    assert (ran.code, len(ran.out.splitlines())) == (1, 3) and "k=4 failed" in ran.err


def test_each_k_goes_on_from_its_own_checkpoint(cli, endless):
    words = endless.replace("-k 8", "-k 7..8 --checkpoint run.ckpt --method tree --json") + " --node-limit"
    first, second = cli(words, "300"), cli(words, "0")
    assert sorted(path.name for path in Path().glob("*.ckpt")) == ["run-k7.ckpt", "run-k8.ckpt"]
    assert min(column(first, "nodes")) > 0 and column(second, "nodes") == column(first, "nodes")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("-k 5..2", "must rise"),
        ("-k 0..2", "must rise"),
        ("-k 1..9..0", "must rise"),
        ("-k 5-40", "a range such as 5..40"),
        ("-k 5..", "a range such as 5..40"),
        ("-k 1..1000000000000000000000", "at most 10,000 values"),
        ("-k 1..3 -o r.geojson", "r.geojson needs one k"),
        ("-k 1..3 --plot r.html", "r.html needs one k"),
        ("-k 1..3 --checkpoint r.csv -o r-k2.csv", "two outputs"),
        ("-k 1..3 --fixed-centers pairs.csv", "count towards k"),
    ],
)
def test_what_a_range_cannot_do_is_refused(cli, words, cause):
    cli(f"{SOLVE} {words}").assert_refused(cause)


def test_flags_are_refused_by_their_names():
    assert given_flags(ReadingFlags(header=False, skip_lines=2)) == ["--no-header", "--skip-lines"]


def test_the_json_has_what_its_first_version_had(cli):
    path = STORED / "curve-v1.json"
    stored, today = json.loads(path.read_text()), cli(f"{SOLVE} -k 3..3 --json").json
    (row,), (new_row,) = stored.pop("curve"), today["curve"]
    assert stored.items() <= today.items() and row.keys() <= new_row.keys()
    assert (
        row["objective"] == new_row["objective"] and row["centers"][0].keys() <= new_row["centers"][0].keys()
    )
    cli(f"{SOLVE} -k 3 --start {path}").assert_refused("a range of k")
