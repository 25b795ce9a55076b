"""What a file's first bytes say that it is."""


def is_andi(start: bytes) -> bool:
    return start[:4] in (b"CDF\x01", b"CDF\x02")


def is_agilent(start: bytes) -> bool:
    return start.startswith(b"\x012\0\0")


def is_mzml(start: bytes) -> bool:
    return b"<mzML" in start or b"<indexedmzML" in start


def is_mzxml(start: bytes) -> bool:
    return _is_xml(start) and (b"<mzXML" in start or b"<msRun" in start)


def _is_xml(start: bytes) -> bool:
    return start.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"<"


def is_varian(start: bytes) -> bool:
    return start[8:14] == b"SATURN" and b"\0" in start[:8]


def run_format(start: bytes) -> str | None:
    """The name of the format, if it is one that holds runs and nothing else that msls reads."""
    if is_andi(start) or is_hdf5(start):
        return "ANDI netCDF"
    if is_agilent(start):
        return "Agilent"
    if is_varian(start):
        return "Varian SMS"
    if is_mzxml(start):
        return "mzXML"
    return "mzML" if _is_xml(start) and is_mzml(start) else None


def is_workbook(start: bytes) -> bool:
    """Any other zip file has been unpacked before a reader sees it."""
    return start.startswith(b"PK\x03\x04")


def is_old_workbook(start: bytes) -> bool:
    """Excel's .xls. Other programs use the same container, so the first sheet must show too."""
    return start.startswith(b"\xd0\xcf\x11\xe0") and (
        b"\x09\x08\x10\x00\x00\x06" in start or "Workbook".encode("utf-16-le") in start
    )


def is_hdf5(start: bytes) -> bool:
    """Which netCDF 4 is."""
    return start.startswith(b"\x89HDF\r\n\x1a\n")


def is_analysis(start: bytes) -> bool:
    """One that msls saved: a zip archive with this first member."""
    return start.startswith(b"PK\x03\x04") and start[30:].startswith(b"analysis.json")
