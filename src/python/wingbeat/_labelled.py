"""An xarray Dataset or DataArray as a state. The core matches whatever has labels."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray

from . import _core
from ._arrays import Array, broadcast, flat, is_labelled
from ._layout import Layout, Warn
from ._sources import labelled_source, lasting_attributes


class Labelled(Layout):
    def __init__(self, state: Any, keywords: Mapping[str, Any], sets: Sequence[Any] = ()) -> None:
        """`sets` are perturbations, which tell the variables."""
        self._single = isinstance(state, xarray.DataArray)
        self._plain, self._name = False, getattr(state, "name", None) if self._single else None
        self._labels: dict[Any, int] = {}
        names = keywords.get("variables")
        if self._single:
            if names is not None:
                raise TypeError("variables needs an xarray Dataset, not a DataArray")
            state = state.to_dataset(name=_own_name(state, "state"))
            names, sets = list(state), ()
        names = [] if names is None else np.atleast_1d(names).tolist()
        self._member = "member"
        while self._member in (*state.dims, *state.variables):
            self._member += "_"
        self.core = _core.State(
            [labelled_source(state, "the state", self._labels, names)],
            {**keywords, "variables": list(map(str, names))},
            [[labelled_source(one, "perturbations", self._labels)] for one in sets])
        perturbed, given = ({dim: slice(at, at + 1) for dim, at in cut.items()}
                            for cut in self.core.slices())
        self._input = state.isel(given)
        self._last = {dim: cut for dim, cut in perturbed.items() if dim not in given}
        keys = {str(key): key for key in state.variables}
        self._parts = {keys[name]: self._input[keys[name]].isel(self._last, missing_dims="ignore")
                       for name in self.core.names()}
        self._forecasts = _core.Forecasts(self.core)
        self.values = self.core.values()
        self.axes = list(map(str, max(self._parts.values(), key=np.ndim).dims))

    def shaped(self, rows: Array, increments: bool = False, exact: bool = False) -> Any:
        """Without the encoding, which would pack the values as coarsely as the file's."""
        arrays, end = {}, 0
        for key, part in self._parts.items():
            like = part if increments else self._input[key]
            dtype = np.float32 if part.dtype.str.endswith("f4") and not exact else float
            values = np.empty(rows.shape[:-1] + like.shape, dtype)
            if like.shape != part.shape:
                values[...] = like.values
            last = [({} if increments else self._last).get(dim, slice(None)) for dim in like.dims]
            values[(..., *last)] = rows[..., end:(end := end + part.size)].reshape(
                rows.shape[:-1] + part.shape)
            arrays[key] = xarray.DataArray(
                values, like.coords, (self._member,) * (rows.ndim - 1) + like.dims, self._name,
                lasting_attributes(like))
        if self._single:
            return values if self._plain else arrays[key]
        if increments:
            return xarray.Dataset(arrays)
        # A model may change its argument, so what passes through is copied too.
        return self._input.assign({key: x.variable for key, x in arrays.items()}).copy(deep=True)

    def use_plain_arrays(self) -> bool:
        changes = self._single and not self._plain
        self._plain |= changes
        return changes

    def records(self, output: Any, name: str, batched: bool, linear: bool, warn: Warn) -> Array:
        if not _has_labels(output):
            return self._by_position(output, name)
        if batched:
            return np.stack([self.records(one, name, False, linear, warn)
                             for one in self._members(output)])
        if linear:
            return self.rows(output, name)
        rows, warning, self.window = self._forecasts.read(self._sources(output, name))
        warn(warning)
        return rows

    def rows(self, values: Any, name: str, partial: bool = False) -> Array:
        if not _has_labels(values):
            return self._by_position(values, name, partial)
        if name not in ("history", "prior") and is_labelled(values) and any(
                one.ndim > self._parts[key].ndim and "member" not in one.dims
                and one.dims[0] not in self._input.dims
                for key, one in self._by_variable(values, name).items() if key in self._parts):
            values = self._members(values)
        if isinstance(values, (list, tuple)):
            return np.concatenate([np.atleast_2d(self.rows(one, name, partial)) for one in values])
        sources = self._sources(values, name)
        if name in ("history", "prior"):
            return self.core.states(sources, name == "prior")
        return self.core.increments(sources, partial)

    def spread(self, values: Any, name: str, absent: float | None = None) -> Array:
        values = self._completed(values, name, absent)
        if _has_labels(values):
            return self.core.per_entry(*self.per_entry(values, name), absent is not None)
        return np.concatenate([broadcast(_pick(values, key, name), part.shape, f"{key!r} of {name}")
                               for key, part in self._parts.items()])

    def per_entry(self, values: Any, name: str,
                  absent: float | None = None) -> tuple[list[_core.Source], str]:
        if not _has_labels(values):
            return super().per_entry(values, name, absent)
        if isinstance(values, Mapping):
            return self._sources(self._completed(values, name, absent), name, repeat=True), ""
        if values.name in values.coords:  # As cos(lat), which still calls itself a latitude.
            values = values.copy(deep=False)
            values.attrs = {}
        key = _own_name(values, name)
        return [labelled_source(values.to_dataset(name=key), name, self._labels)], str(key)

    def _completed(self, values: Any, name: str, absent: float | None) -> Any:
        if not isinstance(values, Mapping):
            return values
        unknown = [key for key in values if key not in self._input]
        if unknown and (len(unknown) == len(values) or not is_labelled(values)):
            raise ValueError(f"{name} names the variable {unknown[0]!r}, but the state has "
                             f"{list(self._parts)}")
        return values if absent is None else {key: values.get(key, absent) for key in self._parts}

    def _sources(self, values: Any, name: str, repeat: bool = False) -> list[_core.Source]:
        """A plain array among labelled ones gets the dimensions of its variable."""
        if isinstance(values, (list, tuple)):
            return [source for one in values for source in self._sources(one, name)]
        if isinstance(values, xarray.Dataset):
            return [labelled_source(values, name, self._labels)]
        sources = []
        for key, one in self._by_variable(values, name).items():
            if not is_labelled(one):
                if (part := self._parts.get(key)) is None:
                    continue
                rows = (broadcast if repeat else flat)(one, part.shape, f"{key!r} of {name}")
                one = xarray.DataArray(rows.reshape(rows.shape[:-1] + part.shape),
                                       dims=("dim_of_records",) * (rows.ndim - 1) + part.dims)
            sources.append(labelled_source(one.to_dataset(name=key), name, self._labels))
        return sources

    def _by_variable(self, values: Any, name: str) -> Mapping[Hashable, Any]:
        if len(self._parts) > 1 and not isinstance(values, Mapping):
            raise TypeError(f"{name} must be a Dataset or a dict with {list(self._parts)}, not "
                            f"{type(values).__name__}")
        return values if isinstance(values, Mapping) else dict.fromkeys(self._parts, values)

    def _by_position(self, values: Any, name: str, partial: bool = False) -> Array:
        if isinstance(values, (list, tuple)) and any(isinstance(one, Mapping) for one in values):
            return np.stack([self._by_position(one, name, partial) for one in values])
        values = self._by_variable(values, name)
        parts = {key: flat(_pick(values, key, name), part.shape, f"{key!r} of {name}")
                 for key, part in self._parts.items() if key in values or not partial}
        leading = {part.shape[:-1] for part in parts.values()}
        if len(leading) != 1:
            raise ValueError(f"the variables of {name} differ in their leading axes: {leading}")
        return np.concatenate([parts.get(key, np.zeros((*min(leading), part.size)))
                               for key, part in self._parts.items()], axis=-1)

    def _members(self, output: Any) -> list[Any]:
        if isinstance(output, Mapping):
            members = {key: self._members(output[key]) for key in output if key in self._parts}
            return [dict(zip(members, one)) for one in zip(*members.values(), strict=True)]
        has_member = self._member in getattr(output, "dims", ())
        return list(output.transpose(self._member, ...) if has_member else output)


def _has_labels(values: Any) -> bool:
    if isinstance(values, (dict, list, tuple)):
        return any(map(_has_labels, values.values() if isinstance(values, dict) else values))
    return is_labelled(values)


def _own_name(array: Any, other: str) -> Hashable:
    return other if array.name in (None, *array.coords, *array.dims) else str(array.name)


def _pick(values: Any, key: Hashable, name: str) -> Any:
    if isinstance(values, Mapping) and key not in values:
        raise ValueError(f"{name} lacks the variable {key!r}; it has {list(values)}")
    return values[key] if isinstance(values, Mapping) else values
