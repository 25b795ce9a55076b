"""The file of a run's decisions: where it lies, and what it holds."""

import hashlib
import json
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

from engine.errors import InputError, os_cause, quoted
from engine.io.library_files import spare_library
from engine.io.output_file import write_text
from engine.runs.deconvolution.component import Component
from engine.runs.manual.marks import parse_marks
from engine.runs.manual.steps import Kind
from engine.runs.readers.reading import archive_holding, runs_among
from engine.runs.review.decision import (
    Action,
    Correction,
    Decision,
    Fingerprint,
    Identity,
    Ruling,
    sketch,
)
from engine.spectrum import Spectrum

_FORMAT = "msls review"
_NAMES_ONLY, _WITH_CORRECTIONS = 1, 2
"""The versions. A release that knows only the first then refuses a file that it would spoil."""
_ARCHIVES = (".zip", ".tar", ".tgz", ".tar.gz", ".tar.bz2", ".tar.xz")
_LARGEST = 50_000_000
_PATIENCE_SECONDS = 15


def places_for(run: str) -> list[Path]:
    """Beside the run if that may be, then in the data folder. None for a run that is no file.

    The leading dot keeps the file out of folders of runs, watched folders and a shell's `*`.
    """
    from platformdirs import user_data_path

    path = Path(os.path.realpath(run))
    archive = archive_holding(path)
    if not (archive or path.is_file() or path.is_dir()):
        return []
    if path.name.lower() == "data.ms":
        path = path.parent
    if archive and runs_among([archive]) == [archive]:
        path = archive
    digest = hashlib.sha256(os.fsencode(os.path.normcase(path))).hexdigest()[:16]
    own = user_data_path("msls", appauthor=False) / "reviews" / f"{path.name[:50]}-{digest}.json"
    is_packed = archive or path.name.lower().endswith(_ARCHIVES)
    if is_packed or any(each.suffix.lower() == ".d" for each in path.parents):
        return [own]
    return [path.parent / f".{path.name}.review.json", own]


@contextmanager
def alone_at(places: Sequence[Path]) -> Iterator[None]:
    """Keeps other operators waiting, by a lock file in the first of the places that can be written.

    A lock by mere existence works on network disks and between accounts, and leaves nothing.
    """
    from filelock import SoftFileLock, Timeout

    with ExitStack() as held:
        for place in places:
            lock = place.with_suffix(".lock")
            try:
                held.enter_context(SoftFileLock(lock, _PATIENCE_SECONDS, poll_interval=0.01))
                break
            except Timeout:
                raise InputError(
                    f"the decision was not saved, since {lock} says that another computer is "
                    "saving one; try again, and delete that file if it stays"
                ) from None
            except OSError:  # if no place can be written, the writing says why
                continue
        yield


def decision_data(each: Ruling) -> dict[str, Any]:
    run = " ".join(map(str, each.run))
    if isinstance(each, Correction):
        items = {
            "correction": each.kind,
            "target": each.target,
            "times": each.marks and each.marks.text(6),
            "made": each.made,
            "rows": [*map(_peak_data, each.rows)],
            "run": run,
        }
        return {name: value for name, value in items.items() if value}
    return {
        "rt_min": each.peak.minutes,
        "decision": each.action,
        **{k: v for k, v in (asdict(each.identity) if each.identity else {}).items() if v},
        **({"from_sample": True} if each.from_sample else {}),
        "made": each.made,
        **_peak_data(each.peak),
        "run": run,
    }


def _peak_data(peak: Component) -> dict[str, Any]:
    ions = " ".join(f"{mz:g}:{height:g}" for mz, height in peak.spectrum.peaks)
    return {"rt_min": peak.minutes, "width_min": peak.width, "area": peak.area, "ions": ions}


def write_decisions(decisions: Sequence[Ruling], path: Path) -> None:
    has_corrections = any(isinstance(each, Correction) for each in decisions)
    version = _WITH_CORRECTIONS if has_corrections else _NAMES_ONLY
    whole = {"format": _FORMAT, "version": version, "decisions": [*map(decision_data, decisions)]}
    write_text([json.dumps(whole, indent=1, ensure_ascii=False), "\n"], path)


def read_decisions(path: Path) -> list[Ruling]:
    spare_library(path)
    try:
        if path.stat().st_size > _LARGEST:
            raise InputError(f"{path}: it is too large to be a file of decisions")
        whole = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {os_cause(error)}") from None
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: it is not whole JSON") from None
    except ValueError, RecursionError:
        raise InputError(f"{path}: it is not JSON in UTF-8") from None
    is_ours = isinstance(whole, dict) and whole.get("format") == _FORMAT
    if not (is_ours and isinstance(whole.get("decisions"), list)):
        raise InputError(f"{path}: it is not a file of decisions")
    if whole.get("version") not in (_NAMES_ONLY, _WITH_CORRECTIONS):
        raise InputError(f"{path}: it was written by another version of msls")
    decisions = []
    for number, item in enumerate(whole["decisions"], 1):
        place = f"{path}, decision {number}"
        try:
            decisions.append(decision_of(item))
        except KeyError as error:
            raise InputError(f"{place}: it lacks {error}") from None
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        except TypeError, ValueError, AttributeError, OverflowError:
            raise InputError(f"{place}: its peak or its run cannot be read") from None
    return decisions


def decision_of(item: dict[str, Any]) -> Ruling:
    if "correction" in item:
        return _correction_of(item)
    action = _one_of(Action, item["decision"])
    texts = {name: item.get(name) for name in Identity.__dataclass_fields__}
    if not all(each is None or isinstance(each, str) for each in texts.values()):
        raise InputError("its name and identifiers must be text")
    if action in ("chosen", "named") and not texts["name"]:
        raise KeyError("name")
    identity = Identity(**texts) if texts["name"] and action != "rejected" else None  # type: ignore[arg-type]
    made, from_sample = str(item.get("made", "")), item.get("from_sample") is True
    return Decision(action, identity, _peak_of(item), _run_of(item), made, from_sample)


def _correction_of(item: dict[str, Any]) -> Correction:
    return Correction(
        _one_of(Kind, item["correction"]),
        _run_of(item),
        str(item["made"]),
        tuple(map(_peak_of, item.get("rows", ()))),
        parse_marks(item["times"]) if "times" in item else None,
        str(item["target"]) if "target" in item else None,
    )


def _one_of(words: Any, word: Any) -> Any:
    if word not in get_args(words):
        raise InputError(f"{quoted(str(word))} is not one of {', '.join(get_args(words))}")
    return word


def _peak_of(item: dict[str, Any]) -> Component:
    minutes, width, area = (float(item[name]) for name in ("rt_min", "width_min", "area"))
    if not (math.isfinite(minutes + width + area) and width >= 0 and area >= 0):
        raise ValueError
    ions = [(float(mz), float(it)) for mz, it in (each.split(":") for each in item["ions"].split())]
    return sketch(minutes, width, area, Spectrum.from_peaks(ions))


def _run_of(item: dict[str, Any]) -> Fingerprint:
    scans, total, mean = item["run"].split()
    return Fingerprint(int(scans), float(total), float(mean))
