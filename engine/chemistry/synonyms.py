"""The names worth keeping among a substance's synonyms, written as chemists write them."""

import re
from collections.abc import Sequence
from functools import cache

from engine.chemistry.tables import by_cas

HANDBOOK = "Misc/Physical Constants of Organic Compounds.csv"
MOST_NAMES = 6

_GREEK = str.maketrans(
    {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ω": "omega"}
    | {"’": "'", "′": "'", "−": "-", "–": "-"}
)
_DESCRIPTOR = r"\((?:[+-]|(?:\d*[a-z]?[rsez],?)+)\)|cis|trans|[dl]|endo|exo|meso|erythro|threo"
_STEREO = re.compile(rf"(?:^|(?<=[-, ]))(?:{_DESCRIPTOR})(?:-|$|,(?=cis|trans))", re.I)
_ENDING = re.compile(
    r"(?:[aeiyo]ne|[aeiy]n|[ao]l|ole|[ai]te|ide|ose|acid|ether|ester|yde|ile|ime|nyl|urea|on|"
    r"phos|fos|[ae]m|[ou]r|form|ium)\)?(?:[- ](?:d\d{1,2}|[a-k]\d?))?$"
)
_LETTERS_OF_A_NAME = re.compile(r"[a-z0-9 ,()\[\]'+./-]{3,120}")
_CODE = re.compile(r"\d(?:\d\d|[a-z][a-z]\d)")
_NEVER_IN_A_NAME = (", ", " ,", "()", "(c1", "oxidanyl", "azanyl", "oranyl", "omanyl", "odanyl")
_NOT_A_COMPOUND = frozenset(
    {"mixture", "isomer", "isomers", "solution", "grade", "natural", "technical", "standard"}
    | {"pure", "oil", "anhydrous", "polymer", "homopolymer", "crude", "liquid", "naphtha"}
)
_CAPITALS = re.compile(
    r"""(?<=[(,]) \d*[a-z]?[rsez] (?=[,)]) | (?<=\d)h(?=[-,)]) | (?<![a-z0-9]) (?:
        (?:dl|[dl])(?=-) | n(?=\d?'*,|\d?'+-|\d-) | (?<=,)[nos](?='*-) | [os](?=,[nos]-)
        | n(?=-[(\[]|-(?:methyl|ethyl|acetyl|phenyl|benzyl|nitroso|formyl|hydroxy|iso)) )""",
    re.VERBOSE,
)


@cache
def _handbook_names() -> dict[str, str]:
    return dict(by_cas(HANDBOOK, "Name"))


def handbook_name(cas: str) -> str:
    return _handbook_names().get(cas.replace("-", ""), "").translate(_GREEK)


@cache
def handbook_numbers() -> dict[str, str]:
    """The CAS digits of each name of one word, in lower case."""
    return {name.lower(): cas for cas, name in _handbook_names().items() if name.isalpha()}


def comparable(name: str) -> str:
    """Equal for spellings of one name. The sign of a rotation is kept."""
    name = name.lower() if name.isascii() else name.lower().translate(_GREEK)
    return name.replace("(-)", "(_)").replace("-", "").replace(" ", "").replace(".", "")


def states_stereo(name: str) -> bool:
    return "-" in name and bool(_STEREO.search(name))


def without_stereo(name: str) -> str:
    return _STEREO.sub("", name).strip(", ")


def useful_names(
    handbook: str, synonyms: Sequence[str], systematic: str, is_stereoisomer: bool
) -> tuple[str, ...]:
    """The handbook's name first. Codes, inverted names and most trade names are left out."""
    if "±" in handbook:
        handbook = re.sub(r"^\(±\)-|,? \(±\)-?$", "", handbook)
    usable = handbook.isascii() and ", " not in handbook
    kept = {comparable(handbook): handbook} if handbook and usable else {}
    abbreviations = []
    for rank, listed in enumerate([*synonyms, systematic]):
        if len(kept) == MOST_NAMES:
            break
        name = listed.lower() if listed.isascii() else listed.lower().translate(_GREEK)
        name = re.sub(r"\.([a-z]+)\.", r"\1", name) if "." in name else name
        if len(name) <= 4 and name != "urea":
            abbreviations += [name.upper()] if rank < 2 and name.isalpha() else []
        elif (
            (spelling := comparable(name)) not in kept
            and (_ENDING.search(name, len(name) - 11) or (rank == 0 and name.isalpha()))
            and _is_a_name(name)
            and (is_stereoisomer or not states_stereo(name))
        ):
            if rank == 0 and _is_handier(name, handbook):
                kept = {spelling: "", **kept}
            kept[spelling] = _capitalised(name)
    return (*kept.values(), *abbreviations)


def _is_a_name(name: str) -> bool:
    return bool(
        _LETTERS_OF_A_NAME.fullmatch(name)
        and not _CODE.search(name)
        and not any(map(name.__contains__, _NEVER_IN_A_NAME))
        and _NOT_A_COMPOUND.isdisjoint(name.split())
    )


def _is_handier(common: str, handbook: str) -> bool:
    """Norcamphor for bicyclo[2.2.1]heptan-2-one, but not xylene for 1,4-xylene."""
    return (
        sum(map(str.isdigit, handbook)) > 1
        and common.replace(" ", "").isalpha()
        and len(common) < len(handbook) - 6
        and common not in handbook.lower()
        and not states_stereo(handbook)
    )


def _capitalised(name: str) -> str:
    """The tables hold "n,n-dimethyl-1h-indol-3-amine" for "N,N-Dimethyl-1H-indol-3-amine"."""
    if "-" not in name and name[0].isalpha():
        return name.capitalize()
    name = _CAPITALS.sub(
        lambda found: "DL" if found[0] == "dl" else found[0][:-1] + found[0][-1].upper(), name
    )
    return _FIRST_WORD.sub(lambda found: found[0].capitalize(), name, count=1)


_FIRST_WORD = re.compile(
    r"(?<![a-z])(?!(?:alpha|beta|gamma|delta|omega|cis|trans|tert|sec|ortho|meta|para|sym|endo|exo)"
    r"\b)(?:[a-z]{3,}|di(?=[-(]))"
)
