"""The application: one main screen, and the dialogue running beside it in a thread."""

import gc
import os
from collections.abc import Callable
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType

from tui.app.bridge import FullScreenTerminal
from tui.app.help import Help
from tui.app.main_screen import MainScreen
from tui.app.themes import NO_COLOR_THEME, THEMES
from tui.dialogue.terminal import Terminal


class Console(App[None]):
    TITLE = "msls"
    CSS_PATH = "console.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f1", "help", "Help"),
        Binding("f6", "next_theme", "Theme", show=False),
        Binding("ctrl+q", "quit", "Quit", priority=True),
    ]

    def __init__(self, dialogue: Callable[[Terminal], None], theme: str = "phosphor") -> None:
        colourless = bool(os.environ.get("NO_COLOR"))
        if not colourless:
            os.environ.pop("NO_COLOR", None)  # an empty value means not set, but not to Textual
        super().__init__(ansi_color=colourless or None)
        for each in THEMES:
            self.register_theme(each)
        self.theme = NO_COLOR_THEME if colourless else theme
        self.terminal = FullScreenTerminal(dialogue)

    def get_default_screen(self) -> MainScreen:
        return MainScreen(self.terminal)

    def on_unmount(self) -> None:
        self.terminal.stop()

    def run_to_end(self) -> None:
        gc.freeze()  # else the collector's passes over all that is imported show as pauses
        try:
            self.run()
        finally:
            self.terminal.stop()
        if self.terminal.failure:
            raise self.terminal.failure

    def action_help(self) -> None:
        if not isinstance(self.screen, Help):
            self.push_screen(Help(self.terminal.waiting_at))

    def action_next_theme(self) -> None:
        names = [each.name for each in THEMES]
        if self.theme in names:
            self.theme = names[(names.index(self.theme) + 1) % len(names)]
