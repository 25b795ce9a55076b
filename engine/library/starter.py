"""The files that ship with msls, and where the user's own library lies."""

import json
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from engine.compound import CompoundFacts
from engine.formats.items import Found
from engine.formats.reading import read_files
from engine.library.storage.codec import decode_facts
from engine.record import Entry
from engine.spectrum import Spectrum

if TYPE_CHECKING:
    from engine.library.bulk import Intake

_PACKAGE = Path(__file__).parents[1]
FIXTURES = next(
    each for each in (_PACKAGE / "fixtures", _PACKAGE.parent / "fixtures") if each.is_dir()
)
STARTER_FILE = FIXTURES / "references.msp"
STARTER_FACTS = FIXTURES / "reference-facts.json"
STARTER_RECORDS = 17


def named_library() -> Path | None:
    """The one that the environment variable MSLS_LIBRARY names."""
    path = os.environ.get("MSLS_LIBRARY")
    return Path(os.path.expanduser(path)) if path else None


def own_library() -> Path:
    from platformdirs import user_data_path

    return user_data_path("msls", appauthor=False) / "library"


def example_unknowns() -> list[Found]:
    files = [FIXTURES / "batch.dat", FIXTURES / "other-laboratories.msp"]
    return [item for item in read_files(files) if isinstance(item, Found)]


def starter_spectrum(name: str) -> Spectrum:
    items = read_files([STARTER_FILE])
    return next(i.entry.spectrum for i in items if isinstance(i, Found) and i.entry.name == name)


def are_the_starters(entries: Iterable[Entry]) -> bool:
    names = {each.entry.name for each in read_files([STARTER_FILE]) if isinstance(each, Found)}
    return {each.name for each in entries} == names


def starter_facts(entries: Sequence[Entry]) -> list[CompoundFacts]:
    """As `facts_of` gives them, but from a file, so that a first start needs no RDKit."""
    shipped = json.loads(STARTER_FACTS.read_text(encoding="utf-8"))
    return [decode_facts(items) for _, items in zip(entries, shipped, strict=True)]


def starter_intake() -> Intake:
    from engine.library.bulk import take_in

    found = (each for each in read_files([STARTER_FILE]) if isinstance(each, Found))
    return take_in((x.coming_from("the starter library") for x in found), describe=starter_facts)
