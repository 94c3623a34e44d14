"""A run's folder: its summary, its settings and the file of each stage."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import h5py

from gyrowave.array import Array, attributes

FORMAT_VERSION = 1
STAGES = ("bands", "sweep", "model", "wall", "strip", "evolve")


class ResultError(Exception):
    """A folder that is not a readable result, or that lacks what was asked of it."""


def _check_version(path: Path, content: object) -> None:
    version = content.get("format_version") if isinstance(content, dict) else None
    if version is None:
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
        _check_version(path, self.attrs)
        self.settings: dict[str, Any] = json.loads(self.attrs["settings"])
        self._file = file
        names: list[str] = []
        file.visit(names.append)
        self._names = dict.fromkeys(n for n in names if file.get(n, getclass=True) is h5py.Dataset)

    def __getitem__(self, name: str) -> Array:
        if not self._file:
            raise ValueError(f"cannot read {name}: its result has been closed")
        if name.lstrip("/") not in self._names:
            raise KeyError(f"{self.path} has no {name!r}; it has {self._listing()}")
        return Array(self._file[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<Stage {self.path}: {self._listing()}>"

    def _listing(self) -> str:
        """The names, with those that repeat for each snapshot given once."""
        return ", ".join(dict.fromkeys(re.sub(r"/\d+/", "/N/", name) for name in self._names))


class Result:
    """The stages that summary.json lists. Files left by an earlier case are ignored."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.summary = _read_summary(path)
        with ExitStack() as files:
            self.stages = {
                name: _open_stage(path / f"{name}.h5", files)
                for name in STAGES
                if name in self.summary
            }
            self._files = files.pop_all()
        self.unfinished = [name for name in _stages_asked_for(path) if name not in self.stages]
        # A later stage holds only the part of an earlier one's table that it depends on.
        self.settings: dict[str, Any] = {}
        for stage in self.stages.values():
            self.settings = stage.settings | self.settings

    @property
    def bands(self) -> Stage:
        return self._stage("bands")

    @property
    def sweep(self) -> Stage:
        return self._stage("sweep")

    @property
    def wall(self) -> Stage:
        return self._stage("wall")

    @property
    def model(self) -> Stage:
        return self._stage("model")

    @property
    def strip(self) -> Stage:
        return self._stage("strip")

    @property
    def evolve(self) -> Stage:
        return self._stage("evolve")

    @property
    def energies(self) -> bool:
        """Whether energies take the place of frequencies, as they may for an imported model."""
        if "model" in self.summary:
            return bool(self.summary["model"].get("eigenvalues") == "energy")
        return bool(self.settings.get("model", {}).get("eigenvalues") == "energy")

    def has(self, path: str) -> bool:
        """Whether a dataset, such as "evolve/probes/field", exists and is not empty."""
        stage, _, name = path.partition("/")
        return name in self.stages.get(stage, ()) and all(self.stages[stage][name].shape)

    def why_unfinished(self, stage: str) -> str:
        """The message for a stage in `unfinished`."""
        return (
            f"the {stage} stage in {self.path} has not finished: it is still running, was stopped "
            "or failed; the same `gyrowave run` command goes on with it"
        )

    def close(self) -> None:
        self._files.close()

    def __enter__(self) -> "Result":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Result {self.path}: {', '.join(self.stages)}>"

    def _stage(self, name: str) -> Stage:
        if name in self.unfinished:
            raise ResultError(self.why_unfinished(name))
        if name not in self.stages:
            missing = "wall.metal and a stable model" if name == "wall" else f"[{name}]"
            raise ResultError(f"{self.path} has no {name} stage; add {missing} to the case")
        return self.stages[name]


def _read_summary(folder: Path) -> dict[str, Any]:
    if not folder.is_dir():
        raise ResultError(f"{folder} is not a folder; name the DIR of `gyrowave run CASE -o DIR`")
    path = folder / "summary.json"
    try:
        summary: dict[str, Any] = json.loads(path.read_bytes())
    except FileNotFoundError:
        raise ResultError(f"{folder} has no summary.json; no stage has finished there") from None
    except (OSError, ValueError) as error:
        raise ResultError(f"cannot read {path}: {error}") from error
    _check_version(path, summary)
    return summary


def _stages_asked_for(folder: Path) -> list[str]:
    try:
        lines = (folder / "resolved.toml").read_bytes().splitlines()
    except OSError:
        return []
    asked = {name: f"[{name}]".encode() in lines for name in STAGES}
    # [wall] is a stage only where a strip or an evolution of the model needs a calibration.
    on_lattice = asked["evolve"] or (asked["strip"] and b'solver = "maxwell"' not in lines)
    asked["wall"] = on_lattice and any(line.startswith(b"metal = ") for line in lines)
    return [name for name in STAGES if asked[name]]


def _open_stage(path: Path, files: ExitStack) -> Stage:
    try:
        return Stage(path, files.enter_context(h5py.File(path, "r")))
    except FileNotFoundError:
        raise ResultError(f"{path} is missing; run the case again") from None
    except (OSError, KeyError, ValueError) as error:
        raise ResultError(f"cannot read {path}: {error}; run the case again") from error


def load(folder: str | os.PathLike[str]) -> Result:
    """Opens the folder of a run, without reading any array. Raises ResultError."""
    return Result(Path(folder))
