from collections.abc import Callable
from typing import Any

from ._arrays import Array

version: str


class ModelError(RuntimeError):
    ...


class ResourceError(RuntimeError):
    ...


def solve(advance: Callable[[Array], None], state: Array, amplitude: float, weights: Array,
          target: Array, axes: list[tuple[int, bool]], progress: Callable[[int, int], object],
          options: dict[str, Any], /) -> dict[str, Any]:
    ...


def parse_bytes(text: str, /) -> int:
    ...


def check_rounding(state: Array, weights: Array, float32: bool, amplitude: float, /) -> str:
    ...


def ensemble(state: Array, perturbations: Array, lower: Array, upper: Array, /) -> Array:
    ...
