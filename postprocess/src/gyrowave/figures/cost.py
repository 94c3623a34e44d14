"""The accuracy of several models against the work of one time step."""

from collections import defaultdict

from matplotlib.figure import Figure

from gyrowave.figures import style
from gyrowave.figures.registry import Labelled, comparison


@comparison("model/band_error", "model/wannier/spreads")
def compare_cost(results: Labelled) -> Figure:
    """The models' band errors against the terms that a time step must sum."""
    models = [result.summary["model"] for _, result in results]
    bands = min(model["matched_bands"] for model in models)
    series: dict[str, list[tuple[int, float, float]]] = defaultdict(list)
    for (_, result), model in zip(results, models, strict=True):
        settings = result.settings["model"]
        name = f"{settings['method']}, {model['orbitals']} orbitals"
        error = 100 * max(model["band_error"][:bands])
        series[name].append((sum(model["terms"]), error, model["reach"]))

    fig, (ax,) = style.panels(1, (5.6, 4.2))
    for name, points in series.items():
        terms, errors, _ = zip(*sorted(points), strict=True)
        ax.loglog(terms, errors, "o-", label=name)
        for cost, error, reach in points:
            ax.annotate(f"{reach:g}", (cost, error), xytext=(4, 4), textcoords="offset points")
    ax.set_xlabel("terms in a cell's equations (each point is marked with its reach)")
    ax.set_ylabel(f"largest error of bands 1 to {bands} (%)")
    ax.legend()
    return fig
