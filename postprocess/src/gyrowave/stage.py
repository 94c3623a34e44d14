"""The HDF5 file of one stage."""

import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py

from gyrowave.array import Array, attributes
from gyrowave.checksum import is_damaged
from gyrowave.errors import HDF5_ERRORS, ResultError, unreadable
from gyrowave.layout import generic, is_array

if TYPE_CHECKING:
    import xarray

FORMAT_VERSION = 1


def check_version(path: Path, content: object) -> None:
    """Raises ResultError unless a summary or a file's attributes have this package's format."""
    version = content.get("format_version") if isinstance(content, dict) else None
    if not isinstance(version, int):
        raise ResultError(f"{path} has no format_version; gyrowave did not write it")
    if version != FORMAT_VERSION:
        raise ResultError(
            f"{path} has format {version}, and this package reads format {FORMAT_VERSION}; "
            "install the package that came with the program that wrote it"
        )


class Stage(Mapping[str, Array]):
    """The arrays of one stage, by their paths in its file, such as "path/frequency"."""

    def __init__(self, path: Path, file: h5py.File) -> None:
        self.path = path
        self.attrs = attributes(file)
        check_version(path, self.attrs)
        self.settings: dict[str, Any] = json.loads(self.attrs["settings"])
        self._file = file
        names: list[str] = []
        file.visit(names.append)
        self._names = dict.fromkeys(n for n in names if is_array(file[n]))

    def __getitem__(self, name: str) -> Array:
        if not self._file:
            raise ValueError(f"cannot read {name}: its result has been closed")
        if name.lstrip("/") not in self._names:
            raise KeyError(f"{self.path} has no {name!r}; it has {self._listing()}")
        try:
            return Array(self._file[name])
        except HDF5_ERRORS as error:
            raise unreadable(self.path, error) from error

    def verify(self) -> None:
        """Reads every array that has a checksum. Raises ResultError if one does not match it."""
        try:
            damaged = next((name for name in self._names if is_damaged(self._file[name])), None)
        except HDF5_ERRORS as error:
            raise unreadable(self.path, error) from error
        if damaged:
            raise unreadable(self.path, f"its array {damaged} does not match its checksum")

    def to_xarray(self, group: str | None = None) -> "xarray.Dataset":
        """The arrays with their coordinates and units. Values are read only as they are used.

        `group`, such as "probes", or "/" for the top of the file, gives the arrays of that group.
        Without it, all groups but `view` are joined: probes/field becomes `probes_field`, and its
        times, which are not those of the snapshots, become the dimension `probes_time`.
        """
        from gyrowave import lazy_xarray

        if group is None:
            arrays = {name: self[name] for name in self if not name.startswith("view/")}
        else:
            split = {name: name.rpartition("/") for name in self}
            arrays = {s[2]: self[name] for name, s in split.items() if s[0] == group.strip("/")}
            if not arrays:
                groups = dict.fromkeys(generic(name).rpartition("/")[0] or "/" for name in self)
                raise KeyError(
                    f"{self.path} has no arrays in {group!r}; its groups are {', '.join(groups)}"
                )
        return lazy_xarray.dataset(arrays, dict(self.attrs), flat=group is None)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name.lstrip("/") in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<Stage {self.path}: {self._listing()}>"

    def _listing(self) -> str:
        """The names, with those that repeat for each snapshot or map given once."""
        return ", ".join(dict.fromkeys(map(generic, self._names)))


def open_stage(path: Path, files: ExitStack) -> Stage:
    """Opens a stage's file, which stays open until `files` is closed."""
    try:
        return Stage(path, files.enter_context(h5py.File(path, "r")))
    except FileNotFoundError:
        raise ResultError(f"{path} is missing; run the case again") from None
    except BlockingIOError:
        raise ResultError(f"{path} is locked by a program that has it open for writing") from None
    except HDF5_ERRORS as error:
        raise unreadable(path, error) from error
