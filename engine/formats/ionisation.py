"""Telling from its own fields that a spectrum is not a plain EI spectrum."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial

from engine.formats.items import Found, Item
from engine.io.ion_sources import names_other_source
from engine.problems import Kind, Problem
from engine.record import Entry, bare_label, comment_items
from engine.user_input import number_or_none

_TANDEM = re.compile(r"ms\W?(?:ms|[2-9n])\b|^[2-9]$|product ion|tandem", re.I)
_SOURCE = "instrumenttype ionization ionisation ionizationmode ionisationmode ionmode ionsource "
_SOURCE += "ionizationtype ionizationmethod sourceinstrument"
_MASSHUNTER_TITLE = re.compile(
    r"(?<!\w)([+-] ?((ESI|AP[CP]I|[PN]?CI) Scan|\w* ?Product Ion)|-EI Scan)\b"
)
_THERMO_FILTER = r"\b(ESI|APCI|CI)\b.*\bms|\bms[2-9]\b"


@lru_cache(maxsize=256)
def _is_other_source(value: str) -> bool:
    return names_other_source(value) or bool(re.search(r"(?i)(?<![a-z])(lc|ce)(?![a-z])", value))


def _is_other_polarity(value: str) -> bool:
    return value in ("-", "−") or _is_other_source(value)


_SIGNS: dict[str, Callable[[str], object]] = {
    **dict.fromkeys(_SOURCE.split(), _is_other_source),
    **dict.fromkeys(("polarity", "ionpolarity"), _is_other_polarity),
    **dict.fromkeys(("mslevel", "mstype", "spectrumtype", "scantype"), _TANDEM.search),
    **dict.fromkeys(
        ("precursortype", "adduct", "adducttype"),
        partial(re.search, r"M\s*(\+\s*(H|Na|K|NH4)|-\s*H\]-)"),
    ),
    "heading": partial(re.search, f"{_THERMO_FILTER}|{_MASSHUNTER_TITLE.pattern}"),
    # Under this label, readers put a controlled vocabulary's words for a source that is not EI.
    "noneiionization": bool,
    "charge": partial(re.search, r"^\+?[2-9]\+?(?![\d.])|^[1-9]-|^-[2-9]"),
    "collisionenergy": partial(re.search, r"^(?!-)\D*+(?!(70|0)(\.0*)?(?![\d.]))\d"),
}


def why_not_ei(entry: Entry) -> str | None:
    """The field that says so, if any does."""
    if entry.name and _MASSHUNTER_TITLE.search(entry.name):
        return f"Name: {entry.name}"
    for label, value in (*entry.fields, *comment_items(entry.comment)):
        bare = bare_label(label)
        sign = _SIGNS.get(bare)
        if sign and sign(value):
            if bare == "mslevel" and _is_deconvoluted(entry):
                continue
            if bare in ("mslevel", "adduct") and _is_ei_from_gnps(entry):
                continue
            if bare != "collisionenergy" or _has_precursor(entry):
                return f"{label}: {value}"
    return None


def not_ei_remark(entry: Entry) -> str | None:
    why = why_not_ei(entry)
    return why and f"it says it is not an EI spectrum ({why[:80]}), so its matches may mislead"


def with_not_ei_remarks(items: Iterable[Item]) -> Iterator[Item]:
    for item in items:
        if isinstance(item, Found) and (remark := not_ei_remark(item.entry)):
            yield Problem(item.place, remark, Kind.REMARK)
        yield item


def _precursor(entry: Entry) -> float | None:
    items = {bare_label(label): value for label, value in comment_items(entry.comment)}
    stated = entry.field("PrecursorMZ", "PEPMASS") or items.get("precursormz", "")
    return number_or_none("".join(stated.split()[:1]))


def _has_precursor(entry: Entry) -> bool:
    """Libraries of EI spectra put the molecular ion and the electron energy under these labels."""
    return bool(_precursor(entry)) and not _says_ei(entry)


def _says_ei(entry: Entry) -> bool:
    source = " ".join(filter(None, map(entry.field, _SOURCE.split())))
    return bool(re.search(r"\bEI\b|electron i", source, re.I))


def _is_ei_from_gnps(entry: Entry) -> bool:
    """GNPS keeps every reference as level 2 with an adduct, whatever its source."""
    return (entry.source_id or "").startswith("CCMSLIB") and _says_ei(entry)


def _is_deconvoluted(entry: Entry) -> bool:
    """MZmine labels a GC/MS feature as level 2, as it does a true MS/MS spectrum.

    It is known by its unit resolution, or by ions that are too heavy to come from its precursor.
    """
    precursor, (mz, intensity) = _precursor(entry), (entry.spectrum.mz, entry.spectrum.intensity)
    if precursor == 0:
        return True
    if precursor is None or not entry.field("FEATURE_ID"):
        return False
    is_coarse = abs(mz * 20 - (mz * 20).round()).max() < 0.01
    return bool(is_coarse or intensity[mz > precursor + 5].sum() > 0.05 * intensity.sum())
