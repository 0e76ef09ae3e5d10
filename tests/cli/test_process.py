"""What only a real process shows: signals, pipes, terminals and imports."""

import json
import os
import pty
import signal
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import distbb
from distbb.files import read_result


@pytest.mark.parametrize(
    ("number", "flags", "code"), [(signal.SIGINT, "--checkpoint run.arrow", 130), (signal.SIGTERM, "", 143)]
)
def test_a_signal_ends_the_search_with_its_best_result(spawn, endless, number, flags, code):
    process = spawn(f"{endless} --json -o best.json {flags}")
    header = next(line for line in process.stderr if "nodes" in line)
    process.send_signal(number)
    out, err = process.communicate(timeout=60)
    assert header.split() == ["nodes", "open", "bound", "best", "gap", "done", "time"]
    assert process.returncode == code
    assert "Traceback" not in err
    assert "\x1b" not in err
    assert json.loads(out)["status"] == "interrupted"
    assert distbb.verify(np.load("hard.npy"), read_result("best.json"))
    assert Path("run.arrow").exists() == bool(flags)


def test_a_terminal_gets_progress_that_is_redrawn(spawn, endless):
    ours, theirs = pty.openpty()
    process = spawn(f"{endless} --time-limit 2 --json", stderr=theirs, env={**os.environ, "TERM": "xterm"})
    os.close(theirs)
    screen = b""
    with suppress(OSError), open(ours, "rb", buffering=0) as terminal:  # noqa: PTH123
        while chunk := terminal.read(4096):
            screen += chunk
    assert json.loads(process.communicate()[0])["status"] == "time_limit"
    assert b"bound" in screen
    assert b"\x1b[2K" in screen
    assert screen.rindex(b"\x1b[?25h") > screen.rindex(b"\x1b[?25l"), "the cursor is left hidden"


def test_closed_pipes_do_not_stop_the_output(spawn):
    reader, writer = os.pipe()
    os.close(reader)
    process = spawn("solve pairs.csv -k 3 --workers 1 -o result.json", stdout=writer, stderr=writer)
    os.close(writer)
    assert process.wait() == 0
    assert read_result("result.json").objective == pytest.approx(5)


def test_help_that_nobody_reads_is_no_failure(spawn):
    process = spawn("solve --help")
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 0)


def test_an_easy_solve_imports_nothing_heavy_that_it_does_not_use(spawn):
    process = spawn("solve pairs.csv -k 3", env={**os.environ, "PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.split("|")[-1].strip() for line in process.communicate()[1].splitlines()}
    assert process.returncode == 0
    assert "numba" in imported
    assert not imported & {"ray", "matplotlib", "sklearn", "pandas"}


def test_a_name_that_the_terminal_cannot_show_is_spelled_out(spawn):
    Path("names.csv").write_text("größe,y\n0,0\n6,8\n", encoding="utf-8")
    process = spawn("solve names.csv -k 1", env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert r"gr\xf6\xdfe" in process.communicate()[0]
