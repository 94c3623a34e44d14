"""One HTML file with a result's findings, figures and settings. It needs no network or script."""

from gyrowave.report.accuracy import check_beside
from gyrowave.report.captions import caption
from gyrowave.report.fragment import summary_html
from gyrowave.report.opening import answer, best_figure
from gyrowave.report.page import write
from gyrowave.report.pictures import Picture, picture

__all__ = [
    "Picture",
    "answer",
    "best_figure",
    "caption",
    "check_beside",
    "picture",
    "summary_html",
    "write",
]
