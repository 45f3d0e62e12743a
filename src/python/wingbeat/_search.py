"""From the keywords for the model, the norm and the search to a problem for the core."""

import inspect
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._arrays import Array, is_labelled, periodic_axes
from ._forecasts import Calls, Forecasts
from ._layout import Layout
from ._store import Store

_CHOICES = {"hessenberg": ("rectangular", "square"), "perturb_times": ("last", "all"),
            "norm": ("energy", "moist-energy", "kinetic"), "setup": ("physical", "paper")}


class Warnings(list[str]):
    """Raises each text once, at the line that called this package."""

    def __call__(self, *texts: str) -> None:
        frame, depth = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__package__") == __package__:
            frame, depth = frame.f_back, depth + 1
        for text in map(_core.in_keywords, texts):
            if text and text not in self:
                self.append(text)
                warnings.warn(text, RuntimeWarning, stacklevel=depth)


def layout_of(state: Any, keywords: Mapping[str, Any], sets: Sequence[Any] = ()) -> Layout:
    for key, allowed in _CHOICES.items():
        if keywords.get(key) not in (None, *allowed):
            raise ValueError(f"{key} is one of {allowed}, not {keywords[key]!r}")
    if not is_labelled(state):
        return Layout(state, keywords)
    from ._labelled import Labelled  # It imports xarray.
    return Labelled(state, keywords, sets)


def ranges_of(region: Any, name: str) -> list[tuple[str, float, float]]:
    """Each coordinate has a value, a pair, or a list of pairs."""
    try:
        return [(str(key), float(start), float(end)) for key, ends in (region or {}).items()
                for start, end in np.atleast_2d(ends if np.ndim(ends) else (ends, ends))]
    except (AttributeError, TypeError, ValueError):
        raise TypeError(f"{name} must be like {{'lat': (30, 80)}}, not {region!r}") from None


class Search:
    """`given` has all the arguments of `perturb`. A use calls the core with `self.core`."""

    def __init__(self, given: Mapping[str, Any]) -> None:
        layout = self.layout = layout_of(given["state"], given)
        warn = self.warn = Warnings()
        self._save_dynamics, self._evolved = given["save_dynamics"], given["evolved"]
        if self._save_dynamics and not os.access(Path(self._save_dynamics).parent, os.W_OK):
            raise ValueError(f"save_dynamics: cannot write {self._save_dynamics}")
        amplitude = given["amplitude"]
        amplitude = amplitude if isinstance(amplitude, Mapping) else {None: amplitude}
        if len(amplitude) != 1:
            raise ValueError(f"amplitude must name one of the variables, not {list(amplitude)}")
        periodic = given["periodic"]
        keywords = layout.for_core(given) | _own_functions(layout, given, warn) | {
            "amplitude": _numbers(amplitude),
            "variable_weights": _numbers(given["variable_weights"]),
            "region": ranges_of(given["region"], "region"),
            "perturb_region": ranges_of(given["perturb_region"], "perturb_region"),
            "periodic": None if periodic is None else periodic_axes(periodic, layout.axes),
            "dynamics": given["dynamics"] and Path(given["dynamics"]).read_bytes(),
            "workdir": os.fsencode(given["workdir"] or ""),
            "progress": given["progress"] or (lambda done, planned: None), "warn": warn,
            "window": lambda: layout.window,
            **{key: None if given[key] is None else str(given[key]) for key in ("time", "dt")}}
        self.core = _core.Search(layout.core, keywords)
        warn(*self.core.remarks()[1])

        def forecasts_of(name: str) -> Forecasts:
            store = given["workdir"] and Store(given["workdir"], name, layout.values,
                                               self.core.weights(), warn)
            return Forecasts(given[name], name, calls, store)

        calls = Calls(layout, given["batched"], given["jobs"], warn)
        model = None if isinstance(given["model"], str) else forecasts_of("model")
        self.core.connect(model and model.advance, model and model.record,
                          None if given["adjoint"] is None else forecasts_of("adjoint").advance)

    def finished(self, found: dict[str, Any]) -> dict[str, Any]:
        """The fields of a Result. Raises the report's warnings, and saves its dynamics."""
        notes, doubts = self.core.remarks()
        self.warn(*doubts, *found["warnings"])
        if dynamics := found.pop("dynamics"):
            part = Path(f"{self._save_dynamics}.part")
            part.write_bytes(dynamics)
            part.replace(self._save_dynamics)
        elif self._save_dynamics:
            self.warn("no dynamics were learnt, so --save-dynamics wrote nothing")
        for key, wanted in ("perturbations", True), ("evolved", self._evolved):
            rows = found[key]
            found[key] = self.layout.shaped(rows, increments=True) if wanted and rows.size else None
        return found | {"warnings": list(self.warn), "notes": [*map(_core.in_keywords, notes)]}


def _numbers(given: Mapping[Any, float] | None) -> list[tuple[str | None, float]]:
    return [(None if key is None else str(key), float(x)) for key, x in (given or {}).items()]


def _own_functions(layout: Layout, given: Mapping[str, Any], warn: Warnings) -> dict[str, Any]:
    """The transforms and the stand-in, as functions that change rows in place."""
    def on_rows(name: str) -> Callable[[Array], None]:
        def apply(rows: Array) -> None:
            for row in rows:
                row[:] = layout.spread(given[name](layout.shaped(row, True, exact=True)), name)
        return apply

    found: dict[str, Any] = {}
    if given["stand_in"] is not None:
        tangent, transpose = given["stand_in"]
        calls = Calls(layout, given["batched"], given["jobs"], warn)
        found["stand_in"] = [(Forecasts(tangent, "stand-in's tangent", calls).advance,
                              Forecasts(transpose, "stand-in's transpose", calls).advance)]
    if (given["transform"] is None) != (given["inverse"] is None):
        raise ValueError("give both transform and inverse, or neither")
    if given["transform"] is not None:
        found |= {name: on_rows(name) for name in ("transform", "inverse")}
        back = np.array(layout.values, float, ndmin=2)
        found["transform"](back)
        found["inverse"](back)
        # Whatever the two lose would be part of every perturbation.
        if (lost := np.nanmax(abs(back - layout.values))) > 1e-6 * np.nanmax(abs(layout.values)):
            raise ValueError(f"inverse(transform(state)) differs from the state by {lost:.3g}")
    return found
