"""Fast-growing perturbations for ensemble forecasts, from forecasts alone.

    result = wingbeat.perturb(model, state, amplitude=0.01, runs=40, count=4)
    members = wingbeat.ensemble(state, result.perturbations)

A state is an array of any shape, or an xarray Dataset or DataArray.
"""

from . import _core
from ._core import ModelError, ResourceError
from ._ensemble import ensemble
from ._perturb import Result, perturb
from ._uses import ChosenMembers, Sensitivity, choose_members, sensitivity

__all__ = ["ChosenMembers", "ModelError", "ResourceError", "Result", "Sensitivity",
           "choose_members", "ensemble", "perturb", "sensitivity"]
__version__ = _core.version
for _name in __all__:
    globals()[_name].__module__ = __name__
