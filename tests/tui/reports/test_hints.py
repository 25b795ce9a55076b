"""The advice that comes with a result or an error."""

import re

import msls as api
from engine.hints import Hint
from tests.runs import STRANGE
from tui.reports.hints import AT_THE_COMMAND_LINE, IN_THE_CONSOLE


def test_unknowns_in_the_starter_library_bring_the_advice_to_fetch(
    msls, write_run, library, file_of
):
    strange, spectrum = (
        write_run("a.cdf", (STRANGE, 1)),
        file_of("61 300\n97 999\n123 500\n159 200\n"),
    )
    lines = [("run", strange), ("run", strange, "--by-samples"), ("search", spectrum, "--summary")]
    assert all("msls fetch" in msls(*each).err for each in lines)
    assert msls("run", write_run("b.cdf", ("ETHANOL", 1))).err == ""
    library.delete(next(iter(library)))
    library.add(api.Entry(spectrum={78: 999, 77: 283}, names="benzene", formula="C6H6"))
    assert not any("msls fetch" in msls(*each).err for each in lines)


def test_every_hint_is_worded_for_each_interface():
    assert set(AT_THE_COMMAND_LINE) == set(IN_THE_CONSOLE) == set(Hint)
    assert not [hint for hint in Hint if "--" in re.sub("'msls .*?'", "", hint.value)]
