"""The substances that the `chemicals` package lists, by skeleton and by formula."""

import mmap
import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple
from zlib import crc32

from engine.cas import cas_or_none, check_digit
from engine.chemistry.short_names import number_of
from engine.chemistry.stereo import has_separable_stereoisomers
from engine.chemistry.synonyms import (
    comparable,
    handbook_name,
    handbook_numbers,
    states_stereo,
    useful_names,
)
from engine.chemistry.tables import TablesError, table_path

# The curated tables come first, and win where two list one CAS number.
_TABLES = (
    "Identifiers/chemical identifiers pubchem small.tsv",
    "Identifiers/chemical identifiers example user db.tsv",
    "Identifiers/Inorganic db.tsv",
    "Identifiers/chemical identifiers pubchem large.tsv",
)
_LAYOUT = re.compile(
    rb"-?\d+\t\d+-\d\d-\d\t\w+\t[\d.]+\t[^\t]*\t[^\t]*\t[A-Z]{14}-[A-Z]{10}-[A-Z]\t"
)
_STEREO_LAYER = re.compile(r"/[bt]")
_RING_FACES = re.compile(r"\d[a-z]?(?:alpha|beta),\d+[a-z]?(?:alpha|beta)")
_FACE = re.compile(r"\d\.?(?:alpha|beta|[ab]-)")
_NAMES_TRUSTED = 9
"""Synonyms are listed by popularity, and the later ones are often another compound's."""

Places = dict[bytes, list[int]]
"""A place is one number, to save memory: a row's first byte times the count of tables, plus the
number of its table."""


class _Directory(NamedTuple):
    by_skeleton: Places
    by_formula: Places
    by_number: dict[bytes, int]


@dataclass(frozen=True)
class Substance:
    cas: str
    formula: str
    smiles: str
    inchi: str
    inchikey: str
    listed_names: str
    """The systematic name, the common name, then synonyms, with tabs between."""

    @property
    def is_labelled(self) -> bool:
        return "/i" in self.inchi

    @cached_property
    def is_stereoisomer(self) -> bool:
        return bool(_STEREO_LAYER.search(self.inchi)) or self.has_number_of_one_isomer

    @cached_property
    def has_number_of_one_isomer(self) -> bool:
        """Some rows pair geraniol's number, say, with a structure that may as well be nerol.

        The handbook's name for the number then states an isomer, or is a trivial name that the
        structure does not commonly go by, while the synonyms speak of cis and trans.
        """
        name = handbook_name(self.cas)
        if _STEREO_LAYER.search(self.inchi):
            return False
        if _RING_FACES.search(name) or self._lists_a_rival:
            return True
        return states_stereo(name) or (
            name.replace(" ", "").isalpha()
            and name.lower() not in self.listed_names.lower().split("\t", 2)[:2]
            and any(sign in self.listed_names for sign in ("(z)-", "(2z)-", "cis-"))
            and any(sign in self.listed_names for sign in ("(e)-", "(2e)-", "trans-"))
        )

    @cached_property
    def _lists_a_rival(self) -> bool:
        """Endrin's row lists dieldrin, which the handbook has under another number."""
        _, common, *others = (self.listed_names.lower() + "\t").split("\t", _NAMES_TRUSTED + 1)
        own, numbers = handbook_name(self.cas).lower() or common, handbook_numbers()
        return (
            own.isalpha()
            and any(name != own and name in numbers for name in (common, *others))
            and has_separable_stereoisomers(self.smiles)
        )

    @cached_property
    def names(self) -> tuple[str, ...]:
        systematic, *others = self.listed_names.split("\t", _NAMES_TRUSTED + 1)
        others = others[:_NAMES_TRUSTED]
        if self.has_number_of_one_isomer:  # its trivial names are those of all the isomers
            handbook = handbook_name(self.cas)
            common = others[:1] if not handbook or _RING_FACES.search(handbook) else []
            others = common + [
                name
                for name in others
                if "-" in name
                and not states_stereo(name)
                and (number_of(name) or _FACE.search(name)) in (None, self.cas)
            ]
        return useful_names(handbook_name(self.cas), others, systematic, self.is_stereoisomer)

    @cached_property
    def comparable_names(self) -> list[str]:
        return [comparable(name) for name in self.names]

    def lists(self, name: str) -> bool:
        """Whether the name is anywhere among its synonyms, trusted or not."""
        return f"\t{name.lower()}\t" in f"\t{self.listed_names.lower()}\t"


@cache
def _directory() -> _Directory:
    """Where each row starts. The rows themselves, some 45 MB, stay on disk."""
    by_skeleton: Places = {}
    by_formula: Places = {}
    by_number: dict[bytes, int] = {}
    for number, name in enumerate(_TABLES):
        place, fitting = number, False
        with table_path(name).open("rb", buffering=1 << 18) as file:
            for line in file:
                cells = line.split(b"\t", 7)
                if len(cells) == 8:
                    fitting = fitting or bool(_LAYOUT.match(line))
                    by_skeleton.setdefault(cells[6][:14], []).append(place)
                    by_formula.setdefault(cells[2], []).append(place)
                    by_number.setdefault(cells[1], place)
                place += len(line) * len(_TABLES)
        if not fitting:
            raise TablesError(name)
    return _Directory(by_skeleton, by_formula, by_number)


@cache
def _tables() -> list[mmap.mmap]:
    maps = []
    for name in _TABLES:
        with table_path(name).open("rb") as file:
            maps.append(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    return maps


def _line(place: int) -> bytes:
    start, number = divmod(place, len(_TABLES))
    table = _tables()[number]
    end = table.find(b"\n", start)
    return table[start : end if end >= 0 else None].rstrip(b"\r")


def _places_of(cell: bytes) -> Iterator[tuple[bytes, int]]:
    """Each whole cell that fits this pattern, with the place of its row."""
    for number, table in enumerate(_tables()):
        for found in re.finditer(rb"\t(%b)(?=[\t\r\n])" % cell, table):
            yield found[1], (table.rfind(b"\n", 0, found.start()) + 1) * len(_TABLES) + number


def _rows(places: Iterable[int]) -> tuple[Substance, ...]:
    found: dict[str, Substance] = {}
    for line in map(_line, places):
        _, cas, formula, _, smiles, inchi, key, names = line.decode(errors="replace").split("\t", 7)
        # The package makes up numbers for what has none.
        if cas_or_none(cas) and check_digit(cas) == cas[-1] and len(key) == 27:
            found.setdefault(cas, Substance(cas, formula, smiles, inchi, key, names))
    return tuple(found.values())


@lru_cache(maxsize=1 << 14)
def with_skeleton(skeleton: str) -> tuple[Substance, ...]:
    """Those whose InChIKey starts with these 14 letters."""
    return _rows(_directory().by_skeleton.get(skeleton.encode(errors="replace"), []))


def with_number(cas: str) -> Substance | None:
    """The substance with this CAS number. Numbers among its synonyms do not count."""
    place = _directory().by_number.get(cas.encode(errors="replace"))
    return None if place is None else next(iter(_rows([place])), None)


@lru_cache(maxsize=64)
def with_formula(formula: str) -> tuple[Substance, ...]:
    return _rows(_directory().by_formula.get(formula.encode(), []))


def may_list(formula: str, names: Iterable[str]) -> bool:
    """False if no substance of this formula has one of these names. Far quicker than the rows."""
    if formula.encode() not in _directory().by_formula:
        return False
    return any(_checksums(name) in _checksums_of_rows(formula) for name in names)


@cache
def _checksums_of_rows(formula: str) -> bytes:
    lines = b"\t".join(map(_line, _directory().by_formula[formula.encode()]))
    return _checksums(lines.decode(errors="replace"))


def _checksums(cells: str) -> bytes:
    """Four bytes for each cell, so that those of all the tables take only a few MB."""
    return array("I", map(crc32, cells.lower().encode(errors="replace").split(b"\t"))).tobytes()


def with_name(name: str) -> tuple[Substance, ...]:
    """Those that list this whole name, whether or not it can be trusted."""
    cells = _places_of(re.escape(name.lower().encode(errors="replace")))
    return tuple(row for row in _rows(place for _, place in cells) if row.lists(name))


@lru_cache(maxsize=64)
def with_numbers(numbers: tuple[str, ...]) -> dict[str, tuple[Substance, ...]]:
    """The substances of each CAS number, or else those that list it among their synonyms."""
    wanted = {each.encode() for each in numbers}
    places: Places = {}
    pattern = re.escape(min(wanted)) if len(wanted) == 1 else rb"\d{2,7}-\d\d-\d"
    for cas, place in _places_of(pattern) if wanted else ():
        if cas in wanted:
            places.setdefault(cas, []).append(place)
    found = {cas.decode(): _rows(at) for cas, at in places.items()}
    return {
        cas: tuple(row for row in rows if row.cas == cas)
        or tuple(row for row in rows if not row.is_stereoisomer)
        or rows
        for cas, rows in found.items()
    }
