"""The one way in for runs: unpack, and tell the format by content."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from engine.errors import InputError
from engine.formats import jcamp
from engine.io.archives import DAMAGE, Member, Unpacker, files_under, open_rewindable
from engine.io.read_options import ReadOptions
from engine.io.signatures import is_agilent, is_andi, is_mzml
from engine.io.spreadsheets import faults_named
from engine.io.text_file import TextFile, measure
from engine.problems import Kind, Problem
from engine.runs.readers import agilent, andi, jcamp_run, mzml
from engine.runs.run import NO_FULL_SCANS, Run

RUN_FORMAT_NAMES = "ANDI netCDF, mzML, Agilent .D or JCAMP-DX"
_BINARY_READERS = ((is_andi, andi.read), (is_agilent, agilent.read), (is_mzml, mzml.read))
_START = 4096


def read_run(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Run:
    """One of several runs in an archive is named as if the archive were a folder."""
    name, archive = str(path), archive_holding(Path(path))
    with faults_named(name):
        file = archive or _data_file(Path(path))
        inside = _runs_inside(file) if file.is_file() else []
        wanted = Path(path) if archive else next(iter(inside), None)
        with _members(file) as members:
            chosen = (each for each in members if wanted in (None, _run_path(Path(each.name))))
            read = (_read_member(name, each, options or ReadOptions()) for each in chosen)
            run = next(filter(None, read), None)
        if run is None:
            raise InputError(f"{NO_FULL_SCANS} that msls knows; runs are {RUN_FORMAT_NAMES}")
    if archive or len(inside) < 2:
        return run
    cause = f"only its first run was read; give another's name, such as {inside[1]}, for that one"
    return replace(run, name=str(wanted), notes=(*run.notes, Problem(name, cause, Kind.REMARK)))


def archive_holding(path: Path) -> Path | None:
    return next((each for each in path.parents if each.is_file()), None)


def is_run(path: Path) -> bool:
    if path.is_dir():
        return bool(_agilent_files(path))
    archive = archive_holding(path)
    return path in _runs_inside(archive) if archive else bool(_runs_inside(path))


def runs_among(paths: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """An archive, or a folder that is not itself an Agilent run, stands for the runs in it."""
    found = []
    for path in map(Path, paths):
        is_one = (path.is_dir() and _agilent_files(path)) or not path.exists() or path.is_fifo()
        runs = []
        for file in [] if is_one else files_under(path):
            inside = _runs_inside(file)
            runs += [file] if len(inside) == 1 and file in (path, *inside[0].parents) else inside
        found += runs or [path]
    return found


@contextmanager
def _members(file: Path) -> Iterator[Iterator[Member]]:
    with (
        open_rewindable(file) as stream,
        closing(Unpacker().members(Member(str(file), stream, True))) as members,
    ):
        yield members


def _runs_inside(file: Path) -> list[Path]:
    """Any damage shows when the run is read."""
    runs = []
    with suppress(OSError, InputError, *DAMAGE), _members(file) as members:
        for member in members:
            if _looks_like_run(member):
                runs.append(_run_path(Path(member.name)))
    return runs


def _run_path(file: Path) -> Path:
    return file.parent if file.name.lower() == "data.ms" else file


def _looks_like_run(member: Member) -> bool:
    start = member.stream.read(1 << 17)
    scans = start.upper().replace(b"_", b" ")
    in_scans = max(scans.count(b"##RETENTION TIME"), scans.count(b"##PAGE")) >= 5
    selected_ions = member.name.lower().endswith("datasim.ms")
    return (
        in_scans or any(recognises(start[:_START]) for recognises, _ in _BINARY_READERS)
    ) and not selected_ions


def _agilent_files(folder: Path) -> list[Path]:
    files = (each for each in folder.iterdir() if each.suffix.lower() == ".ms" and each.is_file())
    return sorted(files, key=lambda each: (each.name.lower() != "data.ms", each.name))


def _data_file(path: Path) -> Path:
    if not path.is_dir():
        return path
    if files := _agilent_files(path):
        return files[0]
    raise InputError("the folder holds no DATA.MS or other run; export the run as ANDI or mzML")


def _read_member(name: str, member: Member, options: ReadOptions) -> Run | None:
    start = member.stream.read(_START)
    if start.startswith(b"\x89HDF"):
        raise InputError(
            "it is netCDF 4, but ANDI runs are netCDF 3; 'nccopy -k classic' converts it"
        )
    for recognises, read in _BINARY_READERS:
        if recognises(start):
            measure(member.stream)
            return read(name, member.stream)
    file = TextFile(name, member.stream, options)
    return jcamp_run.read(file) if jcamp.recognises(file.head) else None
