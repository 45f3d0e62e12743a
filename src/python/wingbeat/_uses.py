"""What else a linearisation of the model is good for."""

from dataclasses import dataclass
from typing import Any

from . import _core
from ._arrays import is_labelled
from ._forecasts import Model
from ._perturb import Result, search_for


@dataclass(frozen=True, eq=False)
class ChosenMembers:
    """members: states under a leading axis. Their mean is the state, and they keep the bounds.
    spread: the standard deviation that the error is expected to grow into by the window's end.
    search: what ran, and the warnings.
    """

    members: Any
    spread: Any
    search: Result


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """gradient: of the quantity with respect to the state, laid out like the state.
    worst: the increment of the given amplitude that raises the quantity most.
    value: of the quantity in the control forecast.
    predicted_change, measured_change: under `worst`, by the gradient and by a true forecast.
    opposite_change: under minus `worst`, by a true forecast.
    search: what ran, and the warnings.
    """

    gradient: Any
    worst: Any
    value: float
    predicted_change: float
    measured_change: float
    opposite_change: float
    search: Result


def choose_members(model: Model | str, state: Any, *, members: int, prior: Any = None,
                   correlation: float | str | None = None, scale: float = 1.0,
                   amplitude: float = 0, **options: Any) -> ChosenMembers:
    """Chooses members that lie near the error's quantiles, at the start and at the window's end.

    prior: your own members, under a leading axis or in a list. Give them, `error`, or both.
    correlation: the length of the correlations of `error`: in grid points, or such as "500km".
    scale: multiplies the spread.
    amplitude: of the test forecasts, in units of the error. 0 leaves it to the search.
    options: those of `perturb`, such as `error`, `runs` and `lower`.
    """
    search = search_for(model, state, amplitude=amplitude, **options)
    given = None if prior is None else search.layout.vectors(prior, "prior")
    rows, spread, found = _core.choose_members(search.core, {
        "members": members, "prior": given, "scale": scale,
        "correlation": "" if correlation is None else str(correlation)})
    return ChosenMembers(search.layout.shaped(rows), search.layout.shaped(spread, increments=True),
                         Result(**search.finished(found)))


def sensitivity(model: Model | str, state: Any, *, of: Any, **options: Any) -> Sensitivity:
    """Finds what a quantity at the window's end is most sensitive to.

    of: a variable, whose mean over `region` is the quantity: its name, an index along an array's
        first axis, or "state" for a whole array. Or weights, for the sum of weights * forecast.
    options: those of `perturb`, such as `amplitude`, `norm`, `region` and `runs`.
    """
    if options.get("target") is not None:
        raise TypeError("sensitivity takes no target; give `region`, or weights as `of`")
    search = search_for(model, state, **options)
    layout, named = search.layout, isinstance(of, (str, int))
    gradient, worst, units, changes, found = _core.sensitivity(
        search.core, {"name": str(of)} if named else {"of": layout.per_entry(of, "of", 0)})
    gradient = layout.shaped(gradient, increments=True, exact=True)
    if is_labelled(gradient):  # The state's attributes would mislabel it.
        for one, unit in zip(getattr(gradient, "data_vars", {0: gradient}).values(), units):
            one.attrs = {"units": unit} if unit else {}
    value, predicted, measured, opposite = changes
    return Sensitivity(gradient, layout.shaped(worst, increments=True), value, predicted, measured,
                       opposite, Result(**search.finished(found)))
