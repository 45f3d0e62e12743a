#!/usr/bin/python3
"""The Kuramoto-Sivashinsky equation u_t = -u u_x - u_xx - u_xxxx on a ring, in Fourier modes.

    kuramoto_sivashinsky.py STATE.npy              writes a chaotic state of 256 points
    kuramoto_sivashinsky.py STATE.npy RECORDS.npy  writes its forecast at the times 1, 2, ..., 20
"""
import sys

import numpy as np
from numpy.fft import irfft, rfft, rfftfreq
from numpy.typing import NDArray

Field = NDArray[np.float64]
Spectrum = NDArray[np.complex128]

LENGTH = 100.0
STEPS_PER_RECORD = 10
STEP = 1 / STEPS_PER_RECORD


def phi(z: Field) -> tuple[Field, Field]:
    """(e^z - 1) / z and (e^z - 1 - z) / z^2, by their series where the quotients lose digits."""
    small = np.abs(z) < 1e-4
    safe = np.where(small, 1, z)
    second = np.where(small, 1 / 2 + z / 6, (np.expm1(safe) - safe) / safe**2)
    return 1 + z * second, second


def forecast(state: Field, records: int = 20) -> Field:
    """Maps a state (n) to (records, n), or a batch (k, n) to (k, records, n)."""
    points = state.shape[-1]
    k = 2 * np.pi * rfftfreq(points, LENGTH / points)
    linear = STEP * (k**2 - k**4)
    decay, (first, second) = np.exp(linear), phi(linear)
    # Squares of the lower two thirds of the modes do not alias into them.
    resolved = 3 * np.arange(k.size) < points
    slope = -0.5j * STEP * k * resolved

    def advection(modes: Spectrum) -> Spectrum:
        change: Spectrum = slope * rfft(irfft(modes, points) ** 2)
        return change

    # Second-order exponential time differencing takes the stiff linear terms exactly.
    u = resolved * rfft(state)
    history = []
    for _ in range(records):
        for _ in range(STEPS_PER_RECORD):
            start = advection(u)
            guess = decay * u + first * start
            u = guess + second * (advection(guess) - start)
        history.append(irfft(u, points))
    return np.stack(history, axis=-2)


def spun_up(seed: int = 0, points: int = 256) -> Field:
    """A state on the attractor, grown from noise."""
    noise = np.random.default_rng(seed).normal(size=points)
    state: Field = forecast(noise - noise.mean(), records=100)[-1]
    return state


if __name__ == "__main__":
    if len(sys.argv) == 2:
        np.save(sys.argv[1], spun_up())
    elif len(sys.argv) == 3:
        np.save(sys.argv[2], forecast(np.load(sys.argv[1])))
    else:
        sys.exit(__doc__)
