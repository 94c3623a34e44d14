"""Compares the summary.json of input/paper.toml with the figures of docs/validation.md."""

import json
import sys
from pathlib import Path


def require(what: str, found: list[float], expected: list[float], tolerance: float) -> None:
    errors = [abs(a - b) for a, b in zip(found, expected, strict=True)]
    if not all(error <= tolerance for error in errors):
        sys.exit(f"{what}: found {found}, and expected {expected} within {tolerance}")
    print(f"{what}: {', '.join(f'{value:.9g}' for value in found)}")


summary = json.loads(Path(sys.argv[1]).read_text())
require("Chern numbers", summary["bands"]["chern"], [0, 1, -2, 3], 0)
require("spreads", summary["wannier"]["spreads"], [0.0445, 0.3291, 0.0330, 0.0330], 1e-4)
require("band errors", summary["model"]["band_error"], [0.3660, 0.1147, 0.0288, 0.0763], 2e-4)
if not all(gap["agrees"] for gap in summary["strip"]["census"]):
    sys.exit("the strip's chiral modes differ from the Chern numbers")
centres = [snapshot["centre"][0] for snapshot in summary["evolve"]["snapshots"]]
require("the envelope's centre", centres, [-17.2, -2.4, 7.9, 23.7], 0.06)
