"""Makes NumPy's default integer 32 bits wide, as it is on Windows before NumPy 2.

`pytest -p tests.windows_integers` shows where seqdiv hands the engine an array whose type it has not stated.
"""

import sys
from functools import wraps

import numpy as np

# For each function that may choose the default integer, where `dtype` stands among its arguments.
DTYPE_POSITIONS = {"arange": 3, "array": 1, "asarray": 1, "ascontiguousarray": 1, "full": 2, "cumsum": 2}


def has_int64(value):
    if isinstance(value, list | tuple):
        return any(map(has_int64, value))
    if isinstance(value, int):
        return not -(2**31) <= value < 2**31
    return hasattr(value, "__array__") and getattr(value, "dtype", None) not in (np.bool_, np.int32)


def narrowed(function, dtype_position):
    @wraps(function)
    def call(*arguments, **keywords):
        made = function(*arguments, **keywords)
        if made.dtype != np.int64 or not sys._getframe(1).f_globals["__name__"].startswith("seqdiv"):
            return made
        stated = arguments[dtype_position] if len(arguments) > dtype_position else keywords.get("dtype")
        is_default = stated is int or (stated is None and not has_int64(arguments))
        return made.astype(np.int32) if is_default else made

    return call


for name, position in DTYPE_POSITIONS.items():
    setattr(np, name, narrowed(getattr(np, name), position))
