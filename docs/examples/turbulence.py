#!/usr/bin/python3
"""Two-dimensional turbulence in a periodic square of side 2 pi, in Fourier modes.

The state is the vorticity w[y, x] = v_x - u_y. A steady shear stirs it, and a drag and a
hyperviscosity damp it: w_t = -u w_x - v w_y + FORCING cos(4 y) - DRAG w - VISCOSITY laplace^2 w.

    turbulence.py STATE.npy              writes a turbulent state of 48 x 48 points
    turbulence.py STATE.npy RECORDS.npy  writes its forecast at the times 0.2, 0.4, ..., 4
"""
import sys

import numpy as np
from numpy.fft import fftfreq, irfft2, rfft2, rfftfreq
from numpy.typing import NDArray

Field = NDArray[np.float64]
Spectrum = NDArray[np.complex128]

FORCING = 1.0
DRAG = 0.1
VISCOSITY = 4e-5
STEPS_PER_RECORD = 3
STEP = 0.2 / STEPS_PER_RECORD


class Flow:
    """The equation on n x n points. The time step is stable up to about n = 64."""

    def __init__(self, n: int) -> None:
        self.shape = (n, n)
        ky, kx = np.meshgrid(fftfreq(n, 1 / n), rfftfreq(n, 1 / n), indexing="ij")
        square = kx**2 + ky**2
        # Products of the lower two thirds of the modes do not alias into them.
        self.resolved = 9 * square < n**2
        self.to_u = 1j * ky / np.maximum(square, 1)
        self.to_v = -1j * kx / np.maximum(square, 1)
        # Without divergence, u w_x + v w_y = (d_xx - d_yy) (u v) + d_xy (v^2 - u^2).
        self.from_shear = self.resolved * (kx**2 - ky**2)
        self.from_strain = self.resolved * kx * ky
        self.damping = self.resolved * (DRAG + VISCOSITY * square**2)
        self.forcing = FORCING * n**2 / 2 * ((np.abs(ky) == 4) & (kx == 0))

    def tendency(self, w: Spectrum) -> Spectrum:
        u, v = irfft2(self.to_u * w, self.shape), irfft2(self.to_v * w, self.shape)
        advection = self.from_shear * rfft2(u * v) + self.from_strain * rfft2(v * v - u * u)
        change: Spectrum = advection + self.forcing - self.damping * w
        return change

    def step(self, w: Spectrum) -> Spectrum:
        """The classical Runge-Kutta rule."""
        k1 = self.tendency(w)
        k2 = self.tendency(w + STEP / 2 * k1)
        k3 = self.tendency(w + STEP / 2 * k2)
        k4 = self.tendency(w + STEP * k3)
        return w + STEP / 6 * (k1 + 2 * (k2 + k3) + k4)


def forecast(state: Field, records: int = 20) -> Field:
    """Maps a state (n, n) to (records, n, n), or a batch (k, n, n) to (k, records, n, n)."""
    flow = Flow(state.shape[-1])
    w = flow.resolved * rfft2(state)
    history = []
    for _ in range(records):
        for _ in range(STEPS_PER_RECORD):
            w = flow.step(w)
        history.append(irfft2(w, flow.shape))
    return np.stack(history, axis=-3)


def spun_up(seed: int = 0, points: int = 48) -> Field:
    """A turbulent state, grown from noise."""
    noise = np.random.default_rng(seed).normal(size=(points, points))
    state: Field = forecast(noise - noise.mean(), records=200)[-1]
    return state


if __name__ == "__main__":
    if len(sys.argv) == 2:
        np.save(sys.argv[1], spun_up())
    elif len(sys.argv) == 3:
        np.save(sys.argv[2], forecast(np.load(sys.argv[1])))
    else:
        sys.exit(__doc__)
