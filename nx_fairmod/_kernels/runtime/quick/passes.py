"""Give LLVM less to read and to remove, and skip numba's passes that no kernel needs.

For each ``a[i]``, numba alone copies the array's descriptor to the stack and reads all
its fields back. Such code makes up most of a kernel, until it is optimised.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import compiler, compiler_machinery, config, lowering, typed_passes

#: Kernels have no closures, whole-array expressions or ``with``. And "legalization"
#: releases variables after their last use, which is idle without reference counts.
_NEEDLESS = {
    "inline_closure_likes",
    "inline_inlinables",
    "inline_overloads",
    "ir_legalization",
    "nopython_rewrites",
    "with_lifting",
}


class _Lower(lowering.Lower):
    """Reads and writes the items of contiguous arrays directly."""

    def lower_expr(self, kind: Any, expr: Any) -> Any:
        if expr.op in ("getitem", "static_getitem"):
            index = expr.index if expr.op == "getitem" else expr.index_var
            if address := index and self._address(expr.value, index):
                item = self.typeof(expr.value.name).dtype
                value = self.context.unpack_value(self.builder, item, address)
                return self.context.cast(self.builder, value, item, kind)
        return super().lower_expr(kind, expr)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if not (address := self._address(array, index)):
            return super().lower_setitem(array, index, value, signature)
        item, given = self.typeof(array.name).dtype, self.typeof(value.name)
        cast = self.context.cast(self.builder, self.loadvar(value.name), given, item)
        return self.context.pack_value(self.builder, item, cast, address)

    def _address(self, array: Any, index: Any) -> Any:
        """Emit the address of ``array[index]``, unless that is numba's to work out."""
        kind, key = self.typeof(array.name), self.typeof(index.name)
        keys = list(key) if isinstance(key, types.BaseTuple) else [key]
        if config.BOUNDSCHECK or not (
            isinstance(kind, types.Array)
            and (kind.layout, kind.aligned, kind.ndim) == ("C", True, len(keys))
            and all(isinstance(one, types.Integer) for one in keys)
        ):
            return None
        field = self.context.data_model_manager[kind].get_field_position
        descriptor, given = self.loadvar(array.name), self.loadvar(index.name)
        builder, offset = self.builder, None
        for axis, one in enumerate(keys):
            i = given if one is key else builder.extract_value(given, axis)
            i = self.context.cast(builder, i, one, types.intp)
            length = builder.extract_value(descriptor, [field("shape"), axis])
            if one.signed:
                negative = builder.icmp_signed("<", i, ir.Constant(i.type, 0))
                i = builder.select(negative, builder.add(i, length), i)
            offset = builder.add(builder.mul(offset, length), i) if axis else i
        return builder.gep(builder.extract_value(descriptor, field("data")), [offset])


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):
    _name = "nx_fairmod_lowering"
    lowering_class = _Lower


class Passes(compiler.Compiler):
    """The steps from a function's bytecode to LLVM's language."""

    def define_pipelines(self) -> list[Any]:
        """Return numba's own passes, with those changes."""
        manager = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [
            (_Lowering if step is typed_passes.NativeLowering else step, description)
            for step, description in manager.passes
            if step.name() not in _NEEDLESS
        ]
        manager.finalize()
        return [manager]
