"""Peaks above the molecular weight that no derivative explains."""

from engine.chemistry.bleed import is_bleed
from engine.chemistry.derivatives import UNKNOWN, groups_in, with_groups
from engine.chemistry.isotope_labels import labels_in_name
from engine.chemistry.name_checks import ends_like_a_derivative
from engine.library.index.derived_items import STRONG_PEAK, highest_ion_of
from engine.record import Record, with_items

_MOST_NAMED = 4


def unexplained_ions(record: Record) -> str | None:
    """What is wrong, in words. A derivative that only these ions suggest explains nothing."""
    kind, heaviest = record.compound.derivative, record
    if labels_in_name(record) or (kind == UNKNOWN and ends_like_a_derivative(record)):
        return None
    if kind and kind != UNKNOWN:
        parent = record.composition
        if not (parent and (formula := with_groups(parent, groups_in(kind)))):
            return None  # the number of groups is not known, and so nor is the weight
        holds_the_groups = parent.elements["Si"] or ("TFA" in kind and parent.elements["F"])
        if not holds_the_groups:
            heaviest = with_items(record, formula=str(formula))
    if record.spectrum.extent.highest_mz <= (limit := highest_ion_of(heaviest)):
        return None
    peaks = record.spectrum.rounded()
    ions = [mz for mz, height in peaks.items() if mz > limit and height >= STRONG_PEAK]
    if not ions:
        return None
    tallest = sorted(sorted(ions, key=peaks.__getitem__)[-_MOST_NAMED:])
    listed = ", ".join(map(str, tallest)) + (" and more" if len(ions) > _MOST_NAMED else "")
    if is_bleed(peaks, ions, heaviest.mw):
        likely = "that looks like column bleed"
    elif kind == UNKNOWN:
        likely = "it is marked as a derivative of unknown kind, but its formula may be wrong"
    else:
        likely = "it may be impure, or its formula wrong"
    whose = "its" if heaviest is record else "the derivative's"
    return f"it has m/z {listed} above {whose} molecular weight of {heaviest.mw}; {likely}"
