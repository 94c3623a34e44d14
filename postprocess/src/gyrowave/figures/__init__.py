"""The figures. To add one, decorate a function with `@figure` and import its module here.

The first line of the function's docstring describes it in `--list`. That is its caption in the
report too, unless report/captions.py has one that gives the run's own numbers.
"""

from gyrowave.figures import (  # noqa: F401 (importing a module registers its figures)
    bands,
    berry,
    compare,
    cost,
    couplings,
    crystal,
    full_wave,
    geometry,
    maps,
    metal,
    modes,
    movie,
    overlay,
    probes,
    resonances,
    response,
    snapshots,
    strip,
    surface,
    sweep,
    transport,
    wannier,
)
from gyrowave.figures.registry import FORMATS, REGISTRY, available, draw, find, save

__all__ = ["FORMATS", "REGISTRY", "available", "draw", "find", "movie", "save"]
