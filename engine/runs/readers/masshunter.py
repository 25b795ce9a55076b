"""MassHunter's AcqData folder. MSScan.xsd describes MSScan.bin, which points into MSPeak.bin."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import IO, Any

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.io.centroids import MAX_POINTS
from engine.io.scans.markup import chunks_of, elements
from engine.io.scans.scan import TRANSITION, Scan
from engine.limits import MAX_RECORDS

PARTS = ("msscan.bin", "msscan.xsd", "mspeak.bin", "msts.xml", "contents.xml", "sample_info.xml")
_CONVERT = "convert the run to mzML with ProteoWizard's msconvert"
_FIRST_RECORD_AT = 0x58
_TYPES = {
    **{"byte": "i1", "short": "<i2", "int": "<i4", "long": "<i8", "float": "<f4", "double": "<f8"},
    **{"unsignedByte": "u1", "unsignedShort": "<u2", "unsignedInt": "<u4", "unsignedLong": "<u8"},
    "boolean": "u1",
}
_BLOCKS, _BLOCK_FIELDS = "SpectrumParamValues", ["SpectrumOffset", "ByteCount", "PointCount"]
_MOST_FIELDS = 200
# By the bytes of a peak. All of a scan's m/z come first, and then its intensities.
_PEAK_TYPES = {8: ("<f4", "<f4"), 12: ("<f8", "<f4"), 16: ("<f8", "<f8")}
_SELECTED_IONS, _REACTIONS, _NEGATIVE = 2, 256, 1
_OTHER_SOURCES = {4: "CI", 8: "MALDI", 16: "APPI", 32: "APCI", 64: "ESI", 128: "ESI", 2048: "ESI"}

_Types = dict[str, list[tuple[str, str]]]


def has_only_reactions(parts: Mapping[str, IO[bytes]]) -> bool:
    """Whether its index lists nothing but MRM scans. Any damage shows when the scans are read."""
    with suppress(KeyError, ValueError, InputError):
        records = _records(parts["msscan.bin"], _described(parts["msscan.xsd"]))
        return set(records["ScanType"].tolist()) == {_REACTIONS}
    return False


def scans(parts: Mapping[str, IO[bytes]]) -> Iterator[Scan]:
    """`parts` are the folder's files, by their names in lower case."""
    if "mspeak.bin" not in parts:
        raise InputError(f"it has no MSPeak.bin, and so no centroided spectra; {_CONVERT}")
    if "msscan.xsd" not in parts:
        raise InputError("it lacks MSScan.xsd, without which its scans cannot be read")
    records = _records(parts["msscan.bin"], _described(parts["msscan.xsd"]))
    if "msts.xml" in parts:
        counts = elements(chunks_of(parts["msts.xml"]), {"NumOfScans"}, "MSTS.xml")
        texts = [(each.text or "").strip()[:12] for _, each in counts]
        if (stated := sum(int(each) for each in texts if each.isdecimal())) > len(records):
            raise InputError(f"MSScan.bin is cut short: it has {len(records)} of {stated} scans")

    def column(name: str) -> list[Any]:
        is_number = name in records.dtype.names and records.dtype[name].kind in "iuf"
        return list(records[name].tolist()) if is_number else [0] * len(records)

    names = ("ScanTime", "MSLevel", "ScanType", "IonMode", "IonPolarity", "BasePeakMZ")
    rows = zip(records[_BLOCKS][_BLOCK_FIELDS].tolist(), *map(column, names), strict=True)
    unconfirmed = 0
    for number, (blocks, minutes, level, kind, source, polarity, base) in enumerate(rows, 1):
        if kind == _REACTIONS:
            yield TRANSITION
            continue
        mz, heights = _peaks(parts["mspeak.bin"], blocks, number)
        if base > 0 and len(mz):
            unconfirmed = 0 if (np.abs(mz - base) < 1).any() else unconfirmed + 1
        if unconfirmed == 3:
            raise InputError(
                f"by scan {number} its peaks disagree with its stated base peaks, as when a TOF "
                f"stores flight times; {_CONVERT}"
            )
        other = _OTHER_SOURCES.get(source) or ("negative ions" if polarity == _NEGATIVE else None)
        # To a tenth, as in the data.ms of the same injection, so that both give the same bins.
        mz = np.floor(10 * mz.clip(-1, 1e9) + 0.5) / 10
        yield Scan(minutes, mz, heights, False, kind == _SELECTED_IONS, level > 1, other)


def _described(schema: IO[bytes]) -> _Types:
    return {
        found.get("name", ""): [
            (each.get("name", ""), each.get("type", "").rpartition(":")[2])
            for each in found.findall("{*}sequence/{*}element")
        ]
        for _, found in elements(chunks_of(schema), {"complexType"}, "MSScan.xsd")
    }


def _layout(types: _Types, blocks: int) -> np.dtype[Any]:
    seen = 0

    def of(name: str) -> Any:
        nonlocal seen
        if (seen := seen + 1) > _MOST_FIELDS:
            raise ValueError
        return _TYPES.get(name) or [
            (field, of(kind), (blocks,) if field == _BLOCKS else ()) for field, kind in types[name]
        ]

    try:
        layout: np.dtype[Any] = np.dtype(of("ScanRecordType"))
        whole = [layout["ScanID"], *(layout[_BLOCKS].base[each] for each in _BLOCK_FIELDS)]
        if layout["ScanTime"].kind != "f" or any(each.kind not in "iu" for each in whole):
            raise ValueError
    except KeyError, ValueError, TypeError:
        raise InputError(f"its MSScan.xsd is damaged or of an unknown kind; {_CONVERT}") from None
    return layout


def _records(stream: IO[bytes], types: _Types) -> Any:
    """A scan has a block for each form in which it is stored, and no field says how many."""
    stream.seek(_FIRST_RECORD_AT)
    stream.seek(int.from_bytes(stream.read(4), "little"))
    data = stream.read(200 * MAX_RECORDS + 1)
    if len(data) > 200 * MAX_RECORDS:
        raise InputError(f"it is past the limit of {MAX_RECORDS:,} scans")
    for blocks in (1, 2, 3):
        layout = _layout(types, blocks)
        if data and len(data) % layout.itemsize == 0:
            records = np.frombuffer(data, layout)
            numbers, times = records["ScanID"], records["ScanTime"]
            if (numbers[1:] > numbers[:-1]).all() and (times >= 0).all():
                return records
    raise InputError("MSScan.bin is cut short or damaged: it is not as MSScan.xsd describes it")


def _peaks(stream: IO[bytes], blocks: list[Any], number: int) -> tuple[Floats, Floats]:
    if any(count == 0 for _, _, count in blocks):
        return np.zeros(0), np.zeros(0)
    # A profile block beside the peaks has more points.
    at, size, count = min(blocks, key=lambda block: block[2])
    if not (0 <= at < 1 << 40 and 0 < count <= MAX_POINTS and size / count in _PEAK_TYPES):
        raise InputError(f"scan {number} is damaged, or packed in an unknown way; {_CONVERT}")
    stream.seek(at)
    if len(data := stream.read(size)) < size:
        raise InputError(f"MSPeak.bin is cut short: it ends before the end of scan {number}")
    mz_type, height_type = _PEAK_TYPES[size // count]
    mz = np.frombuffer(data, mz_type, count)
    with np.errstate(invalid="ignore"):
        return mz.astype(float), np.frombuffer(data, height_type, count, mz.nbytes).astype(float)
