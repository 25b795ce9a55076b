"""The command palette: every job by name."""

from functools import partial

from rich.text import Text
from textual.command import DiscoveryHit, Hit, Hits, Provider

from tui.app.main_screen import MainScreen
from tui.dialogue.main_menu import named_jobs

_NAME_WIDTH = 26


class Jobs(Provider):
    async def discover(self) -> Hits:
        for name, job in named_jobs().items():
            yield DiscoveryHit(_line(name, job.help), partial(self._start, name))

    async def search(self, query: str) -> Hits:
        words = query.upper().split()
        for name, job in named_jobs().items():
            if all(word in f"{name} {job.help.upper()}" for word in words):
                # A name counts for more than its explanation, and a short name most.
                score = (sum(word in name for word in words) + 1 / len(name)) / (len(words) + 1)
                yield Hit(score, _line(name, job.help), partial(self._start, name))

    def _start(self, name: str) -> None:
        main = self.app.screen_stack[0]
        if isinstance(main, MainScreen):
            for screen in reversed(self.app.screen_stack[1:]):
                screen.dismiss()
            main.interject(f"!do {name}")


def _line(name: str, explanation: str) -> Text:
    return Text.assemble((name.ljust(_NAME_WIDTH), "bold"), explanation)
