"""Simulated scans, written in each format as its description has it.

A scan is its time in minutes, its m/z and its heights.
"""

import base64
import struct
import zlib

import numpy as np
import pytest
from scipy.io import netcdf_file


def scans_of(run):
    return [
        (minutes, run.mz[row > 0].astype(float), row[row > 0].astype(float))
        for minutes, row in zip(run.times, run.intensity, strict=True)
    ]


def _andi_variables(scans):
    times, mz, heights = zip(*scans, strict=True)
    return {
        "scan_acquisition_time": 60 * np.array(times),
        "point_count": np.array([len(each) for each in mz], "i4"),
        "mass_values": np.concatenate(mz).astype("f4"),
        "intensity_values": np.concatenate(heights).astype("f4"),
    }


def andi(path, scans, **attributes):
    with netcdf_file(path, "w") as file:
        for name, value in attributes.items():
            setattr(file, name, value)
        for name, values in _andi_variables(scans).items():
            file.createDimension(f"{name}_number", len(values))
            file.createVariable(name, values.dtype, (f"{name}_number",))[:] = values
    return path


def netcdf4(path, scans):
    h5py = pytest.importorskip("h5py", reason="h5py has no build for this Python yet")

    with h5py.File(path, "w") as file:
        for name, values in _andi_variables(scans).items():
            file.create_dataset(name, data=values, compression="gzip")
    return path


def term(number, more=""):
    return f'<cvParam accession="MS:{number}" {more}/>'


def array(values, kind, packing=1000574, more=""):
    values = np.array(values, "<f8")
    raw = values.tobytes()
    if packing != 1000574:
        pynumpress = pytest.importorskip("pynumpress", reason="no pynumpress for this Python yet")
        raw = {
            1002312: lambda: pynumpress.encode_linear(values, 1e5),
            1002747: lambda: pynumpress.encode_pic(values),
            1002314: lambda: pynumpress.encode_slof(values, 4000.0),
        }[packing]().tobytes()
    text = base64.b64encode(zlib.compress(raw) if packing in (1000574, 1002747) else raw).decode()
    terms = term(1000523) + term(packing) + term(kind, more)
    return f"<binaryDataArray>{terms}<binary>{text}</binary></binaryDataArray>"


def mzml_of(path, body):
    path.write_text(f'<mzML xmlns="http://psi.hupo.org/ms/mzml"><run>{body}</run></mzML>')
    return path


def mzml(path, scans, packings=(1000574, 1000574), head=""):
    spectra = (
        f'<spectrum defaultArrayLength="{len(mz)}"><scanList><scan>'
        + term(1000016, f'value="{60 * minutes}" unitAccession="UO:0000010"')
        + "</scan></scanList><binaryDataArrayList>"
        + array(mz, 1000514, packings[0])
        + array(heights, 1000515, packings[1])
        + "</binaryDataArrayList></spectrum>\n"
        for minutes, mz, heights in scans
    )
    return mzml_of(path, f"{head}<spectrumList>{''.join(spectra)}</spectrumList>")


def mzxml(path, scans, precision=32, compression="none"):
    lines = ['<?xml version="1.0"?>', '<mzXML xmlns="http://sashimi.sourceforge.net/"><msRun>']
    for number, (minutes, mz, heights) in enumerate(scans, 1):
        raw = np.column_stack([mz, heights]).astype(f">f{precision // 8}").tobytes()
        text = base64.b64encode(zlib.compress(raw) if compression == "zlib" else raw).decode()
        lines.append(
            f'<scan num="{number}" msLevel="1" peaksCount="{len(mz)}" retentionTime="PT{60 * minutes}S">'
            f'<peaks precision="{precision}" byteOrder="network" compressionType="{compression}" '
            f'contentType="m/z-int">{text}</peaks></scan>'
        )
    path.write_text("\n".join([*lines, "</msRun></mzXML>"]))
    return path


def jcamp(path, scans):
    lines = ["##TITLE=simulated", "##JCAMP-DX=5.00", "##DATA TYPE=MASS SPECTRUM"]
    for number, (minutes, mz, heights) in enumerate(scans, 1):
        lines += [f"##SCAN_NUMBER={number}", f"##RETENTION_TIME={60 * minutes:.4f} s"]
        lines += [f"##NPOINTS={len(mz)}", "##XYDATA=(XY..XY)"]
        lines += [f"{x:.4f}, {y:.2f}" for x, y in zip(mz, heights, strict=True)]
    path.write_text("\n".join([*lines, "##END="]))
    return path


def chemstation(folder, scans, name="DATA.MS"):
    data = bytearray(b"\x012".ljust(0x200, b"\0"))
    struct.pack_into(">H", data, 0x10A, 0x101)
    struct.pack_into(">I", data, 0x116, len(scans))
    for minutes, mz, heights in scans:
        data += struct.pack(">HI6xH4x", 14 + 2 * len(mz), round(60_000 * minutes), len(mz))
        for x, y in zip(mz[::-1], heights[::-1], strict=True):
            power = next(n for n in range(4) if y < 0x3FFF * 8**n)
            data += struct.pack(">HH", round(20 * x), power << 14 | round(y / 8**power))
        data += bytes(10)
    folder.mkdir(exist_ok=True)
    (folder / name).write_bytes(data)
    return folder


def masshunter(folder, scans):
    types = {
        "ScanRecordType": "ScanID=xs:int ScanTime=xs:double BasePeakMZ=xs:float SpectrumParamValues=Block",
        "Block": "SpectrumOffset=xs:long ByteCount=xs:int PointCount=xs:int",
    }
    schema = '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">'
    for name, fields in types.items():
        listed = ('<xs:element name="{}" type="{}"/>'.format(*e.split("=")) for e in fields.split())
        schema += f'<xs:complexType name="{name}"><xs:sequence>{"".join(listed)}</xs:sequence></xs:complexType>'
    index, peaks = bytes(0x58) + struct.pack("<I", 0x5C), bytes(68)
    for number, (minutes, mz, heights) in enumerate(scans, 1):
        base = mz[heights.argmax()] if len(mz) else 0
        index += struct.pack("<idfqii", number, minutes, base, len(peaks), 12 * len(mz), len(mz))
        peaks += mz.astype("<f8").tobytes() + heights.astype("<f4").tobytes()
    (folder / "AcqData").mkdir(parents=True)
    (folder / "AcqData/MSScan.xsd").write_text(f"{schema}</xs:schema>")
    (folder / "AcqData/MSScan.bin").write_bytes(index)
    (folder / "AcqData/MSPeak.bin").write_bytes(peaks)
    return folder


def varian(path, scans):
    def packed(value):
        sizes = ((1, 6, 0), (2, 13, 4), (2, 14, 6), (3, 21, 8), (3, 22, 10), (4, 27, 12))
        size, _, digit = next(each for each in sizes if value < 1 << each[1])
        return (digit << 8 * size - 4 | value).to_bytes(size)

    data = bytearray(b"\x1c\0\x09\x03\0\0(\0SATURNWS".ljust(3304, b"\0"))
    struct.pack_into("<H", data, 3268, len(scans))
    data += b"\1".ljust(55, b"\0") + b"\2".ljust(8, b"\0")
    spectra = b""
    for number, (minutes, mz, heights) in enumerate(scans, 1):
        whole, steps = np.rint(heights).astype(int), np.diff(np.rint(10 * mz), prepend=0)
        data += struct.pack("<id2xi21x", number, minutes, whole.sum())
        pairs = np.column_stack([steps.astype(int), whole]).ravel().tolist()
        spectra += b"".join(map(packed, pairs)) + b"\0\0"
    path.write_bytes(data + spectra)
    return path
