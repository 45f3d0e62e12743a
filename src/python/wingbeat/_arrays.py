"""Checks the caller's numbers and arrays."""

import operator
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Shape = tuple[int, ...]
Periodic = bool | int | str | Sequence[bool | int | str] | None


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


def whole(value: int | None, name: str, least: int = 1) -> int:
    """None becomes 0, which the library reads as its default."""
    if value is None:
        return 0
    if not least <= operator.index(value) < 2**64:
        raise ValueError(f"{name} must be a whole number from {least}, not {value}")
    return operator.index(value)


def periodic_axes(periodic: Periodic, rank: int, names: dict[Hashable, int]) -> set[int]:
    """Reads a flag for all axes, a flag for each, or the numbers or names of some."""
    if periodic is None:
        return set()
    if np.ndim(periodic) == 0 and np.asarray(periodic).dtype == bool:
        return set(range(rank if periodic else 0))
    items = list(np.array(periodic, dtype=object, ndmin=1))
    flags = [isinstance(item, (bool, np.bool_)) for item in items]
    if any(flags):
        if not all(flags) or len(items) != rank:
            raise ValueError(f"periodic={periodic} must be axes, or a flag for each of the {rank}")
        return {axis for axis in range(rank) if items[axis]}
    axes = {_axis(item, rank, names) for item in items}
    if len(items) == rank > len(axes) and set(items) <= {0, 1}:
        raise ValueError(f"periodic={periodic} repeats an axis; write flags as True and False")
    return axes


def _axis(item: Any, rank: int, names: dict[Hashable, int]) -> int:
    if isinstance(item, str):
        if item not in names:
            raise ValueError(f"periodic names {item!r}, but the state's named dimensions are "
                             f"{list(names)}")
        return names[item]
    if not -rank <= operator.index(item) < rank:
        raise ValueError(f"periodic names axis {item}, but the state has {rank} axes")
    return operator.index(item) % rank
