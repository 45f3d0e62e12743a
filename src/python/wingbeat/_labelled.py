"""An xarray Dataset or DataArray as a state."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray

from . import _arrays, _cf, _matching
from ._arrays import Array, Periodic
from ._layout import Grid, Layout, is_labelled

_NO_BOUND = {"lower": -np.inf, "upper": np.inf}
_IN_STATE_UNITS = ("error", "lower", "upper")


class _Variable:
    """One array of the state. What is labelled matches it by coordinates, the rest by position."""

    def __init__(self, array: Any, name: str, member: str) -> None:
        self.array = array
        self.values = _arrays.real(_cf.unmasked(array, name).values, name)
        self._member = member
        # The state's one time is not that of its forecast, nor that of the weights.
        self._instants = [dim for dim in array.dims
                          if array.sizes[dim] == 1 and _cf.kind_of(array, dim) == "time"]
        self._points = array.squeeze(self._instants, drop=True)

    def broadcast(self, values: Any, keyword: str, name: str, state_dims: set[Hashable]) -> Array:
        if not is_labelled(values):
            return _arrays.broadcast(values, self.array.shape, name)
        if keyword in _IN_STATE_UNITS:
            _cf.check_units(values, self.array, name)
        values = _matching.aligned(values, self._points, name)
        for dim in set(values.dims) - set(self._points.dims):
            if values.sizes[dim] == 1:
                values = values.squeeze(dim, drop=True)
            elif (dim in state_dims and keyword not in _IN_STATE_UNITS
                  and _cf.kind_of(values, dim) is None and _twin(values, dim, self.array) is None):
                # A surface field beside weights over levels, as in the command.
                values = values.mean(dim) if values.squeeze().ndim > 1 else xarray.DataArray(1)
                return self.broadcast(values, keyword, name, state_dims)
            else:
                raise ValueError(f"{name} has the dimension {dim!r}, but the state has "
                                 f"{self.array.dims}")
        return _arrays.real(values.variable.set_dims(dict(self._points.sizes)).values, name).ravel()

    def flat(self, values: Any, name: str, times: bool) -> Array:
        if not is_labelled(values):
            return _arrays.flat(values, self.array.shape, name)
        _cf.check_units(values, self.array, name)
        values = _matching.aligned(values, self._points, name)
        if not set(self._points.dims) <= set(values.dims):
            raise ValueError(f"{name} has the dimensions {values.dims}, but the state has "
                             f"{self.array.dims}")
        values = values.squeeze([dim for dim in self._instants if values.sizes.get(dim) == 1])
        leading = [dim for dim in values.dims if dim not in self._points.dims]
        leading.sort(key=lambda dim: bool(dim != self._member))
        for dim in leading:
            if times and dim != self._member:
                _matching.check_records(values, dim, name)
        return _arrays.flat(values.transpose(*leading, *self._points.dims).values,
                            self._points.shape, name)

    def shaped(self, rows: Array) -> Any:
        """Without the encoding, which would pack the values as coarsely as the file's."""
        values = rows.reshape(rows.shape[:-1] + self.array.shape).astype(self.values.dtype)
        dims = (self._member,) * (rows.ndim - 1) + self.array.dims
        return xarray.DataArray(values, self.array.coords, dims, self.array.name,
                                _cf.lasting_attributes(self.array))


class Labelled(Layout):
    def __init__(self, state: Any, names: str | Sequence[str] | None) -> None:
        self._dataset = state if isinstance(state, xarray.Dataset) else None
        self._plain = False
        member = "member"
        while member in (*state.dims, *state.coords, *getattr(state, "data_vars", ())):
            member += "_"
        self._parts = {key: _Variable(array, self._part_of("the state", key), member)
                       for key, array in _chosen(state, names).items()}
        parts = [part.values.ravel() for part in self._parts.values()]
        self.values = np.concatenate(parts)
        self.missing = np.isnan(self.values)
        single = [part.dtype == np.float32 for part in parts]
        sizes = [part.size for part in parts]
        self.float32 = np.repeat(single, sizes) if len(set(single)) > 1 else np.array(single[:1])
        self.variables = {str(key): slice(end - size, end)
                          for key, size, end in zip(self._parts, sizes, np.cumsum(sizes))}
        self.units = _cf.distinct_units([part.array for part in self._parts.values()])

    def grid(self, periodic: Periodic) -> Grid:
        arrays = [part.array for part in self._parts.values()]
        main = max(arrays, key=lambda array: int(array.ndim))
        axis_of = {dim: axis for axis, dim in enumerate(main.dims)}
        lengths = list(main.shape)
        for array in arrays:
            for dim, length in array.sizes.items():
                axis = axis_of.setdefault(dim, axis_of.get(_twin(array, dim, main), len(lengths)))
                lengths[axis:axis + 1] = [max([length, *lengths[axis:axis + 1]])]
        wrapping = _arrays.periodic_axes(periodic, len(lengths), axis_of)
        if periodic is None:
            wrapping = {axis_of[dim] for array in arrays for dim in array.dims
                        if _cf.is_global(array, dim)}
        return ([(length, axis in wrapping) for axis, length in enumerate(lengths)],
                [([axis_of[dim] for dim in array.dims], array.shape) for array in arrays])

    def broadcast(self, values: Any, name: str) -> Array:
        if isinstance(values, Mapping):
            unknown = [key for key in values if key not in self._parts]
            if unknown and (len(unknown) == len(values) or not is_labelled(values)):
                raise ValueError(f"{name} names the variable {unknown[0]!r}, but the state has "
                                 f"{list(self._parts)}")
            if name in _NO_BOUND:
                values = {key: values.get(key, _NO_BOUND[name]) for key in self._parts}
        dims = {dim for part in self._parts.values() for dim in part.array.dims}
        return np.concatenate([
            part.broadcast(_pick(values, key, name), name, self._part_of(name, key), dims)
            for key, part in self._parts.items()])

    def flat(self, values: Any, name: str, times: bool = False) -> Array:
        if isinstance(values, (list, tuple)) and any(
                is_labelled(item) or isinstance(item, Mapping) for item in values):
            return np.stack([self.flat(item, name, times) for item in values])
        if len(self._parts) > 1 and not isinstance(values, Mapping):
            raise TypeError(f"{name} must be a Dataset or a dict with {list(self._parts)}, not "
                            f"{type(values).__name__}")
        parts = [part.flat(_pick(values, key, name), self._part_of(name, key), times)
                 for key, part in self._parts.items()]
        leading = {key: part.shape[:-1] for key, part in zip(self._parts, parts)}
        if len(set(leading.values())) > 1:
            raise ValueError(f"the variables of {name} differ in their leading axes: {leading}")
        return np.concatenate(parts, axis=-1)

    def shaped(self, rows: Array, increments: bool = False) -> Any:
        arrays = {key: part.shaped(rows[..., self.variables[str(key)]])
                  for key, part in self._parts.items()}
        if self._dataset is None:
            [array] = arrays.values()
            return array.values if self._plain else array
        if increments:
            return xarray.Dataset(arrays)
        # A model may change its argument, so what passes through is copied too.
        passing = self._dataset.drop_vars(arrays).copy(deep=True)
        return passing.assign({key: array.variable for key, array in arrays.items()})

    def use_plain_arrays(self) -> bool:
        changes = self._dataset is None and not self._plain
        self._plain |= changes
        return changes

    def _part_of(self, name: str, key: Hashable) -> str:
        return name if self._dataset is None else f"{key!r} of {name}"


def _chosen(state: Any, names: str | Sequence[str] | None) -> dict[Hashable, Any]:
    if isinstance(state, xarray.DataArray):
        if names is not None:
            raise TypeError("variables needs an xarray Dataset, not a DataArray")
        return {state.name: state}
    keys = _cf.state_variables(state) if names is None else np.atleast_1d(names).tolist()
    if not keys or not set(keys) <= set(state.data_vars):
        raise ValueError(f"the variables to perturb are {keys}, but the state has "
                         f"{list(state.data_vars)}")
    return {key: state[key] for key in keys}


def _pick(values: Any, key: Hashable, name: str) -> Any:
    if not isinstance(values, Mapping):
        return values
    if key not in values:
        raise ValueError(f"{name} lacks the variable {key!r}; it has {list(values)}")
    return values[key]


def _twin(array: Any, dim: Hashable, other: Any) -> Hashable:
    """The dimension of `other` that `dim` is staggered against, or None."""
    place = array.dims.index(dim) + other.ndim - array.ndim
    if (dim in other.dims or place < 0 or other.dims[place] in array.dims
            or abs(array.sizes[dim] - other.shape[place]) > 1):
        return None
    twin: Hashable = other.dims[place]
    return twin
