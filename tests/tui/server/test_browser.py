"""A visit in a real browser."""

import csv
import os
import shutil

import pytest

from tests.runs import run_of, write_andi
from tests.tui.server.serving import chromium, served

_KEEP_WHAT_IS_SHOWN = """
window.shown = "";
window.WebSocket = class extends WebSocket {
  constructor(url) {
    super(url);
    this.addEventListener("message", ({ data }) => {
      if (typeof data !== "string") shown += new TextDecoder().decode(data).replace(/\\x1b\\[[0-9;]*m/g, "");
    });
  }
};"""
"""The terminal draws on a canvas, which has no text to read."""


@pytest.fixture
def browser(tmp_path):
    if not (shutil.which("chromium") and shutil.which("chromedriver") and os.name == "posix"):
        pytest.skip("needs chromium and chromedriver on the PATH")
    with chromium(tmp_path) as it:
        it.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": _KEEP_WHAT_IS_SHOWN})
        yield it


def test_menus_a_walk_through_an_upload_and_a_download(browser, starter, tmp_path):
    from selenium.webdriver import ActionChains, Keys
    from selenium.webdriver.support.wait import WebDriverWait

    until = WebDriverWait(browser, 60, 0.05).until

    def has_shown(text):
        return browser.execute_script("return shown.includes(arguments[0])", text)

    def type_for(keys, text):
        browser.execute_script("shown = ''")
        ActionChains(browser, duration=0).send_keys(keys).perform()
        until(lambda _: has_shown(text))

    run = write_andi(tmp_path / "my run.cdf", run_of(("ANTHRACENE", 0.6)))
    with served(starter, tmp_path / "files") as server:
        browser.get(server.url())
        until(lambda _: has_shown("SELECT FUNCTION NUMBER"))
        type_for("9\n", "SELECT WALK-THROUGH")
        type_for("1\n", "SPACE GOES ON")
        until(lambda _: has_shown("scratch library"))
        type_for(" ", "WALK-THROUGH, 2 of")
        type_for(Keys.ESCAPE, "the host's library")
        browser.find_element("id", "chooser").send_keys(str(run))
        until(lambda _: browser.find_elements("partial link text", "my run.cdf"))
        type_for("10\n1\nmy run.cdf\n", "Anthracene")
        type_for(Keys.F5, ".html")
        type_for("table.csv\n", "WRITTEN")
        until(lambda _: browser.find_elements("partial link text", ".csv"))[0].click()
        (table,) = until(lambda _: [*tmp_path.glob("*.csv")])
        loaded = browser.execute_script("return performance.getEntriesByType('resource')")
    with table.open(encoding="utf-8-sig") as file:
        assert [each["name"] for each in csv.DictReader(file)] == ["ANTHRACENE"]
    assert loaded and all(each["name"].startswith(server.address) for each in loaded)
