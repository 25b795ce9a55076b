"""Copying all that can be read from a damaged library into a new one."""

import os
import tempfile
from collections import defaultdict
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path

from engine.errors import InputError, LibraryError, MslsError, counted, os_cause
from engine.io.library_files import DATA_FILE
from engine.key import KEY_BYTES, UserKey
from engine.library.rebuilding import checked_record, rebuild_all
from engine.library.starter import named_library, own_library
from engine.library.storage import files, history, pages
from engine.library.storage.codec import decode_record, encode_names, encode_spectrum
from engine.library.storage.history import FormerRecord
from engine.library.storage.remains import Remains, remains_of
from engine.library.storage.transaction import FORMAT_KEY, unsealed
from engine.library.store import Library
from engine.library.undo import UNDO_PREFIX
from engine.library.writer import Writer
from engine.progress import Progress, no_progress
from engine.record import as_entered
from engine.restricted import announce

_ANY_SPECTRUM = bytes(16)


@dataclass
class Salvaged:
    folder: Path
    records: int = 0
    history: int = 0
    lost: dict[UserKey, str | None] = field(default_factory=dict)
    """With each one's name, where that is still known."""
    doubtful: list[UserKey] = field(default_factory=list)
    """Copied, but perhaps deleted, changed or outdated."""
    notes: list[str] = field(default_factory=list)
    """Whatever else is lost or uncertain."""

    @property
    def is_whole(self) -> bool:
        return not (self.lost or self.doubtful or self.notes)


def salvage(path: Path | None, folder: Path, progress: Progress = no_progress) -> Salvaged:
    """The damaged library's data file is only read."""
    announce("copy a library")
    source = Path(os.path.expanduser(path)) if path else named_library() or own_library()
    if not (source / DATA_FILE).is_file():
        raise files.missing(source)
    try:
        if folder.exists() and (folder.is_file() or any(folder.iterdir())):
            raise InputError(f"{folder} is there already; a salvage needs a new or empty folder")
        found = _Found(_read(source), Salvaged(folder))
        if not (found.records or found.history or found.result.lost or found.remains.is_latest):
            raise LibraryError(f"nothing in {source / DATA_FILE} can be read as a record")
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".part") as partial:
            with Library(partial, create=True) as new:
                size = (source / DATA_FILE).stat().st_size
                new.write(lambda writer: found.write(writer, progress), size)
            Path(partial, DATA_FILE).rename(folder / DATA_FILE)
    except OSError as error:
        raise LibraryError(f"cannot salvage {source} to {folder}: {os_cause(error)}") from None
    return found.result


def _read(source: Path) -> Remains:
    with ExitStack() as stack:
        with suppress(LibraryError):  # if it opens, others may be writing: keep its pages still
            stack.enter_context(stack.enter_context(Library(source, read_only=True)).snapshot())
        heads = pages.heads_of(source / DATA_FILE)
        return remains_of(stack.enter_context(pages.mapped(source / DATA_FILE)), heads)


class _Found:
    """The remains, sorted into what is copied and what is lost."""

    def __init__(self, remains: Remains, result: Salvaged) -> None:
        self.remains, self.result = remains, result
        samples = [*remains.tables["names"].items(), *remains.tables["spectra"].items()]
        samples = samples or remains.strays["names"] + remains.strays["spectra"]
        self._is_sealed = any(unsealed(*item) is not None for item in samples)
        self._is_sealed |= remains.tables["meta"].get(FORMAT_KEY) == b"2" and not samples
        self.history: list[tuple[FormerRecord, bytes]] = []
        for number, values in sorted(self._versions("history").items()):
            with suppress(LibraryError):
                self.history.append((history.decode_former(number, values[0]), values[0]))
        self.records: dict[bytes, tuple[bytes, bytes]] = {}
        self._sort_records()
        self.settings = self._sure("meta")
        self._note_the_rest()

    def write(self, writer: Writer, progress: Progress) -> None:
        txn = writer.txn
        for address, (names, spectrum) in self.records.items():
            txn.put("names", address, names)
            txn.put("spectra", address, spectrum)
        for number, (_, value) in enumerate(self.history, 1):
            txn.put("history", number.to_bytes(8), value)
        for address, values in self._versions("serials", with_strays=True).items():
            if len(address) == KEY_BYTES and len(max(values)) == 2:
                txn.put("serials", address, max(values))
        for name, value in self.settings.items():
            # What can be undone counts on every record and the history's numbers.
            if name != FORMAT_KEY and (self.result.is_whole or not name.startswith(UNDO_PREFIX)):
                txn.put("meta", name, value)
        for key in self.result.lost:
            writer.reserve(key)
        rebuild_all(writer, progress)
        # Format 1 has no checksums, but its derived peaks give most changes of a spectrum away.
        peaks = {} if self._is_sealed else self._sure("unit")
        changed = (key for key, value in txn.items("unit") if peaks.get(key, value) != value)
        doubts = {*self.result.doubtful, *(UserKey(int.from_bytes(key)) for key in changed)}
        self.result.doubtful = sorted(doubts)

    def _sure(self, table: str) -> dict[bytes, bytes]:
        items = self.remains.tables[table].items()
        return {key: bare for key, value in items if (bare := self._bare(key, value)) is not None}

    def _bare(self, key: bytes, value: bytes) -> bytes | None:
        return unsealed(key, value) if self._is_sealed else value or None

    def _versions(self, table: str, with_strays: bool = False) -> dict[bytes, list[bytes]]:
        """Stray pages are asked only where the table itself has a gap."""
        own, versions = self.remains.tables[table], defaultdict(list)
        for key, value in self._sure(table).items():
            versions[key].append(value)
        if not (self.remains.is_latest and len(own) == self.remains.counts.get(table)):
            for key, value in self.remains.strays[table]:
                bare = self._bare(key, value) if with_strays or key not in own else None
                if bare is not None and bare not in versions[key]:
                    versions[key].append(bare)
        return dict(versions)

    def _indexed(self, index: dict[bytes, list[bytes]]) -> dict[bytes, str | None]:
        named: dict[bytes, str | None] = {}
        for address, blocks in index.items():
            for block in blocks if address.startswith(b"key/") else ():
                keys = [block[at : at + KEY_BYTES][::-1] for at in range(0, len(block), 8)]
                texts = (each.splitlines() for each in index.get(b"names/" + address[4:], ()))
                lines = next((each for each in texts if len(each) == len(keys)), [b""] * len(keys))
                for key, line in zip(keys, lines, strict=True):
                    named[key] = line.split(b"\t")[0].decode(errors="replace") or named.get(key)
        return named

    def _sort_records(self) -> None:
        tables, result = self.remains.tables, self.result
        names, spectra = self._versions("names"), self._versions("spectra")
        indexed = self._indexed(self._versions("index"))
        listed = self._indexed({key: [value] for key, value in self._sure("index").items()})
        present = {*self._sure("names"), *self._sure("spectra"), *self._sure("unit"), *listed}
        all_known = self.remains.is_latest and len(present) >= self.remains.counts.get("names", 0)
        gone = {}
        formers: dict[bytes, set[bytes]] = defaultdict(set)
        for former, _ in self.history:
            record = former.record
            gone[bytes(record.key)] = former.successor != record.key
            entered = encode_names(as_entered(record))
            formers[bytes(record.key)] |= {entered, encode_spectrum(record.spectrum)}
        for address in sorted({*present, *names, *spectra, *indexed, *tables["names"]}):
            is_unlisted = address not in present and all_known
            if len(address) != KEY_BYTES or is_unlisted:
                continue
            key = UserKey(int.from_bytes(address))
            if address not in present and gone.get(address):
                if address in names and address in spectra:
                    result.notes.append(f"record {key} was deleted, and is only in the history")
                continue
            pairs = [(a, b) for a in names.get(address, ()) for b in spectra.get(address, ())]
            pairs = [pair for pair in pairs if _is_record(key, *pair)]
            if not pairs:
                result.lost[key] = _name(key, names.get(address, [])) or indexed.get(address)
                continue
            self.records[address] = _newest(pairs, formers[address])
            if address not in tables["names"] or address not in tables["spectra"]:
                result.doubtful.append(key)

    def _note_the_rest(self) -> None:
        counts, result = self.remains.counts, self.result
        result.records, result.history = len(self.records), len(self.history)
        last = self.history[-1][0].number if self.history else 0
        for missing, what in (
            (counts.get("names", 0) - result.records - len(result.lost), "further record"),
            (max(counts.get("history", 0), last) - result.history, "former record"),
            (counts.get("meta", 0) - len({*self.settings, FORMAT_KEY}), "setting or undo step"),
            (counts.get("serials", 0) - len(self._versions("serials")), "serial counter"),
        ):
            if missing > 0:
                result.notes.append(f"{counted(missing, what)} could not be read")
        if not self.remains.is_latest:
            result.notes.append(
                "the file no longer says how the library last stood: the latest changes, "
                "settings, and records of which no trace is left may be missing"
            )


def _is_record(key: UserKey, names: bytes, spectrum: bytes) -> bool:
    try:
        checked_record(key, names, spectrum)
    except MslsError:
        return False
    return True


def _name(key: UserKey, versions: list[bytes]) -> str | None:
    for names in versions:
        with suppress(MslsError):
            return str(decode_record(key, names, _ANY_SPECTRUM).name or "") or None
    return None


def _newest(pairs: list[tuple[bytes, bytes]], former: set[bytes]) -> tuple[bytes, bytes]:
    """The name data and the spectrum that the history does not know as former ones."""
    return min(pairs, key=lambda pair: (pair[0].split(b"\n")[0] in former) + (pair[1] in former))
