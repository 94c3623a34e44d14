"""The report's first screen, and its captions: they say what this run found."""

import dataclasses
from pathlib import Path

import pytest
from page import Page
from test_report import page_of

import gyrowave
from gyrowave import Result, ResultError, figures, report
from gyrowave.cli import main
from gyrowave.report import captions


def test_the_answer_comes_first_and_has_the_runs_numbers(stored: Path, tmp_path: Path) -> None:
    with gyrowave.load(stored / "imported-stopped") as result:
        gap, answer = result.summary["model"]["gaps"][0], report.answer(result)
        texts = page_of(result, tmp_path).texts
    assert f"to {gap['high']:.4f}, with the Chern number −1" in answer
    assert texts[texts.index("Settings") + 1] == answer


def test_every_figure_has_a_caption_of_its_own(
    square: Result, opened: Result, stored: Path
) -> None:
    single = {name for name, entry in figures.REGISTRY.items() if not entry.compares}
    assert set(captions._CAPTIONS) == single
    with gyrowave.load(stored / "stable") as old, gyrowave.load(stored / "full_wave") as full_wave:
        for result in (square, opened, old, full_wave):
            for name in figures.available(result):
                words = report.caption(name, result)
                assert any(letter.isdigit() for letter in words), words
                assert "at most" not in words
                assert "if there" not in words
    assert "at (−5.25, 7.5), up to t = 20." in report.caption("probes", square)
    with pytest.raises(ResultError, match="cannot draw geometry"):
        report.caption("geometry", square)


def test_a_users_figure_has_its_docstring(square: Result, monkeypatch: pytest.MonkeyPatch) -> None:
    def mine(result: Result) -> None:
        """My own picture."""

    entry = dataclasses.replace(figures.REGISTRY["bands"], function=mine)
    for name in ("mine", "bands"):
        monkeypatch.setitem(figures.REGISTRY, name, entry)
        assert report.caption(name, square) == "My own picture."


def test_the_papers_model_is_not_said_to_conserve_energy(square: Result) -> None:
    assert "so it does not conserve energy" in report.caption("energy", square)


def test_a_large_band_error_has_no_all_clear(stored: Path, tmp_path: Path) -> None:
    with gyrowave.load(stored / "perturbative") as result:
        for stage in result.stages:
            result.summary[stage]["warnings"] = []
        page = page_of(result, tmp_path)
        assert "clear" not in page.values("class")
        assert "This is the paper's own model" in page.text
        assert 'set model.method = "stable"' in page.text
        result.summary["model"]["band_error"] = [0.002]
        assert "clear" in page_of(result, tmp_path).values("class")


def test_a_second_model_is_set_beside_the_first(
    square: Result, stored: Path, tmp_path: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    with gyrowave.load(stored / "stable") as stable:
        stable.settings["crystal"] = square.settings["crystal"] | {"background": 2.0}
        with pytest.raises(ResultError, match="different crystals"):
            report.check_beside(square, stable)
        stable.settings["crystal"] = square.settings["crystal"]
        report.write(square, {}, tmp_path / "report.html", beside=stable)
        models = [result.summary["model"] for result in (square, stable)]
    page = Page(tmp_path / "report.html")
    row = page.texts.index("band error") + 1
    errors = [100 * max(model["band_error"][: model["matched_bands"]]) for model in models]
    assert page.texts[row : row + 2] == [f"{error:.3g}%" for error in errors]
    assert len(page.values("src")) == 1

    output = tmp_path / "figures"
    assert main([str(square.path), f"--beside={stored / 'imported'}", f"--output={output}"]) == 2
    assert "has no model of a crystal" in capsys.readouterr().err
    assert not output.exists()


@pytest.mark.parametrize("count", [0, 1])
def test_an_unfinished_evolution_is_told_so_far(square: Result, tmp_path: Path, count: int) -> None:
    with gyrowave.load(square.path) as result:
        snapshots = result.summary["evolve"]["snapshots"][:count]
        result.summary = {"evolve": {"snapshots": snapshots, "time": 7.5}}
        result.stages = {"evolve": result.evolve}
        result._stage = result.stages.__getitem__  # its arrays can be read, though it is unfinished
        result.unfinished = ["evolve"]
        assert "so far" in report.answer(result)
        assert "so far" in report.caption("field", result)
        assert "evolve  has not finished" in page_of(result, tmp_path).text


def test_the_errors_of_an_evolution_have_cards(square: Result, tmp_path: Path) -> None:
    with gyrowave.load(square.path) as result:
        result.summary["evolve"] |= {"outside_share": 5e-4, "phase_error": 2e-5}
        result.summary["evolve"]["precision_error"] = 3e-6
        page = page_of(result, tmp_path)
    subjects = ("Energy left out", "Phase error", "Rounding error")
    assert [page.after(subject) for subject in subjects] == ["5.0e−04", "2.0e−05", "3.0e−06"]


def test_the_fragment_is_small_and_scoped(square: Result, tmp_path: Path) -> None:
    path = tmp_path / "fragment.html"
    path.write_text(report.summary_html(square), "utf-8")
    page = Page(path)
    assert page.texts[1] == report.answer(square)
    assert "Chern numbers" in page.texts
    assert not {"img", "script", "html"} & {name for name, _ in page.elements}
    rules = [rule.strip() for rule in page.texts[0].split("}")[:-1]]
    assert all(rule.startswith(".gyrowave-summary") for rule in rules)


def test_a_model_without_the_magnetic_term_is_of_the_reference_medium(square: Result) -> None:
    with gyrowave.load(square.path) as result:
        result.settings["model"]["magnetic"] = False
        assert "those of the reference medium" in report.caption("model_bands", result)
        assert "off the reference medium" in report.summary_html(result)


def test_a_value_on_a_transition_is_no_phase(stored: Path) -> None:
    with gyrowave.load(stored / "imported") as result:
        points = result.summary["sweep"]["points"]
        points[2] |= {"chern": points[1]["chern"], "groups": points[1]["groups"]}
        points[1] |= {"chern": [None, None], "groups": [{"bands": [1, 2], "chern": 0}]}
        assert "change 1 time, first seen at 3; at 1 value, not" in report.answer(result)


def test_the_gap_that_is_named_is_the_one_in_the_window(square: Result) -> None:
    with gyrowave.load(square.path) as result:
        gap = result.summary["bands"]["gaps"][2]
        result.settings["strip"]["window"] = [gap["low"], gap["high"]]
        assert f"to {gap['high']:.4f}, with the Chern number −1" in report.caption("bands", result)


def test_the_spread_that_converges_is_not_called_the_total(square: Result) -> None:
    assert square.model["wannier/history"][-1] < square.model["wannier/spreads"][:].sum() - 0.01
    assert "of the highest group of bands" in report.caption("convergence", square)


def test_a_stopped_evolutions_figure_and_card_say_how_far_it_has_come(stored: Path) -> None:
    with gyrowave.load(stored / "stable-stopped") as result:
        time = result.summary["evolve"]["time"]
        assert time > result.evolve["time"][-1]
        assert result.figure("probes").texts[0].get_text() == f"Unfinished: t = {time:g} of 60"
        assert f"to t = {time:g} so far" in report.summary_html(result)
