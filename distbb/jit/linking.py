"""Compiling an inner function only as far as its callers need.

numba optimises each function together with all that it calls and makes machine code of it, so code
five calls deep is optimised six times. An inner function is only ever linked into an entry, where
once is enough. This more than halves the time of a first run.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda _name, _environment: None)

    def get_pointer_to_function(self, _name: str) -> int:
        self._ensure_finalized()
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, typing_context: Any, target_context: Any, _library: Any, *rest: Any) -> None:
        library = _LinkOnlyLibrary(target_context.codegen(), "inner")
        super().__init__(typing_context, target_context, library, *rest)
