"""A saved analysis. FORMAT.md describes its format."""

import gzip
import json
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import IO, Any

import numpy as np

from engine.analysis.analysis import Analysis
from engine.analysis.codec import Codec
from engine.analysis.sample import Sample, state_of
from engine.analysis.settings import SETTINGS, Settings
from engine.analysis.settings_file import settings_data, settings_from
from engine.declaring import Stage
from engine.errors import InputError
from engine.io.archives import faults_named, open_rewindable
from engine.io.output_file import whole_file
from engine.io.signatures import is_analysis
from engine.record import Record
from engine.restricted import announce
from engine.runs.review.file import alone_at, decision_data, decision_of
from engine.runs.review.keeping import merged

_FORMAT, _VERSION = "msls analysis", 1
_HEAD, _DECISIONS = "analysis.json", "decisions.json"
_RESULTS, _NUMBERS = "results.json.gz", "numbers.f64.gz"
_LARGEST_PART = 2 << 30
_DAMAGE = (
    *(zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError),
    *(ValueError, TypeError, LookupError, AttributeError, OverflowError, ExceptionGroup),
)


def check_analysis_ending(path: Path) -> None:
    if path.suffix.lower() != ".msls":
        raise InputError(f"cannot write {path}: the name of a saved analysis ends in .msls")


def save_analysis(analysis: Analysis, path: Path) -> None:
    from importlib.metadata import version

    announce("write spectra or records")
    check_analysis_ending(path)
    codec, runs = Codec(), (*analysis.samples, *analysis.blanks)
    settings = settings_data(analysis.settings, SETTINGS.values(), path.parent)
    head = {
        "format": _FORMAT,
        "version": _VERSION,
        "written_by": f"msls {version('msls')}",
        "written": datetime.now().astimezone().isoformat(timespec="seconds"),
        "settings": {flag: value for flag, value in settings.items() if value is not None},
        "runs_from_here": {each.path: _relative(each.path, path) for each in runs if each.path},
    }
    lasting = tuple(each for each in analysis.notes if each[0] < Stage.DECIDE)
    results = codec.data(replace(analysis, notes=lasting), Analysis)
    parts = {
        _HEAD: _json(head, indent=1),
        _DECISIONS: _decisions_part(analysis),
        _RESULTS: gzip.compress(_json({"analysis": results, **codec.shared}), 3),
        _NUMBERS: gzip.compress(codec.numbers, 1),
    }
    with alone_at([_lock_of(path)]):
        _write(parts, path)


def read_analysis(path: Path) -> Analysis:
    """As it was saved, without its last stage. Its runs are looked for beside it first."""
    with _opened(path) as archive:
        head, results = _head(archive), json.loads(_unpacked(archive, _RESULTS))
        analysis = Codec(results, _unpacked(archive, _NUMBERS)).value(results["analysis"], Analysis)

        def located(sample: Sample) -> Sample:
            beside = path.parent / head["runs_from_here"].get(sample.path, sample.path)
            is_beside = sample.path and state_of(str(beside))
            return replace(sample, path=os.path.abspath(beside)) if is_beside else sample  # noqa: PTH100

        analysis = replace(
            analysis,
            settings=_settings(head, path, analysis.listed),
            samples=tuple(map(located, analysis.samples)),
            blanks=tuple(map(located, analysis.blanks)),
        )
        return _with_decisions(analysis, json.loads(_unpacked(archive, _DECISIONS)))


def keep_decisions(before: Analysis, after: Analysis, path: Path) -> None:
    """Makes the same change in the saved analysis, where others may have made theirs."""
    with alone_at([_lock_of(path)]):
        with _opened(path) as archive:
            parts = {name: archive.read(name) for name in (_HEAD, _DECISIONS, _RESULTS, _NUMBERS)}
            saved = _with_decisions(before, json.loads(parts[_DECISIONS]))
        samples = (
            replace(new, decisions=tuple(merged(old.decisions, new.decisions, theirs.decisions)))
            for old, new, theirs in zip(before.samples, after.samples, saved.samples, strict=True)
        )
        records = dict.fromkeys((*after.decided_records, *saved.decided_records))
        after = replace(after, samples=tuple(samples), decided_records=tuple(records))
        _write(parts | {_DECISIONS: _decisions_part(after, json.loads(parts[_DECISIONS]))}, path)


def require_analysis(path: Path) -> None:
    with _opened(path) as archive:
        _head(archive)


def has_own_decisions(path: Path) -> bool:
    """Whether it is an analysis with decisions that no review file has."""
    with suppress(InputError), _opened(path) as archive:
        runs = json.loads(_unpacked(archive, _DECISIONS))["runs"].values()
        return any(e not in its["in_review_file"] for its in runs for e in its["decisions"])
    return False


def _relative(file: str, saved: Path) -> str:
    with suppress(ValueError):  # it is on another drive
        return Path(os.path.relpath(file, saved.parent)).as_posix()
    return file


def _lock_of(path: Path) -> Path:
    return path.with_name(f".{path.name}")


def _json(data: Any, indent: int | None = None) -> bytes:
    return json.dumps(data, indent=indent, default=lambda number: number.item()).encode()


def _write(parts: Mapping[str, bytes], path: Path) -> None:
    """The large parts are packed by themselves, so that a decision only has to copy them."""
    with whole_file(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


@contextmanager
def _opened(path: Path) -> Iterator[zipfile.ZipFile]:
    with faults_named(path), open_rewindable(path) as file:
        is_ours = is_analysis(file.read(64))
        try:
            with zipfile.ZipFile(file) as archive:
                is_ours = is_ours or _HEAD in archive.namelist()
                yield archive
        except _DAMAGE:
            if not is_ours:
                raise InputError("it is not an analysis that msls saved") from None
            raise InputError("this analysis is damaged or cut short") from None


def _unpacked(archive: zipfile.ZipFile, name: str) -> bytes:
    with archive.open(name) as member:
        part: IO[bytes] | gzip.GzipFile = (
            gzip.GzipFile(fileobj=member) if name.endswith(".gz") else member
        )
        pieces, size = [], 0
        while piece := part.read(1 << 24):
            pieces.append(piece)
            if (size := size + len(piece)) > _LARGEST_PART:
                raise InputError(f"its part {name} is past the limit of 2 GB")
    return b"".join(pieces)


def _head(archive: zipfile.ZipFile) -> dict[str, Any]:
    head: dict[str, Any] = json.loads(_unpacked(archive, _HEAD))
    if head.get("format") != _FORMAT:
        raise InputError("it is not an analysis that msls saved")
    if head["version"] != _VERSION:
        raise InputError("it was saved by a later version of msls")
    return head


def _settings(head: dict[str, Any], path: Path, listed: Any) -> Settings:
    data = dict(head["settings"])
    if isinstance(data.get("targets"), dict):  # they were in no file
        data["targets"] = listed
    return settings_from(data, path.parent, lambda _: 1)


def _decisions_part(analysis: Analysis, stored: Mapping[str, Any] | None = None) -> bytes:
    """The runs of `stored` that the analysis lacks stay as they are."""
    codec = Codec()
    runs = {
        each.file: {
            "decisions": [*map(decision_data, each.decisions)],
            "in_review_file": [*map(decision_data, each.in_review_file)],
        }
        for each in analysis.samples
    }
    codec.data(analysis.decided_records, tuple[Record, ...])
    numbers = np.frombuffer(codec.numbers, "<f8").tolist()
    whole = {"runs": {**(stored["runs"] if stored else {}), **runs}, "numbers": numbers}
    return _json(whole | {"records": codec.shared["records"]})


def _with_decisions(analysis: Analysis, data: dict[str, Any]) -> Analysis:
    def decided(sample: Sample) -> Sample:
        its = data["runs"].get(sample.file, {})
        made, seen = (
            tuple(map(decision_of, its.get(e, ()))) for e in ("decisions", "in_review_file")
        )
        return replace(sample, decisions=made, in_review_file=seen)

    records: tuple[Record, ...] = ()
    if count := len(data["records"]):
        codec = Codec({"records": data["records"]}, np.array(data["numbers"], "<f8").tobytes())
        records = codec.value(range(count), tuple[Record, ...])
    return replace(analysis, samples=tuple(map(decided, analysis.samples)), decided_records=records)
