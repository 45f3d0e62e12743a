"""state + model + norm -> fast-growing perturbations."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from . import _core
from ._arrays import Array, Periodic
from ._forecasts import Model
from ._search import Search

File = str | os.PathLike[str] | None
Region = Mapping[Any, Any] | None


@dataclass(frozen=True, eq=False)
class Result:
    """What `perturb` found.

    perturbations: (count, *state.shape) increments in the state's type and units, each of norm
        `amplitude`, and orthogonal in that norm. With xarray, the leading dimension is `member`.
    growth: final over initial norm of each, from a real forecast. It is a lower bound on the
        best growth.
    predicted: the growth that was foreseen for each before that forecast, or else NaN.
    singular_values: `predicted`, or the measured growth where there is no prediction.
    variables: those that may be perturbed.
    statistics: for each perturbation, each variable's "rms", "peak" and "share" of the squared
        norm, "before" and "after" the window. Under `memory`, "after" needs `evolved`.
    notes: what was matched or chosen for you.
    model_runs: every forecast, with the control, the checks and the calls of the adjoint.
    method, headline, explanation: what ran, as a name, in a few words, and with the reasons.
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
    headline: str = ""
    predicted: Array = field(default_factory=lambda: np.empty(0))
    variables: list[str] = field(default_factory=list)
    statistics: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def perturb(model: Model | str, state: Any, *, amplitude: float | Mapping[str, float],
            runs: int | None = None, count: int = 1, method: str | None = None,
            adjoint: Model | None = None, block: int | None = None, iterations: int | None = None,
            hessenberg: Literal["rectangular", "square"] = "rectangular",
            start: Any = None, history: Any = None, variables: str | Sequence[str] | None = None,
            weights: Any = None, target: Any = None, source: Any = None, error: Any = None,
            lower: Any = None, upper: Any = None, periodic: Periodic = None, seed: int = 0,
            evolved: bool = False, batched: bool = False, jobs: int = 1,
            threads: int | None = None, check_noise: bool = False,
            memory: int | str | None = None, workdir: File = None,
            progress: Callable[[int, int], object] | None = None,
            norm: str | None = None, norm_names: Mapping[str, str] | None = None,
            variable_weights: Mapping[Any, float] | None = None, area_weights: bool = False,
            euclidean: bool = False, region: Region = None, perturb_region: Region = None,
            transform: Model | None = None, inverse: Model | None = None,
            record: int | None = None, member: int | None = None, perturb_times: str | None = None,
            units: Mapping[str, str] | None = None, output_names: Mapping[str, str] | None = None,
            stand_in: tuple[Model, Model] | None = None, coarsen: float | None = None,
            dynamics: File = None, save_dynamics: File = None,
            time: float | str | None = None, truncation: int | None = None,
            records: int | None = None, dt: float | str | None = None, forcing: float | None = None,
            setup: str | None = None) -> Result:
    """Finds the changes to `state` that grow fastest under `model`.

    model: maps a state to its forecast, or to M equally spaced records of it, of shape
        (M, *state.shape) with the last at the window's end. It may change its argument, and may
        return the same buffer each time. Its exceptions pass through. Or the name of a built-in
        model: "atmosphere", "lorenz96" or "shallow-water".
    time, truncation: the window, such as 0.2 or "24h", and the atmosphere's resolution. They are
        for a built-in model, or for the atmosphere as a stand-in for yours.
    records, dt, forcing, setup: the other options of a built-in model.
    state: an array of any shape, or an xarray Dataset or DataArray. The model gets float32 if
        this is float32, and else float64. A masked entry, or NaN in xarray, reaches the model as
        NaN, and is neither perturbed nor measured.
    amplitude: the norm of each whole perturbation, which is sqrt(sum(weights * x**2)). Or the
        root mean square of one variable of a Dataset, as {"t": 0.5}.
    runs: the most forecasts to make. Give it, or `iterations`.
    count: the number of perturbations.
    method: "auto", "arnoldi", "full", "local", "learned", "adjoint" or "stand-in". By default
        "auto" if `runs`, `adjoint` or `stand_in` is given, and else "arnoldi".
    adjoint: maps an increment to the transpose of the model's linearisation at `state` times
        it, with the plain dot product. It may be rough. Each call counts as a run.
    stand_in: (tangent, transpose) of a cheap linear model of the window. Its calls are free.
        By default, the built-in atmosphere stands in where the state suits it.
    coarsen, dynamics, save_dynamics: for "learned": how many times wider its cells are, and the
        files from which it takes an earlier fit and in which it keeps this one.
    block, iterations, hessenberg: for block Arnoldi; 4 and 10 by default.
    start: start vectors, such as the last cycle's perturbations.
    history: earlier states, oldest first, whose chords are further start vectors.
    variables: those of a Dataset to perturb. The others pass through to the model.
    record, member: which of several times or members is the state, from 0 or back from -1.
    perturb_times: "last" or "all" of several times. The model gets all of them.
    units, output_names: by variable, its true units, and its name in the model's output.
    norm: "energy", "moist-energy" or "kinetic", by area and layer mass. It chooses the variables.
    norm_names: the variables that hold its quantities, as {"t": "temp"}.
    variable_weights, area_weights: multiply the weights by variable, and by the cell's area.
    euclidean: weights of 1 are meant, whatever the units.
    transform, inverse: the norm is that of the change in transform(state). Each takes one state
        in float64, and returns values of the same shape.
    region, perturb_region: where growth counts, and where it may start, as {"lat": (30, 80)}.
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
    search = Search(dict(locals()))
    return Result(**search.finished(_core.perturb(search.core)))


def search_for(model: Model | str, state: Any, **options: Any) -> Search:
    """For the other uses, which take the keywords of `perturb`."""
    arguments = inspect.signature(perturb).bind(model, state, **options)
    arguments.apply_defaults()
    return Search(arguments.arguments | {"wants_transpose": True})
