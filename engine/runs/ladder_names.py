"""The n-alkane or the FAME that a cell of a ladder names."""

import re
from typing import NamedTuple

from engine.user_input import plain

_UNITS = ("", "hen", "do", "tri", "tetra", "penta", "hexa", "hepta", "octa", "nona")
_TENS = ("dec", "cos", "triacont", "tetracont", "pentacont", "hexacont")
_FIRST = ("meth", "eth", "prop", "but", "pent", "hex", "hept", "oct", "non")
_STEMS = {
    **{unit + ten: 10 * t + u for t, ten in enumerate(_TENS, 1) for u, unit in enumerate(_UNITS)},
    **{stem: carbons for carbons, stem in enumerate(_FIRST, 1)},
    **{"undec": 11, "eicos": 20, "icos": 20, "heneicos": 21, "henicos": 21, "cet": 16},
}
_ACIDS = {
    **{"butyr": 4, "valer": 5, "capro": 6, "enanth": 7, "capryl": 8, "pelargon": 9, "capr": 10},
    **{"laur": 12, "myrist": 14, "palmit": 16, "margar": 17, "stear": 18, "arachid": 20},
    **{"behen": 22, "lignocer": 24, "cerot": 26, "montan": 28, "meliss": 30},
    **{f"{stem}ano": carbons for stem, carbons in _STEMS.items()},
}
_LABEL = re.compile(r"(?<![a-z\d])(?:n-?)?c[ _-]?(\d{1,3})(?:h(\d+)(o2)?|(:\d+))?(?![a-z\d])")
_FAME_WORD = re.compile(r"(?<![a-z])(fames?|methyl ?esters?|me)(?![a-z])")
_ALKANE_WORD = re.compile(r"(?<![a-z])(alkanes?|alkan|paraffins?|n|normal|std|standard)(?![a-z])")
_ESTER = re.compile(r"methyl([a-z]+)ate?|([a-z]+)(?:icacid|ate)")


class Member(NamedTuple):
    carbons: int
    """Of an ester, those of its acid."""
    is_fame: bool = False


def speaks_of_fames(heading: str) -> bool:
    return bool(re.search(r"(?<![a-z])(fames?|esters?)(?![a-z])", heading.lower()))


def member_named(cell: str) -> Member | None:
    """None for any other compound, branched and unsaturated ones included.

    >>> [member_named(each) for each in ("n-Decane (C10)", "C16:0", "2-Methyldecane")]
    [Member(carbons=10, is_fame=False), Member(carbons=16, is_fame=True), None]
    """
    text = plain(cell[:200]).lower().partition("$$")[0].partition(";")[0].replace("(cas)", "")
    label = _LABEL.search(text)
    text = _LABEL.sub(" ", text)
    is_fame = bool(_FAME_WORD.search(text))
    words = re.sub(r"[\W_]", "", _ALKANE_WORD.sub("", _FAME_WORD.sub("", text)))
    if words.isdecimal() and not label and words != text.strip() and text.strip()[0].isalpha():
        return Member(int(words), is_fame)  # as in "Alkane 10"
    if words:
        return _by_name(words, is_fame)
    if not label:
        return None
    carbons, hydrogens = int(label[1]), label[2] and int(label[2])
    if label[3]:
        return Member(carbons - 1, True) if hydrogens == 2 * carbons else None
    if hydrogens not in (None, 2 * carbons + 2) or label[4] not in (None, ":0"):
        return None
    return Member(carbons, is_fame or bool(label[4]))


def _by_name(letters: str, is_fame: bool) -> Member | None:
    if (ester := _ESTER.fullmatch(letters)) and (ester[1] or is_fame):
        carbons = _ACIDS.get(ester[1] or ester[2])
        return Member(carbons, True) if carbons else None
    stem = re.fullmatch(r"(.+)an[eo]?", letters.replace("dek", "dec").replace("okt", "oct"))
    return Member(_STEMS[stem[1]]) if stem and stem[1] in _STEMS and not is_fame else None
