"""The one way in for spectrum files: unpack, decode, tell the format by content, read."""

import io
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from engine.errors import InputError
from engine.formats import batch, msp
from engine.formats.containers import (
    DAMAGE,
    STANDARD_INPUT,
    Member,
    Unpacker,
    explain,
    files_under,
    open_rewindable,
)
from engine.formats.items import Found, Item, LineError, Problem, ReadOptions
from engine.formats.text import TextFile, too_large
from engine.limits import MAX_FILE_BYTES
from engine.progress import Progress, no_progress, part_of

_READERS = (msp, batch)
FORMAT_NAMES = "MSP or the batch format"


def read_files(
    paths: Iterable[str | os.PathLike[str]],
    options: ReadOptions | None = None,
    progress: Progress = no_progress,
) -> Iterator[Item]:
    """Every spectrum, and every problem, in order. A path may be a folder, an archive or `-`."""
    named = [Path(path) for path in paths]
    for number, path in enumerate(named):
        its_progress = part_of(progress, number / len(named), (number + 1) / len(named))
        anything = False
        for item in _read_path(path, options or ReadOptions(), its_progress):
            anything = anything or isinstance(item, Found) or item.refused
            yield item
        if not anything:
            yield Problem(_display_name(path), "it holds no spectrum")


def _display_name(path: Path) -> str:
    return "standard input" if str(path) == STANDARD_INPUT else str(path)


def _read_path(path: Path, options: ReadOptions, progress: Progress) -> Iterator[Item]:
    try:
        files = files_under(path)
    except OSError as error:
        yield explain(str(path), error)
        return
    for number, file in enumerate(files):
        name = _display_name(file)
        try:
            with open_rewindable(file) as stream:
                its_progress = part_of(progress, number / len(files), (number + 1) / len(files))
                yield from read_stream(name, stream, options, its_progress, file == path)
        except (OSError, InputError) as error:
            yield explain(name, error)


def read_stream(
    name: str,
    stream: IO[bytes],
    options: ReadOptions,
    progress: Progress = no_progress,
    named_by_user: bool = True,
) -> Iterator[Item]:
    try:
        size = stream.seek(0, io.SEEK_END)
        if size > MAX_FILE_BYTES:
            raise too_large()
        stream.seek(0)
        for member in Unpacker().members(Member(name, stream, named_by_user)):
            for item in _read_member(member, options):
                progress(stream.tell() / max(size, 1))
                yield item
    except (OSError, InputError, *DAMAGE) as error:
        yield Problem(name, explain(name, error).cause, whole_file=True)


def _read_member(member: Member, options: ReadOptions) -> Iterator[Item]:
    file = TextFile(member.name, member.stream, options)
    reader = (
        None if file.is_binary else next((r for r in _READERS if r.recognises(file.head)), None)
    )
    try:
        if reader is None:
            yield _not_spectra(member, file)
            return
        file.survey()
        if file.guessed_encoding:
            cause = f"not UTF-8, so read as {file.guessed_encoding}; --encoding names another"
            yield Problem(file.name, cause, refused=False)
        yield from reader.read(file)
    except LineError as error:
        yield Problem(f"{file.name}, line {error.line}", str(error), whole_file=True)


def _not_spectra(member: Member, file: TextFile) -> Problem:
    if not member.named_by_user:
        return Problem(file.name, "passed over: it holds no spectra that msls knows", refused=False)
    if not file.head.strip():
        return Problem(file.name, "the file is empty")
    if not file.is_binary:
        next(file.lines())  # which refuses a line that is past the limit
    return Problem(file.name, f"no spectrum is recognised in it; msls reads {FORMAT_NAMES}")
