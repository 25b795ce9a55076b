"""JCAMP-DX mass spectra: peak tables, XYDATA, NTUPLES and linked blocks."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice

from engine.errors import InputError
from engine.formats.items import Found, Item, one_record, possible_peaks, refusal
from engine.formats.jcamp_tables import WRITTEN_BY_US, Table, tables
from engine.formats.metadata import Field, build_entry, fields_of, first_name
from engine.formats.peak_text import peak_lines
from engine.hints import Hint
from engine.io.centroids import centroided, is_profile
from engine.io.spooling import IN_MEMORY
from engine.io.text_file import TextFile
from engine.problems import Kind, Problem
from engine.record import Entry, bare_label

# Labels that describe the table, rather than the spectrum.
_LAYOUT = re.compile(
    r"jcampdx|data(type|class)|[xy](units|factor)|(first|last|min|max|delta)[xy]?|npoints|blocks"
    r"|blockid|(end)?ntuples|var(name|type|form|dim)|symbol|units|factor"
)
_OUR_LABELS = {"Name": "TITLE", "Formula": "MOLFORM", "CAS#": "CAS REGISTRY NO", "MW": "MW"}
_NAMES = ("title", "casname", "name", "names")
_QUOTED = re.compile(r'"[^"]*"')
_NUMBERED_TITLE = re.compile(r"\bentry\W*(no\W*|number\W*)?\d|^(spectrum|record)\W*\d+$", re.I)
_FEWEST_SCANS = 20


def read(file: TextFile) -> Iterator[Item]:
    scans, title, warned = 0, None, False
    linked: set[float] = set()  # the m/z of the last spectrum in a LINK block
    for table in tables(file):
        items = _record(file, table)
        if isinstance(found := items[-1], Found) and table.inherited:
            masses = set(found.entry.spectrum.mz.tolist())
            if not table.is_assignments:
                linked = masses
            elif masses <= linked:
                cause = "passed over: it only assigns peaks of the spectrum before it"
                items = [Problem(found.place, cause, Kind.PASSED_OVER)]
        yield from items
        # A library gives each spectrum a title of its own, and a run has one for all its scans.
        previous, title = title, table.labels.get("title")
        scans = scans + 1 if _is_timed(table) and title == previous else 0
        if scans == _FEWEST_SCANS and not warned:
            warned = True
            cause = "it looks like a GC/MS run, and each of its scans was taken as a spectrum"
            yield Problem(file.name, cause, Kind.REMARK, Hint.ANALYSE_RUN)


def _is_timed(table: Table) -> bool:
    page = table.labels.get("page", "")
    return "retentiontime" in table.labels or bool(re.match(r"\s*(R?T|TIME)\s*=", page, re.I))


def _record(file: TextFile, table: Table) -> list[Item]:
    fields = _fields(table)

    name, remarks = first_name(fields), []
    try:
        mz, heights = table.points(file.options.decimal)
        declared = table.declared
    except InputError as error:
        return [refusal(file.name, table.line, name, error)]
    if len(mz) and (table.says_profile or is_profile(mz, heights, table.says_profile)):
        points = len(mz)
        mz, heights = centroided(mz, heights)
        if declared not in (None, points):
            cause = f"it declares {declared} points but lists {points}; those listed were read"
            remarks.append(Problem(f"{file.name}, line {table.line}", cause, Kind.COUNT_DIFFERS))
        declared = None
        if len(mz) < points and not table.says_profile:
            cause = "its points look like a profile, so they were centroided"
            remarks.append(Problem(f"{file.name}, line {table.line}", cause, Kind.REMARK))

    def build() -> Entry:
        return build_entry(fields, possible_peaks(mz, heights), file)

    return [*remarks, *one_record(file.name, table.line, name, build, declared)]


def _fields(table: Table) -> list[Field]:
    own = {bare_label(label) for label, _ in table.own} | {"title"}
    fields = table.own + [each for each in table.inherited if bare_label(each[0]) not in own]
    if ours := ("ORIGIN", WRITTEN_BY_US) in fields:
        fields = [each for each in fields if each[0] in _OUR_LABELS.values() or each[0][:1] == "$"]
    fields = [
        (label.lstrip("$.") or "Comment", value if ours else value.split("$$")[0].strip())
        for label, value in fields
        if label.startswith("$") or not _LAYOUT.fullmatch(bare_label(label))
    ]
    return fields if ours else _named(fields)


def _named(given: list[Field]) -> list[Field]:
    """Agilent's libraries have only a number for a title, and may put names in quotes."""
    fields = [
        (label, value[1:-1] if bare_label(label) in _NAMES and _QUOTED.fullmatch(value) else value)
        for label, value in given
    ]
    names = [
        value
        for each in (*_NAMES[1:], "sampledescription")
        for label, value in fields
        if bare_label(label) == each and value
    ]
    title = next((each for each in fields if bare_label(each[0]) == "title"), ("", ""))
    if not names or (title[1] and not _NUMBERED_TITLE.search(title[1])):
        return fields
    return [("Name", names[0]), *(("Entry", each[1]) if each is title else each for each in fields)]


def write(entries: Iterable[Entry]) -> Iterator[str]:
    """Several spectra go inside a LINK block, without which other programs read only one."""
    from tempfile import SpooledTemporaryFile

    rest = iter(entries)
    if len(first := list(islice(rest, 2))) < 2:
        yield from map(_block, first)
        return
    # The count comes first, and a whole library need not fit in memory.
    with SpooledTemporaryFile(
        IN_MEMORY, "w+", encoding="utf-8", errors="surrogatepass", newline=""
    ) as blocks:
        for count, entry in enumerate(chain(first, rest), 1):
            blocks.write(_block(entry, count))
        yield (
            f"##TITLE={count} mass spectra\n##JCAMP-DX=5.01\n##DATA TYPE=LINK\n##BLOCKS={count}\n"
            f"##ORIGIN={WRITTEN_BY_US}\n##OWNER=stated in each block\n"
        )
        blocks.seek(0)
        yield from map("".join, iter(partial(blocks.readlines, 1 << 16), []))
    yield "##END=\n"


def _block(entry: Entry, number: int | None = None) -> str:
    fields = fields_of(entry)
    title = fields.pop(0)[1] if entry.name else ""
    lines = [
        f"##TITLE={title}",
        "##JCAMP-DX=5.01",
        "##DATA TYPE=MASS SPECTRUM",
        "##DATA CLASS=PEAK TABLE",
        *([f"##BLOCK_ID={number}"] if number else []),
        f"##ORIGIN={WRITTEN_BY_US}",
        f"##OWNER={' '.join((entry.field('Authors') or 'not stated').split())}",
        *(f"##{_OUR_LABELS.get(label, '$' + label)}={value}" for label, value in fields),
        "##XUNITS=M/Z",
        "##YUNITS=RELATIVE ABUNDANCE",
        f"##NPOINTS={len(entry.spectrum)}",
        "##PEAK TABLE=(XY..XY)",
        *peak_lines(entry.spectrum, ","),
        "##END=",
    ]
    return "\n".join(lines) + "\n"
