"""The forms in which the spellings of a chemical name compare equal."""

import re
import unicodedata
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
_SUBSTITUENT = re.compile(r"(?:yl|oxy|[rmdn]o|di|tri|tetra)$")
_LOCANT = re.compile(r"[\d,.'A-Z-]+")


def compact(name: str) -> str:
    """Without spaces, hyphens or brackets. A lone letter is a capital, so m-ethyl is not methyl.

    >>> compact("PARA XYLENE"), compact("α-Pinene"), compact("2-(2,4-Dichlorophenoxy)ethanol")
    ('Pxylene', 'alphapinene', '2-2,4dichlorophenoxyethanol')
    """
    return _joined(_folded(name))


@lru_cache(maxsize=1024)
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


@lru_cache(maxsize=1 << 14)
def forms_cell(names: tuple[str, ...]) -> bytes:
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


def has_part(name: str, typed: str) -> bool:
    """A part that runs across words must start a word, or have its own breaks in those places.

    >>> has_part("Acetaldehyde ethyl acetal", "deet"), has_part("Ethyl acetate", "ethylacet")
    (False, True)
    """
    part, breaks = _with_starts(_folded(typed))
    return any(
        at in starts or all(x - at in breaks for x in starts if at < x < at + len(part))
        for form, starts in _spelt(name)
        for at in _places(part, form)
    )


def has_words(name: str, words: list[str]) -> bool:
    """Each must start a word of the name, or follow another of them.

    >>> [has_words(each, ["pinene", "alpha"]) for each in ("α-Terpinene", "α-Pinene")]
    [False, True]
    """
    for form, starts in _spelt(name):
        places = [(at, word) for word in words for at in _places(word, form)]
        found = set()
        for at, word in sorted(places):
            if at in starts or _SUBSTITUENT.search(form, 0, at):
                found.add(word)
                starts.add(at + len(word))
        if found == set(words):
            return True
    return False


def _places(part: str, form: str) -> list[int]:
    return [found.start() for found in re.finditer(f"(?={re.escape(part)})", form)]


def _spelt(name: str) -> list[tuple[str, set[int]]]:
    text = _folded(name)
    spelt = [_with_starts(each) for each in (text, *(_uninverted(text) if ", " in text else ()))]
    return spelt + [(form, {0, 1}) for form in forms_of(name)[len(spelt) :]]


def _with_starts(text: str) -> tuple[str, set[int]]:
    """The joined text, and where each word starts in it."""
    return _joined(text), {len(_joined(text[: word.start()])) for word in _WORD.finditer(text)}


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
