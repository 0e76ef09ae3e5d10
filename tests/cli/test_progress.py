from dataclasses import replace

import pytest

import distbb
from distbb.cli.progress import showing_progress

MOMENT = distbb.Progress(seconds=2, nodes=5, open_nodes=1, lower_bound=2 / 3, objective=4 / 3)


@pytest.mark.parametrize(
    ("changes", "heading", "cells"),
    [
        ({}, "bound", ["0.6666666", "1.333334", "50%", "-"]),
        ({"share_done": 0.9999}, "bound", ["0.6666666", "1.333334", "50%", "99%"]),
        ({"share_done": 0.00123, "bracket": (30, 40)}, "at least", ["30", "40", "25%", "0.12%"]),
    ],
)
def test_progress_shows_the_answer_so_far_and_the_share_done(capsys, changes, heading, cells):
    with showing_progress() as show:
        show(replace(MOMENT, **changes))
    header, row = capsys.readouterr().err.splitlines()
    assert heading in header and "done" in header and row.split()[2:6] == cells


def test_the_summary_of_an_unfinished_proof_has_the_share_done(cli, monkeypatch):
    solve, words = distbb.solve, "solve pairs.csv -k 3 --workers 1"
    assert "done" not in cli(words).out
    unfinished = {"status": "time_limit", "history": (replace(MOMENT, share_done=0.25),)}
    monkeypatch.setattr(
        distbb, "solve", lambda *given, **named: replace(solve(*given, **named), **unfinished)
    )
    assert "25% of the proof (an estimate)" in cli(words).out
