"""Reading what each format says of its run. A header that cannot be read never stops the run."""

import hashlib
import re
import struct
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from html import unescape
from pathlib import PureWindowsPath
from typing import IO

from engine.errors import InputError
from engine.io.scans import netcdf
from engine.runs.header import Header

Reader = Callable[[IO[bytes]], Header]

_START, _LONGEST = 1 << 18, 200
_DATES = (
    *("%d %b %y %I:%M %p", "%d %b %y %H:%M", "%d-%b-%y, %H:%M:%S", "%m/%d/%y %I:%M:%S %p"),
    *("%Y%m%d%H%M%S", "%Y/%m/%d %H:%M:%S", "%a %b %d %H:%M:%S %Y"),
)
_ZONE = re.compile(r"(?<=\d{14})[+-]\d{4}$| [A-Z]{3,5}(?= \d{4}$)| [+-]\d{4}$")
# By item: where ChemStation has it as a short counted text, and in later versions as UTF-16.
_AGILENT = {
    "sample": (0x18, 0x108C),
    "acquired": (0xB2, None),
    "operator": (0x94, 0xEFC),
    "instrument": (0xD0, 0x1C0),
    "method": (0xE4, 0x466),
}
_ANDI = {
    "sample": ("sample_name", "sample_external_id", "sample_internal_id", "experiment_title"),
    "acquired": ("experiment_date_time_stamp", "injection_date_time_stamp"),
    "operator": ("operator_name",),
    "method": ("external_file_ref_0",),
}
_ANDI_INSTRUMENT = ("instrument_mfr", "instrument_model", "instrument_name")
_VARIAN_ENTRY, _VARIAN_LOG = struct.Struct("<II2xI4x32s"), b"InjectionLog"


def header_of(stream: IO[bytes], read: Reader) -> Header:
    header = Header()
    with suppress(InputError, ValueError, OSError, OverflowError, LookupError, struct.error):
        stream.seek(0)
        header = read(stream)
    stream.seek(0)
    digest = hashlib.sha256()
    while piece := stream.read(1 << 20):
        digest.update(piece)
    items = {name: " ".join(text.split())[:_LONGEST] for name, text in vars(header).items()}
    return replace(Header(**items), acquired=_dated(items["acquired"]), checksum=digest.hexdigest())


def _dated(text: str) -> str:
    for form in (None, *_DATES):
        with suppress(ValueError):
            bare = _ZONE.sub("", text)
            when = datetime.strptime(bare, form) if form else datetime.fromisoformat(text)
            if form or "-" in text[:5]:
                return f"{when:%Y-%m-%d %H:%M}"
    return text


def agilent(stream: IO[bytes]) -> Header:
    """The later texts are whole, where the first may be cut short."""
    data = stream.read(0x1300)
    has_later = 2 * struct.unpack_from(">H", data, 0x10A)[0] > len(data)

    def text(counted: int, wide: int | None) -> str:
        later = data[wide : wide + 510].decode("utf-16le", "replace") if wide and has_later else ""
        first = data[counted + 1 : counted + 1 + data[counted]].decode("cp1252", "replace")
        return later.partition("\0")[0].strip() or first.partition("\0")[0]

    return Header(**{name: text(*places) for name, places in _AGILENT.items()})


def masshunter(parts: Mapping[str, IO[bytes]]) -> Reader:
    def text_of(name: str) -> str:
        if stream := parts.get(name):
            stream.seek(0)
        return stream.read(_START).decode("utf-8-sig", "replace") if stream else ""

    def read(_: IO[bytes]) -> Header:
        contents, sample = text_of("contents.xml"), text_of("sample_info.xml")

        def stated(label: str) -> str:
            return _found(sample, rf"<Name>{label}</Name>(?:(?!<Name>).){{0,400}}?<Value>([^<]*)")

        return Header(
            stated("Sample Name"),
            _found(contents, "<AcquiredTime>([^<]*)"),
            stated("Operator ?Name"),
            _found(contents, "<InstrumentName>([^<]*)"),
            PureWindowsPath(stated("Method")).name,
        )

    return read


def andi(stream: IO[bytes]) -> Header:
    names = [*(name for each in _ANDI.values() for name in each), *_ANDI_INSTRUMENT]
    with netcdf.opened(stream, names) as (variables, stated):
        items = {item: next(filter(None, map(stated.get, its)), "") for item, its in _ANDI.items()}
        parts = (variables[each].data[:1] for each in _ANDI_INSTRUMENT if each in variables)
        texts = [netcdf.text_of(each.tobytes().partition(b"\0")[0]) for each in parts]
    return Header(**items, instrument=" ".join(filter(None, texts[:-1])) or "".join(texts[-1:]))


def mzml(stream: IO[bytes]) -> Header:
    text = stream.read(_START).decode(errors="replace").partition("<spectrumList")[0]
    # The model is the first term of the configuration, or of the group that it refers to.
    model = _found(text, r"<instrumentConfiguration\b[^>]*>\s*(<(?:cvParam|referenceable)[^>]*>)")
    if group := _attribute(model, "ref"):
        model = _found(text, rf'<referenceableParamGroup\b[^>]*"{re.escape(group)}">\s*(<[^>]*>)')
    run = _found(text, r"(<run\b[^>]*>)")
    return Header(
        _attribute(_found(text, r"(<sample\b[^>]*>)"), "name") or _attribute(run, "id"),
        _attribute(run, "startTimeStamp"),
        _attribute(_found(text, '(<cvParam[^>]*"MS:1000586"[^>]*>)'), "value"),
        _attribute(model, "value") or _attribute(model, "name"),
    )


def mzxml(stream: IO[bytes]) -> Header:
    text = stream.read(_START).decode(errors="replace").partition("<scan")[0]
    operator, model = (_found(text, rf"(<{each}\b[^>]*>)") for each in ("operator", "msModel"))
    name = f"{_attribute(operator, 'first')} {_attribute(operator, 'last')}"
    return Header(operator=name, instrument=_attribute(model, "value"))


def jcamp(stream: IO[bytes]) -> Header:
    text = stream.read(1 << 14).decode("cp1252", "replace")

    def stated(*labels: str) -> str:
        found = (_found(text, rf"(?im)^##\.?{each}=([^\r\n$]*)").strip() for each in labels)
        return next(filter(None, found), "")

    date, time = stated("LONG ?DATE", "DATE"), stated("TIME")
    return Header(
        stated("TITLE", "SAMPLE.DESCRIPTION"),
        date if time in date else f"{date} {time}",
        stated("OPERATOR"),
        stated("SPECTROMETER.(?:DATA.)?SYSTEM"),
        stated("EXPERIMENT.NAME"),
    )


def varian(stream: IO[bytes]) -> Header:
    """Its directory dates each part, and its log of the injection names the method."""
    entries = _VARIAN_ENTRY.iter_unpack(stream.read(38 + 64 * _VARIAN_ENTRY.size)[38:])
    start, end, seconds, _ = next(
        (x for x in entries if x[3].startswith(_VARIAN_LOG)), (0, 0, 0, b"")
    )
    stream.seek(start)
    log = stream.read(min(max(end - start, 0), _START)).decode("cp1252", "replace")
    return Header(
        acquired=f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%d} (UTC)" if seconds else "",
        instrument=_found(log, r"(Varian [ -~]+)"),
        method=_found(log, r"(?i)\\([ -\[\]-~]+\.mth)"),
    )


def _found(text: str, pattern: str) -> str:
    found = re.search(pattern, text, re.S)
    return (found[1] if found[1].startswith("<") else unescape(found[1])) if found else ""


def _attribute(tag: str, name: str) -> str:
    return _found(tag, rf'\s{name}="([^"]*)"')
