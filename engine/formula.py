"""Molecular formulas."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from molmass.elements import ELEMENTS

from engine.errors import InputError, quoted
from engine.user_input import plain

_SYMBOLS = frozenset(element.symbol for element in ELEMENTS) | {"D"}
# Without letter case to go by, these are read as one element: SI is silicon, but CO is C and O.
_USUAL_PAIRS = ("Cl", "Br", "Si")
_TOKEN = re.compile(r"\s*(?:\[(\d{1,3}[A-Za-z]{1,2})\]|([A-Za-z]+)|(\d{1,5})(?!\d)|([()]))")
_CHARGED = re.compile(r"\[(.+)\]\d?[+-]+[.*•]?|(.+?)\s*[+-]+[.*•]?")
_SPACED = re.compile(r"[A-Za-z]{1,2} +\d+( +[A-Za-z]{1,2} +\d+)+")
_USUAL_TERM = re.compile(r"(Cl|Br|Si|[CHNOFPSI])([1-9]\d{0,3})?")
_LONGEST = 200
VALENCES = {
    **dict.fromkeys(("H", "F", "Cl", "Br", "I", "Li", "Na", "K"), 1),
    **dict.fromkeys(("N", "P", "As", "Sb", "B", "Al"), 3),
    **dict.fromkeys(("C", "Si", "Ge", "Sn", "Pb"), 4),
}  # any other counts as 2, and so adds nothing to the DBE


@cache
def isotopes(atom: str) -> tuple[tuple[int, float, float], ...]:
    """Mass number, mass and abundance of each isotope of `C`, or of a label such as `13C`."""
    atom = "2H" if atom == "D" else atom
    symbol = atom.lstrip("0123456789")
    known = ELEMENTS[symbol].isotopes
    if symbol == atom:
        return tuple((number, each.mass, each.abundance) for number, each in known.items())
    number = int(atom.removesuffix(symbol))
    return ((number, known[number].mass, 1.0),)


@cache
def commonest_isotope(atom: str) -> tuple[int, float]:
    """Its mass number and its mass."""
    return max(isotopes(atom), key=lambda isotope: isotope[2])[:2]


def parse_element(text: str) -> str:
    if text.title() not in _SYMBOLS - {"D"}:
        raise InputError(f"unknown element {quoted(text)}")
    return text.title()


def element_of(atom: str) -> str:
    return "H" if atom == "D" else atom.lstrip("0123456789")


@dataclass(frozen=True)
class Formula:
    """Atoms and their counts, in Hill order.

    >>> ethanol = Formula.parse("c2h5oh")
    >>> str(ethanol), ethanol.spaced, ethanol.nominal_mass
    ('C2H6O', 'C 2 H 6 O 1', 46)
    """

    atoms: tuple[tuple[str, int], ...]

    @staticmethod
    def of(counts: Mapping[str, int]) -> Formula:
        present = [atom for atom in counts if counts[atom]]
        first = {"C": "0", "H": "1"} if "C" in map(element_of, present) else {}
        present.sort(key=lambda a: (first.get(element_of(a), element_of(a)), a != element_of(a), a))
        return Formula(tuple((atom, counts[atom]) for atom in present))

    @staticmethod
    def parse(text: str) -> Formula:
        return _parse(text)

    @cached_property
    def elements(self) -> Counter[str]:
        """Counts by element; a labelled atom counts as its element."""
        counts: Counter[str] = Counter()
        for atom, count in self.atoms:
            counts[element_of(atom)] += count
        return counts

    @cached_property
    def without_labels(self) -> Formula:
        is_plain = all(atom in self.elements for atom, _ in self.atoms)
        return self if is_plain else Formula.of(self.elements)

    @cached_property
    def nominal_mass(self) -> int:
        return sum(commonest_isotope(atom)[0] * count for atom, count in self.atoms)

    @property
    def exact_mass(self) -> float:
        return sum(commonest_isotope(atom)[1] * count for atom, count in self.atoms)

    @property
    def spaced(self) -> str:
        """As the 1986 printouts write it."""
        return " ".join(f"{_written(atom).upper()} {count}" for atom, count in self.atoms)

    def __str__(self) -> str:
        return self._compact

    @cached_property
    def _compact(self) -> str:
        return "".join(
            f"{_written(atom)}{count if count > 1 else ''}" for atom, count in self.atoms
        )


def _written(atom: str) -> str:
    return f"[{atom}]" if atom[0].isdigit() else atom


@lru_cache(maxsize=1 << 14)
def _parse(typed: str) -> Formula:
    try:
        if len(typed) > _LONGEST:
            raise InputError(f"it is longer than {_LONGEST} characters")
        text = plain(typed)
        if usual := _in_usual_form(text):
            return usual
        if charged := _CHARGED.fullmatch(text):
            text = charged[1] or charged[2]
        counts: Counter[str] = Counter()
        for number, part in enumerate(re.split(r"[.·]", text)):
            times = re.match(r"\d{1,2}", part) if number else None  # as in CuSO4.5H2O
            for atom, count in _count_atoms(part[times.end() :] if times else part).items():
                counts[atom] += count * (int(times[0]) if times else 1)
        if not counts.total():
            raise InputError("it has no atoms")
    except InputError as error:
        raise InputError(f"formula {quoted(typed)}: {error}") from None
    return Formula.of(counts)


def _in_usual_form(text: str) -> Formula | None:
    """A short cut for nearly all that libraries hold: each common element once, as in C6H5Cl."""
    terms = _USUAL_TERM.findall(text)
    counts = {symbol: int(count or 1) for symbol, count in terms}
    whole = "".join(map("".join, terms)) == text and "SI" not in text
    return Formula.of(counts) if terms and whole and len(counts) == len(terms) else None


def _count_atoms(text: str) -> Counter[str]:
    spaced = bool(_SPACED.fullmatch(text))
    groups: list[Counter[str]] = [Counter()]
    last: Counter[str] = Counter()  # what a following number multiplies
    at = 0
    while at < len(text.rstrip()):
        token = _TOKEN.match(text, at)
        if not token:
            raise InputError(f"cannot read it from {quoted(text[at:])}; write it like C2H6O")
        at = token.end()
        label, letters, number, bracket = token.groups()
        if number:
            if not last:
                raise InputError(f"the count {number} follows no element")
            groups[-1].update({atom: n * (int(number) - 1) for atom, n in last.items()})
            last = Counter()
        elif bracket == "(":
            groups.append(Counter())
            last = Counter()
        elif bracket:
            if len(groups) == 1:
                raise InputError("a bracket is closed but was not opened")
            last = groups.pop()
            groups[-1].update(last)
        else:
            atoms = [_labelled(label)] if label else _split_symbols(letters, spaced, text.islower())
            groups[-1].update(atoms)
            last = Counter(atoms[-1:])
    if len(groups) > 1:
        raise InputError("a bracket is not closed")
    return groups[0]


def _labelled(label: str) -> str:
    atom = label.title()
    try:
        isotopes(atom)
    except KeyError:
        raise InputError(f"unknown isotope {quoted(label)}") from None
    return "D" if atom == "2H" else atom


def _split_symbols(letters: str, spaced: bool, lower_case: bool) -> list[str]:
    if spaced and letters.title() in _SYMBOLS:
        return [letters.title()]
    if not (letters.isupper() or letters.islower() or lower_case):
        symbols = re.findall(r"[A-Za-z][a-z]*", letters)
        for symbol in symbols:
            if symbol not in _SYMBOLS:
                raise InputError(f"unknown element {quoted(symbol)}")
        return symbols
    symbols, rest = [], letters.upper()
    while rest:
        one, two = rest[0], rest[:2].title()
        second_stands = rest[1:2] in _SYMBOLS or rest[1:3].title() in _SYMBOLS
        if two in _USUAL_PAIRS or (two in _SYMBOLS and not (one in _SYMBOLS and second_stands)):
            symbols.append(two)
        elif one in _SYMBOLS:
            symbols.append(one)
        else:
            raise InputError(f"unknown element {quoted(two)}")
        rest = rest[len(symbols[-1]) :]
    return symbols
