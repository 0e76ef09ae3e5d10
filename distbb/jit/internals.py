"""Whether this numba has the private names that make kernels quick to compile, load and run.

Without them, kernels are compiled by plain `njit`. They are then slower, and give the same answers.
"""

from pkgutil import resolve_name

PRIVATE_NAMES = (
    "numba.core.caching:NullCache",
    "numba.core.codegen:CodeLibrary._ensure_finalized",
    "numba.core.codegen:JITCPUCodegen.magic_tuple",
    "numba.core.codegen:JITCPUCodegen.set_env",
    "numba.core.codegen:JITCodeLibrary._finalize_final_module",
    "numba.core.codegen:JITCodeLibrary._optimize_final_module",
    "numba.core.codegen:JITCodeLibrary.has_dynamic_globals",
    "numba.core.compiler:CompileResult._rebuild",
    "numba.core.compiler:CompileResult._reduce",
    "numba.core.compiler:Compiler",
    "numba.core.compiler_lock:global_compiler_lock",
    "numba.core.cpu:CPUTargetOptions._nrt",
    "numba.core.cpu:CPUTargetOptions.no_cfunc_wrapper",
    "numba.core.cpu:CPUTargetOptions.no_cpython_wrapper",
    "numba.core.dispatcher:Dispatcher.get_call_template",
    "numba.core.runtime:rtsys.initialize",
    "numba.core.serialize:dumps",
    "numba.core.types.misc:unliteral",
    "numba.core.typing.templates:AttributeTemplate",
    "numba.core.typing.templates:infer_getattr",
)


def _exists(name: str) -> bool:
    try:
        resolve_name(name)
    except (ImportError, AttributeError):
        return False
    return True


HAS_INTERNALS = all(map(_exists, PRIVATE_NAMES))
