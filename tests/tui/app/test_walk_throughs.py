import asyncio

import pytest

from engine.library import Library
from tests.tui.app.operator import SMALL, seated_at
from tui.dialogue.tours import find_tour, tours

WIDE = (120, 36)


async def step_on(operator):
    bar = operator.main_screen.tour_bar
    number = bar.step.number
    await operator.pilot.press("space")
    await operator.until(lambda: not bar.has_class("open") or bar.step.number > number)
    await operator.settle()


def assert_in_view(operator, step):
    transcript, screen = operator.main_screen.transcript, operator.screen
    where = f"step {step.number}: {step.text}\n{screen}"
    assert f"{step.number} of {step.total}" in screen, where
    assert "".join(step.text.split()) in "".join(screen.split()), where
    assert operator.main_screen.gallery.region.height >= 8 * step.shows_picture, where
    assert operator.main_screen.gallery.display == step.shows_picture, where
    assert transcript.spotlight.marks or step.shows_picture, where
    for mark in transcript.spotlight.marks:
        assert mark.rows, where
        left, right = mark.columns or (0, operator.app.size.width)
        for row in mark.rows:
            shown = screen.split("\n")[transcript.region.y + row - transcript.scroll_offset.y]
            assert 0 <= row - transcript.scroll_offset.y < transcript.size.height, where
            assert transcript.lines[row][0][left:right].strip() in shown, where


async def watch(operator, name):
    """Returns what the screen showed at each step."""
    await operator.answer("9", name)
    bar, screens = operator.main_screen.tour_bar, []
    while bar.has_class("open"):
        assert_in_view(operator, bar.step)
        screens.append(operator.screen)
        assert bar.step.number == len(screens)
        await step_on(operator)
    assert "The keyboard is yours" in operator.transcript
    return screens


# What each must draw: the heights of a lit peak, from the report's tables, or a trace's name.
DRAWN = {
    "search": ["m/z 90: 0.0% / 2.7%", "m/z 198: 84.0% / 30.3%"],
    "filters": [
        *("m/z 144: 4.9% / 0.0%", "m/z 178: 0.0% / 100.0%", "m/z 159: 0.0% / 30.0%"),
        *("m/z 143: 63.6% / 0.0%", "m/z 59: 100.0% / 12.8%", "m/z 88: 2.4% / 40.0%"),
        *("m/z 265: 4.1% / 50.0%", "m/z 263: 29.7% / 100.0%"),
    ],
    "history": ["274 ---- MOL-WT STARTS", "584 ---- AND STOPS"],
    "run": ["m/z 284  m/z 178"],
}


@pytest.mark.parametrize(
    ("name", "size"),
    # Each must fit the smallest screen. A spectrum's and a run's stand for the wider layout.
    [*((tour.name, SMALL) for tour in tours()), ("search", WIDE), ("run", WIDE)],
    ids=str,
)
async def test_every_step_shows_what_it_points_at(library, name, size):
    tour = find_tour(name)
    async with seated_at(library, size) as operator:
        screens = await watch(operator, tour.name)
        assert len(screens) == sum(len(cue.steps) for cue in tour.cues())
        assert ("scratch library" in operator.screen) != tour.wants_own_library
    for drawn in DRAWN.get(tour.name, ()):
        assert drawn in "".join(screens)


async def test_the_reports_mixtures_are_blended_from_a_large_library(massbank):
    with Library(massbank, read_only=True) as library:
        async with seated_at(library) as operator:
            screens = "".join(await watch(operator, "cases"))
    assert "SIMULATED BLEND: 60% BENZENE, 40% ETHANOL" in screens
    assert "has no maltol" in screens and "/ JASMONE /" in screens


async def test_under_classic_the_plot_comes_only_when_asked_for(library):
    async with seated_at(library, classic=True) as operator:
        gallery = operator.main_screen.gallery
        await operator.send("7", "3", "TEST 247", "1")
        assert "SCOUNT" in operator.screen and not gallery.display
        await operator.press("f4")
        assert gallery.display and "100%┤" in operator.screen
        await operator.press("f4", "f4")
        await operator.send("8", "10", "1", "EXAMPLE")
        assert operator.app.screen is operator.main_screen and not gallery.display
        await operator.send("9")
        assert not any("┤" in screen for screen in await watch(operator, "search"))


async def test_a_step_puts_away_what_comes_later_and_can_be_gone_back_to(library):
    async with seated_at(library) as operator:
        await operator.answer("9", "6")
        first = operator.screen
        while "list nothing" not in operator.main_screen.tour_bar.step.text:
            await step_on(operator)
        nothing_listed = operator.screen
        assert "0 SUBSTANCES SELECTED" in nothing_listed and "IDENTIFIED" not in nothing_listed
        await operator.press("space")
        assert "IDENTIFIED: ANTHRACENE" in operator.screen
        await operator.press("b")
        assert operator.screen == nothing_listed
        await operator.press(*["left"] * 7)
        assert operator.screen.split("\n")[:-1] == first.split("\n")[:-1]
        await operator.press("o")
        assert not operator.main_screen.answer_line.disabled
        assert operator.main_screen.gallery.display


async def test_a_step_stays_in_view_when_its_narration_grows_just_after_a_scroll(library):
    """A widget's place that is asked for between the two makes Textual lose the Resize event."""
    async with seated_at(library) as operator:
        await operator.answer("9", "screening")
        screen = operator.main_screen
        while screen.tour_bar.step.number < 9:
            await step_on(operator)
        screen._compositor.reflow_visible(screen, screen.size)  # as the frame of a scroll does
        screen.tour_bar.update(screen.tour_bar.step.text + "\n\nMore.\n\nMore.")
        for _ in range(20):  # the messages go round, but the next frame is not yet due
            await asyncio.sleep(0)
        assert not screen.gallery.region
        await operator.settle()
        assert_in_view(operator, screen.tour_bar.step)
