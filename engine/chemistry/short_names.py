"""Abbreviations, and other spellings of a name, that the tables lack."""

import re

from engine.chemistry.synonyms import comparable

_LISTED = """
THF 109-99-9; MTBE 1634-04-4; ETBE 637-92-3; TAME 994-05-8; DIPE 108-20-3; MEK 78-93-3;
MIBK 108-10-1; DMSO 67-68-5; DMF 68-12-2; DMAc 127-19-5; NMP 872-50-4; DCM 75-09-2; ACN 75-05-8;
MeCN 75-05-8; MeOH 67-56-1; EtOH 64-17-5; IPA 67-63-0; EtOAc 141-78-6; AcOH 64-19-7;
Et2O 60-29-7; TCE 79-01-6; PCE 127-18-4; EDB 106-93-4; DBCP 96-12-8; VCM 75-01-4; MMA 80-62-6;
GBL 96-48-0; HMPA 680-31-9; PGME 107-98-2; PGMEA 108-65-6; BHT 128-37-0; TBHQ 1948-33-0;
BPA 80-05-7; DEHP 117-81-7; DBP 84-74-2; DIBP 84-69-5; DEP 84-66-2; DMP 131-11-3; BBP 85-68-7;
DNOP 117-84-0; DEHA 103-23-1; TBP 126-73-8; TCEP 115-96-8; TPhP 115-86-6; DEET 134-62-3;
HCB 118-74-1; HCBD 87-68-3; PCP 87-86-5; TNT 118-96-7; NDMA 62-75-9; NDEA 55-18-5; BaP 50-32-8;
DMS 75-18-3; DMDS 624-92-0; HMF 67-47-0; GABA 56-12-2; THC 1972-08-3; CBD 13956-29-1;
DFTPP 5074-71-5; BFB 460-00-4; PFTBA 311-89-7; DDVP 62-73-7; alpha-HCH 319-84-6;
beta-HCH 319-85-7; gamma-HCH 58-89-9; delta-HCH 319-86-8
"""
NUMBERS = dict(each.split() for each in _LISTED.split(";"))
_BY_NAME = {comparable(name): cas for name, cas in NUMBERS.items()}
_GREEK = {"a": "alpha", "b": "beta", "g": "gamma", "d": "delta"}
_HCH = re.compile(
    r"([abgd])(?:lpha|eta|amma|elta)?(?:hch|bhc|(?:1,2,3,4,5,6)?hexachlorocyclohexane)"
)
_SAME = (
    (r"\(\d*z\)", "cis"),
    (r"\(\d*e\)", "trans"),
    (r"\bcis\b", "(z)"),
    (r"\btrans\b", "(e)"),
)
_STEM = r"(?:prop|but|pent|hex|hept|oct|non|[a-z]*dec)"
_LOCANT_MOVED = (
    (rf"\b({_STEM}a?n?)-([\d,]+)-(?=(?:di|tri)?(?:en|yn|ol|one))", r"\2-\1"),
    (rf"\b(\d+)-({_STEM})(?=en|yn)", r"\2-\1-"),
)


def number_of(name: str) -> str | None:
    """
    >>> number_of("thf"), number_of("γ-HCH"), number_of("b-BHC")
    ('109-99-9', '58-89-9', '319-85-7')
    """
    text = comparable(name)
    if found := _HCH.fullmatch(text):
        text = _GREEK[found[1]] + "hch"
    return _BY_NAME.get(text)


def spellings(name: str) -> list[str]:
    """With cis for (Z), trans for (E), and a chain's locant in its other place.

    >>> spellings("(Z)-hex-3-en-1-ol")
    ['(z)-hex-3-en-1-ol', 'cis-hex-3-en-1-ol', '(z)-3-hexen-1-ol', 'cis-3-hexen-1-ol']
    """
    found = [name.lower()]
    for rules in (_SAME, _LOCANT_MOVED):
        found += [re.sub(old, new, each) for old, new in rules for each in found]
    return list(dict.fromkeys(found))
