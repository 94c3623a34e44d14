"""Read and draw the results of gyrowave; docs/output.md is the reference."""

from gyrowave.array import Array
from gyrowave.profiles import Profile, profile
from gyrowave.result import FORMAT_VERSION, Result, ResultError, Stage, load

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
