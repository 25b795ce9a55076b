"""A line of text that keeps the order of its keys, however fast they come."""

from textual import events
from textual.widgets import Input


class TypedLine(Input):
    def on_key(self, event: events.Key) -> None:
        """Bindings act later than letters do, which scrambles what a slow link delivers at once."""
        edits = {
            "backspace": self.action_delete_left,
            "delete": self.action_delete_right,
            "left": self.action_cursor_left,
            "right": self.action_cursor_right,
            "home": self.action_home,
            "end": self.action_end,
        }
        if event.key in edits:
            event.stop()
            event.prevent_default()
            edits[event.key]()
