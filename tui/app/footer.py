"""The line of keys, which leaves out whole those that do not fit."""

from typing import Any

from textual.app import ComposeResult
from textual.screen import Screen
from textual.widgets import Footer

_HELP = "f1"


class FittedFooter(Footer):
    def __init__(self) -> None:
        super().__init__(compact=True, show_command_palette=False)
        self._shown: object = None

    def bindings_changed(self, screen: Screen[Any]) -> None:
        """Building the keys anew is slow, and most changes leave them as they are."""
        if not (self.is_attached and screen is self.screen):
            return
        wanted = self.app.size.width, self.app.app_focus, list(screen.active_bindings.values())
        if wanted != self._shown:
            self._shown = wanted
            super().bindings_changed(screen)

    def compose(self) -> ComposeResult:
        keys = list(super().compose())
        room, kept = self.app.size.width + 1, set()
        # Help stays whatever else goes, since it lists them all.
        for key in sorted(keys, key=lambda each: getattr(each, "key", "") != _HELP):
            room -= len(f"{getattr(key, 'key_display', '')} {getattr(key, 'description', '')} ")
            if room >= 0:
                kept.add(key)
        yield from (key for key in keys if key in kept)

    def on_resize(self) -> None:
        self.bindings_changed(self.screen)
