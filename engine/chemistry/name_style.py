"""One style for a compound's name. Only the writing changes, never what the name says.

A letter or a word that cannot be placed stays as it was written, as do abbreviations and codes.
"""

import re
from collections.abc import Collection

_PREFIXES = """alpha beta gamma delta epsilon omega xi psi cis trans tert sec ortho meta para sym
    endo exo syn anti meso erythro threo rac rel ent all myo scyllo chiro"""
_SHORT_WORDS = """acid ester ether oxide oxime amide imine urea and di tri bi bis tris mono tetra
    penta hexa hepta octa nona deca buta iso neo nor epi oxa dioxa aza diaza thia sila oxo oxy
    thio azo keto aceto amino azido benzo bromo cyano cyclo hydro iodo nitro spiro dioxo one ol
    al en yn yl ene yne oic oate meth prop but pent hex hept oct non dec undec dodec preg pregn
    estr labda menth lup crown dimer axial salt iron zinc tin boron rose icosa gulo"""
PREFIXES = frozenset(_PREFIXES.split())
_WORDS = PREFIXES | frozenset(_SHORT_WORDS.split())
_ENDS_AS_A_WORD = re.compile(
    r"(?:yl|[aeiouy]ne?|[ao]le?|[ai]te|ide|ose|ic|oxy|[a-z]{3}[lmnr]o|yde|ile)$"
)
_CODE = re.compile(r"[^aeiouy]+|.*(?:naca|[^l]ica)")  # such as AB-FUBINACA
_FACE = re.compile(r"[a-c](?:alpha|beta|xi)")

_SLIPS = (
    (r"(?i)^\[RTL\] *| *\[(?:major|minor) *\]|,? FA \d+:\d+$", ""),  # a laboratory's own notes
    (r"\s*\((?:[6-9]CI[ ,]*)+\)$|\s+REG#[\s-]*$", ""),  # a registry's notes
    (r"\s+", " "),
    (r"(?<=[A-Z]{5})0(?=[A-Z(])|(?<=ORTH)0|(?<= )0(?=[A-Z]{4})", "O"),
    (r"(?<=[A-Z]Y)1(?=[A-Z ])|(?<=SI)1(?=OX|YL)", "L"),
    (r"(?:(?<=[A-Z][NO])|(?<=[A-Z]{2}M)|(?<=\bAC))1(?=[CD]\b)|(?<=\bD)1(?=[A-Z]{5})", "I"),
    (r"\(\+-\)|\(\+/-\)|\(\.\+-\.\)", "(+/-)"),
    (r"(?i)\.(alpha|beta|gamma|delta|omega)\.", r"\1"),
    (r"(?i)^(ortho|meta|para) (?=xyl|cres|cym)", r"\1-"),
    (r"(?i)(?<![a-z])(?:(o)rtho|(m)eta|(p)ara)(?=-[a-z(])(?!-(?:phosph|sili|bor|van|per))", None),
)
_DOTTED_LOCANTS = re.compile(
    r"(?<![\w.(\[])\d\d?'?(?:\.\d\d?'?)+(?=-(?:di|tri|tetra|penta|hexa|bis|cyclo|[a-z]+di))", re.I
)
_LONGEST_PREFIX = max(map(len, PREFIXES))
_INVERTED = re.compile(r"((?:(?!, ).)+), ((?:(?!, ).)+)-")
_DESCRIPTORS = re.compile(r"\([\d,+/RSEZ-]+\)|cis|trans|DL|[DL]", re.I)
_SQUARE = (
    r"(?<=cyclo)\((\d+(?:\.\d+){2})\)",
    r"(?:(?<=[a-z]{3}[oa])|(?<=benz))\(((?:\d'*[,:])+\d'*-[a-l]{1,3}'*)\)(?=[a-z])",
    r"(?:(?<=benzo)|(?<=benz)|(?<=penta))\(([a-l]{1,3}(?:,[a-l]{1,2})*)\)(?=[a-z(-])",
)
_CHAIN = r"(?:prop|but|pent|amyl|valer|hex|capr|hept|oct|non|[a-z]{0,6}(?:dec|cos))"
_NORMAL = re.compile(
    rf"-{_CHAIN}(?:yl(?: |thio|amine|nitr|benzene|phenyl|phenol|$)|oxy|anol|ane|[a-z]{{0,4}}nitrile"
    r"|(?:an|yr|ion)?(?:amide|oate|ate|ic\b))|-amyl",
    re.I,
)
_ON_A_RING = re.compile(
    r"-\(?(?:di|tri)?(?:tol[uy]|cres|xyl|anis|phenylene|phthal|terphen|quinon|benzoquinon|coumar"
    r"|cymen|menth|(?:chlor|brom|fluor|iod|nitr|amin|cyan)o|hydroxy|m?ethoxy(?!carb|m?ethyl)"
    r"|[a-z-]*?yl(?:phenol|phenyl|anis|benz|tolu|anilin|styr|acetophen))",
    re.I,
)


def styled(name: str, elements: Collection[str] | None = None, is_labelled: bool = False) -> str:
    """`elements` are those of its formula, which tell N- from n-, and O- from o-.

    >>> styled("1.2.4-TRIMETHYLBENZENE"), styled("N-OCTANE", "CH"), styled("Phenol, 2-methyl-")
    ('1,2,4-Trimethylbenzene', 'n-Octane', '2-Methylphenol')
    """
    in_capitals = not re.search("[a-z]", name)
    text = name.strip()
    for slip, mended in _SLIPS:
        text = re.sub(slip, _initial if mended is None else mended, text)
    text = _DOTTED_LOCANTS.sub(lambda found: found[0].replace(".", ","), text)
    text = _uninverted(_one_of_a_list(text))
    recased = re.sub(
        r"[A-Za-z]+",
        lambda found: _from_capitals(found, elements) if in_capitals else _from_mixed(found[0]),
        text,
    )
    for pattern in _SQUARE:
        recased = re.sub(pattern, lambda found: f"[{found[1].lower()}]", recased, flags=re.I)
    if is_labelled:
        recased = re.sub(r"(?<=[-(])D(?=\d+\)?$)", "d", recased)
    return _with_a_capital(recased) or name


def _initial(found: re.Match[str]) -> str:
    return found[0][0].lower()


def _one_of_a_list(name: str) -> str:
    """Some libraries list a name with its variants, as in "myristic acid d27, myristic acid"."""
    parts = re.split(r"(?<=[a-z)\d]), ?(?=[A-Za-z]{2}|[DL]-)", name)
    shortest = min(parts, key=len)
    is_in_all = all(shortest.casefold() in each.casefold() for each in parts)
    return parts[0] if is_in_all and len(shortest) > _LONGEST_PREFIX else name


def _uninverted(name: str) -> str:
    """An index's "Phenol, 2-methyl-". With more parts than two, the order is not certain."""
    if not (found := _INVERTED.fullmatch(name)):
        return name
    parent, before = found.groups()
    if _DESCRIPTORS.fullmatch(before):
        return f"{before}-{parent}"
    # Methyl on "acetic acid ethyl ester" must not come to stand before another word.
    if not re.fullmatch(r"[\w,'-]+(?: acid)?", parent, re.I) or " " in before:
        return name
    return before + ("" if re.match("[A-Za-z]{2}", parent) else "-") + parent


def _is_a_word(text: str) -> bool:
    return text in _WORDS or (len(text) > 3 and bool(_ENDS_AS_A_WORD.search(text)))


def _from_mixed(word: str) -> str:
    lower = word.lower()
    return lower if not word.isupper() and len(word) > 2 and _is_a_word(lower) else word


def _from_capitals(found: re.Match[str], elements: Collection[str] | None) -> str:
    word, lower = found[0], found[0].lower()
    before, after = found.string[: found.start()], found.string[found.end() :]
    if before.rstrip("'")[-1:].isdigit():
        if re.fullmatch("[AB][RSH]?", word) and re.match(r"[,')*-]", after) and _has_words(after):
            return word[0].lower() + word[1:]
        if _FACE.fullmatch(lower):
            return lower
    if len(word) == 1:
        return lower if _is_a_small_letter(word, before, after, elements) else word
    if word == "SI" and after[:1] in ("-", ","):
        return "Si"
    return lower if _is_a_word(lower) or (len(word) > 5 and not _CODE.fullmatch(lower)) else word


def _has_words(text: str) -> bool:
    return bool(re.search("[A-Za-z]{6}", text))


def _is_a_small_letter(
    letter: str, before: str, after: str, elements: Collection[str] | None
) -> bool:
    """Whether it stands for normal, ortho, para, secondary or the like, and not for an atom."""
    if letter == "S" and before.endswith("'") and before[-2:-1].isalpha():
        return True
    if re.match(r"[OMP],[OMP]'-", before[-2:] + letter + after) and letter != "O":
        return True
    if re.match(r"[OMP],[MP]'-", letter + after):
        return True
    if not re.match(r"-(?:\(|[TN]-|[A-Za-z]{3})", after) or re.search(r"[\d,']$", before):
        return False
    lacks_it = elements is not None and letter not in elements
    if letter == "N":
        is_normal = _NORMAL.match(after) or (
            re.search(r"(?:\bDI|\bTRI|\bN|\d)-$", before)
            and re.match(f"-{_CHAIN}yl", after, re.I)
            and not (before[-2].isdigit() and re.search("AMI[ND]", after))
        )
        return lacks_it or bool(is_normal)
    if letter == "O":
        is_on_a_sugar = re.search(r"\d'?-$", before) and not re.match("-TOL", after)
        is_of_an_ester = elements is not None and "P" in elements and "YL " in after
        return lacks_it or bool(_ON_A_RING.match(after) and not (is_on_a_sugar or is_of_an_ester))
    if letter == "P":
        return lacks_it or bool(_ON_A_RING.match(after))
    if letter in "STI":
        return bool(re.match("-(?:BUT|PROP|AMYL|PENT|OCT|TRIAZ)", after)) and (
            letter != "S" or lacks_it
        )
    return letter == "M"


def _with_a_capital(name: str) -> str:
    """On the first word that is no prefix, unless an abbreviation stands before it."""
    for found in re.finditer(r"[A-Za-zÀ-ÿ]{2,}", name):
        word = found[0]
        is_a_locant = name[found.start() - 1 : found.start()].isdigit() and len(word) < 3
        is_a_prefix = word in PREFIXES and not re.match(r" [a-z]|$", name[found.end() :])
        if is_a_prefix or is_a_locant or _FACE.fullmatch(word) or word in ("DL", "dl", "RS", "SR"):
            continue
        if not word.islower() or (len(word) < 4 and not (word in _WORDS or word == name)):
            return name
        return name[: found.start()] + word.capitalize() + name[found.end() :]
    return name
