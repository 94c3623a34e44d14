"""Which medium a stage describes: the crystal itself, or one of the paper's simpler media."""

from typing import Any

from gyrowave.result import Result

NAMES = {
    "magnetized": "the crystal",
    "reference": "the reference medium",
    "unmagnetized": "the unmagnetized crystal",
}


def of_bands(result: Result) -> str:
    """The name of what [bands] and [sweep] have solved."""
    if "import" in result.settings.get("model", {}):
        return "the imported model"
    return NAMES[result.settings["bands"]["medium"]]


def of_model(result: Result) -> str:
    """The name of what the model describes, and is compared with."""
    settings = result.settings["model"]
    is_reference = settings["method"] == "perturbative" and not settings["magnetic"]
    return NAMES["reference" if is_reference else "magnetized"]


def bulk_zone(result: Result, full_wave: bool) -> dict[str, Any]:
    """The summary with the gaps that hold for Maxwell's equations, or for the model; or {}."""
    if not full_wave:
        return dict(result.summary.get("model", {}))
    is_of_crystal = "bands" in result.stages and of_bands(result) == NAMES["magnetized"]
    return dict(result.summary["bands"]) if is_of_crystal else {}
