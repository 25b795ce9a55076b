"""The one way in for runs: unpack, and tell the format by content."""

import os
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from engine.errors import InputError
from engine.formats import jcamp
from engine.io.archives import DAMAGE, Member, Unpacker, files_under, open_rewindable
from engine.io.read_options import ReadOptions
from engine.io.spreadsheets import faults_named
from engine.io.text_file import TextFile, measure
from engine.runs.readers import agilent, andi, jcamp_run, mzml
from engine.runs.run import NO_FULL_SCANS, Run

RUN_FORMAT_NAMES = "ANDI netCDF, mzML, Agilent .D or JCAMP-DX"
_BINARY_READERS = (andi, agilent, mzml)
_START = 4096


def read_run(path: str | os.PathLike[str], options: ReadOptions | None = None) -> Run:
    name = str(path)
    with (
        faults_named(name),
        open_rewindable(_data_file(Path(path))) as stream,
        closing(Unpacker().members(Member(name, stream, True))) as members,
    ):
        for member in members:
            if run := _read_member(name, member, options or ReadOptions()):
                return run
        raise InputError(f"{NO_FULL_SCANS} that msls knows; runs are {RUN_FORMAT_NAMES}")


def is_run(path: Path) -> bool:
    return bool(_agilent_files(path)) if path.is_dir() else looks_like_run(path)


def runs_among(paths: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """A folder that is not itself an Agilent run stands for the runs in it."""
    found = []
    for path in map(Path, paths):
        inside = files_under(path) if path.is_dir() and not _agilent_files(path) else []
        runs = [
            each.parent if each.name.lower() == "data.ms" else each
            for each in inside
            if looks_like_run(each)
        ]
        found += runs or [path]
    return found


def looks_like_run(file: Path) -> bool:
    try:
        with (
            file.open("rb") as stream,
            closing(Unpacker().members(Member("", stream, True))) as members,
        ):
            start = next(members).stream.read(1 << 17)
    except (OSError, InputError, StopIteration, *DAMAGE):
        return False
    scans = start.upper().replace(b"_", b" ")
    in_scans = max(scans.count(b"##RETENTION TIME"), scans.count(b"##PAGE")) >= 5
    selected_ions = file.name.lower() == "datasim.ms"
    return (
        in_scans or any(each.recognises(start[:_START]) for each in _BINARY_READERS)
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
    for reader in _BINARY_READERS:
        if reader.recognises(start):
            measure(member.stream)
            run: Run = reader.read(name, member.stream)
            return run
    file = TextFile(name, member.stream, options)
    return jcamp_run.read(file) if jcamp.recognises(file.head) else None
