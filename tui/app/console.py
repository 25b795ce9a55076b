"""The application: one main screen, and the dialogue running beside it in a thread."""

import os
from collections.abc import Callable
from typing import ClassVar

from textual import events
from textual.app import App
from textual.binding import Binding, BindingType
from textual.command import CommandPalette

from engine.io import printable
from tui.app.boxes import HelpBox
from tui.app.bridge import FullScreenTerminal
from tui.app.browser import Browser
from tui.app.collector import Collector
from tui.app.export_box import ExportBox, Exporting
from tui.app.help import BROWSER_KEYS, TOUR_KEYS, help_text
from tui.app.main_screen import MainScreen
from tui.app.palette import Jobs
from tui.app.quitting import ConfirmQuit
from tui.app.themes import NO_COLOR_THEME, THEMES
from tui.dialogue.terminal import Terminal
from tui.reports.exporting import offered


class Console(App[None]):
    TITLE = "msls"
    CSS_PATH = "console.tcss"
    COMMANDS: ClassVar = {Jobs}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("f1", "help", "Help"),
        Binding("f5", "export", "Export"),
        Binding("ctrl+p", "command_palette", "Jobs", priority=True),
        Binding("f6", "next_theme", "Theme", show=False),
        Binding("ctrl+q", "quit", "Quit", priority=True),
    ]

    def __init__(
        self,
        dialogue: Callable[[Terminal], None],
        theme: str = "phosphor",
        on_input: Callable[[], None] = lambda: None,
    ) -> None:
        colourless = bool(os.environ.get("NO_COLOR"))
        if not colourless:
            os.environ.pop("NO_COLOR", None)  # an empty value means not set, but not to Textual
        super().__init__(ansi_color=colourless or None)
        for each in THEMES:
            self.register_theme(each)
        self.theme = NO_COLOR_THEME if colourless else theme
        self.terminal = FullScreenTerminal(dialogue)
        self._collector, self._note_input = Collector(), on_input

    def get_default_screen(self) -> MainScreen:
        self.main = MainScreen(self.terminal)
        return self.main

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste | events.MouseDown):
            self._note_input()
        # Here, before the key is handed to a widget, so that fast typing stays in order.
        if isinstance(event, events.Key | events.Paste) and self.screen is self.main:
            self.main.steer(event)
        await super().on_event(event)

    def post_display_hook(self) -> None:
        self._collector.frame_drawn()

    def on_unmount(self) -> None:
        self.terminal.stop()

    def run_to_end(self) -> None:
        try:
            with self._collector:
                self.run()
        finally:
            self.terminal.stop()
        if self.terminal.failure:
            raise self.terminal.failure

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "command_palette":
            return not self.main.answer_line.disabled and not self.screen.is_modal
        if action == "export":
            return isinstance(self.screen, Exporting) and bool(offered(self.screen.exports()))
        return True

    def action_help(self) -> None:
        if isinstance(self.screen, HelpBox):
            return
        first = ""
        if isinstance(self.screen, Browser):
            first = BROWSER_KEYS
        elif self.main.has_class("touring"):
            first = TOUR_KEYS
        elif self.screen is self.main and (about_list := self.main.gallery.listed.help):
            first = f"THE LIST\n{about_list}"
        self.push_screen(HelpBox("HELP", help_text(self.terminal.waiting_at, first)))

    def action_command_palette(self) -> None:
        self.push_screen(CommandPalette(placeholder="Type a part of a job's name"))

    def action_export(self) -> None:
        def written(sentence: str | None) -> None:
            if sentence:
                self.notify(printable(sentence), markup=False)

        if isinstance(self.screen, Exporting):
            self.push_screen(ExportBox(self.screen.exports()), written)

    async def action_quit(self) -> None:
        if not self.main.drafts.hold_work:
            self.exit()
        elif not isinstance(self.screen, ConfirmQuit):
            self.push_screen(ConfirmQuit())

    def action_leave(self) -> None:
        self.exit()

    def action_next_theme(self) -> None:
        names = [each.name for each in THEMES]
        if self.theme in names:
            self.theme = names[(names.index(self.theme) + 1) % len(names)]
