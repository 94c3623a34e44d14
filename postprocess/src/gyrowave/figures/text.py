"""Text from the user in a figure. It is never parsed as TeX, and gets fonts with its characters."""

import textwrap
import unicodedata
from collections.abc import Sequence
from functools import cache

from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

FAMILY = "DejaVu Sans"  # it comes with Matplotlib
LETTERS_PER_INCH = 11


def plain(artist: Text, words: str, width: int = 60) -> None:
    """Sets the text, wrapped at `width`. A character that no font has is shown as its escape."""
    families = {letter: _family_with(letter) for letter in words if letter != "\n"}
    shown = "".join(c if families.get(c, FAMILY) else ascii(c)[1:-1] for c in words)
    lines = (textwrap.fill(line, width, drop_whitespace=False) for line in shown.split("\n"))
    artist.set(
        text="\n".join(lines),
        parse_math=False,
        fontfamily=list(dict.fromkeys([FAMILY, *filter(None, families.values())])),
    )


def headline(figure: Figure, words: str) -> None:
    """A title above the whole figure."""
    plain(figure.suptitle(""), words, int(LETTERS_PER_INCH * figure.get_figwidth()))


def legend(ax: Axes, names: list[str], others: Sequence[Artist] = ()) -> None:
    """Names the panel's curves and then the `others`, below it.

    Matplotlib would leave out the names that start with _.
    """
    columns = 3 if max(map(len, names)) <= 14 else 1
    box = ax.legend(
        [*ax.lines, *others],
        ["name"] * len(names),
        loc="upper center",
        bbox_to_anchor=(0.5, -0.18),
        ncols=columns,
    )
    for artist, name in zip(box.get_texts(), names, strict=True):
        plain(artist, name)
    # The figure grows with the legend, so that the panel keeps its size.
    lines = sum(artist.get_text().count("\n") + 1 for artist in box.get_texts())
    assert isinstance(ax.figure, Figure)
    ax.figure.set_figheight(ax.figure.get_figheight() + 0.18 * ((lines - 1) // columns))


@cache
def _family_with(letter: str) -> str | None:
    if unicodedata.category(letter) in ("Cc", "Cs"):  # control characters and undecodable bytes
        return None
    return next((name for name in _families() if _has(name, letter)), None)


def _families() -> list[str]:
    """The installed upright fonts, best first."""
    names = {
        font.name
        for font in font_manager.fontManager.ttflist
        # The Last Resort font has a box for every letter.
        if font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name
    }
    return sorted(names, key=lambda name: (name != FAMILY, "Sans" not in name, name))


def _has(family: str, letter: str) -> bool:
    try:
        path = font_manager.findfont(
            font_manager.FontProperties(family=[family]), fallback_to_default=False
        )
        return FT2Font(path).get_char_index(ord(letter)) != 0
    except (OSError, RuntimeError, ValueError):  # Matplotlib's list may be out of date
        return False
