"""Puts a labelled array on the points of another, or says why it cannot."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _cf


def aligned(array: Any, like: Any, name: str) -> Any:
    """The dimensions that `array` shares with `like` get its names, and its points in its order."""
    array = _renamed(_cf.unmasked(array, name), like)
    for dim in set(array.dims) & set(like.dims):
        if dim in array.coords and dim in like.coords:
            array = array.isel({dim: _places(array, like, dim, name)})
        elif array.sizes[dim] != like.sizes[dim]:
            raise ValueError(f"{name} has {array.sizes[dim]} points along the dimension {dim!r}, "
                             f"but the state has {like.sizes[dim]}")
    for label in set(array.coords) & set(like.coords) - set(like.dims):
        _check_auxiliary(array, like, label, name)
    return array


def check_records(array: Any, dim: Hashable, name: str) -> None:
    if dim not in array.coords or array.sizes[dim] < 2 or array[dim].dtype.kind in "SU":
        return
    steps = np.diff(array[dim].values)
    if not (steps[0] > 0 * steps[0] and np.allclose((steps / steps[0]).astype(float), 1, 0.01)):
        raise ValueError(f"the records of {name} must be equally spaced and in order, but the "
                         f"coordinate {dim!r} is {array[dim].values}")


def _renamed(array: Any, like: Any) -> Any:
    """Latitude and longitude are known under any name."""
    for kind in "latitude", "longitude":
        ours = [dim for dim in like.dims if _cf.kind_of(like, dim) == kind]
        theirs = [dim for dim in array.dims if _cf.kind_of(array, dim) == kind]
        if len(ours) == len(theirs) == 1 and ours[0] not in (*array.dims, *array.coords):
            array = array.rename({theirs[0]: ours[0]})
    return array


def _distance(first: Any, second: Any, kind: str | None) -> Any:
    gap = np.subtract(first, second, dtype=float)
    return np.abs((gap + 180) % 360 - 180 if kind == "longitude" else gap)


def _places(array: Any, like: Any, dim: Hashable, name: str) -> NDArray[np.intp] | slice:
    """Where each of the state's coordinate values is, among those of `array`."""
    wanted, have, kind = like[dim].values, array[dim].values, _cf.kind_of(like, dim)
    if kind is None:
        _cf.check_units(array[dim], like[dim], f"the coordinate {dim!r} of {name}")
    if np.array_equal(wanted, have):
        return slice(None)
    if have.size and wanted.dtype.kind in "fiu" and have.dtype.kind in "fiu":
        places = _nearest(wanted, have, kind)
        # Enough for float32 against float64, and never a visible part of a step.
        step = np.diff(np.unique(wanted.astype(float))).min(initial=np.inf)
        tolerance = min(1e-5 * np.abs(wanted).max(), 0.01 * step)
        found = _distance(have[places], wanted, kind) <= tolerance
    else:
        index = {value: place for place, value in enumerate(have)}
        places = np.array([index.get(value, -1) for value in wanted])
        found = places >= 0
    if not found.all():
        raise ValueError(f"the coordinate {dim!r} of {name} lacks the state's value "
                         f"{wanted[~found][0]}; it has {np.array2string(have, threshold=6)}")
    if len(set(have.tolist())) < have.size:
        raise ValueError(f"the coordinate {dim!r} of {name} repeats a value")
    return places


def _nearest(wanted: Any, have: Any, kind: str | None) -> NDArray[np.intp]:
    if kind == "longitude":
        wanted, have = wanted % 360.0, have % 360.0
    order = np.argsort(have)
    above = np.searchsorted(have[order], wanted)
    before, after = order[above - 1], order[above % have.size]
    closer = _distance(have[before], wanted, kind) < _distance(have[after], wanted, kind)
    return np.where(closer, before, after)


def _check_auxiliary(array: Any, like: Any, label: Hashable, name: str) -> None:
    """The latitudes and longitudes of a curved grid cannot be sorted, so they must agree."""
    ours, theirs, kind = like[label], array[label], _cf.kind_of(like, label)
    if kind in ("latitude", "longitude") and ours.ndim > 0 and set(ours.dims) == set(theirs.dims):
        if (_distance(ours.values, theirs.transpose(*ours.dims).values, kind) > 1e-3).any():
            raise ValueError(f"the coordinate {label!r} of {name} differs from the state's")
