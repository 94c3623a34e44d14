"""Run gyrowave, and read and draw its results; see docs/python.md."""

from gyrowave.array import Array
from gyrowave.cases import Check, check, run
from gyrowave.errors import CaseError, ResultError, RunError, RunWarning, Stopped
from gyrowave.profiles import Profile, profile
from gyrowave.result import Result, load
from gyrowave.stage import FORMAT_VERSION, Stage

__version__ = "0.1.0"

__all__ = [
    "FORMAT_VERSION",
    "Array",
    "CaseError",
    "Check",
    "Profile",
    "Result",
    "ResultError",
    "RunError",
    "RunWarning",
    "Stage",
    "Stopped",
    "check",
    "load",
    "profile",
    "run",
]
