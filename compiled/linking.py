"""Compile a kernel no further than is needed to link it into its callers.

Numba optimises every function, with all that it calls, and makes machine code of it. For a kernel
that only other kernels call, that work is thrown away, and it was two thirds of the first run.
This leans on Numba's private methods, so where one is missing the usual compiler is used.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_OVERRIDDEN = ("_optimize_final_module", "_finalize_final_module", "get_pointer_to_function")


class _NoEngine:
    """The code generator, for a library that is never loaded."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _ForLinking(JITCodeLibrary):
    @property
    def codegen(self) -> Any:
        return _NoEngine(self._codegen)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _KernelCompiler(Compiler):
    def compile_extra(self, func: Any) -> Any:
        self.state.library = _ForLinking(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)


def kernel_compiler() -> type:
    is_known = all(hasattr(JITCodeLibrary, name) for name in _OVERRIDDEN)
    return _KernelCompiler if is_known else Compiler
