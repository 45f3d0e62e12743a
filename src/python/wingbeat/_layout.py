"""Between the caller's states and the library's flat vectors."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays
from ._arrays import Array, Periodic

# The length of each axis and whether it wraps; the axes and the shape of each variable.
Grid = tuple[list[tuple[int, bool]], list[tuple[list[int], _arrays.Shape]]]


class Layout(ABC):
    """A state as n values. Arrays of shape (..., n) go to and from the caller's own kind."""

    values: Array  # NaN where missing.
    missing: NDArray[np.bool_]
    float32: NDArray[np.bool_]  # One flag for each value, or one for all.
    variables: dict[str, slice]  # The place of each among the values. Empty for a single array.
    units: set[str]  # Of the variables that give theirs.

    @abstractmethod
    def grid(self, periodic: Periodic) -> Grid:
        ...

    @abstractmethod
    def broadcast(self, values: Any, name: str) -> Array:
        """One value per entry, from the keyword of this name."""

    @abstractmethod
    def flat(self, values: Any, name: str, times: bool = False) -> Array:
        """Keeps any leading axes. With `times`, they are members and equally spaced records."""

    @abstractmethod
    def shaped(self, rows: Array, increments: bool = False) -> Any:
        """A copy of one row, or of several under a leading axis."""

    def use_plain_arrays(self) -> bool:
        """Makes `shaped` leave the labels off. False if that is impossible, or changes nothing."""
        return False

    def field(self, values: Any, name: str, where_missing: float = 0) -> Array:
        """One value per entry, or none."""
        if values is None:
            return np.empty(0)
        return np.where(self.missing, where_missing, self.broadcast(values, name))

    def weights(self, values: Any) -> Array:
        return self.field(1 if values is None and self.missing.any() else values, "weights")

    def bounds(self, lower: Any, upper: Any) -> tuple[Array, Array]:
        return self.field(lower, "lower", -np.inf), self.field(upper, "upper", np.inf)

    def rows(self, values: Any, name: str) -> Array:
        """One row for each state or increment in `values`, with 0 where the state is missing."""
        if values is None:
            return np.empty((0, self.values.size))
        rows = self.flat(values, name)
        if rows.ndim > 2:
            raise ValueError(f"{name} has the leading axes {rows.shape[:-1]}, but may have one")
        return np.where(self.missing, 0, np.atleast_2d(rows))


class Plain(Layout):
    """Anything that NumPy takes for an array. Everything is matched by position."""

    def __init__(self, state: Any) -> None:
        state = _arrays.with_mask(state)
        array = _arrays.real(state, "the state")
        self._shape = array.shape
        self.values = array.ravel()
        self.missing = np.broadcast_to(getattr(state, "mask", False), array.shape).ravel()
        self.float32 = np.array([array.dtype == np.float32])
        self.variables, self.units = {}, set()

    def grid(self, periodic: Periodic) -> Grid:
        wrapping = _arrays.periodic_axes(periodic, len(self._shape), {})
        return [(length, axis in wrapping) for axis, length in enumerate(self._shape)], []

    def broadcast(self, values: Any, name: str) -> Array:
        return _arrays.broadcast(values, self._shape, name)

    def flat(self, values: Any, name: str, times: bool = False) -> Array:
        return _arrays.flat(values, self._shape, name)

    def shaped(self, rows: Array, increments: bool = False) -> Array:
        return rows.reshape(rows.shape[:-1] + self._shape).astype(self.values.dtype)


def is_labelled(values: Any) -> bool:
    """xarray is optional, and slow to import. Whoever has one of its objects has imported it."""
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(values, (xarray.Dataset, xarray.DataArray))


def layout_of(state: Any, variables: str | Sequence[str] | None) -> Layout:
    layout: Layout
    if is_labelled(state):
        from ._labelled import Labelled
        layout = Labelled(state, variables)
    elif variables is None:
        layout = Plain(state)
    else:
        raise TypeError(f"variables needs an xarray Dataset, not {type(state).__name__}")
    if layout.values.size == 0:
        raise ValueError("the state is empty")
    return layout
