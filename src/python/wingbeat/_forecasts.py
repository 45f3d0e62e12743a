"""Calls the caller's model, or its adjoint, on the library's blocks."""

import threading
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Array
from ._core import ModelError
from ._layout import Layout, Warn
from ._store import Store

Model = Callable[[Any], Any]


@dataclass
class Calls:
    """What the model and its adjoint share."""

    layout: Layout
    batched: bool
    jobs: int
    warn: Warn
    runs: int = 0
    answered: bool = False  # Whether any call has succeeded.


class Forecasts:
    """The model gets its own copy of each state, and what it returns is copied at once."""

    def __init__(self, model: Model, name: str, calls: Calls, store: Store | None = None) -> None:
        if not callable(model):
            raise TypeError(f"the {name} must be callable, not {type(model).__name__}")
        if not calls.jobs or calls.jobs < 1:
            raise ValueError(f"jobs must be a whole number from 1, not {calls.jobs}")
        self._model = model
        self._name = name
        self._calls = calls
        self._store = store

    def advance(self, rows: Array) -> None:
        """Replaces each row by the last record of its forecast."""
        def keep(index: int, records: Array) -> None:
            rows[index] = records[-1]

        self._run(rows, keep)

    def record(self, rows: Array) -> Array:
        """The forecasts of k rows of n values, of shape (k, M, n)."""
        first_run, lock = self._calls.runs + 1, threading.Lock()
        block: Array = np.empty(0)

        def keep(index: int, records: Array) -> None:
            nonlocal block
            with lock:
                block = block if block.size else np.empty((len(rows), *records.shape))
            if len(records) != block.shape[1]:
                raise ModelError(f"run {first_run + index}: the model returned {len(records)} "
                                 f"records, but {block.shape[1]} in another run")
            block[index] = records

        self._run(rows, keep)
        return block

    def _run(self, rows: Array, keep: Callable[[int, Array], None]) -> None:
        store, first_run = self._store, self._calls.runs + 1
        if store:
            store.verify(lambda rows: self._answer(rows, first_run))
        keys = [store.key_of(row) if store else "" for row in rows]
        pending = []
        for index, key in enumerate(keys):
            if store and (stored := store.load(key)) is not None:
                keep(index, stored)
            else:
                pending.append(index)

        def forecast(indices: list[int]) -> None:
            answers = self._answer(rows[indices], first_run + indices[0])
            for index, records in zip(indices, answers):
                if store:
                    store.save(keys[index], rows[index], records)
                keep(index, records)

        if pending:
            groups = [pending] if self._calls.batched else [[index] for index in pending]
            _for_each(groups, forecast, self._calls.jobs)
        self._calls.runs += len(rows)

    def _answer(self, rows: Array, run: int) -> Array:
        """A model that cannot take the first DataArray may have been written for NumPy."""
        try:
            answer = self._call(rows, run)
        except Exception as error:
            if self._calls.answered or not self._calls.layout.use_plain_arrays():
                raise
            try:
                answer = self._call(rows, run)
            except Exception:
                raise error
        self._calls.answered = True
        return answer

    def _call(self, rows: Array, run: int) -> Array:
        layout, batched, linear = self._calls.layout, self._calls.batched, self._name != "model"
        returned = self._model(layout.shaped(rows if batched else rows[0], increments=linear))
        if returned is None:
            raise ModelError(f"run {run}: the {self._name} returned None")
        try:
            output = layout.records(returned, f"the {self._name}'s output", batched, linear,
                                    self._calls.warn)
        except (TypeError, ValueError) as error:
            raise ModelError(f"run {run}: {error}") from None
        records = output if batched else output[None]
        records = records[:, None] if records.ndim == 2 else records
        if (records.ndim != 3 or len(records) != len(rows) or records.size == 0
                or linear and records.shape[1] > 1):
            raise ModelError(f"run {run}: the {self._name} was given {len(rows)} of the state's "
                             f"shape, but returned the leading axes {output.shape[:-1]}")
        return np.where(np.isnan(layout.values), 0, records) if linear else records


def _for_each(groups: list[list[int]], work: Callable[[list[int]], None], jobs: int) -> None:
    if jobs == 1 or len(groups) == 1:
        for group in groups:
            work(group)
        return
    pool = ThreadPoolExecutor(jobs)
    try:
        tasks = [pool.submit(work, group) for group in groups]
        for task in wait(tasks, return_when=FIRST_EXCEPTION).done:
            task.result()
    finally:
        pool.shutdown(cancel_futures=True)
