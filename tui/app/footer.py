"""The line of keys, which leaves out whole those that do not fit."""

from textual.app import ComposeResult
from textual.widgets import Footer

_HELP = "f1"


class FittedFooter(Footer):
    def __init__(self) -> None:
        super().__init__(compact=True, show_command_palette=False)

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
