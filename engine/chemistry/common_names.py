"""The name to print for a record's compound.

It is the record's own, in one style. A name that was looked up by the structure takes its place
only if the record's name bears that structure out, since either of the two may be the wrong one.
The tables' lesser synonyms hold trade names and slips of their own, and only serve as witnesses.
"""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from engine.chemistry.isotope_labels import names_a_label
from engine.chemistry.name_style import styled
from engine.chemistry.synonyms import comparable, handbook_name, states_stereo
from engine.compound import CompoundFacts
from engine.record import Record, formula_of

_UNWIELDY, _MUCH_SHORTER = 23, 6
_SHORTEST_MISSPELT, _AROUND_A_SLIP = 8, 3
_MEANINGFUL = re.compile(
    r"[\d'+]+|\(-\)|meth|eico|hex|hept|[aey]n(?=[eo]|$)|[ao]l$|one$|[ai]te|ide|[ai]mi[nd]|\b[a-z]\b"
)
_OF_ONE_ISOMER = re.compile(r"alpha|beta|\bdl-|\((?:cis|trans)\)|^(?:race|dex|lev)", re.I)
_ESTER = re.compile(r"([^ ]+)ic acid,? ((?!mono)[^ ]+yl\)?) ester", re.I)
_DIACID = re.compile(
    r"dio$|dicarboxyl|phthal$|oxal$|malon|succin|glutar|adip|sebac|male$|fumar", re.I
)
_ANION = re.compile(r"\S+(?<!phosph)(?<!sulf)(?<!hydr)ate", re.I)
_ANION_STEMS = {"phosphor": "phosph", "sulfur": "sulf", "sulphur": "sulph", "tartar": "tartr"}


def common_name(record: Record, name: str | None = None) -> str:
    """`name` is what the compound was called when it was decided on, if not the record's name."""
    formula = formula_of(record)
    return _chosen(
        (name or record.name or str(record.key), *record.names[1:]),
        record.compound,
        frozenset(formula.elements) if formula else None,
        names_a_label(record),
    )


@lru_cache(maxsize=4096)
def _chosen(
    names: tuple[str, ...], facts: CompoundFacts, elements: frozenset[str] | None, is_labelled: bool
) -> str:
    own = styled(names[0], elements, is_labelled)
    if facts.contradiction or is_labelled:
        return own
    listed = [styled(each.upper(), elements) for each in facts.names]
    handbook = handbook_name(facts.cas[0]) if facts.cas and listed else ""
    usual = styled(handbook, elements) if handbook in facts.names else ""
    own = _respelt(own, usual, listed)
    plain = _as_an_acid(_as_an_ester(own, elements), facts)
    if not (usual and _is_plainer(usual, plain)):
        return plain
    is_listed = any(_letters(each) in (_letters(own), _letters(plain)) for each in listed)
    is_also_called_so = _letters(usual) in map(_letters, names[1:])
    # A record may have the names of two isomers, and then it is not known which one it is.
    is_of_an_isomer = _without_locants(own) in map(_without_locants, listed)
    return usual if is_listed or (is_also_called_so and not is_of_an_isomer) else plain


def _letters(name: str) -> str:
    return re.sub(r"[()\[\],]", "", comparable(name))


def _without_locants(name: str) -> list[str]:
    """Sorted, since the order of the groups says nothing."""
    return sorted(filter(str.isalpha, re.sub(r"\b[omp]-", "", name.lower())))


def _respelt(name: str, usual: str, listed: Sequence[str]) -> str:
    """As the tables spell it, if only punctuation or one stray letter sets the two apart."""
    if _letters(usual) == _letters(name):
        return usual or name
    for each in listed:
        if _letters(each) == _letters(name):
            has_no_new_word = each.count(" ") == name.count(" ")
            return each if has_no_new_word and each.count("-") < name.count("-") else name
    witnesses = [*map(_letters, listed), _letters(usual)]
    return next((each for each in listed[:2] if _is_misspelt(name, each, witnesses)), name)


def _is_misspelt(name: str, right: str, witnesses: Sequence[str]) -> bool:
    """Ethyl for methyl, -ene for -ane or another locant makes another compound, and is no slip."""
    ours, theirs = _letters(name), _letters(right)
    if len(ours) < _SHORTEST_MISSPELT or abs(len(ours) - len(theirs)) > 1:
        return False
    edits = [e for e in SequenceMatcher(None, ours, theirs).get_opcodes() if e[0] != "equal"]
    if sum(max(b - a, d - c) for _, a, b, c, d in edits) != 1:
        return False
    _, a, b, c, d = edits[0]
    slip = ours[max(0, a - _AROUND_A_SLIP) : b + _AROUND_A_SLIP]
    mended = theirs[max(0, c - _AROUND_A_SLIP) : d + _AROUND_A_SLIP]
    return (
        _MEANINGFUL.findall(name.lower()) == _MEANINGFUL.findall(right.lower())
        and not any(slip in each for each in witnesses)
        and sum(mended in each for each in witnesses) > 1
    )


def _as_an_ester(name: str, elements: frozenset[str] | None) -> str:
    """Ethyl acetate for acetic acid ethyl ester. A silyl ester is looked for under its acid."""
    if not (found := _ESTER.fullmatch(name)) or "sil" in found[2]:
        return name
    if _DIACID.search(found[1]) and not re.match("di|bis", found[2], re.I):
        return name  # butyl adipate would be read as the diester
    stem = re.sub(r"[A-Z](?=[a-z]{2}|i\b)", lambda first: first[0].lower(), found[1], count=1)
    stem = re.sub(f"(?:{'|'.join(_ANION_STEMS)})$", lambda end: _ANION_STEMS[end[0]], stem)
    return styled(f"{found[2]} {stem}ate", elements)


def _as_an_acid(name: str, facts: CompoundFacts) -> str:
    """Biochemists file an acid under its anion's name, but an ester may be written so too."""
    if not (facts.derivative and facts.smiles and _ANION.fullmatch(name)):
        return name
    from engine.chemistry.structure import read_structure

    structure = None if "." in facts.smiles else read_structure(facts.smiles)
    if not (structure and structure.is_only_a_free_acid):
        return name
    return name.replace("artrate", "artarate").removesuffix("ate") + "ic acid"


def _is_plainer(usual: str, own: str) -> bool:
    """Atrazine for its systematic name. A short name stays, and so does what it says of isomers."""
    if own == f"n-{usual}":
        return True
    return (
        len(own) >= max(_UNWIELDY, len(usual) + _MUCH_SHORTER)
        and any(map(str.isdigit, own))
        and usual.replace(" ", "").isalpha()
        and not (states_stereo(own) or _OF_ONE_ISOMER.search(own) or _OF_ONE_ISOMER.search(usual))
    )
