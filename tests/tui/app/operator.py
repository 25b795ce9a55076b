"""An operator at the full-screen console, pressing real keys."""

import asyncio
from contextlib import asynccontextmanager

from textual.events import Key
from textual.keys import _character_to_key

from tui.app.console import Console
from tui.dialogue.main_menu import converse
from tui.dialogue.session import Session

SMALL, LARGE = (80, 24), (160, 48)


def console_on(library, theme="phosphor", classic=False):
    return Console(lambda terminal: converse(Session(library, terminal, classic)), theme)


class Operator:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.main_screen = pilot.app.screen_stack[0]

    async def until(self, condition):
        async with asyncio.timeout(60):
            while not condition():
                if failure := self.app.terminal.failure:  # rather than wait out the minute
                    raise failure
                await asyncio.sleep(0.005)

    async def settle(self):
        await self.pilot.pause()
        await self.until(lambda: self.is_asked or not self.app.is_running)
        for _ in range(3):  # layout, then scrolling, then the hint that depends on both
            await self.pilot.pause()

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
            await self.settle()

    def strike(self, *characters):
        """Keys in one burst, as from a quick typist, which spares a frame for each."""
        for character in characters:
            key = character if character.isalnum() else _character_to_key(character)
            self.app._driver.send_message(Key(key, character))

    async def answer(self, *lines):
        for line in lines:
            self.strike(*str(line))
            await self.press("enter")

    async def send(self, *lines):
        """Quicker than pressing their keys, for the way to what is tested."""
        for line in lines:
            self.app.terminal.answer(line)
            await self.until(lambda: self.app.terminal.is_idle)
        await self.settle()

    async def click(self, text):
        """Where it last stands on the screen."""
        lines = self.screen.splitlines()
        row = max(row for row, line in enumerate(lines) if text in line)
        await self.pilot.click(offset=(lines[row].rindex(text) + 1, row))
        await self.settle()

    @property
    def is_asked(self):
        """Whether the dialogue waits at a question, and the screen has been told of it."""
        terminal = self.app.terminal
        return terminal.is_idle and terminal.waiting_at is self.main_screen._row.prompt

    @property
    def question(self):
        prompt = self.app.terminal.waiting_at
        return prompt.question if prompt else ""

    @property
    def shows_structure(self):
        """Its bonds are braille dots."""
        return any("\u2800" < character <= "\u28ff" for character in self.screen)

    @property
    def transcript(self):
        return "\n".join(line for line, _ in self.main_screen.transcript.lines)

    @property
    def typed(self):
        return self.main_screen.answer_line.value

    @property
    def screen(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())


@asynccontextmanager
async def seated_at(library, size=SMALL, classic=False):
    async with console_on(library, classic=classic).run_test(size=size) as pilot:
        operator = Operator(pilot)
        await operator.settle()
        yield operator
    assert pilot.app.terminal.failure is None
