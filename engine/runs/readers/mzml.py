"""mzML. Only the few terms that a GC/MS run needs are read, so no ontology is fetched."""

import base64
import zlib
from typing import IO
from xml.etree import ElementTree

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.limits import MAX_PEAKS
from engine.problems import Kind, Problem
from engine.runs.run import Run, run_of_scans

_MS_LEVEL, _START_TIME = "MS:1000511", "MS:1000016"
_MZ_ARRAY, _INTENSITY_ARRAY, _ZLIB = "MS:1000514", "MS:1000515", "MS:1000574"
_NOT_FULL_SCANS = {"MS:1000580", "MS:1000582", "MS:1000583"}  # MSn, SIM and SRM spectra
_TYPES = {"MS:1000521": "<f4", "MS:1000523": "<f8", "MS:1000519": "<i4", "MS:1000522": "<i8"}
_PER_MINUTE = {
    "UO:0000031": 1,
    "MS:1000038": 1,
    "UO:0000010": 60,
    "MS:1000039": 60,
    "UO:0000028": 60_000,
    "minute": 1,
    "second": 60,
}

Terms = dict[str, dict[str, str]]


def read(name: str, stream: IO[bytes]) -> Run:
    groups: dict[str, Terms] = {}
    minutes, scans, others = [], [], 0
    try:
        for _, element in ElementTree.iterparse(stream):
            tag = element.tag.rpartition("}")[2]
            if tag == "referenceableParamGroup":
                groups[element.get("id", "")] = _terms(element, groups)
            elif tag == "spectrum":
                terms = _terms(element, groups)
                arrays = _arrays(element, groups) if _is_full_scan(terms) else None
                if arrays is None:
                    others += 1
                else:
                    minutes.append(_minutes(terms))
                    scans.append(arrays)
            if tag in ("spectrum", "chromatogram"):
                element.clear()
    except ElementTree.ParseError as error:
        raise InputError(f"the mzML file is cut short or damaged ({error})") from None
    except (ValueError, LookupError, zlib.error) as error:
        raise InputError(
            f"the mzML file is damaged at spectrum {len(scans) + others + 1} ({error})"
        ) from None
    cause = f"{others} spectra that are not full scans were left out"
    notes = [Problem(name, cause, Kind.REMARK)] if others else []
    return run_of_scans(name, minutes, scans, notes)


def _terms(element: ElementTree.Element, groups: dict[str, Terms]) -> Terms:
    terms: Terms = {}
    for each in element.iter():
        if accession := each.get("accession"):
            terms[accession] = each.attrib
        elif each.tag.endswith("referenceableParamGroupRef"):
            terms |= groups.get(each.get("ref", ""), {})
    return terms


def _is_full_scan(terms: Terms) -> bool:
    level = terms.get(_MS_LEVEL, {}).get("value", "1")
    return level == "1" and _NOT_FULL_SCANS.isdisjoint(terms)


def _minutes(terms: Terms) -> float:
    time = terms.get(_START_TIME, {})
    per_minute = _PER_MINUTE.get(time.get("unitAccession", "")) or _PER_MINUTE.get(
        time.get("unitName", "")
    )
    if not per_minute:
        raise ValueError("it has no scan start time in minutes or seconds")
    return float(time["value"]) / per_minute


def _arrays(
    spectrum: ElementTree.Element, groups: dict[str, Terms]
) -> tuple[Floats, Floats] | None:
    """None for another detector's spectrum, such as UV."""
    arrays = {}
    elements = spectrum.findall("{*}binaryDataArrayList/{*}binaryDataArray")
    for element in elements:
        terms = _terms(element, groups)
        for kind in {_MZ_ARRAY, _INTENSITY_ARRAY} & terms.keys():
            arrays[kind] = _decoded(element.findtext("{*}binary") or "", terms)
    if not elements:
        return np.zeros(0), np.zeros(0)
    if len(arrays) < 2:
        return None
    if len(arrays[_MZ_ARRAY]) != len(arrays[_INTENSITY_ARRAY]):
        raise ValueError("its masses and intensities differ in number")
    return arrays[_MZ_ARRAY], arrays[_INTENSITY_ARRAY]


def _decoded(text: str, terms: Terms) -> Floats:
    for term in terms.values():
        if any(word in term.get("name", "").lower() for word in ("numpress", "zstd", "prediction")):
            raise InputError(
                f"it uses {term['name']}; convert it again with zlib or no compression"
            )
    raw = base64.b64decode(text)
    if raw and _ZLIB in terms:
        inflater = zlib.decompressobj()
        raw = inflater.decompress(raw, 8 * (MAX_PEAKS + 1))
        if not inflater.eof:
            raise ValueError(f"its data are cut short, or past the limit of {MAX_PEAKS:,} peaks")
    kinds = [kind for accession, kind in _TYPES.items() if accession in terms]
    if not kinds:
        raise ValueError("it does not state the type of its numbers")
    with np.errstate(invalid="ignore"):
        return np.frombuffer(raw, kinds[0]).astype(float)
