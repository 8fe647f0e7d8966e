"""numba's compiler, less the work that our kernels do not need, and with a word to those who wait.

numba optimises every function three times and makes machine code of it, and then does the same to
each of its callers with that function inside. A step only ever runs inside a kernel, so here it
stays LLVM's text until a kernel takes it in. This uses private methods of numba, and so serves the
versions in `TRIED` alone. Others compile the same code more slowly.
"""

import gc
import logging
from functools import cache
from typing import Any

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from motiflow.threads import is_watched

logger = logging.getLogger(__name__)

TRIED = (0, 65), (0, 68)  # the first and the last
IS_TRIED = TRIED[0] <= numba.version_info.short <= TRIED[1]


class _StepLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Once: numba's first round only prepares for pruning reference counts."""
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class StepCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        if not IS_TRIED:
            return super().compile_extra(function)
        context = self.state.targetctx
        self.state.library = _StepLibrary(context.codegen(), function.__name__)
        self.state.flags.no_compile = True
        compiled = super().compile_extra(function)
        # Callers find a step by its entry point, which must be a built-in method of its own.
        entry_point = [function].copy
        context.insert_user_function(entry_point, compiled.fndesc, [compiled.library])
        return compiled._replace(entry_point=entry_point)


class KernelCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        _say_compiling()
        if IS_TRIED:
            self.state.library = _KernelLibrary(self.state.targetctx.codegen(), function.__name__)
            self.state.library.enable_object_caching()
        # Compiling makes millions of objects, which the collector would search again and again.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if was_collecting:
                gc.enable()


@cache
def _say_compiling() -> None:
    logger.log(
        logging.WARNING if is_watched() else logging.DEBUG,
        "Compiling motiflow's code for this machine. This takes some seconds, the first time only.",
    )
