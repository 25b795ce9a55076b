"""mzXML, with the small faults of markup that converters are known to leave in it."""

import re
import zlib
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError, quoted
from engine.io.ion_sources import names_other_source
from engine.io.scans.markup import chunks_of, elements, unpacked
from engine.io.scans.scan import Scan

_TAGS = {"scan", "msIonisation", "dataProcessing", "msRun"}
_NUMBER = r"(\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?)"
_DURATION = re.compile(rf"P(?:0+[YMD])*T?(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?")
_REACTIONS = re.compile(r"\b[SMC]RM\b")
_START_TAG = re.compile(rb"""<[\w:]++((?:\s++[\w:]++\s*+=\s*+(?:"[^"<]*+"|'[^'<]*+'))++)""")
_ATTRIBUTE = re.compile(rb"""\s++([\w:]++)\s*+=\s*+("[^"]*+"|'[^']*+')""")
_BARE_AMPERSAND = re.compile(rb"&(?!#?\w++;)")
_ASCII = bytes(range(128)) + b"?" * 128
# Two values for one of these would leave the data in doubt.
_DECISIVE = (b"retentionTime", b"precision", b"byteOrder", b"msLevel", b"peaksCount")
_LONGEST_TAG = 1 << 16


def scans(stream: IO[bytes]) -> Iterator[Scan]:
    source, centroided, count = None, "", 0
    for tag, element in elements(_mended(stream), _TAGS, "mzXML"):
        if tag == "msRun":
            return  # only the index follows, which is often faulty and is not needed
        if tag == "msIonisation" and names_other_source(element.get("value", "")):
            source = element.get("value")
        elif tag == "dataProcessing":
            centroided = element.get("centroided", centroided)
        elif tag == "scan":
            count += 1
            try:
                yield _scan(element, centroided, source)
            except (ValueError, zlib.error) as error:
                raise InputError(f"the mzXML file is damaged at scan {count} ({error})") from None


def _scan(element: Element, centroided: str, source: str | None) -> Scan:
    kind = element.get("scanType", "").upper()
    stated = element.get("centroided", centroided).lower()
    reactions = bool(_REACTIONS.search(f"{kind} {element.get('filterLine', '')}"))
    return Scan(
        _minutes(element.get("retentionTime", "")),
        *_points(element),
        profile={"0": True, "false": True, "1": False, "true": False}.get(stated),
        selected=kind == "SIM",
        tandem=int(element.get("msLevel", 1)) > 1 or reactions,
        reactions=reactions,
        not_ei=source or ("negative polarity" if element.get("polarity") == "-" else None),
        label=f"scan {element.get('num', '')}".strip(),
    )


def _minutes(duration: str) -> float | None:
    found = _DURATION.fullmatch(duration.strip())
    if not (found and any(found.groups())):
        return None
    hours, minutes, seconds = (float(each.replace(",", ".")) for each in found.groups("0"))
    return 60 * hours + minutes + seconds / 60


def _points(scan: Element) -> tuple[Floats, Floats]:
    arrays = {
        each.get("contentType") or each.get("pairOrder", "m/z-int"): each
        for each in scan.findall("{*}peaks")
    }
    stated = int(scan.get("peaksCount", -1))
    if "m/z-int" in arrays:
        pairs = _decoded(arrays["m/z-int"])
        mz, heights = pairs[0::2], pairs[1::2]
    elif {"m/z", "intensity"} <= arrays.keys():
        mz, heights = _decoded(arrays["m/z"]), _decoded(arrays["intensity"])
    elif stated == 0:
        mz = heights = np.zeros(0)
    else:
        raise ValueError("it has no pairs of m/z and intensity")
    if len(mz) != len(heights):
        raise ValueError("its masses and intensities differ in number")
    if stated == 0 and not heights.any():  # some writers put one pair of zeros
        return mz[:0], heights[:0]
    if stated not in (-1, len(mz)):
        raise ValueError(f"it declares {stated} peaks but holds {len(mz)}")
    return mz, heights


def _decoded(peaks: Element) -> Floats:
    choices = {
        "precision": {"32": "f4", "64": "f8"},
        "byteOrder": {"network": ">", "big": ">", "little": "<"},
        "compressionType": {"none": "", "": "", "zlib": "zlib"},
    }
    chosen = []
    for name, known in choices.items():
        value = peaks.get(name, next(iter(known)))
        if value not in known:
            raise ValueError(f"its {name} is {quoted(value)}")
        chosen.append(known[value])
    size, order, compression = chosen
    with np.errstate(invalid="ignore"):
        return np.frombuffer(unpacked(peaks.text, bool(compression)), order + size).astype(float)


def _mended(stream: IO[bytes]) -> Iterator[bytes]:
    """Without repeated attributes, bare ampersands, or paths in a local encoding."""
    held = b""
    for number, chunk in enumerate(chunks_of(stream)):
        text = held + (chunk if number else chunk.lstrip(b"\xef\xbb\xbf \t\r\n")).translate(_ASCII)
        cut = text.rfind(b"<", max(0, len(text) - _LONGEST_TAG))
        text, held = (text[:cut], text[cut:]) if cut >= 0 else (text, b"")
        yield _START_TAG.sub(_each_attribute_once, _BARE_AMPERSAND.sub(b"&amp;", text))
    yield held


def _each_attribute_once(tag: re.Match[bytes]) -> bytes:
    values: dict[bytes, bytes] = {}
    for name, value in _ATTRIBUTE.findall(tag[1]):
        if values.setdefault(name, value)[1:-1] != value[1:-1] and name in _DECISIVE:
            return tag[0]
    return tag[0].removesuffix(tag[1]) + b"".join(b" %b=%b" % each for each in values.items())
