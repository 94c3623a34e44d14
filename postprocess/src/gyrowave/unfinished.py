"""An evolution that is running, stopped or killed, presented as its evolve.h5 would be.

The small arrays are copied into an HDF5 file in memory. The large ones are only declared there, and
are read from the run's journal when they are sliced.
"""

import json
import operator
import uuid
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from gyrowave.array import attributes
from gyrowave.errors import HDF5_ERRORS, unreadable
from gyrowave.journal import TOTALS, Journal, take
from gyrowave.layout import Values
from gyrowave.stage import Stage, check_version

# Given ascending indices on an array's first axis, and a key for its other axes, returns that part.
Reader = Callable[[range, tuple[Any, ...]], Values]
UNITS = {
    "time": "a/c",
    "norm": "1",
    "energy": "(c/a)²",
    "centre": "a",
    "amplitude": "1",
    "field": "1/a",
    "flux": "(c/a)³",
}


class _Node:
    """Makes the datasets that are reached from a group or a dataset read from the journal too."""

    readers: dict[str, Reader]  # by the dataset's path
    id: Any
    name: str

    def wrap(self, node: Any) -> Any:
        if isinstance(node, h5py.Dataset) and node.name not in self.readers:
            return node
        wrapped = _Dataset(node.id) if isinstance(node, h5py.Dataset) else _Group(node.id)
        wrapped.readers = self.readers
        return wrapped

    @property
    def file(self) -> "_File":
        file = _File(h5py.h5i.get_file_id(self.id))
        file.readers = self.readers
        return file


class _Group(_Node, h5py.Group):  # type: ignore[misc]
    def __getitem__(self, name: str) -> Any:
        return self.wrap(super().__getitem__(name))


class _File(_Group, h5py.File):  # type: ignore[misc]
    pass


class _Dataset(_Node, h5py.Dataset):  # type: ignore[misc]
    def __getitem__(self, key: Any) -> Values:
        key = key if isinstance(key, tuple) else (key,)
        if (dots := next((i for i, part in enumerate(key) if part is ...), None)) is not None:
            key = (*key[:dots], *[slice(None)] * (self.ndim - len(key) + 1), *key[dots + 1 :])
        first, rest = (key[0], key[1:]) if key else (slice(None), ())
        read, indices = self.readers[self.name], range(len(self))
        if not isinstance(first, slice) and np.ndim(first) == 0:
            index = indices[operator.index(first)]
            return np.asarray(read(range(index, index + 1), rest)[0])
        wanted = indices[first] if isinstance(first, slice) else np.arange(len(self))[first]
        if len(wanted) == 0:
            return take(np.empty((0, *self.shape[1:]), self.dtype), (slice(None), *rest))
        if isinstance(wanted, range):
            return read(wanted, rest) if wanted.step > 0 else read(wanted[::-1], rest)[::-1]
        return np.concatenate([read(range(index, index + 1), rest) for index in wanted])


class UnfinishedEvolution(Stage):
    """What an evolution had stored when it was loaded. Load the folder again to see more.

    `time` is how far it had come, and `until` where it will end. It has the arrays of evolve.h5,
    except the spectrum and the copies for ParaView.
    """

    def __init__(self, file: _File, journal: Journal) -> None:
        schedule = file["schedule"]
        self.until: float = json.loads(attributes(file)["settings"])["evolve"]["until"]
        self._journal = journal
        wanted = schedule["snapshots"][:].tolist() if "snapshots" in schedule else journal.snapshots
        shots = [journal.snapshots[t].totals for t in sorted(wanted) if t in journal.snapshots]
        samples = min(journal.sample_count(), int(schedule.attrs["samples"]))
        interval = float(schedule["probe_interval"][0])
        saved, steps = max((c for c in journal.checkpoints if c[0] <= self.until), default=(0.0, 0))
        self.time: float = max(saved, (samples - 1) * interval, *(shot["time"] for shot in shots))
        self.is_empty = not shots and (samples == 0 or not _has_monitors(file))
        self.summary = {
            "unfinished": True,
            "time": self.time,
            "until": self.until,
            "snapshots": shots,
            "steps": steps,
            "warnings": [],
        }
        _add_snapshots(file, journal, shots, int(schedule.attrs["field_samples"]))
        _add_samples(file, journal, samples, interval)
        del file["schedule"]
        super().__init__(journal.folder / "checkpoints", file)

    def verify(self) -> None:
        self._journal.verify()

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}; unfinished, at t = {self.time:g} of {self.until:g}>"


def _line_count(file: _File) -> int:
    return len(json.loads(attributes(file)["settings"])["evolve"].get("line", []))


def _has_monitors(file: _File) -> bool:
    return len(file["probes/at"]) + _line_count(file) > 0


def _declare(file: _File, name: str, shape: tuple[int, ...], dtype: type, read: Reader) -> None:
    file.create_dataset(name, shape, dtype).attrs["units"] = UNITS[name.rpartition("/")[2]]
    file.readers["/" + name] = read


def _add_snapshots(
    file: _File, journal: Journal, shots: list[dict[str, Any]], samples: int
) -> None:
    for name in TOTALS:
        values = np.array([shot[name] for shot in shots], dtype=float)
        file[name] = values.reshape(-1, 2) if name == "centre" else values
        file[name].attrs["units"] = UNITS[name]

    def reader(name: str) -> Reader:
        return lambda wanted, key: np.stack(
            [journal.read_snapshot(name, shots[i]["time"], key) for i in wanted]
        )

    count, rows, columns = len(shots), len(file["rows"]), len(file["columns"])
    shape = (count, rows, columns, len(file["centres"]))
    _declare(file, "amplitude", shape, complex, reader("amplitude"))
    if samples > 0:
        _declare(
            file, "field", (count, rows * samples, columns * samples), complex, reader("field")
        )
        file["field"].attrs["samples"] = samples


def _add_samples(file: _File, journal: Journal, count: int, interval: float) -> None:
    def reader(name: str) -> Reader:
        return lambda wanted, key: journal.read_samples(name, wanted, key)

    def times(wanted: range, key: tuple[Any, ...]) -> Values:
        return (interval * np.arange(wanted.start, wanted.stop, wanted.step))[(slice(None), *key)]

    probes, lines = len(file["probes/at"]), _line_count(file)
    _declare(file, "probes/field", (count, probes), complex, reader("probes/field"))
    _declare(file, "lines/flux", (count, lines), float, reader("lines/flux"))
    for group in ("probes", "lines") if lines else ("probes",):
        _declare(file, f"{group}/time", (count,), float, times)


def open_unfinished(
    folder: Path, case: dict[str, Any], stages: Mapping[str, Stage], files: ExitStack
) -> UnfinishedEvolution | None:
    """The evolution of the folder's present case, or None if that has stored nothing yet."""
    file = _File(f"unfinished-{uuid.uuid4()}", "w", driver="core", backing_store=False)
    file.readers = {}
    files.callback(file.close)
    if outlines := sorted(folder.glob("checkpoints/outline-*.h5")):
        found = any(_copy_outline(path, file, stages) for path in outlines)
    else:
        found = "model" in stages and _infer_outline(folder, case, stages["model"], file)
    if not found:
        return None
    attrs = attributes(file)
    evolution = UnfinishedEvolution(file, Journal(folder, attrs["run"], attrs.get("inputs")))
    return None if evolution.is_empty else evolution


def _copy_outline(path: Path, file: _File, stages: Mapping[str, Stage]) -> bool:
    """Copies the grid, schedule and settings that a run stores as it starts, if they are current.

    They are not if another case has been started in the folder since.
    """
    try:
        with h5py.File(path, "r") as outline:
            attrs = attributes(outline)
            check_version(path, attrs)
            if attrs["case"].encode() != (path.parent.parent / "resolved.toml").read_bytes():
                return False
            # An imported model or a rod file may have changed under the same name. The settings
            # have hashes of their contents.
            for stage, key in (("model", "import"), ("device", "rod_file")):
                hashes = json.loads(attrs["settings"]).get(stage, {}).get(key)
                present = stages[stage].settings[stage] if stage in stages else {}
                if hashes and present.get(key) != hashes:
                    return False
            for name in outline:
                outline.copy(name, file)
    except FileNotFoundError:
        return False
    except HDF5_ERRORS as error:
        raise unreadable(path, error) from error
    file.attrs.update({k: v for k, v in attrs.items() if k not in ("case", "contents_checksum")})
    return True


def _infer_outline(folder: Path, case: dict[str, Any], model: Stage, file: _File) -> bool:
    """Fills in the outline for a program that stored none, from the case and the model.

    That takes a lattice evolution that stores its whole domain in the model's own cells. The
    program wrote summary.json and resolved.toml just before it began to evolve, so the run's files
    are those of the only run that has written any since. Either file may have been edited later.
    """
    table = case["evolve"]
    if table.get("solver") == "maxwell" or "region" in table or "edge" in case.get("wall", {}):
        return False
    try:
        started = min((folder / n).stat().st_mtime_ns for n in ("summary.json", "resolved.toml"))
        kinds = ("samples", "snapshot")  # a finished run leaves none of these
        paths = [path for kind in kinds for path in folder.glob(f"checkpoints/{kind}-*.h5")]
        runs = {path.name.split("-")[1] for path in paths if path.stat().st_mtime_ns >= started}
        if len(runs) != 1:
            return False
        (run,) = runs
        rows, columns = (np.arange(-table[k], table[k] + 1) for k in ("half_width", "half_length"))
        samples = 0
        if snapshot := min(folder.glob(f"checkpoints/snapshot-{run}-*.h5"), default=None):
            with h5py.File(snapshot, "r") as first:
                if first["amplitude"].shape != (1, len(rows), len(columns), len(model["centres"])):
                    return False
                samples = int(first["field"].attrs["samples"]) if "field" in first else 0
        places = np.array([probe["at"] for probe in table.get("probe", [])], float).reshape(-1, 2)
        arrays = {name: (model[name][:], model[name].units) for name in ("lattice", "centres")}
        arrays |= {"rows": (rows, "cells"), "columns": (columns, "cells")}
        arrays["probes/at"] = (places, "a")
        interval = table["probe_interval"]
    except HDF5_ERRORS:
        return False
    for name, (values, units) in arrays.items():
        file.create_dataset(name, data=values).attrs["units"] = units
    file["schedule/probe_interval"] = [interval]
    rounding = 1e-9  # so that a sample at the final time counts
    count = int(table["until"] / interval + rounding) + 1
    file["schedule"].attrs.update(samples=count, field_samples=samples)
    settings = model.settings | {name: case[name] for name in ("wall", "evolve") if name in case}
    file.attrs.update({name: model.attrs[name] for name in ("format_version", "program")})
    file.attrs.update(run=run, settings=json.dumps(settings))
    return True
