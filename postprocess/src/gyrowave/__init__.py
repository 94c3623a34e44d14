"""Read and draw the results of gyrowave; docs/output.md is the reference."""

from gyrowave.array import Array
from gyrowave.errors import ResultError
from gyrowave.profiles import Profile, profile
from gyrowave.result import Result, load
from gyrowave.stage import FORMAT_VERSION, Stage

__version__ = "0.1.0"

__all__ = [
    "FORMAT_VERSION",
    "Array",
    "Profile",
    "Result",
    "ResultError",
    "Stage",
    "load",
    "profile",
]
