"""A result's answer and cards, as HTML to embed in another page, such as a notebook."""

from gyrowave.report.headline import cards, notices
from gyrowave.report.markup import Html, tag
from gyrowave.report.opening import answer
from gyrowave.result import Result

# Every rule is scoped by the class. The colours are translucent, to suit a dark theme too.
STYLE = """
.gyrowave-summary { max-width: 60em; line-height: 1.4; overflow-wrap: break-word; }
.gyrowave-summary .answer { margin: 0 0 0.6em; font-size: 1.1em; }
.gyrowave-summary h3 { margin: 0; font-size: 1em; }
.gyrowave-summary :is(.alert, .clear) {
  margin: 0 0 0.5em; padding: 0.4em 0.8em; border-left: 4px solid #e69f00; background: #e69f0022;
}
.gyrowave-summary .clear { border-color: #009e73; background: #009e7318; }
.gyrowave-summary dl {
  display: grid; grid-template-columns: repeat(auto-fill, minmax(15em, 1fr)); gap: 0.5em; margin: 0;
}
.gyrowave-summary dl div { padding: 0.5em 0.7em; border-radius: 6px; background: #8882; }
.gyrowave-summary dl div :is(dt, dd) { float: none; width: auto; margin: 0; padding: 0; }
.gyrowave-summary dl div :is(dt, .remark) { font-size: 0.87em; font-weight: normal; opacity: 0.8; }
.gyrowave-summary dd:not(.remark) { font-size: 1.2em; font-weight: 600; }
"""


def summary_html(result: Result) -> str:
    """The answer, warnings and cards, with their own style. It has no picture and no script."""
    parts = (tag("p", answer(result), class_="answer"), *notices(result), cards(result))
    return "".join([tag("div", tag("style", Html(STYLE)), *parts, class_="gyrowave-summary")])
