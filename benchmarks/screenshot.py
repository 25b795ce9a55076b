"""Draws the README's picture from the real console, on the starter library."""

import asyncio
import re
from pathlib import Path

from engine.library.store import scratch_library
from tests.tui.app.operator import Operator
from tui.app.console import Console
from tui.dialogue.main_menu import converse
from tui.dialogue.session import Session


async def main() -> None:
    with scratch_library() as library:
        console = Console(lambda terminal: converse(Session(library, terminal, is_scratch=True)))
        async with console.run_test(size=(132, 40)) as pilot:
            operator = Operator(pilot)
            await operator.settle()
            await operator.answer("7", "3", "METHYLPARATHION LAB 3", "1")
            await operator.press("tab")
            picture = re.sub(r"@font-face \{.*?\}", "", console.export_screenshot(), flags=re.S)
    picture = picture.replace("<svg ", '<svg xml:space="preserve" ', 1).replace("&#160;", " ")
    picture = picture.replace("<style>", "<style>text { white-space: pre }", 1)
    (Path(__file__).parents[1] / "docs/console.svg").write_text(picture, "utf-8")


if __name__ == "__main__":
    asyncio.run(main())
