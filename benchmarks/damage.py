"""Seeded trials of zeroed pages, flipped bits and cut files, against every kind of command.

python -m benchmarks.damage [TRIALS [LIBRARY]]

Without a library, it makes one of 600 MassBank records, with changes and deletions.
"""

import io
import json
import math
import mmap
import multiprocessing
import random
import shutil
import sys
import tempfile
from collections import Counter
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from pathlib import Path

from benchmarks.common import entries
from engine.library.starter import STARTER_FILE
from engine.library.store import Library
from tui.commands.root import run

KINDS = ("zeroed page", "flipped bit", "flipped bit in a page's header", "head page", "cut")
FAILURES = ("crashed", "unnoticed", "lost in silence", "wrong in the salvage")
_PATIENCE = 120
_PAGE = mmap.PAGESIZE


def used_size(content: bytes) -> int:
    """On Windows the file is padded with zeros to the size of its map."""
    return math.ceil(len(content.rstrip(b"\0")) / _PAGE) * _PAGE


def damaged(content: bytes, kind: str, dice: random.Random) -> bytes:
    size = used_size(content)
    data, page = bytearray(content), dice.randrange(size // _PAGE) * _PAGE
    if kind == "cut":
        return content[: dice.randrange(size // 2, size)]
    if kind == "zeroed page":
        data[page : page + _PAGE] = bytes(_PAGE)
        return bytes(data)
    places = {
        "flipped bit": page + dice.randrange(_PAGE),
        "flipped bit in a page's header": page + dice.randrange(24),
        "head page": dice.choice((0, _PAGE)) + dice.choice((144, dice.randrange(152))),
    }
    data[places[kind]] ^= 1 << dice.randrange(8)
    return bytes(data)


def _msls(library: Path, *arguments: object) -> tuple[int, str]:
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = run([*map(str, arguments), "--library", str(library)])
    if "internal error" in err.getvalue().lower():
        raise RuntimeError(f"{arguments}: {err.getvalue()}")
    return status, out.getvalue()


def _records(library: Path) -> dict[str, object]:
    with Library(library, read_only=True) as opened:
        return {
            str(each.key): (each.names, each.formula, each.fields, each.spectrum) for each in opened
        }


def outcomes(sound: Path, work: Path, kind: str, seed: int) -> list[str]:
    library, found = work / "library", []
    shutil.copytree(sound, work / "sound")
    before = _records(work / "sound")
    library.mkdir()
    content = damaged((sound / "data.mdb").read_bytes(), kind, random.Random(seed))
    (library / "data.mdb").write_bytes(content)
    noticed = _msls(library, "check")[0]
    found.append("found by check" if noticed else "harmless")
    if not noticed and _records(library) != before:
        found.append("unnoticed")
    if printed := _msls(library, "check", "--salvage", work / "saved", "--format=json")[1]:
        report, saved = json.loads(printed)[0], _records(work / "saved")
        missing = before.keys() - saved.keys()
        found += ["record in all"] * len(before) + ["record lost"] * len(missing)
        unnamed = missing - {each["key"] for each in report["lost"]}
        found += ["record lost and not named"] * len(unnamed)
        if unnamed and not report["notes"]:
            found.append("lost in silence")
        if any(before.get(key) != saved[key] for key in saved.keys() - set(report["doubtful"])):
            found.append("wrong in the salvage")
    for command in (["show", "--depth=input"], ["search", STARTER_FILE], ["export"], ["stats"]):
        status, out = _msls(library, *command)
        if not status and out != _msls(work / "sound", *command)[1]:
            found.append("unnoticed")
    _msls(library, "backup", work / "backup")
    _msls(library, "import", STARTER_FILE)
    _msls(library, "check", "--rebuild")
    return found


def _trial(sound: Path, work: Path, kind: str, seed: int) -> None:
    (work / "outcomes").write_text(json.dumps(outcomes(sound, work, kind, seed)))


def trials(sound: Path, count: int) -> Counter[str]:
    """Each in a process of its own, which an abort or a hang ends alone."""
    tally: Counter[str] = Counter()
    for seed in range(count):
        with tempfile.TemporaryDirectory() as folder:
            kind = KINDS[seed % len(KINDS)]
            child = multiprocessing.Process(target=_trial, args=(sound, Path(folder), kind, seed))
            child.start()
            child.join(_PATIENCE)
            child.kill()
            child.join()
            told = Path(folder, "outcomes")
            found = json.loads(told.read_text()) if told.exists() else ["crashed"]
        tally.update(found)
        if failures := set(found) & set(FAILURES):
            print(f"seed {seed}, {kind}: {', '.join(failures)}", file=sys.stderr)
    return tally


def _used_library(path: Path) -> Path:
    with Library(path, create=True) as library:
        library.add_all(entries("massbank/library.msp.gz")[::20])
        records = library.find()
        library.delete_all(records[::30])
        for record in records[1::60]:
            library.change(record, replace(record, names=("changed",)))
    return path


def main(count: str = "200", library: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        sound = Path(library) if library else _used_library(Path(folder))
        warm = shutil.copytree(sound, Path(folder, "warm"), ignore=shutil.ignore_patterns("warm"))
        for command in (["search", STARTER_FILE], ["stats"], ["check", "--rebuild"]):
            _msls(warm, *command)  # loads the modules once, for all the children
        print(json.dumps(dict.fromkeys(FAILURES, 0) | trials(sound, int(count)), indent=1))


if __name__ == "__main__":
    main(*sys.argv[1:])
