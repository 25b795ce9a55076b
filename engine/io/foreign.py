"""Formats that msls cannot read: what each is called, and the way out."""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import IO

from engine.io.signatures import is_analysis, is_old_workbook, is_workbook

_EXPORT = "export the run as ANDI (AIA, .cdf)"
_MSCONVERT = "convert it to mzML with ProteoWizard's msconvert"
_UNPACK = "unpack it first, or pack it as zip, tar or gzip"


def _cannot(what: str, way_out: str) -> str:
    return f"it is {what}, which msls cannot read; {way_out}"


_SHIMADZU = _cannot("a Shimadzu GCMSsolution run (.qgd)", f"in GCMSsolution, {_EXPORT} or mzXML")
_WATERS = _cannot(
    "a Waters MassLynx or PerkinElmer TurboMass run (.raw)",
    f"{_EXPORT} with DataBridge, or {_MSCONVERT}",
)
_AGILENT_LIBRARY = _cannot(
    "an Agilent ChemStation library (.L)",
    "convert it to MSP or SDF with NIST's Lib2NIST, or save it as .mslibrary.xml in "
    "MassHunter's Library Editor",
)
_NIST_MAIN = _cannot(
    "one of NIST's own licensed libraries (mainlib, replib)",
    "search it in NIST MS Search, which takes the MSP files that msls writes",
)
_BRUKER = _cannot("a Bruker run (.d)", _MSCONVERT)
_OPENLAB = _cannot(
    "an Agilent OpenLab CDS run (.dx)",
    "add the post-processing plugin 'AIA export' to its processing method, reprocess it, and give "
    "msls the _spectra.cdf file",
)
_WORKBOOK = "it is a workbook in the old xls format; save it as xlsx or CSV"
_OLE = b"\xd0\xcf\x11\xe0"
# Many programs use Microsoft's compound file. Its list of parts may lie anywhere in it.
_OLE_BY_ENDING = {
    ".qgd": _SHIMADZU,
    ".gcd": _cannot("a Shimadzu GC chromatogram (.gcd)", "it holds no mass spectra"),
    ".lcd": _cannot("a Shimadzu LabSolutions run (.lcd)", "export it as mzML in LabSolutions"),
    ".wiff": _cannot("a Sciex run (.wiff)", _MSCONVERT),
    ".doc": _cannot("a Word document", "save the peaks as plain text"),
    ".xls": _WORKBOOK,
}
_OTHER_OLE = _cannot(
    "a Microsoft compound file, as Shimadzu's and other programs write",
    "export its data as MSP, CSV, ANDI or mzML from the program that made it",
)
_BY_START = {
    b"\x01\xa1" + "Finnigan".encode("utf-16-le"): _cannot(
        "a Thermo run (.raw)", f"{_EXPORT} with Xcalibur's File Converter, or {_MSCONVERT}"
    ),
    b"SQLite format 3\0": _cannot(
        "an SQLite database, such as an mzVault library", "export its spectra as MSP"
    ),
    b"%PDF-": _cannot("a PDF document", "export the spectra as MSP or as a table"),
    b"7z\xbc\xaf\x27\x1c": _cannot("a 7z archive", _UNPACK),
    b"Rar!\x1a\x07": _cannot("a RAR archive", _UNPACK),
    b"\xfd7zXZ\0": _cannot("an xz archive", _UNPACK),
    b"\x28\xb5\x2f\xfd": _cannot("a Zstandard archive", _UNPACK),
    **{b"BZh%d1AY&SY" % level: _cannot("a bzip2 archive", _UNPACK) for level in range(1, 10)},
    **dict.fromkeys(
        (b"\x89PNG\r\n", b"\xff\xd8\xff"), _cannot("a picture", "export the peaks as a table")
    ),
}
_BY_XML_ROOT = {
    b"mzData": _cannot("an mzData file", "convert it to mzML with OpenMS's FileConverter"),
    b"AnIML": _cannot("an AnIML file", f"{_EXPORT} or mzML"),
    b"Workbook": "it is a workbook in Excel's 2003 XML format; save it as xlsx or CSV",
}
_XML_ROOT = re.compile(rb"(?:\xef\xbb\xbf)?(?:\s|<[?!][^>]*+>)*+<(?:\w+:)?(\w+)")
# Formats without a published signature. The ending counts only if the file is not text.
_BINARY_BY_ENDING = {
    ".qgd": _SHIMADZU,
    ".raw": _cannot("an instrument's own .raw file", f"{_EXPORT}, or {_MSCONVERT}"),
    ".peg": _cannot("a LECO ChromaTOF run (.peg)", f"in ChromaTOF, {_EXPORT}"),
    ".smp": _cannot("a LECO ChromaTOF run (.smp)", f"in ChromaTOF, {_EXPORT}"),
    ".xms": _cannot("a Varian or Bruker run (.xms)", f"in MS Workstation, {_EXPORT}"),
    ".lib": _cannot(
        "a library in a program's own format (.lib), such as Shimadzu's",
        "export it as JCAMP-DX or MSP from that program",
    ),
    ".mslibrary": _cannot(
        "a MassHunter library in binary form", "save it as .mslibrary.xml in the Library Editor"
    ),
    ".cdb": _cannot("an Agilent PCDL library (.cdb)", "export its spectra from PCDL Manager"),
    ".spc": _cannot("a Galactic SPC file", "export it as JCAMP-DX"),
}
# Formats that are folders, by the name of a file that each has.
_BY_PART = (
    (re.compile(r"_func\d+\.(dat|idx)|_functns\.inf|_extern\.inf"), _WATERS),
    (re.compile(r"header\.ind|full\.d|condense(\.ind)?"), _AGILENT_LIBRARY),
    (re.compile(r"nist\.db|.*\.in6"), _NIST_MAIN),
    (re.compile(r"analysis\.(baf|tdf|tsf|yep)"), _BRUKER),
)
_READABLE = ("user.dbu", ".msp", ".msl", ".mgf", ".sdf", ".jdx", ".hpj", ".mslibrary.xml")


def recognise(
    path: str | os.PathLike[str], first_bytes: bytes, stream: IO[bytes] | None = None
) -> str | None:
    """What to tell the user, if it is a known format that msls cannot read.

    For a folder, `first_bytes` is empty. The path may also be that of a file in an archive.
    A zip file is known only by its list of parts, for which the `stream` is needed.
    """
    named = Path(path)
    ending = named.suffix.lower()
    if not first_bytes and named.is_dir():
        return _of_folder(named)
    if is_analysis(first_bytes):
        return "it is a saved analysis, which 'msls open' opens"
    if stream and is_workbook(first_bytes):
        return _of_zip(stream)
    if first_bytes.startswith(_OLE):
        if "GCMS Raw Data".encode("utf-16-le") in first_bytes:
            return _SHIMADZU
        return _OLE_BY_ENDING.get(ending, _WORKBOOK if is_old_workbook(first_bytes) else _OTHER_OLE)
    for start, message in _BY_START.items():
        if first_bytes.startswith(start):
            return message
    if root := _XML_ROOT.match(first_bytes):
        return _BY_XML_ROOT.get(root[1])
    if b"\0" not in first_bytes or first_bytes.startswith((b"\xff\xfe", b"\xfe\xff")):
        return None
    if first_bytes.startswith((b"CDF", b"\x89HDF", b"\x1f\x8b", b"PK\x03\x04")):
        return None
    return _of_part(named.name) or _by_folder_name(named.parent) or _BINARY_BY_ENDING.get(ending)


def _of_zip(stream: IO[bytes]) -> str | None:
    from engine.io.zip_archives import ZipArchive

    is_openlab = ZipArchive(stream).is_openlab_run
    stream.seek(0)
    return _OPENLAB if is_openlab else None


def _of_part(name: str) -> str | None:
    return next((message for part, message in _BY_PART if part.fullmatch(name.lower())), None)


def _by_folder_name(folder: Path) -> str | None:
    if folder.name.lower() in ("mainlib", "replib"):
        return _NIST_MAIN
    return _AGILENT_LIBRARY if folder.suffix.lower() == ".l" else None


def _of_folder(folder: Path) -> str | None:
    names: list[str] = []
    with suppress(OSError):
        names = sorted(each.name.lower() for each in folder.iterdir())
    if any(name.endswith(_READABLE) for name in names):
        return None
    return next(filter(None, map(_of_part, names)), _by_folder_name(folder))
