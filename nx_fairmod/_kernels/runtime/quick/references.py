"""Pass a tuple to a kernel and its helpers as one pointer.

numba alone passes seven numbers for each array in a tuple, at every call of a helper,
and LLVM then spends most of its time on removing those that are not used.
"""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, typeof, types
from numba._dispatcher import compute_fingerprint
from numba.core import cgutils


class _Pointer(types.NamedTuple):
    """The type of a tuple that stays in the frame of the kernel's Python wrapper.

    A kernel may unpack it, and read its members by name or by a constant index.
    """

    def __init__(self, value: tuple[Any, ...]) -> None:
        self.types = tuple(
            _Pointer(member) if _holds_array(member) else typeof(member)
            for member in value
        )
        self.count, self.instance_class = len(value), (cls := type(value))
        self.fields = getattr(cls, "_fields", ())
        types.Type.__init__(self, f"&{cls.__module__}.{cls.__name__}{self.types}")

    @property
    def key(self) -> Any:
        return self.instance_class, self.name

    @property
    def mangling_args(self) -> Any:
        # Symbols stay short, and numba numbers each compiled function anyway.
        return self.instance_class.__name__, ()


class _PointerModel(extending.models.PrimitiveModel):
    """Points to a structure, which holds the tuples within it in place."""

    def __init__(self, manager: Any, kind: _Pointer) -> None:
        self.structure = ir.LiteralStructType(
            manager[k].structure
            if isinstance(k, _Pointer)
            else manager[k].get_value_type()
            for k in kind
        )
        super().__init__(manager, kind, self.structure.as_pointer())


def by_reference(dispatcher: Any) -> Callable[..., Any]:
    """Return a function that calls a kernel with a pointer for each tuple.

    It finds the code for the arguments' types itself, in a third of the time that the
    dispatcher takes to read the names of all their fields.
    """
    entry_points: dict[Hashable, Callable[..., Any]] = {}

    def call(*args: Any) -> Any:
        leaves: list[Any] = []
        pending, shape = list(args), []
        for value in pending:
            if isinstance(value, tuple):
                pending += value
                shape.append((type(value), len(value), len(leaves)))
            else:
                leaves.append(value)
        key = compute_fingerprint(tuple(leaves)), *shape
        if (entry_point := entry_points.get(key)) is None:
            kinds = [_Pointer(a) if isinstance(a, tuple) else typeof(a) for a in args]
            entry_point = entry_points[key] = dispatcher.compile(tuple(kinds))
        return entry_point(*args)

    return call


def _holds_array(value: Any) -> bool:
    return isinstance(value, tuple) and any(
        isinstance(member, np.ndarray) or _holds_array(member) for member in value
    )


def _unbox(kind: _Pointer, value: Any, c: Any) -> Any:
    """Emit the code that copies a Python tuple into the wrapper's frame."""

    def store(kind: _Pointer, source: Any, pointer: Any) -> None:
        for i, member in enumerate(kind):
            item = c.pyapi.tuple_getitem(source, i)
            place = cgutils.gep_inbounds(c.builder, pointer, 0, i)
            if isinstance(member, _Pointer):
                store(member, item, place)
            elif isinstance(member, types.Array):  # `c.unbox` emits far more code
                c.pyapi.numba_array_adaptor(
                    item, c.builder.bitcast(place, c.pyapi.voidptr)
                )
            else:
                c.builder.store(c.unbox(member, item).value, place)

    structure = c.context.data_model_manager[kind].structure
    pointer = cgutils.alloca_once(c.builder, structure)
    store(kind, value, pointer)
    return extending.NativeValue(pointer, is_error=c.pyapi.c_api_error())


def _field(_: Any, builder: Any, kind: _Pointer, pointer: Any, key: int | str) -> Any:
    """Emit the code that reads a member."""
    i = kind.fields.index(key) if isinstance(key, str) else key % len(kind)
    place = cgutils.gep_inbounds(builder, pointer, 0, i)
    if isinstance(kind[i], _Pointer):
        return place
    value = builder.load(place)
    # Without this, LLVM would load it again after every store to an array.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


extending.register_model(_Pointer)(_PointerModel)
extending.unbox(_Pointer)(_unbox)
extending.lower_getattr_generic(_Pointer)(_field)
extending.lower_builtin("static_getitem", _Pointer, types.IntegerLiteral)(
    lambda context, builder, call, args: _field(context, builder, call.args[0], *args)
)
