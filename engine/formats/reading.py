"""The one way in for spectrum files: unpack, decode, tell the format by content, read."""

import io
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import IO, Unpack

from engine.arguments import checks_keywords
from engine.errors import InputError
from engine.formats import massbank, nist_files, nist_library, signs
from engine.formats.items import Found, IndexTable, Item
from engine.hints import Hint
from engine.io.archives import (
    DAMAGE,
    STANDARD_INPUT,
    Member,
    Unpacker,
    explain,
    files_under,
    open_rewindable,
)
from engine.io.foreign import recognise
from engine.io.lines import LineError
from engine.io.numbers import NumberReader
from engine.io.read_options import ReadKeywords, ReadOptions
from engine.io.signatures import is_workbook, run_format
from engine.io.text_file import TextFile, too_large
from engine.limits import MAX_FILE_BYTES
from engine.problems import Kind, Problem, raised_or_warned
from engine.progress import Progress, no_progress, part_of
from engine.record import Entry

FORMAT_NAMES = (
    "MSP, MSL, SDF, ELU, JCAMP-DX, MGF, MassBank, mzSpecLib, NIST user library, MassHunter, "
    "Shimadzu, JMA-3500, batch or JSON spectra, or a table of m/z and intensity"
)
_MASSHUNTER_SCANS = "msscan.bin"


@checks_keywords
def read_spectra(path: str | os.PathLike[str], **options: Unpack[ReadKeywords]) -> Iterator[Entry]:
    """Read each spectrum of a file, folder or archive, in any format that msls knows.

    Args:
        path: The file, folder or archive.
        **options: `encoding`, `decimal`, `columns` or `ri_scale`, where a file leaves them open.

    Raises:
        InputError: At the first record that cannot be read. A mere remark is an `MslsWarning`.
    """
    items = read_files([path], ReadOptions(**options))
    return (found.entry for found in raised_or_warned(items))


def read_files(
    paths: Iterable[str | os.PathLike[str]],
    options: ReadOptions | None = None,
    progress: Progress = no_progress,
) -> Iterator[Item]:
    """Every spectrum, and every problem, in order. A path may be a folder, an archive or `-`."""
    named = _libraries_once([Path(path) for path in paths])
    for number, path in enumerate(named):
        its_progress = part_of(progress, number / len(named), (number + 1) / len(named))
        anything = has_run = False
        for item in _read_path(path, options or ReadOptions(), its_progress):
            anything = anything or isinstance(item, Found) or item.refused
            has_run = has_run or (isinstance(item, Problem) and item.hint is Hint.ANALYSE_RUN)
            yield item
        if has_run and not anything:
            cause = "it holds a GC/MS run, and no single spectra"
            yield Problem(_display_name(path), cause, hint=Hint.ANALYSE_RUN)
        elif not anything:
            yield Problem(_display_name(path), "it holds no spectrum")


def _libraries_once(paths: list[Path]) -> list[Path]:
    """Each file of a NIST library stands for it, but naming them all reads it only once."""
    named: list[Path] = []
    for path in map(nist_files.records_beside, paths):
        if not (nist_files.is_part(path.name) and path in named):
            named.append(path)
    return named


def _display_name(path: Path) -> str:
    return "standard input" if str(path) == STANDARD_INPUT else str(path)


def _read_path(path: Path, options: ReadOptions, progress: Progress) -> Iterator[Item]:
    libraries: list[Path] = []
    try:
        if path.is_dir() and (cause := recognise(path, b"")):
            yield Problem(str(path), cause)
            return
        files = files_under(path, libraries.append)
    except OSError as error:
        yield explain(str(path), error)
        return
    for library in libraries:
        yield Problem(str(library), "passed over: it is a library's folder", Kind.PASSED_OVER)
    if path.suffix.lower() == ".d":  # an Agilent run, whose reports and logs are not spectra
        for own in ("data.ms", _MASSHUNTER_SCANS):
            files = [each for each in files if each.name.lower() == own] or files
    for number, file in enumerate(files):
        name = _display_name(file)
        try:
            with open_rewindable(file) as stream:
                its_progress = part_of(progress, number / len(files), (number + 1) / len(files))
                came_from = _from_the_named_folder(file, path)
                yield from read_stream(name, stream, options, its_progress, file == path, came_from)
        except (OSError, InputError) as error:
            yield explain(name, error)


def _from_the_named_folder(file: Path, named: Path) -> str:
    """Such as "standards/pah.msp". The folders above mean nothing on another computer."""
    top = Path(os.path.abspath(named)).name  # noqa: PTH100 - a link keeps its own name
    return _display_name(Path(top, file.relative_to(named))).replace(os.sep, "/")


def read_stream(
    name: str,
    stream: IO[bytes],
    options: ReadOptions,
    progress: Progress = no_progress,
    named_by_user: bool = True,
    came_from: str = "",
) -> Iterator[Item]:
    try:
        size = stream.seek(0, io.SEEK_END)
        if size > MAX_FILE_BYTES:
            raise too_large()
        reported = stream.seek(0)
        members = Unpacker().members(Member(name, stream, named_by_user))
        for member, structures in nist_files.with_structures(members):
            its_file = (came_from or name) + member.name.removeprefix(name)
            for item in _read_member(member, options, structures):
                # Drawing the bar takes nearly as long as passing over a record that is not EI.
                if stream.tell() != reported or not isinstance(item, massbank.NotEi):
                    reported = stream.tell()
                    progress(reported / max(size, 1))
                if isinstance(item, IndexTable) and not member.named_by_user:
                    # Among spectra it is more likely a report of results than a reference.
                    cause = "passed over: a table of retention indices is read only on its own"
                    yield Problem(item.place, cause, Kind.PASSED_OVER, item.hint)
                else:
                    yield item.coming_from(its_file) if isinstance(item, Found) else item
    except (OSError, InputError, *DAMAGE) as error:
        yield replace(explain(name, error), kind=Kind.BROKEN_OFF)


def _read_member(
    member: Member, options: ReadOptions, structures: IO[bytes] | None
) -> Iterator[Item]:
    try:
        if isinstance(options, massbank.EiOnly) and (other := massbank.sifted_out(member)):
            yield other
        else:
            yield from _read_by_kind(member, options, structures)
    except LineError as error:
        yield Problem.of(f"{member.name}, line {error.line}", error, Kind.BROKEN_OFF)


def _read_by_kind(
    member: Member, options: ReadOptions, structures: IO[bytes] | None
) -> Iterable[Item]:
    name, start = member.name, member.start()
    if is_workbook(start) and not recognise(name, start, member.stream):
        return _read_workbook(member, options)
    is_masshunter = Path(name).name.lower() == _MASSHUNTER_SCANS
    if run := "Agilent MassHunter" if is_masshunter else run_format(start):
        from engine.formats import scan_spectra

        return scan_spectra.read(member, start, run)
    if nist_library.recognises(name, start):
        return nist_library.read(name, member.stream, structures)
    if nist_files.holds_no_spectra(name, start):
        return nist_files.other_part(name, member.named_by_user)
    if cause := recognise(name, start, member.stream):
        passed_over = Problem(name, f"passed over: {cause}", Kind.PASSED_OVER)
        return [Problem(name, cause) if member.named_by_user else passed_over]
    return _read_text(member, options)


def _read_workbook(member: Member, options: ReadOptions) -> Iterator[Item]:
    from engine.formats import index_table, peak_per_row
    from engine.io.tables.files import choice_of_sheet, sheets_of_workbook

    sheets = sheets_of_workbook(member, options)
    shown = [each for each in sheets if each.rows]
    yield from choice_of_sheet(member.name, shown, sheets)
    for sheet in shown:
        name = f"{member.name}, sheet {sheet.title}"
        if index_table.has_heading(cells for _, cells in sheet.rows):
            yield index_table.read_sheet(name, sheet, options)
        else:
            yield from sheet.notes
            yield from peak_per_row.read_rows(
                name, sheet.rows, options, NumberReader(options.decimal)
            )


def _read_text(member: Member, options: ReadOptions) -> Iterator[Item]:
    file = TextFile(member.name, member.stream, options)
    reader = None if file.is_binary else signs.reader_for(file.head)
    if reader is None:
        yield _not_spectra(member, file)
        return
    file.survey()
    if remark := file.encoding_remark:
        yield remark
    yield from import_module(f"engine.formats.{reader}").read(file)


def _not_spectra(member: Member, file: TextFile) -> Problem:
    if not member.named_by_user:
        return Problem(
            file.name, "passed over: it holds no spectra that msls knows", Kind.PASSED_OVER
        )
    if not file.head.strip():
        return Problem(file.name, "the file is empty")
    if file.is_binary:
        return Problem(file.name, "it holds NUL bytes, so it is not a text file of spectra")
    next(file.lines())  # which refuses a line that is past the limit
    from engine.formats.area_tables import LOOKS_LIKE_AREAS, has_named_areas

    if has_named_areas(file.head):
        return Problem(file.name, f"no spectrum is recognised in it; {LOOKS_LIKE_AREAS}")
    return Problem(file.name, f"no spectrum is recognised in it; msls reads {FORMAT_NAMES}")
