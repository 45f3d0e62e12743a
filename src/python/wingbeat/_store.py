"""Keeps a function's outputs in a work directory, so that a solve can resume.

docs/python.md gives the format.
"""

import hashlib
import itertools
import os
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ._arrays import Array
from ._core import ResourceError

# A repeated forecast may differ by this share of its response, as sums on a GPU do.
_NOISE = 1e-3


class Store:
    """Outputs by their input. A function has no fingerprint, so one input is kept to test it."""

    def __init__(self, workdir: str | os.PathLike[str], name: str, state: Array, weights: Array,
                 warn: Callable[[str], None]) -> None:
        self._folder = Path(os.fsdecode(workdir), "python-1", _fingerprint(state), name)
        self._state = state
        self._measured = weights > 0 if weights.size else np.ones(state.size, bool)
        self._warn = warn
        self._seen: Counter[str] = Counter()
        self._verified = False

    def key_of(self, row: Array) -> str:
        """The second control of `check_noise` has the first one's input, but a key of its own."""
        fingerprint = _fingerprint(row)
        self._seen[fingerprint] += 1
        return f"{fingerprint}-{self._seen[fingerprint]}"

    def load(self, key: str) -> Array | None:
        try:
            values: Array = np.load(self._folder / f"{key}.npy")
        except (OSError, ValueError, EOFError):  # What is missing or damaged is run again.
            return None
        return values

    def save(self, key: str, row: Array, records: Array) -> None:
        if not np.isfinite(records[:, self._measured]).all():
            return  # A failed forecast must get another chance.
        self._write(key, records)
        if not np.array_equal(row, self._state, equal_nan=True):
            if not (self._folder / "witness.npy").exists():
                self._write("witness", row)

    def verify(self, function: Callable[[Array], Array]) -> None:
        """Once, repeats one stored call. If its output has changed, sets all of them aside."""
        if self._verified:
            return
        self._verified = True
        if (witness := self.load("witness")) is not None:
            key = f"{_fingerprint(witness)}-1"
            if (before := self.load(key)) is not None:
                now = function(witness[None])[0]
                if self._agree(before, now):
                    return
                aside = self._set_aside()
                self._warn(f"the {self._folder.name} no longer gives the output in the work "
                           f"directory: it has changed, or is not repeatable. Starting afresh; "
                           f"the old output is in {aside}")
                self.save(key, witness, now)
                return
        if self._folder.exists() and any(self._folder.iterdir()):
            self._set_aside()  # Nothing can vouch for these.
        self._write("witness", None)

    def _agree(self, before: Array, now: Array) -> bool:
        if before.shape != now.shape:
            return False
        control = self.load(f"{_fingerprint(self._state)}-1")
        response = before if control is None else before - control
        known = np.isfinite(response)
        return bool(np.linalg.norm((now - before)[known])
                    <= _NOISE * np.linalg.norm(response[known]))

    def _set_aside(self) -> Path:
        names = (self._folder.with_suffix(f".{number}") for number in itertools.count(1))
        return self._folder.rename(next(name for name in names if not name.exists()))

    def _write(self, key: str, values: Array | None) -> None:
        """Whole or not at all. With None, only finds out whether the folder can be written."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=self._folder) as scratch:
                if values is not None:
                    with open(Path(scratch, key), "wb") as file:
                        np.save(file, values)
                        file.flush()
                        os.fsync(file.fileno())
                    Path(scratch, key).replace(self._folder / f"{key}.npy")
        except OSError as error:
            raise ResourceError(f"cannot write to the work directory: {error}") from None


def _fingerprint(values: Array) -> str:
    canonical = np.where(np.isnan(values), np.nan, values).astype("<f8")
    return hashlib.blake2b(canonical.tobytes(), digest_size=12).hexdigest()
