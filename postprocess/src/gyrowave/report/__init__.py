"""One HTML file with a result's findings, figures and settings. It needs no network or script."""

from gyrowave.report.page import write
from gyrowave.report.pictures import Picture, picture

__all__ = ["Picture", "picture", "write"]
