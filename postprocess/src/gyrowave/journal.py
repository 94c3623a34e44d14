"""The snapshots and samples that an unfinished evolution has stored in DIR/checkpoints.

The job never changes a file that has its final name, but it adds and removes files at any time. So
no file is kept open, and a read that finds its file gone looks for the data's new place.
"""

import bisect
import json
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from gyrowave.array import attributes
from gyrowave.checksum import checksum, is_damaged
from gyrowave.errors import HDF5_ERRORS, ResultError, unreadable
from gyrowave.layout import Values
from gyrowave.stage import FORMAT_VERSION

TOTALS = ("time", "norm", "energy", "centre")
# While evolve.h5 is written, a snapshot moves twice, and a third time if the job is killed and
# resumed. A few more attempts than that are a safe margin.
ATTEMPTS = 6
ROUNDING = 1e-9  # the relative difference within which the program takes two models for the same


@dataclass
class Snapshot:
    """Where one snapshot is stored."""

    path: Path
    index: int  # in that file
    totals: dict[str, Any]


@dataclass
class _Contents:
    """What one file holds."""

    snapshots: list[Snapshot] = field(default_factory=list)
    samples: range = range(0)
    checkpoint: tuple[float, int] | None = None  # its time, and the steps up to it


def take(values: Values, key: tuple[Any, ...]) -> Values:
    """Indexes as h5py does. NumPy would move a list's axis to the front if an integer is apart."""
    for axis, part in reversed(list(enumerate(key))):
        values = values[(*[slice(None)] * axis, part)]
    return np.array(values)


class Journal:
    """An index of one run's files, and of the evolve.h5 that it extends, if any.

    `run` is the hash in the files' names, and `inputs` their record of the model, if they have one.
    """

    def __init__(self, folder: Path, run: str, inputs: str | None) -> None:
        self.folder = folder
        self.snapshots: dict[float, Snapshot] = {}  # by time
        self.checkpoints: list[tuple[float, int]] = []
        self._run = run
        self._inputs = inputs
        self._samples: list[tuple[range, Path]] = []  # each goes on from the one before
        self._scan()

    def sample_count(self) -> int:
        """The number of samples from t = 0 up to the first that is missing."""
        return self._samples[-1][0].stop if self._samples else 0

    def read_snapshot(self, name: str, time: float, key: tuple[Any, ...]) -> Values:
        """A part of "amplitude" or "field" at one time."""

        def read() -> Values:
            snapshot = self.snapshots[time]
            with self._open(snapshot.path) as file:
                if isinstance(file[name], h5py.Dataset):
                    return np.asarray(file[name][(snapshot.index, *key)])
                return take(self._in_draft(file[name], snapshot.index)[0], key)

        return self._retrying(read, f"the snapshot at t = {time:g}")

    def read_samples(self, name: str, wanted: range, key: tuple[Any, ...]) -> Values:
        """A part of "probes/field" or "lines/flux". `wanted` must ascend, and not be empty."""

        def read() -> Values:
            parts, rest = [], wanted
            while rest:
                found = bisect.bisect_right(self._samples, rest[0], key=lambda part: part[0].stop)
                if found == len(self._samples):
                    raise KeyError(f"no file holds sample {rest[0]}")
                held, path = self._samples[found]
                here = range(rest.start, min(rest.stop, held.stop), rest.step)
                rows = slice(here.start - held.start, here.stop - held.start, here.step)
                with self._open(path) as file:
                    parts.append(file[name][rows][(slice(None), *key)])
                rest = rest[len(here) :]
            return np.concatenate(parts)

        return self._retrying(read, name)

    def verify(self) -> None:
        """Raises ResultError if an array in a file does not match its checksum."""
        paths = {shot.path for shot in self.snapshots.values()} | {p for _, p in self._samples}
        for path in sorted(paths):
            try:
                with suppress(FileNotFoundError), self._open(path) as file:
                    names = ("amplitude", "field", "probes/field", "lines/flux", *TOTALS)
                    for name in names:
                        if isinstance(file.get(name), h5py.Dataset) and is_damaged(file[name]):
                            raise unreadable(path, f"its array {name} does not match its checksum")
            except HDF5_ERRORS as error:
                raise unreadable(path, error) from error

    def _in_draft(self, record: h5py.Group, index: int) -> Values:
        """An array that has moved into the draft of evolve.h5, where `record` gives its place.

        A resumed job erases the draft piece by piece, so the array is compared with its checksum.
        """
        shape = tuple(int(length) for length in record["shape"][:])
        values = np.fromfile(
            self.folder / "checkpoints" / f"draft-{self._run}.data",
            dtype=complex,
            count=math.prod(shape),
            offset=int(record["offset"][index]),
        ).reshape(shape)
        if checksum(values) != int(record["checksum"][index]) % 2**64:
            raise ValueError("it does not match its checksum")
        return values

    def _retrying(self, read: Callable[[], Values], what: str) -> Values:
        for _ in range(ATTEMPTS):
            try:
                return read()
            except HDF5_ERRORS as error:
                cause = error
                self._scan()
        raise ResultError(
            f"cannot read {what} of the unfinished evolution in {self.folder}: it has been "
            f"removed or is damaged; load the folder again ({cause})"
        )

    @contextmanager
    def _open(self, path: Path) -> Iterator[h5py.File]:
        """Opens a file, and raises ValueError if it is another run's."""
        with h5py.File(path, "r") as file:
            found = attributes(file)
            if found["run"] != self._run or found["format_version"] != FORMAT_VERSION:
                raise ValueError(f"{path} is of another run")
            if self._inputs and not _same_inputs(self._inputs, found.get("inputs")):
                raise ValueError(f"{path} is of another model")
            yield file

    def _scan(self) -> None:
        """Reads the list of files anew. A damaged file is left out, as the job leaves it out."""
        contents: list[_Contents] = []
        samples: list[tuple[range, Path]] = []
        # The kinds are listed in the order in which data pass through them, and a snapshot's new
        # place exists before its old one goes. So none is missed while it moves.
        kinds = ("checkpoint", "samples", "snapshot", "moved")
        for pattern in (*(f"checkpoints/{kind}-{self._run}-*.h5" for kind in kinds), "evolve.h5"):
            for path in sorted(self.folder.glob(pattern)):
                try:
                    contents.append(self._contents(path))
                except PermissionError as error:
                    raise unreadable(path, error) from error
                except HDF5_ERRORS:
                    continue
                if contents[-1].samples:
                    samples.append((contents[-1].samples, path))
        self._samples = []
        for held, path in sorted(samples, key=lambda part: part[0].start):
            if self.sample_count() in held:
                self._samples.append((held, path))
        shots = [shot for part in contents for shot in part.snapshots]
        # A copy in the draft is taken only if there is no other, since it may have been erased.
        shots.sort(key=lambda shot: not shot.path.name.startswith("moved-"))
        self.snapshots = {shot.totals["time"]: shot for shot in shots}
        self.checkpoints = [part.checkpoint for part in contents if part.checkpoint]

    def _contents(self, path: Path) -> _Contents:
        found = _Contents()
        with self._open(path) as file:
            if "state" in file:
                found.checkpoint = (float(file["time"][0]), int(file.attrs["steps"]))
            if "probes" in file:
                first = int(file.attrs["first_sample"])
                found.samples = range(first, first + len(file["probes/field"]))
            if "amplitude" in file:
                rows = zip(*(file[name][:].tolist() for name in TOTALS), strict=True)
                found.snapshots = [
                    Snapshot(path, index, dict(zip(TOTALS, row, strict=True)))
                    for index, row in enumerate(rows)
                ]
        return found


def _same_inputs(ours: str, theirs: str | None) -> bool:
    """Whether two records of a model agree but for rounding, as after a run on other ranks."""
    if theirs is None or theirs == ours:
        return True
    first, second = json.loads(ours), json.loads(theirs)
    return all(
        len(first[stage]) == len(second[stage])
        and np.abs(np.subtract(first[stage], second[stage])).sum()
        <= ROUNDING * np.abs(first[stage]).sum()
        for stage in first.keys() & second.keys()
    )
