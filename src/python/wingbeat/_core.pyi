from typing import Any

from ._arrays import Array

version: str


class ModelError(RuntimeError):
    ...


class ResourceError(RuntimeError):
    ...


def solve(problem: dict[str, Any], options: dict[str, Any], /) -> dict[str, Any]:
    ...


def parse_bytes(text: str, /) -> int:
    ...


def ensemble(state: Array, sets: list[Array], members: int, error: Array, seed: int, scale: float,
             lower: Array, upper: Array, float32: list[bool], /) -> Array:
    ...
