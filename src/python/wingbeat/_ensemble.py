"""state + perturbations -> members."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._arrays import whole
from ._layout import is_labelled, layout_of
from ._perturb import Result


def ensemble(state: Any, perturbations: Any, *more: Any, members: int | None = None,
             error: Any = None, seed: int = 0, scale: float = 1.0, lower: Any = None,
             upper: Any = None, variables: str | Sequence[str] | None = None) -> Any:
    """Returns pairs of members, state + p and state - p, under a leading axis.

    perturbations, more: one or more sets of vectors, each a Result or its `perturbations` or
        `evolved`: those of several regions, say, and of the last cycle.
    members: an even number. Each p is then a Gaussian combination of all the vectors, drawn from
        `seed`. By default each vector is one p.
    error: standard deviations of the analysis error, broadcast to the state. Each set, and then
        the whole ensemble, is scaled so that its spread is closest to them.
    scale: multiplies each p, last of all.
    lower, upper: bounds, broadcast to the state. Where one of a pair would cross a bound, both
        are shortened, so that their mean is still the state.
    variables: those of a Dataset to change. By default those that the perturbations have.
    """
    listed = isinstance(perturbations, (list, tuple)) and Result in map(type, perturbations)
    sets = [one.perturbations if isinstance(one, Result) else one
            for one in (*(perturbations if listed else [perturbations]), *more)]
    if variables is None and all(isinstance(one, Mapping) for one in (state, *sets)):
        variables = _changed(state, sets)
        sets = [_completed(one, variables, state) for one in sets] if len(sets) > 1 else sets
    layout = layout_of(state, variables)
    if not any(map(is_labelled, sets)):
        layout.use_plain_arrays()
    return layout.shaped(_core.ensemble(
        layout.values, [layout.rows(one, "perturbations") for one in sets],
        whole(members, "members", 2), layout.field(error, "error"), whole(seed, "seed", 0), scale,
        *layout.bounds(lower, upper), layout.float32.tolist()))


def _changed(state: Any, sets: list[Any]) -> list[str]:
    """In a file of the command, the variables that merely pass through have no `member`."""
    names = list(dict.fromkeys(name for one in sets for name in one))
    return [name for name in names
            if any("member" in getattr(one.get(name), "dims", ()) for one in sets)
            and "member" not in getattr(state.get(name), "dims", ())] or names


def _completed(vectors: Any, names: Sequence[str], state: Any) -> dict[str, Any]:
    """A set leaves alone the variables that only the other sets change."""
    have = {name: vectors[name] for name in _changed(state, [vectors]) if name in state}
    leading = [np.shape(array)[:np.ndim(array) - state[name].ndim] for name, array in have.items()]
    return {name: np.zeros(max(leading, default=()) + state[name].shape)
            for name in names if name in state} | have
