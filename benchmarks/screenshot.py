"""Draws the manual's pictures from the real console, on the starter library."""

import asyncio
import re
import tempfile
import time
from contextlib import chdir
from pathlib import Path

from selenium.webdriver import ActionChains

from engine.jobs.examples import write_examples
from engine.library.store import scratch_library
from tests.engine.analysis.test_day import write_day
from tests.tui.app.operator import Operator
from tests.tui.server.serving import chromium, served
from tui.app.console import Console
from tui.dialogue.main_menu import converse
from tui.dialogue.session import Session

PICTURES = Path(__file__).parents[1] / "docs/pictures"
_SCENES = {
    "search": (["7", "3", "METHYLPARATHION LAB 3", "1"], ["tab"]),
    "run": (["10", "1", "simulated-run.cdf"], ["down", "down", "z", "t", *"284 178", "enter"]),
    "review": (["10", "1", "simulated-run.cdf"], ["enter", *["right"] * 5]),
    "day": (["10", "8", "day.csv", "targets.csv"], ["left"] * 3),
    "library": ([], ["f2", *"has:Cl", "down"]),
    "walk-through": (["9", "filters"], ["space"] * 9),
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
    (PICTURES / f"{name}.svg").write_text(picture, "utf-8")


def photograph_a_visit(folder: Path) -> None:
    """It needs chromium and chromedriver."""
    with (
        scratch_library() as library,
        served(library.path, folder / "served") as server,
        chromium(folder) as browser,
    ):
        browser.get(server.url())
        time.sleep(5)
        browser.find_element("id", "chooser").send_keys(str(folder / "9.cdf"))
        time.sleep(1)
        ActionChains(browser).send_keys("10\n1\n9.cdf\n").perform()
        time.sleep(5)
        browser.save_screenshot(PICTURES / "browser.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as made, chdir(made):
        write_day(Path(made))
        write_examples(Path(made))
        for name, scene in _SCENES.items():
            asyncio.run(draw(name, *scene))
        photograph_a_visit(Path(made))
