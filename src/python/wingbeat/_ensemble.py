"""state + perturbations -> members."""

from collections.abc import Mapping, Sequence
from typing import Any

from . import _core
from ._arrays import is_labelled
from ._perturb import Result
from ._search import Warnings, layout_of
from ._uses import choose_members


def ensemble(state: Any, perturbations: Any = None, *more: Any, members: int | None = None,
             error: Any = None, seed: int = 0, scale: float = 1.0, lower: Any = None,
             upper: Any = None, variables: str | Sequence[str] | None = None,
             record: int | None = None, member: int | None = None,
             units: Mapping[str, str] | None = None, model: Any = None, **options: Any) -> Any:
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
    record, member, units: as for `perturb`.
    model, options: in place of `perturbations`. It then returns `choose_members(...).members`.
    """
    given = {key: value for key, value in locals().items() if key not in ("more", "options")}
    if (given.pop("perturbations") is None) == (model is None) or (options and model is None):
        raise TypeError("give perturbations, or else model with the keywords of choose_members")
    if model is not None:
        return choose_members(**given, **options).members
    listed = isinstance(perturbations, (list, tuple)) and Result in map(type, perturbations)
    sets = [one.perturbations if isinstance(one, Result) else one
            for one in (*(perturbations if listed else [perturbations]), *more)]
    if variables is None and all(isinstance(one, dict) for one in sets):
        given["variables"] = list(dict.fromkeys(name for one in sets for name in one))
    datasets = [one for one in sets if is_labelled(one) and isinstance(one, Mapping)]
    layout = layout_of(state, given, datasets)
    if not any(map(is_labelled, sets)):
        layout.use_plain_arrays()
    rows, doubts = _core.ensemble(
        layout.core, [layout.vectors(one, "perturbations", len(sets) > 1) for one in sets],
        layout.for_core(given))
    Warnings()(*layout.core.warnings(), *doubts)
    return layout.shaped(rows)
