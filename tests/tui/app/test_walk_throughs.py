import asyncio

import pytest

from tests.tui.app.operator import SMALL, seated_at
from tui.dialogue.tours import tours

WIDE = (120, 36)


async def step_on(operator):
    """A key press, without the pilot's slow wait for an idle machine."""
    bar, screen = operator.main_screen.tour_bar, operator.main_screen
    number = bar.step.number
    await operator.app._press_keys(["space"])
    await operator.until(lambda: not bar.has_class("open") or bar.step.number > number)
    for _ in range(3):
        drawn = asyncio.Event()
        screen.call_after_refresh(drawn.set)
        await drawn.wait()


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


@pytest.mark.parametrize("size", [SMALL, WIDE], ids=["80x24", "120x36"])
@pytest.mark.parametrize("tour", tours(), ids=lambda tour: tour.name)
async def test_every_step_shows_what_it_points_at(library, tour, size):
    async with seated_at(library, size) as operator:
        await operator.answer("9", tours().index(tour) + 1)
        for step in (step for cue in tour.cues() for step in cue.steps):
            assert_in_view(operator, step)
            await step_on(operator)
        assert "The keyboard is yours" in operator.transcript
        assert "scratch library" in operator.screen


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
