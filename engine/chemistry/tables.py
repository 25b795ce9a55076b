"""The data files of the `chemicals` package, read directly: importing it would load pandas."""

import gzip
import re
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from engine.errors import MslsError


class TablesError(MslsError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"the table '{name}' of the chemicals package is missing or has a layout that msls "
            "does not know; install chemicals 1.5.2, which it is known to work with"
        )


@cache
def table_path(name: str) -> Path:
    package = find_spec("chemicals")
    path = Path(package.origin).parent / name if package and package.origin else None
    if path is None or not path.is_file():
        raise TablesError(name)
    return path


def by_cas(name: str, column: str) -> Iterator[tuple[str, str]]:
    """The filled cells of a column, each with the digits of its CAS number."""
    with table_path(name).open(encoding="utf-8", errors="replace") as file:
        heading = file.readline().rstrip("\n").split("\t")
        if heading[0] != "CAS" or column not in heading:
            raise TablesError(name)
        at = heading.index(column)
        for line in file:
            cells = line.split("\t", at + 1)
            if len(cells) > at and (cell := cells[at].strip()):
                yield cells[0].replace("-", ""), cell


def made_in_bulk() -> frozenset[bytes]:
    """The digits of the CAS numbers on the OECD's list of high production volume chemicals."""
    return listed_in("Law/HPV 2015 March 3.csv")


@cache
def listed_in(name: str) -> frozenset[bytes]:
    """The digits of the CAS numbers that start a table's lines."""
    data = table_path(name).read_bytes()
    return frozenset(
        re.findall(rb"(?m)^\d+", gzip.decompress(data) if name.endswith(".gz") else data)
    )
