"""The report in Chromium, at a desktop's and a phone's width."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

import gyrowave
from gyrowave import Result, figures, report

SCREENS = {"desktop": (1366, 768), "phone": (360, 740)}  # in CSS pixels
MEASURE = """() => {
  const box = selector => document.querySelector(selector).getBoundingClientRect().toJSON();
  return {
    width: document.documentElement.scrollWidth,
    answer: box(".answer"),
    picture: box("#summary img"),
    loaded: [...document.images].map(image => image.complete && image.naturalWidth > 0),
  };
}"""


def _missing(what: str) -> None:
    if os.environ.get("CI"):
        pytest.fail(f"{what} is not installed, and CI skips nothing", pytrace=False)
    pytest.skip(f"{what} is not installed")


@pytest.fixture(scope="module")
def tab() -> Iterator[Any]:
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        _missing("chromium")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        _missing("playwright")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser.new_context(offline=True).new_page()
        browser.close()


@pytest.fixture(scope="module")
def page(square: Result, stored: Path, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A report with wide tables, a second model, a title without spaces, and three pictures."""
    path = tmp_path_factory.mktemp("browser") / "report.html"
    pictures = {name: report.picture(figures.draw(name, square)) for name in ("bands", "field")}
    with gyrowave.load(stored / "stable") as stable:
        stable.settings["crystal"] = square.settings["crystal"]
        report.write(square, pictures, path, "a_long_folder_name_" * 3, beside=stable)
    return path


@pytest.mark.parametrize("screen", SCREENS)
def test_the_first_screen_has_the_answer_and_the_picture(tab: Any, page: Path, screen: str) -> None:
    width, height = SCREENS[screen]
    tab.set_viewport_size({"width": width, "height": height})
    tab.goto(page.as_uri())
    found = tab.evaluate(MEASURE)
    assert found["width"] <= width
    assert found["loaded"] == [True] * 3
    assert tab.get_attribute("#summary img", "alt").startswith("|E|² at t = ")
    assert found["answer"]["bottom"] < height
    picture = found["picture"]
    assert picture["width"] > width / 3  # no thumbnail
    assert (picture["top"] + picture["bottom"]) / 2 < height
