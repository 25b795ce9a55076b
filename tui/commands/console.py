"""Starting the dialogue on a full screen or as plain lines."""

import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from engine.io import spare_library
from tui.commands.closed_pipes import go_on_unread
from tui.commands.opening import open_for_reading, open_for_writing
from tui.dialogue.main_menu import converse
from tui.dialogue.session import Session
from tui.dialogue.terminal import Terminal
from tui.plain import PlainTerminal


def run_console(
    library: Path | None,
    plain: bool,
    classic: bool,
    read_only: bool,
    theme: str,
    transcript: Path | None,
    analysis: Path | None = None,
) -> None:
    go_on_unread(not sys.stdin.isatty())  # piped answers may store records and write files
    with ExitStack() as stack:
        opened = stack.enter_context((open_for_reading if read_only else open_for_writing)(library))
        if transcript:
            spare_library(transcript)
        log = stack.enter_context(transcript.open("a", 1, "utf-8")) if transcript else None
        drive(lambda it: converse(Session(opened, it, classic, log), analysis), plain, theme)


def wants_full_screen(plain: bool) -> bool:
    is_in_a_browser = "web_driver" in os.environ.get("TEXTUAL_DRIVER", "")
    return not plain and (is_in_a_browser or (sys.stdin.isatty() and sys.stdout.isatty()))


def drive(
    dialogue: Callable[[Terminal], None],
    plain: bool,
    theme: str,
    on_input: Callable[[], None] = lambda: None,
) -> None:
    if wants_full_screen(plain):
        from tui.app.console import Console

        Console(dialogue, theme, on_input).run_to_end()
    else:
        dialogue(PlainTerminal())
