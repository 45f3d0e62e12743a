"""Calls the caller's model on the library's blocks."""

from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any

from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Array
from ._core import ModelError

Model = Callable[[Any], ArrayLike]


class Forecasts:
    """The model gets its own copy of each state, and what it returns is copied at once."""

    def __init__(self, model: Model, state: Array, batched: bool, jobs: int) -> None:
        self._model = model
        self._state = state
        self._batched = batched
        self._jobs = jobs
        self._runs = 0

    def __call__(self, rows: Array) -> None:
        states = rows.reshape(len(rows), *self._state.shape)
        if self._batched:
            self._advance(states, 0)
        elif self._jobs == 1:
            for index in range(len(states)):
                self._advance(states[index, ...], index)
        else:
            self._advance_in_threads(states)
        self._runs += len(states)

    def _advance_in_threads(self, states: Array) -> None:
        pool = ThreadPoolExecutor(self._jobs)
        try:
            tasks = [pool.submit(self._advance, states[index, ...], index)
                     for index in range(len(states))]
            for task in wait(tasks, return_when=FIRST_EXCEPTION).done:
                task.result()
        finally:
            pool.shutdown(cancel_futures=True)

    def _advance(self, states: Array, index: int) -> None:
        run = self._runs + index + 1
        returned = self._model(states.astype(self._state.dtype))
        if returned is None:
            raise ModelError(f"run {run}: the model returned None, and not the forecast")
        try:
            forecast = _arrays.real(returned, "a forecast")
        except TypeError as error:
            raise ModelError(f"run {run}: {error}") from None
        if forecast.shape != states.shape:
            raise ModelError(f"run {run}: the model returned the shape {forecast.shape} for "
                             f"{states.shape}")
        states[...] = forecast
