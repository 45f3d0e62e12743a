"""state + model + norm -> fast-growing perturbations."""

import inspect
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from . import _core
from ._arrays import Array, Periodic, whole
from ._forecasts import Calls, Forecasts, Model
from ._layout import Layout, layout_of
from ._store import Store


@dataclass(frozen=True, eq=False)
class Result:
    """What `perturb` found.

    perturbations: (count, *state.shape) increments in the state's type and units, each of norm
        `amplitude`, and orthogonal in that norm. With xarray, the leading dimension is `member`.
    growth: final over initial norm of each, from a real forecast. It is a lower bound on the
        best growth.
    singular_values: the growth that the method predicted for each.
    model_runs: every forecast, with the control, the checks and the calls of the adjoint.
    method, explanation: what ran, and why.
    dimension: of the space that was searched with real forecasts.
    stop_reason: "iterations", "budget", "full_space" or "stalled".
    residual: for arnoldi, the part of the response that lies outside its space.
    prediction_error: for local and learned, the relative error on a forecast not seen before.
    noise: with `check_noise`, the distance between two controls over the amplitude.
    warnings: each was also raised as a RuntimeWarning.
    evolved: if asked for, each perturbation's forecast minus the control.
    growth_by_run: entry i is the best growth that was known after i + 1 runs.
    adjoint_mismatch: with an adjoint, the relative error of the dot product identity.
    floor: if the model has switches, how far any change of the input moves the output.
    """

    perturbations: Any
    growth: Array
    singular_values: Array
    model_runs: int
    method: str
    explanation: str
    dimension: int
    stop_reason: str
    residual: float | None
    prediction_error: float | None
    noise: float | None
    warnings: list[str]
    evolved: Any = None
    growth_by_run: Array = field(default_factory=lambda: np.empty(0))
    adjoint_mismatch: float | None = None
    floor: float | None = None


def perturb(model: Model, state: Any, *, amplitude: float | Mapping[str, float],
            runs: int | None = None, count: int = 1, method: str | None = None,
            adjoint: Model | None = None, block: int | None = None, iterations: int | None = None,
            hessenberg: Literal["rectangular", "square"] = "rectangular",
            start: Any = None, history: Any = None, variables: str | Sequence[str] | None = None,
            weights: Any = None, target: Any = None, source: Any = None, error: Any = None,
            lower: Any = None, upper: Any = None, periodic: Periodic = None, seed: int = 0,
            evolved: bool = False, batched: bool = False, jobs: int = 1,
            threads: int | None = None, check_noise: bool = False,
            memory: int | str | None = None, workdir: str | os.PathLike[str] | None = None,
            progress: Callable[[int, int], object] | None = None) -> Result:
    """Finds the changes to `state` that grow fastest under `model`.

    model: maps a state to its forecast, or to M equally spaced records of it, of shape
        (M, *state.shape) with the last at the window's end. It may change its argument, and may
        return the same buffer each time. Its exceptions pass through.
    state: an array of any shape, or an xarray Dataset or DataArray. The model gets float32 if
        this is float32, and else float64. A masked entry, or NaN in xarray, reaches the model as
        NaN, and is neither perturbed nor measured.
    amplitude: the norm of each whole perturbation, which is sqrt(sum(weights * x**2)). Or the
        root mean square of one variable of a Dataset, as {"t": 0.5}.
    runs: the most forecasts to make. Give it, or `iterations`.
    count: the number of perturbations.
    method: "auto", "arnoldi", "full", "local", "learned" (from records) or "adjoint". By default
        "auto" if `runs` is given, and else "arnoldi".
    adjoint: maps an increment to the transpose of the model's linearisation at `state` times
        it, with the plain dot product. It may be rough. Each call counts as a run.
    block, iterations, hessenberg: for block Arnoldi; 4 and 10 by default.
    start: start vectors, such as the last cycle's perturbations.
    history: earlier states, oldest first, whose chords are further start vectors.
    variables: those of a Dataset to perturb. The others pass through to the model.
    weights: broadcast to the state. A point of weight 0 is neither perturbed nor measured.
    target: multiplies the weights at the end of the window, to measure growth in a region.
    source: the state is perturbed only where this is not 0.
    error: standard deviations of the analysis error. The start is then measured in them, and
        only the end by the weights.
    lower, upper: the model sees no state beyond these bounds.
    periodic: the axes that wrap around, by number or name; or a flag for each, or one for all.
        By default, a global longitude.
    evolved: also return what each perturbation grows into.
    batched: the model and the adjoint take and return a stack, with a leading axis of length k.
    jobs: threads that call a model that is not batched. It must then be thread-safe.
    threads: for the method's own work. By default one per core.
    check_noise: run the control twice, to see whether the model is repeatable.
    memory: a limit in bytes, or such as "8GB". A larger basis is streamed from `workdir`.
    workdir: keeps each forecast there, so that the same call resumes after an interruption.
    progress: called with the forecasts made and the most that will be made.

    Raises ValueError or TypeError for bad input, ModelError for a forecast of the wrong shape or
    with NaN, and ResourceError if memory or disk is short.
    """
    if hessenberg not in ("rectangular", "square"):
        raise ValueError(f"hessenberg is 'rectangular' or 'square', not {hessenberg!r}")
    layout = layout_of(state, variables)
    calls = Calls(layout, batched, whole(jobs, "jobs"))
    warned: list[str] = []

    def warn(text: str) -> None:
        warned.append(text)
        warnings.warn(text, RuntimeWarning, stacklevel=_depth_of_caller())

    def forecasts_of(function: Model, name: str) -> Forecasts:
        return Forecasts(function, name, calls,
                         Store(workdir, name, layout.values, weights, warn) if workdir else None)

    if weights is None and len(layout.units) > 1:
        warn(f"the norm adds up values in different units, {sorted(layout.units)}; give weights")
    weights = layout.weights(weights)
    forecasts = forecasts_of(model, "model")
    problem = {
        "model": forecasts.advance, "records": forecasts.record,
        "adjoint": None if adjoint is None else forecasts_of(adjoint, "adjoint").advance,
        "state": layout.values, "float32": layout.float32.tolist(),
        "weights": weights, "target": layout.field(target, "target"),
        "source": layout.field(source, "source"), "error": layout.field(error, "error")}
    problem["amplitude"], problem["amplitude_weights"] = _amplitude(amplitude, layout)
    problem["lower"], problem["upper"] = layout.bounds(lower, upper)
    problem["axes"], problem["fields"] = layout.grid(periodic)
    found = _core.solve(problem, {
        "method": method or "", "count": whole(count, "count"), "runs": whole(runs, "runs"),
        "block": whole(block, "block"), "iterations": whole(iterations, "iterations"),
        "square": hessenberg == "square", "seed": whole(seed, "seed", 0),
        "start": layout.rows(start, "start"), "history": layout.rows(history, "history"),
        "check_noise": check_noise, "evolved": evolved, "threads": whole(threads, "threads"),
        "memory": _core.parse_bytes(memory) if isinstance(memory, str) else whole(memory, "memory"),
        "workdir": os.fsencode(workdir or ""), "warn": warn,
        "progress": progress or (lambda done, planned: None)})
    for text in found["warnings"]:
        if text not in warned:
            warn(text)
    return Result(**found | {
        "perturbations": layout.shaped(found["perturbations"], increments=True),
        "evolved": layout.shaped(found["evolved"], increments=True) if evolved else None,
        "warnings": warned})


def _amplitude(given: float | Mapping[str, float], layout: Layout) -> tuple[float, Array]:
    if not isinstance(given, Mapping):
        return float(given), np.empty(0)
    if len(given) != 1 or not set(given) <= set(layout.variables):
        raise ValueError(f"amplitude must name one of the variables {list(layout.variables)}, "
                         f"not {list(given)}")
    [(name, rms)] = given.items()
    counted = np.zeros(layout.values.size)
    counted[layout.variables[name]] = ~layout.missing[layout.variables[name]]
    return float(rms), counted / max(counted.sum(), 1)


def _depth_of_caller() -> int:
    """The stack level at which a warning points at the line that called this package."""
    frame, depth = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, depth = frame.f_back, depth + 1
    return depth
