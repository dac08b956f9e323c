import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright
from reference import BOARDS

import shufflesearch as ss

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)


@pytest.mark.parametrize(
    ("suffix", "start"), [("svg", b"<?xml"), ("PNG", b"\x89PNG"), ("pdf", b"%PDF")]
)
def test_a_board_is_written_in_the_format_of_its_name(cli, suffix, start):
    cli("plot", BOARDS / "paper-d4-n8.csv", f"--output board.{suffix}")
    assert Path(f"board.{suffix}").read_bytes().startswith(start)


def test_tikz_has_the_overlaps_of_the_papers_figure(cli):
    cli("plot", BOARDS / "paper-d4-n8.csv", "--output board.tex")
    picture = Path("board.tex").read_text()
    assert (picture.count(r"\fill"), picture.count("{2};")) == (22, 8)
    assert "at (7.5,7.5) {3};" in picture
    assert [label for label in ("{$8$}", "{$n$}", r"{$\sigma_i(n)$}") if label not in picture] == []


@pytest.mark.skipif(BROWSER is None, reason="no Chromium or Chrome on the PATH")
def test_the_page_steps_plays_and_slides_in_a_browser(tmp_path):
    replay = ss.replay("f_max", BOARDS / "paper-d3-n7.csv")
    replay.save(path := tmp_path / "proof.html")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER).new_page()
        errors, requests = [], []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.clock.install()
        page.goto(path.as_uri())
        expect(page.locator("#value")).to_have_text("27")
        for step in replay.steps:
            page.keyboard.press("ArrowRight")
            expect(page.locator("#value")).to_have_text(str(step.value))
            expect(page.locator("#relaxed")).to_be_visible(visible=step.relaxed)
        fields = {field for row in replay.shuffle.permutations for field in enumerate(row)}
        expect(page.locator("#board .block")).to_have_count(len(fields))
        page.locator("#slider").fill("2")
        page.keyboard.press("ArrowLeft")
        expect(page.locator("#position")).to_contain_text("Step 1 of")
        expect(page.locator("#board .block")).to_have_count(14)
        page.click("#next")
        expect(page.locator("#board .arrow")).to_have_count(1)
        page.click("#play")
        page.clock.run_for(60_000)
        expect(page.locator("#value")).to_have_text("32")
        expect(page.locator("#play")).to_have_text("Play")
    assert (errors, requests) == ([], [path.as_uri()])


@pytest.mark.parametrize(
    "find",
    [
        lambda: ss.solve("f_min", 4, 27).shuffle,
        lambda: ss.optima("f_min", 3, 4).shuffles[-1],
        lambda: ss.limit("prod(x)", 3, minimize=True, resolution=4).shuffle,
    ],
)
def test_a_found_shuffle_is_drawn_as_its_permutations_are_printed(find, tmp_path):
    shuffle, found, printed = find(), tmp_path / "found.tex", tmp_path / "printed.tex"
    ss.plot(shuffle, found)
    ss.plot(shuffle.permutations, printed)
    assert found.read_text() == printed.read_text()
