"""Describes arrays to the core as a NetCDF file would. The core decides what they mean."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from ._arrays import Array, real, with_mask
from ._core import Source

_FILLS = ("_FillValue", "missing_value")
_OF_THE_VALUES = (*_FILLS, "valid_range", "valid_min", "valid_max", "actual_range", "checksum",
                  "unpacked_valid_range", "least_significant_digit", "precision", "_Quantize")
_IN_ENCODING = ("bounds", "grid_mapping", "cell_measures", "formula_terms")


def plain_source(values: Any, name: str) -> Source:
    array = np.atleast_1d(real(values, name))
    return Source(name, [("state", [], array.shape, array.dtype.name, {}, lambda at: array)], "",
                  False, hasattr(with_mask(values), "mask"))


def labelled_source(dataset: Any, name: str, labels: dict[Any, int], floats: Any = ()) -> Source:
    """`labels` numbers the texts in coordinates. The variables of `floats` may hold integers."""
    variables, coordinates = [], " ".join(map(str, dataset.coords))
    for key, variable in dataset.variables.items():
        attrs = {word: text for word, text in variable.encoding.items() if word in _IN_ENCODING}
        attrs |= variable.attrs
        if key not in dataset.coords:
            attrs["coordinates"] = f"{attrs.get('coordinates', '')} {coordinates}"
        if variable.dtype.kind in "MmOSU":
            if key not in dataset.coords or variable.size == 0:
                continue
            numbers, units = _as_numbers(variable.values, labels)
            variable, attrs = variable.copy(data=numbers), attrs | units
        whole = variable.dtype.kind != "f" and key not in floats and not _is_packed(variable)
        texts = {str(word): " ".join(map(str, np.array(x, object).flat)).encode(errors="replace")
                 for word, x in attrs.items()}
        variables.append((str(key), list(map(str, variable.dims)), variable.shape,
                          "integer" if whole else variable.dtype.name, texts,
                          partial(_read, variable, f"{key!r} of {name}")))
    return Source(name, variables, coordinates, True, False)


def lasting_attributes(array: Any) -> dict[Hashable, Any]:
    """Those that stay true when the values change."""
    return {key: value for key, value in array.attrs.items()
            if not str(key).startswith(_OF_THE_VALUES)}


def _as_numbers(values: Any, labels: dict[Any, int]) -> tuple[Any, dict[str, str]]:
    since = {"units": "seconds since 1970-01-01"}
    if values.dtype.kind == "M":
        return (values - np.datetime64("1970")) / np.timedelta64(1, "s"), since
    if values.dtype.kind == "m":
        return values / np.timedelta64(1, "s"), {"units": "s", "standard_name": "forecast_period"}
    if hasattr(first := values.flat[0], "calendar"):
        epoch = first.replace(year=1970, month=1, day=1, hour=0, minute=0, second=0, microsecond=0)
        return (np.vectorize(lambda time: (time - epoch).total_seconds())(values),
                since | {"calendar": first.calendar})
    return np.reshape([labels.setdefault(text, len(labels)) for text in values.flat],
                      values.shape), {}


def _is_packed(array: Any) -> bool:
    return bool(array.attrs.get("scale_factor", 1) != 1 or array.attrs.get("add_offset", 0) != 0)


def _read(variable: Any, name: str, at: dict[str, int]) -> Array:
    """With NaN for fill values, which xarray leaves in place if it is told not to decode."""
    if _is_packed(variable):
        raise ValueError(f"{name} is packed by scale_factor or add_offset; use xarray.decode_cf")
    values = real(variable.isel(at, missing_dims="ignore").values, name)
    fills = np.array([x for key in _FILLS for x in np.ravel(variable.attrs.get(key, []))])
    return np.where(np.isin(values, fills.astype(values.dtype)), np.nan, values)
