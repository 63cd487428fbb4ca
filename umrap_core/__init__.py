"""Redundancy allocation for repairable systems whose rates and costs are expert judgement."""

from umrap_core.api import evaluate, load, solve
from umrap_core.errors import Cancelled, InputError
from umrap_core.model.system import System
from umrap_core.solvers.result import Front, Result
from umrap_core.version import __version__

__all__ = ["Cancelled", "Front", "InputError", "Result", "System", "__version__", "evaluate", "load", "solve"]
