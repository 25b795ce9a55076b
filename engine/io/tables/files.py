"""The sheets of a file, and which of them count."""

import os
from contextlib import closing
from pathlib import Path

from engine.errors import InputError, quoted
from engine.hints import Hint
from engine.io.archives import Member, Unpacker, open_rewindable
from engine.io.cells import delimiter_of, text_rows
from engine.io.read_options import ReadOptions
from engine.io.signatures import is_workbook
from engine.io.tables.sheet import CellLimit, Sheet
from engine.io.text_file import TextFile
from engine.problems import Kind, Problem


def read_sheets(path: str | os.PathLike[str], options: ReadOptions) -> list[Sheet]:
    """Of CSV, TSV, spaced text or a workbook. At least one has rows."""
    with (
        open_rewindable(Path(path)) as stream,
        closing(Unpacker().members(Member(str(path), stream, True))) as members,
    ):
        sheets, member = [], next(members, None)
        if member and is_workbook(member.start()):
            sheets = sheets_of_workbook(member, options)
        elif member:
            file = TextFile(member.name, member.stream, options)
            if file.is_binary:
                raise InputError("it is not a table; save it as CSV or xlsx")
            file.survey()
            notes = (file.encoding_remark,) if file.encoding_remark else ()
            sheets = [sheet_of_text(file, notes)]
    if any(each.rows for each in sheets):
        return sheets
    if any(each.is_hidden for each in sheets):
        raise InputError(f"its visible sheets are empty, and {_hidden(sheets)}", Hint.SHEET)
    raise InputError("the file is empty")


def sheet_of_text(file: TextFile, notes: tuple[Problem, ...] = ()) -> Sheet:
    rows = CellLimit().kept(text_rows(file))
    return Sheet(rows, is_text=True, delimiter=delimiter_of(file.head), notes=notes)


def sheets_of_workbook(member: Member, options: ReadOptions) -> list[Sheet]:
    """Only those that the user has named, if it has any of them."""
    from engine.io.tables.workbooks import workbook_sheets

    wanted = {title.casefold() for title in options.sheet}
    sheets = workbook_sheets(member.name, member.stream, wanted)
    return [each for each in sheets if each.title.casefold() in wanted] or sheets


def choice_of_sheet(name: str, taken: list[Sheet], among: list[Sheet]) -> list[Problem]:
    """Says what was read, if others could have been."""
    others = [each for each in among if not any(each is its for its in taken)]
    if not others:
        return []
    read = ", ".join(quoted(each.title) for each in taken) or "none"
    shown = ", ".join(quoted(each.title) for each in others if not each.is_hidden)
    left = filter(None, (shown and f"not {shown}", _hidden(others)))
    cause = f"read the sheet {read}, and {', and '.join(left)}"
    return [Problem(name, cause, Kind.REMARK, Hint.SHEET)]


def _hidden(sheets: list[Sheet]) -> str:
    titles = ", ".join(quoted(each.title) for each in sheets if each.is_hidden)
    return titles and f"passed over the hidden {titles}"
