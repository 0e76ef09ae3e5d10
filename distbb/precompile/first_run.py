"""Shortening the first run of a command. Every run imports this, so it imports little."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from distbb import jit


@contextmanager
def sharing_first_compile() -> Iterator[None]:
    """Once the block has to compile, another core takes on the tree's search, the largest kernel."""
    with ExitStack() as stack:

        def share() -> None:
            from distbb.precompile.processes import compiling_tree

            stack.enter_context(compiling_tree())

        jit.compile_timer.when_first_running.append(share)
        stack.callback(jit.compile_timer.when_first_running.remove, share)
        yield
