"""The commands, and how their failures become exit codes."""

import gc
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from distbb.cli import campaign, commands, compile, console, generate, menu, usage, verify
from distbb.model.errors import InputError
from distbb.model.version import __version__

app = typer.Typer(add_completion=False, context_settings={"help_option_names": ["-h", "--help"]})
app.command(epilog=commands.SOLVE_EXAMPLES)(commands.solve)
app.command(epilog=commands.FEWEST_EXAMPLES)(commands.fewest)
app.command(epilog=commands.MOST_EXAMPLES)(commands.most)
app.command(epilog=verify.EXAMPLES)(verify.verify)
app.command(epilog=generate.EXAMPLES)(generate.generate)
app.command()(menu.menu)
app.command("compile", epilog=compile.EXAMPLES)(compile.compile_kernels)
app.add_typer(campaign.app, name="campaign")


def _print_version(wanted: bool) -> None:
    if wanted:
        console.say(f"distbb {__version__}")
        raise typer.Exit


@app.callback(epilog=console.examples("distbb solve points.csv -k 3", "distbb solve --help"))
def _distbb(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Cover points with k balls, and prove that the largest radius, or the sum of the radii, is least."""


def run(arguments: Sequence[str]) -> int:
    """Runs one command line and returns its exit code."""
    command = typer.main.get_command(app)
    try:
        with console.showing_notices():
            code = command.main(list(arguments) or ["--help"], prog_name="distbb", standalone_mode=False)
    except typer.TyperException as error:
        console.error(usage.explained(error))
        return error.exit_code
    except InputError as error:
        console.error(str(error))
        return 2
    except (OSError, MemoryError) as error:
        console.error(str(error) or "out of memory")
        return 1
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except SystemExit as ending:
        if not isinstance(ending.__context__, BrokenPipeError):  # how rich ends help that nobody reads
            raise
        return 0
    return code or 0


def main() -> NoReturn:
    code = run(sys.argv[1:])
    gc.freeze()  # or the interpreter spends 0.3 s collecting numba's objects on its way out
    sys.exit(code)
