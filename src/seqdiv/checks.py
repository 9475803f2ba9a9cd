"""Turn what callers pass into arrays and numbers, or say why that cannot be done."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seqdiv import _engine
from seqdiv.errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_NUMPY_FLOATS = ("float16", "float32", "float64")


def place(name: str, index: Any) -> str:
    """Such as `vectors[3, 0]`."""
    return f"{name}[{', '.join(str(i) for i in np.atleast_1d(index))}]"


def first_place(name: str, faults: NDArray[np.bool_]) -> str:
    """Where the first true entry of `faults` is."""
    return place(name, np.unravel_index(np.argmax(faults), faults.shape))


def is_sequence(value: Any) -> bool:
    """Whether `value` holds other values. Text does not, nor does an array of no dimensions."""
    return (
        isinstance(value, Collection)
        and not isinstance(value, str | bytes)
        and getattr(value, "ndim", 1) != 0
    )


def is_missing(value: Any) -> bool:
    """Whether `value` is None, NaN, or pandas' NA or NaT."""
    if isinstance(value, float | np.floating):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _depth(values: Any) -> int:
    """How deeply an array or a nested list holds its first number."""
    if type(values) is list:
        return 1 + _depth(values[0]) if values else 1
    return getattr(values, "ndim", 0)


def without_batch(values: Any, ndim: int) -> Any:
    """`values` without a first dimension of one, as a search for one query returns its results."""
    if type(values) is list and len(values) == 1:
        return values[0] if _depth(values[0]) == ndim else values
    shape: Any = getattr(values, "shape", ())
    if (
        len(shape) == ndim + 1
        and shape[0] == 1
        and not hasattr(values, "columns")
        and not hasattr(values, "toarray")
    ):
        return values[0]
    return values


def _plain_array(values: Any, name: str) -> NDArray[Any]:
    if hasattr(values, "toarray"):
        return values.toarray()
    if hasattr(values, "mask") and isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise InputError(f"{first_place(name, np.ma.getmaskarray(values))} is masked; fill it in first.")
    try:
        array = np.asarray(_from_tensor(values) if hasattr(values, "detach") else values)
        if array.dtype == object and array.ndim:  # such as a column of vectors, or of decimals
            array = np.asarray(array.tolist())
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(_why_not_an_array(values, name, error)) from None
    return array


def _from_tensor(tensor: Any) -> Any:
    """A PyTorch tensor in a form that NumPy takes: dense, without a gradient, and of a shared type."""
    tensor = tensor.detach().cpu().to_dense().resolve_neg()
    is_foreign = tensor.is_floating_point() and str(tensor.dtype).split(".")[-1] not in _NUMPY_FLOATS
    return tensor.float() if is_foreign else tensor


def _why_not_an_array(values: Any, name: str, error: Exception) -> str:
    if isinstance(error, ValueError) and isinstance(values, Collection):
        lengths = [len(row) if is_sequence(row) else 0 for row in values]
        for i, length in enumerate(lengths):
            if length != lengths[0]:
                return (
                    f"{name}[{i}] has length {length} but {name}[0] has length {lengths[0]}; "
                    "give every row the same length."
                )
    return f"{name} cannot be read as an array of numbers: {str(error).rstrip('.')}."


def real_array(values: Any, name: str, ndim: int) -> NDArray[Any]:
    """`values` as an array of real numbers with `ndim` dimensions, without a copy where it is one."""
    array = values if type(values) is np.ndarray and values.dtype != object else _plain_array(values, name)
    if array.ndim != ndim:
        if array.shape == (0,):
            return np.empty((0,) * ndim)
        got = f"shape {array.shape}" if array.ndim else type(values).__name__
        raise InputError(f"{name} must be a {ndim}-D array of numbers; got {got}.")
    if array.dtype.kind in "biuf":
        return array if array.dtype.isnative else array.astype(array.dtype.newbyteorder("="))
    numbers = np.empty(array.shape)
    for index, value in np.ndenumerate(np.asarray(values, dtype=object) if type(values) is list else array):
        try:
            if isinstance(value, str | bytes | np.complexfloating | np.datetime64 | np.timedelta64):
                raise TypeError
            numbers[index] = float(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{place(name, index)} is {value!r:.40}; give a real number.") from None
    return numbers


def vector_rows(values: Any, name: str = "vectors") -> NDArray[Any]:
    """As `real_array` in two dimensions. Lists of ordinary numbers come in single precision, much sooner."""
    if type(values) is list and values and type(values[0]) is list:
        array = np.empty((len(values), len(values[0])), np.float32)
        if _engine.copy_rows(values, array):
            return array
    return real_array(values, name, 2)


def require_finite(array: NDArray[Any], name: str) -> None:
    finite = np.isfinite(array)
    if not finite.all():
        raise InputError(
            f"{first_place(name, ~finite)} is {array[~finite][0]}; replace it with a finite number."
        )


def index_array(values: Any, name: str, size: int, lowest: int = 0, may_be_a_mask: bool = True) -> Ints:
    """`values` as indices into `size` items."""
    if isinstance(getattr(values, "indices", None), np.ndarray) and not hasattr(values, "shape"):
        raise InputError(f"{name} must hold indices; pass the result's .indices.")
    if isinstance(values, set | frozenset):
        values = sorted(values, key=lambda value: value if isinstance(value, Real) else -1)
    array = real_array(without_batch(values, 1), name, 1)
    if may_be_a_mask and len(array) == size > 2 and array.min() == 0 and array.max() <= 1:
        raise InputError(
            f"{name} looks like a mask, but must hold whole-number indices. Pass np.flatnonzero(mask), "
            "or set the scores of unwanted items to -inf."
        )
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"{name} must hold whole-number indices; got {array.dtype} values.")
    outside = (array < lowest) | (array >= size)
    if outside.any():
        raise InputError(
            f"{first_place(name, outside)} is {array[outside][0]}, but there are {size} items; "
            "indices count from 0."
        )
    return array.astype(np.int64)


def require_distinct(indices: Ints, name: str) -> None:
    if len(indices) > 1:
        repeats = np.ones(len(indices), dtype=bool)
        repeats[np.unique(indices, return_index=True)[1]] = False
        if repeats.any():
            raise InputError(
                f"{first_place(name, repeats)} repeats item {indices[repeats][0]}; list it once."
            )


def whole_number(value: Any, name: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | Integral) or value < least:
        raise InputError(f"{name} must be a whole number, {least} or more; got {value!r:.40}.")
    return int(value)


def number(value: Any, name: str, least: float = -math.inf, most: float = math.inf) -> float:
    """`value` as a finite number from `least` to `most`."""
    value = float(value) if isinstance(value, np.floating) else value
    real = isinstance(value, float | int | Real) and not isinstance(value, bool)
    if not (real and least <= value <= most and abs(value) < 2**1023):
        span = "" if least == -math.inf else f", {least:g} or more"
        span = span if most == math.inf else f" from {least:g} to {most:g}"
        raise InputError(f"{name} must be a finite number{span}; got {value!r:.40}.")
    return float(value)


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False; got {value!r:.40}.")
    return bool(value)


def choice(value: Any, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {name} {value!r:.40}; choose from {', '.join(choices)}.")
    return value
