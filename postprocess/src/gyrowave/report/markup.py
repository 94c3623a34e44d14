"""Builds HTML safely: every string is escaped, unless it is markup that `tag` made."""

import html
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from gyrowave.decimate import spread

MOST_ROWS = 24
_VOID = ("img", "meta")
_UNPRINTABLE = re.compile("[\0-\b\v-\x1f\x7f-\x9f\ud800-\udfff]")


class Html(str):
    """Finished markup. Any operation on it gives a plain string, which would be escaped again."""


def _escaped(content: object) -> str:
    if isinstance(content, Html):
        return content
    return html.escape(_UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(content)))


def tag(element: str, /, *children: object, **attributes: object) -> Html:
    """An element. `class_` stands for class, and `http_equiv` for http-equiv."""
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(value)}"'
        for key, value in attributes.items()
    )
    rest = "" if element in _VOID else f"{''.join(map(_escaped, children))}</{element}>"
    return Html(f"<{element}{listed}>{rest}")


def facts(caption: str, rows: Iterable[tuple[str, object]]) -> Html:
    """A table of names and values."""
    body = (tag("tr", tag("th", name), tag("td", value)) for name, value in rows)
    return tag("table", tag("caption", caption), *body, class_="facts")


def table(
    caption: str,
    heads: Sequence[str],
    items: Sequence[Any],
    cells: Callable[[Any], Iterable[object]],
) -> Html:
    """A table with a row for each item, or for MOST_ROWS evenly spaced ones. Empty if no items."""
    if len(items) == 0:
        return Html()
    if len(items) > MOST_ROWS:
        caption += f" ({MOST_ROWS} of {len(items):,}, evenly spaced)"
    rows = (
        tag("tr", *(tag("td", cell) for cell in cells(items[i])))
        for i in spread(len(items), MOST_ROWS)
    )
    head = tag("thead", tag("tr", *(tag("th", name) for name in heads)))
    return tag("table", tag("caption", caption), head, tag("tbody", *rows))
