"""Fast-growing perturbations for ensemble forecasts, from forecasts alone.

    result = wingbeat.perturb(model, state, amplitude=0.01, runs=40, count=4)
    members = wingbeat.ensemble(state, result.perturbations)
"""

import os
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _forecasts
from ._core import ModelError, ResourceError

__all__ = ["ModelError", "ResourceError", "Result", "ensemble", "perturb"]
__version__ = _core.version


@dataclass(frozen=True, eq=False)
class Result:
    """What `perturb` found.

    perturbations: (count, *state.shape) increments in the state's type and units, each of norm
        `amplitude`, and orthogonal in that norm.
    growth: final over initial norm of each, from a real forecast. It is a lower bound on the
        best growth.
    singular_values: the growth that the method predicted for each.
    model_runs: every forecast, the control and the checks included.
    method, explanation: what ran, and why.
    dimension: of the space that was searched with real forecasts.
    stop_reason: "iterations", "budget", "full_space" or "stalled".
    residual: for arnoldi, the part of the response that lies outside its space.
    prediction_error: for local, the relative error on a forecast that it had not seen.
    noise: with `check_noise`, the distance between two controls over the amplitude.
    warnings: each was also raised as a RuntimeWarning.
    """

    perturbations: _arrays.Array
    growth: _arrays.Array
    singular_values: _arrays.Array
    model_runs: int
    method: str
    explanation: str
    dimension: int
    stop_reason: str
    residual: float | None
    prediction_error: float | None
    noise: float | None
    warnings: list[str]


def perturb(model: _forecasts.Model, state: ArrayLike, *, amplitude: float,
            runs: int | None = None, count: int = 1,
            method: Literal["arnoldi", "full", "local", "auto"] | None = None,
            block: int | None = None, iterations: int | None = None,
            hessenberg: Literal["rectangular", "square"] = "rectangular",
            start: ArrayLike | None = None, history: ArrayLike | None = None,
            weights: ArrayLike | None = None, target: ArrayLike | None = None,
            periodic: int | Sequence[int] | bool = False, seed: int = 0,
            batched: bool = False, jobs: int = 1, check_noise: bool = False,
            memory: int | str | None = None, workdir: str | os.PathLike[str] | None = None,
            progress: Callable[[int, int], object] | None = None) -> Result:
    """Finds the changes to `state` that grow fastest under `model`.

    model: maps a state to its forecast, in the same shape. It may change its argument, and may
        return the same buffer each time. Its exceptions pass through.
    state: of any shape. The model gets float32 if this is float32, and else float64. A masked
        entry reaches the model as NaN, and is neither perturbed nor measured.
    amplitude: the norm of each whole perturbation, which is sqrt(sum(weights * x**2)).
    runs: the most forecasts to make. Give it, or `iterations`.
    count: the number of perturbations.
    method: "auto" by default if `runs` is given, and else "arnoldi".
    block, iterations, hessenberg: for block Arnoldi; 4 and 10 by default.
    start: start vectors, such as the last cycle's perturbations.
    history: earlier states, oldest first, whose chords are further start vectors.
    weights: broadcast to the state. A point of weight 0 is neither perturbed nor measured.
    target: multiplies the weights at the end of the window, to measure growth in a region.
    periodic: the axes that wrap around, or True for all.
    batched: the model takes and returns a stack of states, of shape (k, *state.shape).
    jobs: threads that call a model that is not batched. It must then be thread-safe.
    check_noise: run the control twice, to see whether the model is repeatable.
    memory: a limit in bytes, or such as "8GB". A larger basis is streamed from `workdir`.
    progress: called with the forecasts made and the most that will be made.

    Raises ValueError or TypeError for bad input, ModelError for a forecast of the wrong shape or
    with NaN, and ResourceError if memory or disk is short.
    """
    centre = _arrays.real(state, "the state")
    if not callable(model):
        raise TypeError(f"the model must be callable, not {type(model).__name__}")
    if centre.size == 0:
        raise ValueError(f"the state is empty: its shape is {centre.shape}")
    if hessenberg not in ("rectangular", "square"):
        raise ValueError(f"hessenberg is 'rectangular' or 'square', not {hessenberg!r}")
    flat_weights = _arrays.field(weights, centre.shape, "weights")
    if isinstance(state, np.ma.MaskedArray):
        flat_weights = np.where(_arrays.field(state.mask, centre.shape, "the mask"), 0,
                                1.0 if weights is None else flat_weights)
    options = {
        "method": method or "", "count": _arrays.whole(count, "count"),
        "runs": _arrays.whole(runs, "runs"), "block": _arrays.whole(block, "block"),
        "iterations": _arrays.whole(iterations, "iterations"), "square": hessenberg == "square",
        "start": _arrays.stack(start, centre.shape, "start"),
        "history": _arrays.stack(history, centre.shape, "history"),
        "seed": _arrays.whole(seed, "seed", 0), "check_noise": check_noise,
        "memory": (_core.parse_bytes(memory) if isinstance(memory, str)
                   else _arrays.whole(memory, "memory")),
        "workdir": os.fsencode(workdir or "")}
    blurred = _core.check_rounding(centre.ravel(), flat_weights, centre.dtype == np.float32,
                                   float(amplitude))
    if blurred:
        warnings.warn(blurred, RuntimeWarning, stacklevel=2)

    found = _core.solve(_forecasts.Forecasts(model, centre, batched, _arrays.whole(jobs, "jobs")),
                        centre.ravel(), float(amplitude), flat_weights,
                        _arrays.field(target, centre.shape, "target"),
                        _arrays.axes(centre.shape, periodic),
                        progress or (lambda done, planned: None), options)
    for text in found["warnings"]:
        warnings.warn(text, RuntimeWarning, stacklevel=2)
    found["warnings"] += [blurred] if blurred else []
    increments = found.pop("perturbations").reshape(-1, *centre.shape)
    return Result(increments.astype(centre.dtype, copy=False), **found)


def ensemble(state: ArrayLike, perturbations: ArrayLike | Result, *, scale: float = 1.0,
             lower: ArrayLike | None = None, upper: ArrayLike | None = None) -> _arrays.Array:
    """Returns the members state + p and state - p for each p, of shape (2 k, *state.shape).

    scale: multiplies the perturbations.
    lower, upper: bounds, broadcast to the state. Where one of a pair would cross a bound, both
        are shortened, so that their mean is still the state.
    """
    centre = _arrays.real(state, "the state")
    if isinstance(perturbations, Result):
        perturbations = perturbations.perturbations
    members = _core.ensemble(centre.ravel(),
                             scale * _arrays.stack(perturbations, centre.shape, "perturbations"),
                             _arrays.field(lower, centre.shape, "lower"),
                             _arrays.field(upper, centre.shape, "upper"))
    return members.reshape(-1, *centre.shape).astype(centre.dtype, copy=False)
