"""Draws the manual's pictures from the real console, on the starter library."""

import asyncio
import re
from pathlib import Path

from engine.library.store import scratch_library
from tests.tui.app.operator import Operator
from tui.app.console import Console
from tui.dialogue.main_menu import converse
from tui.dialogue.session import Session

_SCENES = {
    "console": (["7", "3", "METHYLPARATHION LAB 3", "1"], ["tab"]),
    "chromatogram": (["10", "1", "EXAMPLE"], ["down", "down", "z", "t", *"284 178", "enter"]),
}


async def draw(name: str, answers: list[str], keys: list[str]) -> None:
    with scratch_library() as library:
        console = Console(
            lambda terminal: converse(Session(library, terminal, is_scratch=True, is_tour=True))
        )
        async with console.run_test(size=(132, 40)) as pilot:
            operator = Operator(pilot)
            await operator.settle()
            await operator.answer(*answers)
            await operator.press(*keys)
            picture = re.sub(r"@font-face \{.*?\}", "", console.export_screenshot(), flags=re.S)
    picture = picture.replace("<svg ", '<svg xml:space="preserve" ', 1).replace("&#160;", " ")
    picture = picture.replace("<style>", "<style>text { white-space: pre }", 1)
    (Path(__file__).parents[1] / f"docs/{name}.svg").write_text(picture, "utf-8")


if __name__ == "__main__":
    for name, scene in _SCENES.items():
        asyncio.run(draw(name, *scene))
