"""Telling the text formats apart, by the first part of a file.

The signs are kept apart from the readers, so that only the reader that is needed is imported.
"""

import re

from engine.user_input import plain

MOLFILE_COUNTS = re.compile(r"^[ \d]{2}\d[ \d]{2}\d(?:[ \d]{3})*(?: ?V[23]000)?[ \t]*$", re.M)
SDF_HEADING = re.compile(r"^>[^<\n]*<(.*)>", re.M)
JMA_HEADING = re.compile(r"M/Z\s+RAW\s*INT\.?\s+REL\.?\s*INT", re.I)
_XML_ROOT = r"(?:\s|<!--.*?-->|<\?[^>]*>|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*+<([\w:]+)"
_BY_XML_ROOT = {"LibraryDataSet": "masshunter_library", "CEF": "cef"}


def reader_for(head: str) -> str | None:
    """The name of the module of this package whose `read` takes the text.

    The more exact a format's sign, the earlier it is tried.
    """
    root = re.match(_XML_ROOT, head, re.S) if "<" in head else None
    if root and (reader := _BY_XML_ROOT.get(root[1].rpartition(":")[2])):
        return reader
    for reader, shows in (
        ("mzspeclib", _is_mzspeclib),
        ("sdf", _is_sdf),
        ("json_format", _is_json),
        ("massbank", _is_massbank),
        ("jcamp", is_jcamp),
        ("mgf", _is_mgf),
        ("shimadzu", _is_shimadzu),
        ("jma", _is_jma),
        ("elu", _is_elu),
        ("index_table", _is_index_table),
        ("peak_per_row", _is_headed_table),
        ("msp", is_msp),
        ("batch", _is_batch),
        ("peak_per_row", _is_bare_table),
    ):
        if shows(head):
            return reader
    return None


def _starts_a_line(pattern: str, head: str) -> bool:
    """In either letter case, and after any indent."""
    return bool(re.search(rf"\n[^\S\n]*+(?i:{pattern})", f"\n{head}", re.M))


def _is_mzspeclib(head: str) -> bool:
    return _starts_a_line(r"<mzSpecLib[^>\n]*>", head[:4096])


def _is_sdf(head: str) -> bool:
    heading = SDF_HEADING.search(head) if "<" in head else None
    return bool(heading and (MOLFILE_COUNTS.search(head, 0, heading.start()) or "\n$$$$" in head))


def _is_json(head: str) -> bool:
    return bool(re.match(r'\s*(\[\s*)?\{\s*"|\s*\[\s*\]\s*$', head))


def _is_massbank(head: str) -> bool:
    """Not an MSP file that borrows its labels."""

    def has(labels: str) -> bool:
        return _starts_a_line(rf"({labels})[ \t]*:", head)

    if "$" not in head or _counts_its_peaks(head):
        return False
    return has(r"PK\$PEAK") or (has(r"CH\$NAME|AC\$INSTRUMENT_TYPE") and not has("name"))


def is_jcamp(head: str) -> bool:
    return _starts_a_line(r"##\s*(TITLE|JCAMP.?DX|DATA.?TYPE)\s*=", head)


def _is_mgf(head: str) -> bool:
    return _starts_a_line(r"BEGIN\s+IONS\s*$", head)


def _is_shimadzu(head: str) -> bool:
    return _starts_a_line(r'"?\[(MS Spectrum|Header)\]', head)


def _is_jma(head: str) -> bool:
    return bool(JMA_HEADING.search(plain(head[:20_000])))


def _is_elu(head: str) -> bool:
    return _starts_a_line(r"name\s*:\s*\|SC\d", head)


def is_msp(head: str) -> bool:
    return _starts_a_line(r"(name|compound_name|num[ _]?peaks)[ \t]*[:：]", head)


def _counts_its_peaks(head: str) -> bool:
    return _starts_a_line(r"num[ _]?peaks\s*:", head)


def _is_batch(head: str) -> bool:
    """A line of peaks ends in a slash, and a line of options or END follows."""
    closed = r"(?m)^(?:.{0,8}?[\d\s.]*\d|) */[ \t]*(?:\n\s*(?:\d|end\b)|\Z)"
    return bool(re.search(closed, plain(head[:20_000]), re.I))


def _is_index_table(head: str) -> bool:
    if is_msp(head):
        return False
    from engine.formats import index_table

    return index_table.recognises(head)


def _is_headed_table(head: str) -> bool:
    """Its title may well start with `Name:`, so only a count of peaks shows that it is MSP."""
    if _counts_its_peaks(head):
        return False
    from engine.formats import peak_per_row

    return peak_per_row.has_heading(head)


def _is_bare_table(head: str) -> bool:
    from engine.formats import peak_per_row

    return peak_per_row.is_mostly_peaks(head)
