"""Between the caller's states and the library's flat vectors."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, broadcast, flat, real
from ._sources import plain_source

Warn = Callable[[str], None]


class Layout:
    """A state as n values. Anything that NumPy takes for an array is matched by position."""

    window: float | None = None  # In seconds, if the model's output tells it.

    def __init__(self, state: Any, keywords: Mapping[str, Any]) -> None:
        if keywords.get("variables") is not None:
            raise TypeError(f"variables needs an xarray Dataset, not {type(state).__name__}")
        self._array = real(state, "the state")
        if self._array.size == 0:
            raise ValueError("the state is empty")
        self.core = _core.State([plain_source(state, "the state")], dict(keywords), [])
        self.values: Array = self._array.ravel()  # NaN where missing.
        self.axes: Sequence[str] = [str(axis) for axis in range(self._array.ndim)]

    def shaped(self, rows: Array, increments: bool = False, exact: bool = False) -> Any:
        """A copy of one row, or of several under a leading axis. It is float64 if `exact`."""
        return rows.reshape(rows.shape[:-1] + self._array.shape).astype(
            float if exact else self._array.dtype)

    def use_plain_arrays(self) -> bool:
        """Makes `shaped` leave the labels off. False if that is impossible, or changes nothing."""
        return False

    def records(self, output: Any, name: str, batched: bool, linear: bool, warn: Warn) -> Array:
        """A model's output as (M, n) or (n), under a leading axis of members if `batched`."""
        return flat(output, self._array.shape, name)

    def rows(self, values: Any, name: str, partial: bool = False) -> Array:
        """States for "history" and "prior", else increments, which if `partial` lack variables."""
        return flat(values, self._array.shape, name)

    def spread(self, values: Any, name: str, absent: float | None = None) -> Array:
        """One value per entry. Bounds have a value for the variables that are `absent`."""
        return broadcast(values, self._array.shape, name)

    def per_entry(self, values: Any, name: str,
                  absent: float | None = None) -> tuple[list[_core.Source], str]:
        """Weights or errors for the core, and the name of the one that serves for all variables."""
        return [plain_source(self.spread(values, name, absent), name)], ""

    def vectors(self, values: Any, name: str, partial: bool = False) -> Array:
        """One row for each state or increment in `values`, with 0 where the state is missing."""
        rows = self.rows(values, name, partial)
        if rows.ndim > 2:
            raise ValueError(f"{name} has the leading axes {rows.shape[:-1]}, but may have one")
        return np.where(np.isnan(self.values), 0, np.atleast_2d(rows))

    def for_core(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """The keywords, with those that hold arrays in the core's terms."""
        given = {key: value for key, value in keywords.items() if value is not None}
        for key in given.keys() & {"weights", "target", "error"}:
            given[key] = self.per_entry(given[key], key)
        for key in given.keys() & {"start", "history"}:
            given[key] = self.vectors(given[key], key)
        for key, none in ("lower", -np.inf), ("upper", np.inf), ("source", None):
            if key in given:
                spread = self.spread(given[key], key, none)
                given[key] = np.where(np.isnan(self.values), none or 0, spread)
        return given
