"""Checks the caller's arrays, and flattens them for the library."""

import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.floating[Any]]
Shape = tuple[int, ...]


def real(values: ArrayLike, name: str) -> Array:
    """float32 stays, other real types become float64, and a masked entry becomes NaN."""
    array = np.asarray(values)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    single = array.dtype.kind == "f" and array.dtype.itemsize == 4
    floats: Array = array.astype(np.float32 if single else np.float64, copy=False)
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, floats.dtype.type("nan"), floats)
    return floats


def field(values: ArrayLike | None, shape: Shape, name: str) -> Array:
    """One value per entry of the state, or none."""
    if values is None:
        return np.empty(0)
    array = real(values, name)
    try:
        return np.broadcast_to(array, shape).flatten()
    except ValueError:
        raise ValueError(f"{name} has the shape {array.shape}, which does not broadcast to the "
                         f"state's {shape}") from None


def stack(values: ArrayLike | None, shape: Shape, name: str) -> Array:
    """One row for each array of the state's shape."""
    if values is None:
        return np.empty((0, math.prod(shape)))
    array = real(values, name)
    if shape not in (array.shape, array.shape[1:]):
        raise ValueError(f"{name} has the shape {array.shape}, but must have the state's {shape}, "
                         "with or without a leading axis")
    return array.reshape(-1, math.prod(shape))


def whole(value: int | None, name: str, least: int = 1) -> int:
    """None becomes 0, which the library reads as its default."""
    if value is None:
        return 0
    if not least <= operator.index(value) < 2**64:
        raise ValueError(f"{name} must be a whole number from {least}, not {value}")
    return operator.index(value)


def axes(shape: Shape, periodic: int | Sequence[int] | bool) -> list[tuple[int, bool]]:
    if isinstance(periodic, bool):
        return [(length, periodic) for length in shape]
    numbers = [operator.index(axis) for axis in np.atleast_1d(periodic)]
    for axis in numbers:
        if not -len(shape) <= axis < len(shape):
            raise ValueError(f"periodic names axis {axis}, but the state has {len(shape)} axes")
    return [(length, axis in numbers or axis - len(shape) in numbers)
            for axis, length in enumerate(shape)]
