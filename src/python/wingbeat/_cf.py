"""What the CF conventions, and common habits, say about an xarray object."""

import re
from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np

_POINTERS = ("bounds", "climatology", "coordinates", "grid_mapping", "cell_measures",
             "ancillary_variables")
_STATIC = {"cell_area", "cell_thickness", "land_area_fraction", "sea_area_fraction",
           "land_binary_mask", "sea_binary_mask", "surface_altitude", "surface_geopotential",
           "sea_floor_depth_below_geoid", "coriolis_parameter", "latitude", "longitude"}
_OF_THE_VALUES = {"valid_range", "valid_min", "valid_max", "actual_range", "unpacked_valid_range",
                  "_FillValue", "missing_value", "checksum", "least_significant_digit", "precision"}
_SPELLINGS = {"kelvin": "K", "degk": "K", "deg_k": "K", "celsius": "degC", "degrees_c": "degC",
              "degree_c": "degC", "deg_c": "degC", "degree_celsius": "degC", "meter": "m",
              "degrees_celsius": "degC", "metre": "m", "meters": "m", "metres": "m", "second": "s",
              "sec": "s", "pascal": "Pa", "mb": "hPa", "mbar": "hPa", "millibar": "hPa",
              "millibars": "hPa"}


def kind_of(array: Any, dim: Hashable) -> str | None:
    """'latitude', 'longitude', 'time', or None for any other dimension or coordinate."""
    attrs = array[dim].attrs
    name, units = str(dim).lower(), str(attrs.get("units", "")).lower()
    for kind, compass in ("latitude", "n(orth)?"), ("longitude", "e(ast)?"):
        if (attrs.get("standard_name") == kind or re.fullmatch(f"degrees?_?{compass}", units)
                or name in (kind, kind[:3])):
            return kind
    if ("time" in name or " since " in units or attrs.get("axis") == "T"
            or array[dim].dtype.kind in "Mm"):
        return "time"
    return None


def is_global(array: Any, dim: Hashable) -> bool:
    """Whether this is a longitude whose last point is one step from its first."""
    if dim not in array.coords or kind_of(array, dim) != "longitude" or array.sizes[dim] < 3:
        return False
    degrees = array[dim].values.astype(float)
    steps = (np.roll(degrees, -1) - degrees + 180) % 360 - 180
    return bool(np.allclose(steps, np.sign(steps[0]) * 360 / steps.size, rtol=0.01))


def state_variables(dataset: Any) -> list[Hashable]:
    """The float variables, but for scalars and those that describe the grid or never change."""
    described = {word for variable in dataset.variables.values() for pointer in _POINTERS
                 for word in str({**variable.encoding, **variable.attrs}.get(pointer, "")).split()}
    for variable in dataset.variables.values():
        terms = re.findall(r"(\w+):\s*(\S+)", str(variable.attrs.get("formula_terms", "")))
        described |= {name for term, name in terms if term not in ("ps", "eta")}
    names = [name for name, array in dataset.data_vars.items()
             if (array.dtype.kind == "f" or is_packed(array)) and name not in described
             and array.attrs.get("standard_name") not in _STATIC
             and kind_of(dataset, name) not in ("latitude", "longitude")
             and not str(name).endswith(("_bnds", "_bounds"))]
    fields = [name for name in names if dataset[name].ndim > 0]
    timed = [name for name in fields
             if any(kind_of(dataset, dim) == "time" for dim in dataset[name].dims)]
    return timed or fields or names


def is_packed(array: Any) -> bool:
    return bool(array.attrs.get("scale_factor", 1) != 1 or array.attrs.get("add_offset", 0) != 0)


def unmasked(array: Any, name: str) -> Any:
    """With NaN for fill values, which xarray leaves in place if it is told not to decode."""
    if is_packed(array):
        raise ValueError(f"{name} is packed by scale_factor or add_offset; use xarray.decode_cf")
    fills = [fill for key in ("_FillValue", "missing_value")
             for fill in np.ravel(array.attrs.get(key, []))]
    return array.where(~array.isin(np.array(fills).astype(array.dtype))) if fills else array


def lasting_attributes(array: Any) -> dict[Hashable, Any]:
    """Those that stay true when the values change."""
    return {key: value for key, value in array.attrs.items()
            if key not in _OF_THE_VALUES and not str(key).startswith("_Quantize")}


def check_units(array: Any, like: Any, name: str) -> None:
    ours, theirs = like.attrs.get("units"), array.attrs.get("units")
    if ours and theirs and _powers(str(ours)) != _powers(str(theirs)):
        raise ValueError(f"{name} has the units {theirs!r}, but the state has {ours!r}")


def distinct_units(arrays: list[Any]) -> set[str]:
    spelt = [str(array.attrs["units"]) for array in arrays if array.attrs.get("units")]
    return set({frozenset(_powers(units).items()): units for units in spelt}.values())


def _powers(units: str) -> dict[str, int]:
    """The same for m/s, m s-1 and m s**-1."""
    powers: Counter[str] = Counter()
    for slash, symbol, power in re.findall(r"(/?)\s*([^\W\d]+|%)(?:\^|\*\*)?(-?\d+)?", units):
        powers[_SPELLINGS.get(symbol.lower(), symbol)] += int(power or 1) * (-1 if slash else 1)
    return {symbol: power for symbol, power in powers.items() if power}
