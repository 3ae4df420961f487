"""Optimise each kernel once, together with its helpers.

numba alone optimises each helper and emits its machine code, and then does both again
inside every caller. Here a helper is only typed and lowered to LLVM's language.
"""

from collections.abc import Callable
from functools import cache as once
from inspect import getfullargspec
from typing import Any

import llvmlite.binding as llvm
from numba import extending, types
from numba.core import codegen, compiler, config
from numba.core.registry import cpu_target
from numba.core.typing import templates

from .passes import Passes

#: These helpers of `jit` are so common that inlining them would take long.
_CASTS = "signed", "unsigned"


class _HelperLibrary(codegen.JITCodeLibrary):
    """Holds a helper's code as it was lowered."""

    def _optimize_functions(self, module: Any) -> None:
        pass

    def finalize(self) -> None:
        self._finalized = True


class _KernelLibrary(_HelperLibrary):
    """Takes in the code of all that a kernel calls, and optimises the whole."""

    _linking_libraries: list[Any]

    def finalize(self) -> None:
        module, called = self._final_module, [*dict.fromkeys(self._linking_libraries)]
        exported = {f.name for f in module.functions if not f.is_declaration}
        for library in called:  # which grows, until it has the helpers' helpers
            if isinstance(library, _HelperLibrary):
                called.extend(k for k in library._linking_libraries if k not in called)
                module.link_in(library._final_module, preserve=True)
            else:
                module.link_in(library._get_module_for_linking(), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.name not in exported:
                function.linkage = "internal"  # LLVM may then inline it and drop it
        self._linking_libraries = []
        codegen.JITCodeLibrary.finalize(self)

    def _optimize_final_module(self) -> None:
        # The kernels' loops are short or wait for memory, so wider ones gain nothing.
        tuning = llvm.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_vectorization = tuning.slp_vectorization = False
        tuning.loop_unrolling = tuning.loop_interleaving = False
        passes = llvm.create_pass_builder(self._codegen._tm, tuning)
        passes.getModulePassManager().run(self._final_module, passes)


class Pipeline(Passes):
    """The steps for a kernel, into a library that optimises only at the end."""

    def __init__(self, typing_context: Any, context: Any, _: Any, *rest: Any) -> None:
        library = _KernelLibrary(context.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing_context, context, library, *rest)


def register(helper: Callable[..., Any], choose: Callable[..., Any]) -> None:
    """Let kernels call `helper`, in the form that `choose` picks for their types."""

    @once
    def lowered(*kinds: Any) -> Any:
        function, flags = choose(*kinds), compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model = False, "numpy"
        if (spec := getfullargspec(function)).varargs:
            kinds = (
                *kinds[: len(spec.args)],
                types.StarArgTuple(kinds[len(spec.args) :]),
            )
        contexts = cpu_target.typing_context, cpu_target.target_context
        library = _HelperLibrary(contexts[1].codegen(), function.__name__)
        return compiler.compile_extra(
            *contexts, function, kinds, None, flags, {}, library, Passes
        )

    class Typing(templates.AbstractTemplate):
        key = helper

        def generic(self, args: Any, kwargs: Any) -> Any:
            kinds = [types.unliteral(kind) for kind in args]
            return lowered(*kinds).signature.return_type(*kinds)

    def call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if helper.__name__ in _CASTS:
            return context.cast(builder, *args, *signature.args, signature.return_type)
        result = lowered(*signature.args)
        for i, kind in enumerate(result.signature.args):
            if isinstance(kind, types.StarArgTuple | types.StarArgUniTuple):
                args = *args[:i], context.make_tuple(builder, kind, args[i:])
        context.add_linking_libs([result.library])
        callee = builder, result.fndesc, result.signature, args
        if config.BOUNDSCHECK:  # otherwise a helper raises nothing
            return context.call_internal(*callee)
        return context.call_internal_no_propagate(*callee)[1]

    templates.infer_global(helper, types.Function(Typing))
    extending.lower_builtin(helper, types.VarArg(types.Any))(call)
