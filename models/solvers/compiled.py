"""Loops that are too hot for Python, compiled by Numba.

Such a function takes numbers, arrays and named tuples of them, and creates no array itself.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit, typeof

Function = TypeVar("Function", bound=Callable[..., object])

# They run without the interpreter lock. Counting references to arrays would double their time.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def compiled(function: Function) -> Function:
    """The machine code is kept on disk, so only the first run after an install compiles it."""
    try:
        return cast(Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder can be written, so each process compiles for itself
        return cast(Function, njit(**_OPTIONS)(function))


def load(function: Any, *example: object) -> None:
    """Get it ready for arguments like these at import, so that no solve's clock runs meanwhile."""
    function.compile(tuple(map(typeof, example)))
