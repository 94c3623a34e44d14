"""The errors that are raised for a run that fails, and for a missing or damaged result."""

from pathlib import Path

# h5py raises any of these for a damaged file, depending on where the damage is.
HDF5_ERRORS = (OSError, KeyError, ValueError, RuntimeError, TypeError)


class ResultError(Exception):
    """A folder that is not a readable result, or that lacks what was asked of it."""


def unreadable(path: Path | str, cause: object) -> ResultError:
    """The error, in one line, for a file that is there but cannot be read."""
    if isinstance(cause, PermissionError):
        return ResultError(f"cannot read {path}: permission denied")
    return ResultError(
        f"cannot read {path}: it is cut short or damaged; copy it again, or delete it and run the "
        f"case again ({' '.join(str(cause).split())})"
    )


class RunError(Exception):
    """The program failed. The text is its own message, and `status` its exit status."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class CaseError(RunError):
    """The program refused the case. The message names the key and the cause."""


class Stopped(RunError):
    """The run stopped early with a checkpoint. The same call goes on from there."""


class RunWarning(UserWarning):
    """A warning of the program."""
