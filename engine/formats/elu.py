"""AMDIS's ELU list of components: MSP with a coded name line and an elution profile."""

import re
from collections.abc import Iterable, Iterator

from engine.formats import msp
from engine.formats.items import Item
from engine.io.lines import Line
from engine.io.text_file import TextFile


def read(file: TextFile) -> Iterator[Item]:
    for block in msp.blocks(_as_msp(file.lines())):
        yield from msp.read_block(block, file)


def _as_msp(lines: Iterable[Line]) -> Iterator[Line]:
    in_profile = False
    for number, line in lines:
        if coded := re.match(r"\s*name\s*:\s*(\|.*)", line, re.I):
            yield number, f"AMDIS_component: {coded[1]}"
            for label, value in re.findall(r"\|(RT|RI)([\d.,]+)(?=\||$)", coded[1]):
                yield number, f"{label}: {value}"
        elif ":" in line or line.strip().upper() == "RE":
            in_profile = ":" not in line
            if not in_profile:
                yield number, line
        elif not in_profile:
            yield number, line
