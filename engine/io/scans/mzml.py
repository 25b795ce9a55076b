"""mzML. Only the few terms that GC/MS needs are read, so no ontology is fetched."""

import re
import zlib
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, quoted
from engine.io.ion_sources import OTHER_SOURCES
from engine.io.scans import numpress
from engine.io.scans.markup import chunks_of, elements, unpacked
from engine.io.scans.scan import TRANSITION, Scan

_MS_LEVEL, _START_TIME, _TITLE = "MS:1000511", "MS:1000016", "MS:1000796"
_MZ_ARRAY, _INTENSITY_ARRAY, _TIME_ARRAY = "MS:1000514", "MS:1000515", "MS:1000595"
_PROFILE, _CENTROID, _NEGATIVE = "MS:1000128", "MS:1000127", "MS:1000129"
_SIM_SPECTRUM, _SIM_CHROMATOGRAM, _TARGET_MZ = "MS:1000582", "MS:1001472", "MS:1000827"
_WAVELENGTH_ARRAY = "MS:1000617"
_MSN_SPECTRUM = "MS:1000580"
_REACTIONS = {"MS:1000581", "MS:1000583", "MS:1001473", "MS:1001474"}  # spectra and chromatograms
_TYPES = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000519": "<i4", "MS:1000522": "<i8"}
_ZLIB = {"MS:1000574", "MS:1002746", "MS:1002747", "MS:1002748", "MS:1003088"}
_NUMPRESS = {
    **dict.fromkeys(("MS:1002312", "MS:1002746"), "linear"),
    **dict.fromkeys(("MS:1002313", "MS:1002747"), "pic"),
    **dict.fromkeys(("MS:1002314", "MS:1002748"), "slof"),
}
# The rest of the vocabulary's compressions.
_UNREAD = {
    "MS:1003089": "truncation, delta prediction and zlib compression",
    "MS:1003090": "truncation, linear prediction and zlib compression",
    **{f"MS:{number}": "zstd compression" for number in range(1003780, 1003786)},
    "MS:1003826": "coordinate grid encoding",
}
_READ = {"MS:1000576", *_ZLIB, *_NUMPRESS}
_PACKING = re.compile("compression|encoding|numpress|zstd|prediction", re.I)
_PER_MINUTE = {
    "UO:0000031": 1,
    "MS:1000038": 1,
    "UO:0000010": 60,
    "MS:1000039": 60,
    "UO:0000028": 60_000,
    "minute": 1,
    "second": 60,
}
_TAGS = {"referenceableParamGroup", "source", "spectrum", "chromatogram", "offset"}

Terms = dict[str, dict[str, str]]


def scans(stream: IO[bytes]) -> Iterator[Scan]:
    """Chromatograms of selected ions come last, as scans. Other detectors' data are passed over."""
    groups: dict[str, Terms] = {}
    sources: list[str | None] = []
    polarity = None
    chromatograms, has_selected, counts = [], False, dict.fromkeys(_TAGS, 0)
    for tag, element in elements(chunks_of(stream), _TAGS, "mzML"):
        terms = _terms(element, groups)
        counts[tag] += 1
        try:
            if tag == "referenceableParamGroup":
                groups[element.get("id", "")] = terms
            elif tag == "source":
                sources.append(next(filter(None, map(OTHER_SOURCES.get, terms)), None))
            elif tag == "spectrum" and (scan := _scan(element, terms, groups, _other(sources))):
                has_selected |= scan.selected
                yield scan
            elif tag == "chromatogram" and _is_transition(element, terms):
                yield TRANSITION
            elif tag == "chromatogram" and _SIM_CHROMATOGRAM in terms and not has_selected:
                chromatograms.append(_ion_chromatogram(element, terms, groups))
                polarity = polarity or _polarity(terms)
        except (ValueError, LookupError, zlib.error) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise InputError(f"the mzML file is damaged at {tag} {counts[tag]} ({cause})") from None
    if chromatograms:
        yield from _scans_of(np.hstack(chromatograms), _other(sources) or polarity)


def _other(sources: list[str | None]) -> str | None:
    return sources[0] if sources and all(sources) else None


def _polarity(terms: Terms) -> str | None:
    return "negative scan" if _NEGATIVE in terms else None


def _is_transition(chromatogram: Element, terms: Terms) -> bool:
    """Some writers give it no type, or only that of an ion current, but state its product ion."""
    has_product = chromatogram.find("{*}product//{*}cvParam") is not None
    return not _REACTIONS.isdisjoint(terms) or (has_product and _SIM_CHROMATOGRAM not in terms)


def _terms(element: Element, groups: dict[str, Terms]) -> Terms:
    terms: Terms = {}
    for each in element.iter():
        if accession := each.get("accession"):
            terms[accession] = each.attrib
        elif each.tag.endswith("referenceableParamGroupRef"):
            terms |= groups.get(each.get("ref", ""), {})
    return terms


def _scan(
    spectrum: Element, terms: Terms, groups: dict[str, Terms], source: str | None
) -> Scan | None:
    """None for another detector's spectrum, such as UV."""
    arrays = _arrays(spectrum, groups, _MZ_ARRAY)
    if arrays is None:
        return None
    time = terms.get(_START_TIME, {})
    per_minute = _per_minute(time)
    level = terms.get(_MS_LEVEL, {}).get("value", "1")
    reactions = not _REACTIONS.isdisjoint(terms)
    return Scan(
        float(time["value"]) / per_minute if per_minute else None,
        *arrays,
        profile=False if _CENTROID in terms else (_PROFILE in terms or None),
        selected=_SIM_SPECTRUM in terms,
        tandem=level != "1" or _MSN_SPECTRUM in terms or reactions,
        reactions=reactions,
        not_ei=source or _polarity(terms),
        label=terms.get(_TITLE, {}).get("value") or spectrum.get("id", ""),
    )


def _per_minute(term: dict[str, str]) -> int | None:
    by_name = _PER_MINUTE.get(term.get("unitName", ""))
    return _PER_MINUTE.get(term.get("unitAccession", ""), by_name)


def _ion_chromatogram(chromatogram: Element, terms: Terms, groups: dict[str, Terms]) -> Floats:
    """Rows of minutes, m/z and heights."""
    arrays = _arrays(chromatogram, groups, _TIME_ARRAY)
    per_minute = _per_minute(terms.get(_TIME_ARRAY, {}))
    if not (arrays and per_minute and _TARGET_MZ in terms):
        raise ValueError("it does not state its m/z, or its times in minutes or seconds")
    times, heights = arrays
    mz = float(terms[_TARGET_MZ]["value"])
    return np.array([times / per_minute, np.full(len(times), mz), heights])


def _scans_of(points: Floats, source: str | None) -> Iterator[Scan]:
    points = points[:, points[0].argsort(kind="stable")]
    starts = np.flatnonzero(points[0, 1:] != points[0, :-1]) + 1
    for times, mz, heights in np.split(points, starts, axis=1) if points.size else ():
        yield Scan(float(times[0]), mz, heights, profile=False, selected=True, not_ei=source)


def _arrays(parent: Element, groups: dict[str, Terms], axis: str) -> tuple[Floats, Floats] | None:
    arrays, stated = {}, parent.get("defaultArrayLength", "")
    listed = parent.findall("{*}binaryDataArrayList/{*}binaryDataArray")
    for element in listed:
        terms = _terms(element, groups)
        for kind in {axis, _INTENSITY_ARRAY} & terms.keys():
            arrays[kind] = _decoded(element.findtext("{*}binary"), terms)
    if not listed:
        return np.zeros(0), np.zeros(0)
    if axis not in arrays and _WAVELENGTH_ARRAY in _terms(parent, groups):
        return None
    if len(arrays) < 2:
        raise ValueError("it lacks its masses or its intensities")
    if len(arrays[axis]) != len(arrays[_INTENSITY_ARRAY]):
        raise ValueError("its masses and intensities differ in number")
    if stated.isdecimal() and int(stated) > len(arrays[axis]):
        raise ValueError(f"it has {len(arrays[axis])} of its {stated} points")
    return arrays[axis], arrays[_INTENSITY_ARRAY]


def _decoded(text: str | None, terms: Terms) -> Floats:
    methods = [_NUMPRESS[each] for each in terms if each in _NUMPRESS]
    for accession, term in terms.items():
        name = term.get("name") or _UNREAD.get(accession, "")
        if accession in _UNREAD or (accession not in _READ and _PACKING.search(name)):
            raise InputError(
                f"it uses {quoted(name, 80)}; convert it again with zlib or no compression"
            )
    raw = unpacked(text, not _ZLIB.isdisjoint(terms))
    if methods:
        return numpress.decoded(raw, methods[0])
    kinds = [kind for accession, kind in _TYPES.items() if accession in terms]
    if not kinds:
        raise ValueError("it does not state the type of its numbers")
    with np.errstate(invalid="ignore"):
        return np.frombuffer(raw, kinds[0]).astype(float)
