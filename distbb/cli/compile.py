"""`distbb compile`."""

import time
from contextlib import closing

from distbb.cli import console
from distbb.model.errors import InputError
from distbb.plots import wording

EXAMPLES = console.examples("distbb compile", "NUMBA_CACHE_DIR=/opt/kernels distbb compile")


def compile_kernels() -> None:
    """Compile every kernel now, on all cores, so that no later run has to."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    from distbb.jit.folder import cache_folder, cache_is_kept, wanted_folder
    from distbb.precompile.exercises import exercises
    from distbb.precompile.processes import run_on_all_cores

    if not cache_is_kept():
        raise InputError(f"cannot write to {wanted_folder()}; set NUMBA_CACHE_DIR to a folder that can be")
    began, steps, screen = time.monotonic(), exercises(), Console(stderr=True)
    columns = "compiling", BarColumn(bar_width=20), MofNCompleteColumn(), TimeElapsedColumn()
    bar = Progress(*columns, console=screen, transient=True, disable=not screen.is_interactive)
    with bar, closing(run_on_all_cores(steps)) as ended:
        task = bar.add_task("", total=len(steps))
        for done, _ in enumerate(ended, start=1):
            bar.advance(task)
            if bar.disable:
                console.note(f"compiling: {done} of {len(steps)} steps done")
    console.say(
        f"the kernels are ready in {cache_folder()}, after {wording.duration(time.monotonic() - began)}"
    )
