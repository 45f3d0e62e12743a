"""Fast-growing perturbations for ensemble forecasts, from forecasts alone.

    result = wingbeat.perturb(model, state, amplitude=0.01, runs=40, count=4)
    members = wingbeat.ensemble(state, result.perturbations)

A state is an array of any shape, or an xarray Dataset or DataArray.
"""

from . import _core
from ._core import ModelError, ResourceError
from ._ensemble import ensemble
from ._perturb import Result, perturb

__all__ = ["ModelError", "ResourceError", "Result", "ensemble", "perturb"]
__version__ = _core.version
Result.__module__ = ensemble.__module__ = perturb.__module__ = __name__
