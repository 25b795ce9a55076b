"""Whether a spectrum is of a derivative of the compound that its record names."""

import re

from engine.chemistry.bleed import is_bleed
from engine.chemistry.isotope_labels import labels_in_name
from engine.chemistry.protonation import is_protonated
from engine.errors import InputError
from engine.formula import Formula
from engine.record import Entry, formula_of
from engine.spectrum import Spectrum

Groups = dict[str, int | None]
"""How many of each group; None if that is not known."""

ADDED = {
    "MEOX": {"C": 1, "H": 3, "N": 1},
    "TFA": {"C": 2, "H": -1, "F": 3, "O": 1},
    "TBDMS": {"C": 6, "H": 14, "Si": 1},
    "TMS": {"C": 3, "H": 8, "Si": 1},
}
"""What each group adds to a formula, in the order in which groups are written."""
UNKNOWN = "unknown"

_SPELLINGS = {"MOX": "MEOX", "MEOXIME": "MEOX", "TBS": "TBDMS"}
_WORDS = {"mono": 1, "di": 2, "bis": 2, "tri": 3, "tris": 3, "tetra": 4, "penta": 5, "hexa": 6}
# In "estradiol-3-TMS" the number is a position, and in "(3TMS)" a count.
_GROUP = re.compile(
    rf"(?<![a-z0-9])(?:(\d{{1,2}}) ?|({'|'.join(_WORDS)})[- ]?|[nx] ?)?"
    r"(TMS|TBDMS|TBS|MEOXIME|MEOX|MOX|TFA)(?![a-z]| salt)",
    re.I,
)
_ANY_GROUP = re.compile("TMS|TB|OX\\b|OXIME|TFA")
_IN_WORDS = re.compile(r"trimethylsilyl|butyldimethylsilyl", re.I)
_FLUOROACYL = re.compile(r"(?<![a-z])(?:HFBA?|PFPA?|PFB[ZO]?|PFBHA|PFBOA)(?![a-z])", re.I)
_TAKE_A_GROUP = ("O", "N", "S", "P")
_HEAVIEST_ADDUCT = 60
"""C4H9, with its isotope peaks."""
_NONE = {"none", "no", "n/a", "na", "-", "0", "underivatized", "underivatised", "native"}


def groups_in(text: str) -> Groups:
    """
    >>> written(groups_in("Glucose (5TMS) (1MEOX)")), written(groups_in("n TMS"))
    ('1 MEOX 5 TMS', 'TMS')
    """
    groups: Groups = {}
    if not _ANY_GROUP.search(text.upper()):
        return groups
    for number, word, group in _GROUP.findall(text):
        count = int(number) if number else _WORDS.get(word.lower())
        group = _SPELLINGS.get(group.upper(), group.upper())
        groups[group] = None if groups.get(group, count) != count else count
    return groups


def without_groups(name: str) -> str:
    """
    >>> without_groups("Alanine, 2TMS derivative"), without_groups("Glycine (3TMS)")
    ('Alanine', 'Glycine')
    """
    return re.sub(r"(?i)\(\s*\)|\bderivative\b", "", _GROUP.sub("", name)).strip(" ,;-")


def written(groups: Groups) -> str | None:
    present = [group for group in ADDED if groups.get(group, 0) != 0]
    return " ".join(f"{groups[each] or ''} {each}".strip() for each in present) or None


def parent_formula(entry: Entry) -> Formula | None:
    try:
        return Formula.parse(stated) if (stated := entry.field("Parent_formula")) else None
    except InputError:
        return None


def derivative_of(entry: Entry, structure: Formula | None) -> str | None:
    """`structure` is the formula of the structure that the record has, if it has one."""
    formula, parent = formula_of(entry), structure or parent_formula(entry)
    field = entry.field("Derivative_type", "Derivatization_type", "Derivatization", "Derivative")
    stated = groups_in(field or "") or groups_in(entry.name or "") or _groups_in_comment(entry)
    if not stated and (parent or formula) and (word := _IN_WORDS.search(entry.name or "")):
        silicon = (parent or formula or Formula(())).elements["Si"]
        stated = {} if silicon else {"TMS" if word[0][0] in "tT" else "TBDMS": None}
    differs = bool(formula and parent and formula.elements != parent.elements)
    if formula and parent and differs:
        counted = _groups_between(parent, formula)
        # One more nitrogen or CF3 may as well be a mistake, but silyl groups are not.
        if counted and (stated or "TMS" in counted or "TBDMS" in counted):
            return written(counted)
    if structure and _holds(structure, stated):
        return None
    if stated:
        return written(stated)
    if differs and parent_formula(entry) == parent:
        return UNKNOWN
    known = structure or formula
    seen = _seen_in_spectrum(entry, known, may_be_unknown=not differs)
    if seen and not (known and _is_only_impure(entry, known)):
        return seen
    if known and not differs and _lacks_its_acyl(entry, known):
        return UNKNOWN
    return UNKNOWN if field and field.lower() not in _NONE and not structure else None


def _groups_in_comment(entry: Entry) -> Groups:
    """Libraries of the Fiehn kind start a comment with them, as in "[2TMS 1MeOx] QI=147"."""
    found = re.match(r"\[([^\]]*)\]", entry.comment)
    return groups_in(found[1]) if found else {}


def _seen_in_spectrum(entry: Entry, formula: Formula | None, may_be_unknown: bool) -> str | None:
    if not (formula and formula.elements["Si"]) and _looks_silylated(entry, formula):
        return "TMS"
    return UNKNOWN if formula and may_be_unknown and _is_too_heavy(entry, formula) else None


def _is_only_impure(entry: Entry, formula: Formula) -> bool:
    """Whether the ions that suggest a derivative are bleed, or the compound can form none."""
    if _leaves_silyl_ions_out(entry.spectrum):  # which tells more surely than the formula does
        return False
    if not any(formula.elements[each] for each in _TAKE_A_GROUP):
        return True
    peaks, mass = entry.spectrum.rounded(), formula.nominal_mass
    return is_bleed(peaks, [mz for mz, i in peaks.items() if mz > mass + 20 and i >= 20], mass)


def _leaves_silyl_ions_out(spectrum: Spectrum) -> bool:
    """Derivatives are often scanned from just above m/z 73."""
    return 73.5 < spectrum.extent.lowest_mz < 100


def _lacks_its_acyl(entry: Entry, formula: Formula) -> bool:
    return bool(_FLUOROACYL.search(entry.name or "")) and formula.elements["F"] < 5


def _is_too_heavy(entry: Entry, formula: Formula) -> bool:
    """Whether ions far above the weight are too strong to be an impurity's."""
    mz, intensity, atoms = entry.spectrum.mz, entry.spectrum.intensity, formula.elements
    mass, (_, highest, tallest) = formula.nominal_mass, entry.spectrum.extent
    limit = mass + 2 * (atoms["Cl"] + atoms["Br"]) + 20.5
    if highest <= limit or labels_in_name(entry):
        return False
    # The heavy ions of chemical ionisation are adducts of its gas.
    if highest < mass + _HEAVIEST_ADDUCT and is_protonated(entry, mass):
        return False
    heavy = intensity[mz > limit]
    if _leaves_silyl_ions_out(entry.spectrum):
        return bool(heavy.max() >= 0.02 * tallest)
    return bool(heavy.max() >= 0.1 * tallest and heavy.sum() >= 0.15 * intensity.sum())


def _holds(structure: Formula, groups: Groups) -> bool:
    """Whether the structure is already that of the derivative."""
    atoms = structure.elements
    if "TMS" in groups or "TBDMS" in groups:
        return atoms["Si"] > 0
    return "TFA" in groups and atoms["F"] >= 3


def _groups_between(parent: Formula, formula: Formula) -> Groups:
    more = formula.elements.copy()
    more.subtract(parent.elements)
    for silyl in ("TMS", "TBDMS"):
        counts = {"MEOX": more["N"], "TFA": more["F"] // 3, silyl: more["Si"]}
        groups: Groups = {group: count for group, count in counts.items() if count > 0}
        if (made := with_groups(parent, groups)) and made.elements == formula.elements:
            return groups
    return {}


def with_groups(parent: Formula, groups: Groups) -> Formula | None:
    """The derivative's formula, if every count is known."""
    atoms = dict(parent.atoms)
    for group, count in groups.items():
        if count is None:
            return None
        for atom, each in ADDED[group].items():
            atoms[atom] = atoms.get(atom, 0) + each * count
    return Formula.of(atoms) if groups and min(atoms.values()) >= 0 else None


def _looks_silylated(entry: Entry, formula: Formula | None) -> bool:
    """Trimethylsilyl ions with silicon's isotopes, which the compound itself cannot give."""
    if formula and not _is_worth_a_look(entry.spectrum, formula.nominal_mass):
        return False
    if re.search(r"sil[aoyi]|bleed", entry.name or "", re.I):
        return False
    peaks = entry.spectrum.unit.by_mz()
    base = max(peaks.values())

    def shows(mz: int, share: float, low: float, high: float) -> bool:
        height = peaks.get(mz, 0)
        return (
            height >= share * base
            and low <= peaks.get(mz + 1, 0) / height <= high
            and peaks.get(mz + 2, 0) >= 0.025 * height
        )

    silyl, disiloxy = shows(73, 0.2, 0.05, 0.2), shows(147, 0.05, 0.12, 0.25)
    if not formula:
        return silyl and (disiloxy or shows(73, 0.5, 0.06, 0.14)) and peaks.get(75, 0) > 0.03 * base
    mass = formula.nominal_mass
    # A derivative loses a methyl group: M + 72 n - 15.
    loses_methyl = any(shows(mass + 72 * n - 15, 0.02, 0.1, 0.6) for n in range(1, 7))
    too_heavy = any(mz > mass + 20 and height >= 0.02 * base for mz, height in peaks.items())
    if min(peaks) > 73:
        sugar = formula.elements["O"] >= 5 and peaks.get(147, 0) >= 0.02 * base
        sugar = sugar and shows(217, 0.05, 0.15, 0.5) and shows(204, 0.02, 0.15, 0.5)
        return loses_methyl or sugar or (disiloxy and too_heavy)
    if loses_methyl and max(peaks.get(73, 0), peaks.get(75, 0)) >= 0.05 * base:
        return True
    if too_heavy and (silyl or disiloxy or peaks.get(73, 0) >= 0.5 * base):
        return True
    return shows(73, 0.5, 0.06, 0.12) and shows(147, 0.1, 0.13, 0.2)


def _is_worth_a_look(spectrum: Spectrum, mass: int) -> bool:
    lowest, highest, _ = spectrum.extent
    if highest > mass + 20 or lowest > 73.5:
        return True
    base = float(spectrum.mz[spectrum.intensity.argmax()])
    return 72.5 < base < 75.5 or 146.5 < base < 147.5
