"""A run's folder: its summary, its settings and the file of each stage."""

import json
import os
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gyrowave.errors import ResultError, unreadable
from gyrowave.stage import FORMAT_VERSION, Stage, check_version, open_stage
from gyrowave.unfinished import UnfinishedEvolution, open_unfinished

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

if TYPE_CHECKING:
    import xarray
    from matplotlib.figure import Figure

STAGES = ("bands", "sweep", "model", "wall", "strip", "evolve", "device", "steady", "modes")


class Result:
    """The results in a run's folder.

    It holds the stages that summary.json lists, and ignores files left by an earlier case. An
    evolution that is running or was stopped is in `stages` as soon as it has stored anything, and
    stays in `unfinished` until it ends.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.case = _read_case(path)
        asked = _stages_of(self.case)
        # Maxwell's equations in time may be the first stage, and then there is no summary yet.
        is_first = asked[:1] == ["evolve"] and not (path / "summary.json").exists()
        self.summary: dict[str, Any] = (
            {"format_version": FORMAT_VERSION} if is_first else _read_summary(path)
        )
        with ExitStack() as files:
            self.stages = {
                name: open_stage(path / f"{name}.h5", files)
                for name in STAGES
                if name in self.summary
            }
            self.unfinished = [name for name in asked if name not in self.stages]
            if "evolve" in self.unfinished and (
                evolution := open_unfinished(path, self.case, self.stages, files)
            ):
                self.stages["evolve"] = evolution
                self.summary["evolve"] = evolution.summary
                self.summary.setdefault("seconds", {})
            if not self.stages:
                raise _no_summary(path)
            self._files = files.pop_all()
        # A later stage stores only those settings of an earlier one that it depends on, so the
        # earlier stage's complete table takes precedence.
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
    def device(self) -> Stage:
        return self._stage("device")

    @property
    def steady(self) -> Stage:
        return self._stage("steady")

    @property
    def modes(self) -> Stage:
        return self._stage("modes")

    @property
    def energies(self) -> bool:
        """Whether energies take the place of frequencies, as they may for an imported model."""
        if "model" in self.summary:
            return bool(self.summary["model"].get("eigenvalues") == "energy")
        return bool(self.settings.get("model", {}).get("eigenvalues") == "energy")

    @property
    def evolves_by_maxwell(self) -> bool:
        """Whether the evolution solves Maxwell's equations, and not a lattice model."""
        return bool(self.settings.get("evolve", {}).get("solver") == "maxwell")

    @property
    def evolves_in_device(self) -> bool:
        """Whether the evolution takes its domain from [device]."""
        return self.evolves_by_maxwell and "device" in self.stages

    @property
    def field_symbol(self) -> str:
        """The field along the rods: "E", or "H" for TE waves."""
        return "H" if self.settings.get("crystal", {}).get("polarisation") == "te" else "E"

    def has(self, path: str) -> bool:
        """Whether a dataset, such as "evolve/probes/field", exists and is not empty."""
        stage, _, name = path.partition("/")
        return name in self.stages.get(stage, ()) and all(self.stages[stage][name].shape)

    def why_unfinished(self, stage: str) -> str:
        """The message for a stage in `unfinished`."""
        so_far = ""
        if isinstance(part := self.stages.get(stage), UnfinishedEvolution):
            so_far = f"; its results reach t = {part.time:g} of {part.until:g}"
        return (
            f"the {stage} stage in {self.path} has not finished: it is still running, was stopped "
            f"or failed{so_far}; the same `gyrowave run` command goes on with it"
        )

    # Matplotlib and xarray are slow to import, so these methods import them when they are called.

    def figures(self) -> list[str]:
        """The names of the figures that this result has data for."""
        from gyrowave import figures

        return figures.available(self)

    def figure(self, name: str, title: str | None = None) -> "Figure":
        """One of those figures."""
        from gyrowave import figures

        return figures.draw(name, self, title=title)

    def to_xarray(self, stage: str, group: str | None = None) -> "xarray.Dataset":
        """The arrays of a stage, or of one of its groups; see Stage.to_xarray."""
        return self._stage(stage).to_xarray(group)

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        from gyrowave import report

        return report.summary_html(self)

    def close(self) -> None:
        self._files.close()

    def __enter__(self) -> "Result":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        names = (name + " (unfinished)" * (name in self.unfinished) for name in self.stages)
        return f"<Result {self.path}: {', '.join(names)}>"

    def _stage(self, name: str) -> Stage:
        if name in self.unfinished and name not in self.stages:
            raise ResultError(self.why_unfinished(name))
        if name not in self.stages:
            missing = "wall.metal and a stable model" if name == "wall" else f"[{name}]"
            raise ResultError(f"{self.path} has no {name} stage; add {missing} to the case")
        return self.stages[name]


def _no_summary(folder: Path) -> ResultError:
    return ResultError(f"{folder} has no summary.json; no stage has finished there")


def _read_summary(folder: Path) -> dict[str, Any]:
    path = folder / "summary.json"
    try:
        if not folder.is_dir():
            raise ResultError(
                f"{folder} is not a folder; name the DIR of `gyrowave run CASE -o DIR`"
            )
        summary: dict[str, Any] = json.loads(path.read_bytes())
    except FileNotFoundError:
        raise _no_summary(folder) from None
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from error
    check_version(path, summary)
    if not any(name in summary for name in STAGES):
        raise unreadable(path, "it lists no stage")
    return summary


def _read_case(folder: Path) -> dict[str, Any]:
    """Reads resolved.toml, or returns {}: the finished stages hold their own settings anyway."""
    try:
        return tomllib.loads((folder / "resolved.toml").read_bytes().decode(errors="replace"))
    except (OSError, ValueError):
        return {}


def _stages_of(case: dict[str, Any]) -> list[str]:
    """The stages that a case asks for, in the order in which they run."""
    asked = {name: name in case for name in STAGES}
    # [wall] is a stage only where a strip or an evolution of the model needs a calibration.
    on_lattice = any(
        asked[name] and case[name].get("solver") != "maxwell" for name in ("strip", "evolve")
    )
    asked["wall"] = on_lattice and "metal" in case.get("wall", {})
    # Without a final time, [evolve] only describes the domain of [modes].
    asked["evolve"] = "until" in case.get("evolve", {})
    return [name for name in STAGES if asked[name]]


def _summary_version(folder: Path) -> tuple[int, int] | None:
    """A value that changes whenever a run replaces summary.json."""
    try:
        status = (folder / "summary.json").stat()
    except OSError:
        return None
    return status.st_ino, status.st_mtime_ns


def _open(folder: Path) -> Result:
    """Opens the folder, and does so again if a job has finished a stage there meanwhile.

    The job then removes the files in which the unfinished stage was being looked for.
    """
    while True:
        before = _summary_version(folder)
        try:
            result = Result(folder)
        except ResultError:
            if _summary_version(folder) == before:
                raise
        else:
            if _summary_version(folder) == before:
                return result
            result.close()


def load(folder: str | os.PathLike[str], *, verify: bool = False) -> Result:
    """Opens the folder of a run. Raises ResultError.

    No array is read, unless `verify` asks to compare each one with its checksum.
    """
    with ExitStack() as on_failure:
        result = on_failure.enter_context(_open(Path(folder)))
        if verify:
            for stage in result.stages.values():
                stage.verify()
        on_failure.pop_all()
    return result
