"""Agilent's runs, which are folders (.D) of several files, on disk or in an archive."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

from engine.errors import InputError
from engine.io.scans.scan import ONLY_REACTIONS
from engine.io.signatures import is_agilent
from engine.problems import Kind, Problem
from engine.runs.readers import agilent, headers, masshunter
from engine.runs.readers.building import run_of_scans, with_sim
from engine.runs.run import Run

_SCANS, _SIM, _INDEX, _SUBFOLDER = "data.ms", "datasim.ms", "msscan.bin", "acqdata"


def folder_of(file: Path) -> Path | None:
    """The run that a file of this name is a part of."""
    if file.name.lower() in (_SCANS, _SIM):
        return file.parent
    if file.name.lower() in masshunter.PARTS:
        return file.parent.parent if file.parent.name.lower() == _SUBFOLDER else file.parent
    return None


def marks_a_run(file: Path, start: bytes) -> bool:
    name = file.name.lower()
    return name == _INDEX or (name in (_SCANS, _SIM) and is_agilent(start))


def parts_in(folder: Path) -> list[Path]:
    """Empty unless the folder is a run."""
    inner = (each for each in folder.iterdir() if each.name.lower() == _SUBFOLDER and each.is_dir())
    files = (file for each in (folder, *inner) for file in each.iterdir() if file.is_file())
    parts = sorted(filter(folder_of, files))
    return parts if {_SCANS, _SIM, _INDEX} & {each.name.lower() for each in parts} else []


def parts_meant(path: Path) -> list[Path]:
    """Of the run that this folder or file stands for. A dataSim.ms stands for itself alone."""
    if path.is_dir():
        return parts_in(path)
    if path.name.lower() == _SIM:
        return [path]
    if path.name.lower() not in (_SCANS, _INDEX) or not path.is_file():
        return []
    return parts_in(path.parent)


def read(name: str, parts: Mapping[str, IO[bytes]], scan_type: str | None = None) -> Run:
    """`parts` are the files, by their names in lower case."""
    run = _scans_of(name, parts, scan_type)
    if _SCANS in parts or _INDEX not in parts:
        header = headers.header_of(parts.get(_SCANS) or parts[_SIM], headers.agilent)
    else:
        header = headers.header_of(parts["mspeak.bin"], headers.masshunter(parts))
    return replace(run, header=header)


def _scans_of(name: str, parts: Mapping[str, IO[bytes]], scan_type: str | None) -> Run:
    if masshunter.has_only_reactions(parts):  # which a data.ms beside it would not say
        raise InputError(ONLY_REACTIONS)
    if _SCANS not in parts:
        if _INDEX in parts:
            return run_of_scans(name, partial(masshunter.scans, parts), scan_type)
        return _sim(name, parts[_SIM])
    run = run_of_scans(name, partial(agilent.scans, parts[_SCANS]), scan_type)
    if _SIM not in parts:
        return run
    try:
        if not (run.is_sim or run.sim):
            return with_sim(run, _sim(name, parts[_SIM]), "in dataSim.ms")
        why = "its data.ms has selected ions too"
    except InputError as error:
        why = error.cause
    note = Problem(name, f"its dataSim.ms was left out: {why}", Kind.REMARK)
    return replace(run, notes=(*run.notes, note))


def _sim(name: str, stream: IO[bytes]) -> Run:
    return run_of_scans(
        name, lambda: (each._replace(selected=True) for each in agilent.scans(stream))
    )
