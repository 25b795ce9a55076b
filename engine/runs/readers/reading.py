"""The one way in for runs: unpack, and tell the format by content."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

from engine.errors import InputError
from engine.formats.signs import is_jcamp
from engine.hints import Hint
from engine.io.archives import DAMAGE, Member, Unpacker, faults_named, files_under, open_rewindable
from engine.io.foreign import recognise
from engine.io.library_files import open_to_read
from engine.io.read_options import ReadOptions
from engine.io.scans import andi, mzml, mzxml
from engine.io.signatures import is_agilent, is_andi, is_hdf5, is_mzml, is_mzxml, is_varian
from engine.io.text_file import TextFile, measure
from engine.problems import Kind, Problem
from engine.runs.readers import agilent, folders, headers, jcamp_run, varian
from engine.runs.readers.building import run_of_scans
from engine.runs.readers.modulation import modulation_remarks
from engine.runs.run import Run

RUN_FORMAT_NAMES = "ANDI netCDF, mzML, mzXML, Agilent .D, Varian .SMS or JCAMP-DX"
_READERS = (
    (is_andi, andi.scans, headers.andi),
    (is_hdf5, andi.scans, headers.andi),
    (is_agilent, agilent.scans, headers.agilent),
    (is_varian, varian.scans, headers.varian),
    (is_mzxml, mzxml.scans, headers.mzxml),
    (is_mzml, mzml.scans, headers.mzml),
)
_NO_RUN = f"it holds no run that msls knows; runs are {RUN_FORMAT_NAMES}"
_OTHERS_RUNS = (
    ".qgd",
    ".raw",
    ".mzdata",
    ".mzdata.xml",
    ".peg",
    ".smp",
    ".xms",
    ".wiff",
    ".d",
    ".dx",
)
_START = 4096


def read_run(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Run:
    """One of several runs in an archive is named as if the archive were a folder."""
    run = _read_run(path, options or ReadOptions())
    return replace(run, notes=(*run.notes, *modulation_remarks(run)))


def _read_run(path: str | os.PathLike[str], options: ReadOptions) -> Run:
    name, archive = str(path), archive_holding(Path(path))
    with faults_named(name), ExitStack() as stack:
        if parts := [] if archive else folders.parts_meant(Path(path)):
            opened = {e.name.lower(): stack.enter_context(open_to_read(e)) for e in parts}
            for stream in opened.values():
                measure(stream)
            return folders.read(name, opened, options.scan_type)
        file = archive or _data_file(Path(path))
        inside = _runs_inside(file) if file.is_file() else []
        wanted = Path(path) if archive else next(iter(inside), None)
        members = stack.enter_context(_members(file))
        run = _read_wanted(name, members, wanted, options, stack)
    if archive or len(inside) < 2:
        return run
    cause = f"only its first run was read; give another's name, such as {inside[1]}, for that one"
    return replace(run, name=str(wanted), notes=(*run.notes, Problem(name, cause, Kind.REMARK)))


def archive_holding(path: Path) -> Path | None:
    return next((each for each in path.parents if each.is_file()), None)


def is_run(path: Path) -> bool:
    if path.is_dir():
        return bool(folders.parts_in(path) or _agilent_files(path))
    archive = archive_holding(path)
    return path in _runs_inside(archive) if archive else bool(_runs_inside(path))


def runs_among(paths: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """An archive, or a folder that is not itself an Agilent run, stands for the runs in it."""
    found: list[Path] = []
    for path in map(Path, paths):
        runs = []
        for file in _files_within(path):
            inside = _runs_inside(file)
            runs += [file] if len(inside) == 1 and file in (path, *inside[0].parents) else inside
        found += dict.fromkeys(runs or [path])
    return found


def unreadable_among(paths: Iterable[str | os.PathLike[str]]) -> Iterator[Problem]:
    """Runs of formats that msls cannot read, which lie in these folders and archives."""
    for path in map(Path, paths):
        named = set()
        for file in _files_within(path):
            with suppress(OSError, InputError, *DAMAGE), _members(file) as members:
                for member in members:
                    part = Path(member.name)
                    run = part if part.name.lower().endswith(_OTHERS_RUNS) else part.parent
                    if run in named or run == path or not run.name.lower().endswith(_OTHERS_RUNS):
                        continue
                    if run != part and run.suffix.lower() == ".d" and part.stem != "analysis":
                        continue  # Agilent's hold reports and the like
                    if cause := recognise(part, member.start(_START), member.stream):
                        named.add(run)
                        yield Problem(str(run), cause, Kind.PASSED_OVER)


def _files_within(path: Path) -> list[Path]:
    is_one = (path.is_dir() and is_run(path)) or not path.exists() or path.is_fifo()
    return [] if is_one else files_under(path)


@contextmanager
def _members(file: Path) -> Iterator[Iterator[Member]]:
    with (
        open_rewindable(file) as stream,
        closing(Unpacker().members(Member(str(file), stream, True))) as members,
    ):
        yield members


def _runs_inside(file: Path) -> list[Path]:
    """Any damage shows when the run is read."""
    runs = {}
    with suppress(OSError, InputError, *DAMAGE), _members(file) as members:
        for member in members:
            part, start = Path(member.name), member.stream.read(1 << 17)
            if folders.marks_a_run(part, start) or _looks_like_run(part, start):
                runs[folders.folder_of(part) or part] = True
    return list(runs)


def _looks_like_run(file: Path, start: bytes) -> bool:
    if is_hdf5(start):  # which holds many things besides runs
        return file.suffix.lower() in (".cdf", ".nc", ".nc4") or b"mass_values" in start
    scans = start.upper().replace(b"_", b" ")
    in_scans = max(scans.count(b"##RETENTION TIME"), scans.count(b"##PAGE")) >= 5
    return in_scans or any(recognises(start[:_START]) for recognises, *_ in _READERS)


def _agilent_files(folder: Path) -> list[Path]:
    return sorted(e for e in folder.iterdir() if e.suffix.lower() == ".ms" and e.is_file())


def _data_file(path: Path) -> Path:
    if not path.is_dir():
        return path
    if files := _agilent_files(path):
        return files[0]
    raise InputError(
        recognise(path, b"")
        or "the folder holds no DATA.MS or other run; export the run as ANDI or mzML"
    )


def _read_wanted(
    name: str,
    members: Iterator[Member],
    wanted: Path | None,
    options: ReadOptions,
    stack: ExitStack,
) -> Run:
    parts: dict[str, IO[bytes]] = {}
    foreign, is_folder = None, False
    for member in members:
        file, start = Path(member.name), member.start(_START)
        if wanted and wanted == folders.folder_of(file):
            # An archive's stream ends with its turn.
            copy = parts[file.name.lower()] = stack.enter_context(SpooledTemporaryFile(16 << 20))  # noqa: SIM115
            shutil.copyfileobj(member.stream, copy)
            is_folder |= folders.marks_a_run(file, start)
        elif wanted in (None, file):
            if run := _read_member(name, member, start, options):
                return run
            foreign = foreign or recognise(file, start, member.stream)
    if is_folder:
        return folders.read(name, parts, options.scan_type)
    raise InputError(foreign or _NO_RUN, None if foreign else Hint.SEARCH_SPECTRA)


def _read_member(name: str, member: Member, start: bytes, options: ReadOptions) -> Run | None:
    for recognises, scans, header in _READERS:
        if recognises(start):
            measure(member.stream)
            run = run_of_scans(name, partial(scans, member.stream), options.scan_type)
            return replace(run, header=headers.header_of(member.stream, header))
    file = TextFile(name, member.stream, options)
    if not is_jcamp(file.head):
        return None
    return replace(jcamp_run.read(file), header=headers.header_of(member.stream, headers.jcamp))
