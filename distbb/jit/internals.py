"""Whether this numba has the private names that make kernels quick to compile, load and run.

Without them, kernels are compiled by plain `njit`. They are then slower, and give the same answers.
"""

from pkgutil import resolve_name

import numba

PRIVATE_NAMES = (  # in numba.core
    "caching:NullCache",
    "codegen:CodeLibrary._ensure_finalized",
    "codegen:JITCPUCodegen.magic_tuple",
    "codegen:JITCPUCodegen.set_env",
    "codegen:JITCodeLibrary._finalize_final_module",
    "codegen:JITCodeLibrary._optimize_final_module",
    "codegen:JITCodeLibrary.has_dynamic_globals",
    "compiler:CompileResult._rebuild",
    "compiler:CompileResult._reduce",
    "compiler:Compiler",
    "compiler_lock:global_compiler_lock",
    "cpu:CPUTargetOptions._nrt",
    "cpu:CPUTargetOptions.no_cfunc_wrapper",
    "cpu:CPUTargetOptions.no_cpython_wrapper",
    "dispatcher:Dispatcher.get_call_template",
    "runtime:rtsys.initialize",
    "serialize:dumps",
    "types.misc:unliteral",
    "typing.templates:AttributeTemplate",
    "typing.templates:infer_getattr",
)


def _exists(name: str) -> bool:
    try:
        resolve_name(f"{numba.__name__}.core.{name}")
    except (ImportError, AttributeError):
        return False
    return True


HAS_INTERNALS = all(map(_exists, PRIVATE_NAMES))
