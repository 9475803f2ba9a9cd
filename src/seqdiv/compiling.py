"""How kernels are compiled: serial, without the GIL, once each, and cached where a folder allows it."""

import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numba
from numba.core import codegen, compiler, config, event, types

Kernel = Callable[..., Any]

_COMMON: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# Lets sums be reordered, and so vectorised. NaN and infinity keep their meaning.
_REORDER = {"reassoc", "contract"}


def _fingerprint() -> str:
    """Numba checks only a kernel's own file, so the cache is named after every file that it may call."""
    package = Path(__file__).parent
    checksum = int(bool(getattr(config, "BOUNDSCHECK", None)))
    patterns = ("compiling.py", "intrinsics.py", "scratch.py", "items/*.py", "methods/*.py")
    for path in sorted(path for pattern in patterns for path in package.glob(pattern)):
        checksum = zlib.crc32(path.read_bytes(), checksum)
    return f"{checksum:08x}"


_FINGERPRINT = _fingerprint()


def entry(function: Kernel) -> Any:
    """A kernel that Python calls."""
    function.__qualname__ += f"_{_FINGERPRINT}"
    try:
        return numba.njit(cache=True, **_COMMON)(function)
    except RuntimeError:  # no folder is writable: compile in each process
        return numba.njit(**_COMMON)(function)


class _LinkOnlyLibrary(codegen.JITCodeLibrary):
    """Code that is only ever linked into a caller, which optimises it and turns it into machine code.

    Numba does both for each callee, and again at each level above it, which lengthens the first run by half.
    """

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for module, linkage in (
            (self._shared_module, "linkonce_odr"),
            (self._final_module, "available_externally"),
        ):
            for function in module.functions:
                if not function.is_declaration:
                    function.linkage = linkage


class _CalleeCompiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        # This leans on Numba's internals, so versions that it has not been tested with compile the usual way.
        if numba.version_info.short <= (0, 68):
            self.state.library = _LinkOnlyLibrary(
                self.state.targetctx.codegen(), self.state.func_id.func_qualname
            )
        return super().define_pipelines()


def _refuse_python(*args: Any) -> None:
    raise TypeError("Only kernels can call this function. Decorate it with @entry to call it from Python.")


def _callee(allocates: bool = False, reorder: bool = False) -> Callable[[Kernel], Any]:
    def decorate(function: Kernel) -> Any:
        options: dict[str, Any] = _COMMON | {"no_cpython_wrapper": True, "_nrt": allocates}
        fastmath = _REORDER if reorder else False
        dispatcher: Any = numba.njit(pipeline_class=_CalleeCompiler, fastmath=fastmath, **options)(function)
        # Left alone, Numba compiles a callee again for each constant that it is called with.
        template = dispatcher.get_call_template
        dispatcher.get_call_template = lambda args, kws: template(tuple(map(types.unliteral, args)), kws)
        dispatcher._compile_for_args = _refuse_python
        return dispatcher

    return decorate


# Kernels that only other kernels call. Those that allocate nothing go without reference counts,
# which would cost an atomic operation for each array at each call.
inner = _callee()
reduction = _callee(reorder=True)
allocating = _callee(allocates=True)


@contextmanager
def on_compile(callback: Callable[[], object]) -> Iterator[None]:
    """Call back once, if and when Numba starts to compile. Loading from the cache does not count."""
    waiting = [callback]

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            if waiting:
                waiting.pop()()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
