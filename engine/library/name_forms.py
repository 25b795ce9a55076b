"""The forms in which the spellings of a chemical name compare equal."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from engine.user_input import plain

_GREEK = {
    letter: f" {unicodedata.name(chr(letter)).split()[-1].lower().replace('lamda', 'lambda')} "
    for letter in range(ord("α"), ord("ω") + 1)
}
_SPELT_OUT = str.maketrans(_GREEK | dict.fromkeys(map(ord, "′’`"), "'"))
_WORD = re.compile(r"\d+(?:'*[,.]\d+)*|[^\W\d_]+|\((?:\+/?-|[-+±])\)|'")
_POSITIONS = {"ortho": "O", "meta": "M", "para": "P"}
_SHORT = _POSITIONS | {"tert": "T", "sec": "S", "(+-)": "(±)", "(+/-)": "(±)"}
_JOINED_POSITION = re.compile(
    r"\b(ortho|meta|para)(?=xyl|cres|cym|tolu|anis|(?:di)?(?:chlor|brom|fluor|nitr|amin|hydroxy))"
)
_INDEX_MARK = re.compile(r"\((?:\d{1,2}ci,? ?)+\)")
# Only on a benzene ring with two substituents do 2, 3 and 4 always mean ortho, meta and para.
_RING_POSITION = re.compile(
    r"""1,([234])(di[a-z]+benzene|xylene|phenylenediamine|benzenedi[a-z]+|benzoquinone)
    | ([234])( xylene|cresol|cymene|toluidine|anisidine|toluicacid|(?:tolu|anis)aldehyde
        | [TSN]?[a-z]+(?:phenol|aniline|toluene|anisole|biphenyl|benz(?:oicacid|aldehyde|onitrile)))
    """,
    re.VERBOSE,
)
_LOCANT = re.compile(r"[\d,.'A-Z-]+")


def compact(name: str) -> str:
    """Without spaces, hyphens or brackets. A lone letter is a capital, so m-ethyl is not methyl.

    >>> compact("PARA XYLENE"), compact("α-Pinene"), compact("2-(2,4-Dichlorophenoxy)ethanol")
    ('Pxylene', 'alphapinene', '2-2,4dichlorophenoxyethanol')
    """
    return _joined(_folded(name))


@lru_cache(maxsize=1 << 14)
def forms_of(name: str) -> tuple[str, ...]:
    """Compact; also turned round if it is inverted, and with o, m or p for a ring position.

    >>> forms_of("Phenol, 4-chloro-")
    ('phenol4chloro', '4chlorophenol', 'Pchlorophenol')
    """
    text = _folded(name)
    forms = [_joined(text)]
    if ", " in text:
        forms += map(_joined, _uninverted(text))
    if ring := _RING_POSITION.fullmatch(forms[-1]):
        place, rest = filter(None, ring.groups())
        forms.append("OMP"[int(place) - 2] + rest)
    return tuple(filter(None, dict.fromkeys(forms)))


def forms_cell(names: Iterable[str]) -> bytes:
    """Each form stands between two tabs."""
    forms = dict.fromkeys(form for name in names for form in forms_of(name))
    return "\t".join(["", *forms, "\n"]).encode(errors="replace") if forms else b"\n"


def words_of(name: str) -> list[str]:
    """The parts that may come in any order. A locant stays with the word after it.

    >>> words_of("acid 4 chloro benzoic")
    ['acid', '4chloro', 'benzoic']
    """
    words: list[str] = []
    for word in filter(None, map(_joined, _folded(name).split())):
        if words and _LOCANT.fullmatch(words[-1]):
            words[-1] += word
        else:
            words.append(word)
    return words


def _folded(name: str) -> str:
    text = plain(name).casefold()
    text = text if text.isascii() else text.translate(_SPELT_OUT)
    return _JOINED_POSITION.sub(r"\1-", _INDEX_MARK.sub("", text))


def _joined(text: str) -> str:
    joined = ""
    for word in _WORD.findall(text):
        if word[0].isdigit() and joined[-1:].isdigit():
            joined += "-"
        joined += word.upper() if len(word) == 1 else _SHORT.get(word, word)
    return joined


def _uninverted(text: str) -> list[str]:
    """From an index name: the parent, then its substituents, then perhaps an ester's alcohol."""
    parent, *parts = (part.strip() for part in text.split(", "))
    before = [part for part in parts if part.endswith("-") or len(part) == 1]
    after = [part for part in parts if part not in before]
    name = " ".join([*before[::-1], parent])
    forms = [" ".join([name, *after])]
    if len(after) == 1 and after[0].endswith(" ester") and name.endswith("ic acid"):
        forms.append(f"{after[0].removesuffix('ester')}{name.removesuffix('ic acid')}ate")
    return forms
