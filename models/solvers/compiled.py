"""Loops that are too hot for Python, compiled by Numba.

Such a function takes numbers, arrays and named tuples of them, and creates no array itself.
With NUMBA_DISABLE_JIT=1 in the environment they run as plain Python, for a debugger.
"""

import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import config, njit, typeof
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., object])

# Counting references to arrays would double their time.
_OPTIONS = {"error_model": "numpy", "_nrt": False}


def compiled(function: Function) -> Function:
    """Called from Python, it runs as machine code and without the interpreter lock."""
    try:
        return cast(Function, njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder can be written, so each process compiles for itself
        return cast(Function, njit(nogil=True, **_OPTIONS)(function))


def callee(function: Function, **options: bool) -> Function:
    """Compiled functions may call it. From Python it stays plain Python."""
    if config.DISABLE_JIT:
        return function
    # Numba's register_jitable would compile it again for each kind of caller.
    native = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS, **options)(function)
    vars(function).update(native=native, _numba_type_=typeof(native))
    return function


def inlined(function: Function) -> Function:
    """A callee so short that passing it a named tuple would take longer than its work."""
    return callee(function, forceinline=True)


def merged(function: Function) -> Function:
    """Its text becomes part of its caller's, so it may return a slice of an array."""
    return cast(Function, njit(inline="always", **_OPTIONS)(function))


def load(function: Any, *example: object) -> None:
    """Get it ready for arguments like these at import, so that no solve's clock runs meanwhile.

    The machine code is kept on disk, so only the first import after an install or an edit compiles.
    """
    if config.DISABLE_JIT:
        return
    if folder := function.stats.cache_path:
        # Numba notices an edit to the function's own file, but none to those of its callees.
        own = Path(inspect.getfile(function.py_func))
        edited_s = max(Path(file).stat().st_mtime for file in _files_used(function.py_func, set()))
        for index in Path(folder).glob(f"{own.stem}.{function.__name__}-*.nbi"):
            with suppress(OSError):
                if index.stat().st_mtime < edited_s:
                    index.unlink()
    function.compile(tuple(map(typeof, example)))


def _files_used(function: Any, seen: set[Any]) -> set[str]:
    seen.add(function)
    files = {function.__code__.co_filename}
    for name in function.__code__.co_names:
        named = getattr(function.__globals__.get(name), "py_func", function.__globals__.get(name))
        if inspect.isfunction(named) and named not in seen:
            files |= _files_used(named, seen)
    return files


@callee
def copy(source: NDArray[Any], into: NDArray[Any]) -> None:
    """Slice assignment would allocate."""
    for position, value in enumerate(source.flat):
        into.flat[position] = value
