"""What kernels need and Numba lacks: `popcount`, `is_set`, `prefetch` and `boxed`."""

from typing import TYPE_CHECKING, Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, imputils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model


@intrinsic
def _popcount(typing: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, args: builder.ctpop(args[0])


@intrinsic
def _is_set(typing: Any, flag: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, args[0])
        value = builder.load_atomic(array.data, "monotonic", 1)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return types.boolean(flag), generate


@intrinsic
def _prefetch(typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address, word = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t), cgutils.int32_t
        hint = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, hint, "llvm.prefetch.p0")
        builder.call(function, [address, word(0), word(3), word(1)])  # to read, into every level, as data

    return types.void(array, index), generate


class _Box(types.Type):
    def __init__(self, content: Any) -> None:
        self.content = content
        super().__init__(f"Box({content.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.content


@register_model(_Box)
class _BoxModel(models.StructModel):
    def __init__(self, manager: Any, box: _Box) -> None:
        members = [("owner", types.MemInfoPointer(types.voidptr)), ("data", types.voidptr)]
        super().__init__(manager, box, members)


@infer_getattr
class _BoxFields(AttributeTemplate):
    key = _Box

    def generic_resolve(self, box: _Box, name: str) -> Any:  # type: ignore[override]
        return box.content[box.content.fields.index(name)] if name in box.content.fields else None


@lower_getattr_generic(_Box)
def _load_field(context: Any, builder: Any, box: _Box, value: Any, name: str) -> Any:
    at = box.content.fields.index(name)
    data = builder.bitcast(builder.extract_value(value, 1), context.get_value_type(box.content).as_pointer())
    field = builder.load(cgutils.gep_inbounds(builder, data, 0, at))
    return imputils.impl_ret_borrowed(context, builder, box.content[at], field)


def _destructor(context: Any, module: Any, box: _Box) -> Any:
    pointer, size = cgutils.voidptr_t, cgutils.intp_t
    signature = ir.FunctionType(ir.VoidType(), [pointer, size, pointer])
    function = cgutils.get_or_insert_function(module, signature, f"seqdiv_release_{box.name}")
    if function.is_declaration:
        function.linkage = "linkonce_odr"
        builder = ir.IRBuilder(function.append_basic_block())
        data = builder.bitcast(function.args[0], context.get_value_type(box.content).as_pointer())
        context.nrt.decref(builder, box.content, builder.load(data))
        builder.ret_void()
    return function


@intrinsic
def _boxed(typing: Any, content: Any) -> Any:
    box = _Box(content)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        size = cgutils.intp_t(context.get_abi_sizeof(args[0].type))
        owner = context.nrt.meminfo_alloc_dtor(builder, size, _destructor(context, builder.module, box))
        data = context.nrt.meminfo_data(builder, owner)
        context.nrt.incref(builder, content, args[0])
        builder.store(args[0], builder.bitcast(data, args[0].type.as_pointer()))
        return cgutils.make_anonymous_struct(builder, [owner, data])

    return box(content), generate


if TYPE_CHECKING:
    _T = TypeVar("_T")

    def popcount(word: Any) -> int:
        """The number of bits set."""

    def is_set(flag: Any) -> bool:
        """Whether another thread has set `flag[0]`. The load is atomic, so it is not moved out of a loop."""

    def prefetch(array: Any, index: int) -> None:
        """Start to load the cache line of `array[index]`."""

    def boxed(fields: _T) -> _T:
        """A named tuple behind one pointer, with the same fields.

        Numba passes a tuple of arrays as dozens of words, which is slow both to call and to compile.
        """

else:
    popcount, is_set, prefetch, boxed = _popcount, _is_set, _prefetch, _boxed
