"""Plain arrays, which match the state by position."""

import operator
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Shape = tuple[int, ...]
Periodic = bool | int | str | Sequence[bool | int | str] | None


def is_labelled(values: Any) -> bool:
    """xarray is optional, and slow to import. Whoever has one of its objects has imported it."""
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(values, (xarray.Dataset, xarray.DataArray))


def with_mask(values: Any) -> Any:
    """An array that keeps the masks of its parts. np.asarray drops that of a netCDF4 variable."""
    if isinstance(values, (list, tuple)) and not all(map(np.isscalar, values)):
        return np.ma.stack([with_mask(part) for part in values])
    return np.asanyarray(values)


def real(values: Any, name: str) -> Array:
    """float32 stays, other real types become float64, and a masked entry becomes NaN."""
    whole_array = with_mask(values)
    array = np.asarray(whole_array)
    if array.dtype.kind not in "fiub":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    single = array.dtype.kind == "f" and array.dtype.itemsize == 4
    floats: Array = array.astype(np.float32 if single else np.float64, copy=False)
    if np.any(getattr(whole_array, "mask", False)):
        return np.where(whole_array.mask, floats.dtype.type("nan"), floats)
    return floats


def broadcast(values: Any, shape: Shape, name: str) -> Array:
    """One value per entry of this shape, flat."""
    array = real(values, name)
    try:
        return np.broadcast_to(array, shape).flatten()
    except ValueError:
        raise ValueError(f"{name} has the shape {array.shape}, which does not broadcast to the "
                         f"state's {shape}") from None


def flat(values: Any, shape: Shape, name: str) -> Array:
    """Joins the last axes, which must have this shape."""
    array = real(values, name)
    leading = array.shape[:array.ndim - len(shape)]
    if leading + shape != array.shape:
        raise ValueError(f"{name} has the shape {array.shape} for {shape}")
    return array.reshape(*leading, int(np.prod(shape)))


def periodic_axes(periodic: Periodic, axes: Sequence[str]) -> list[str]:
    """Reads a flag for all axes, a flag for each, or the numbers or names of some."""
    items = [] if periodic is None else list(np.array(periodic, dtype=object, ndmin=1))
    flags = [isinstance(item, (bool, np.bool_)) for item in items]
    if any(flags):
        items *= 1 if np.ndim(np.array(periodic, dtype=object)) else len(axes)
        if not all(flags) or len(items) != len(axes):
            raise ValueError(f"periodic={periodic} must be axes, or a flag for each of {len(axes)}")
        return [axis for axis, flag in zip(axes, items) if flag]
    for item in items:
        if not isinstance(item, str) and not -len(axes) <= operator.index(item) < len(axes):
            raise ValueError(f"periodic names axis {item}, but the state has {len(axes)} axes")
    if len(items) == len(axes) > len(set(items)) and set(items) <= {0, 1}:
        raise ValueError(f"periodic={periodic} repeats an axis; write flags as True and False")
    return [item if isinstance(item, str) else axes[item] for item in items]
