"""An import's spectra, prepared batch by batch, and kept on disk until they are stored."""

import marshal
import weakref
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from operator import itemgetter
from tempfile import SpooledTemporaryFile, gettempdir
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from engine.chemistry.facts import facts_of
from engine.compound import CompoundFacts
from engine.errors import InputError, LibraryError, os_cause
from engine.io.spooling import IN_MEMORY
from engine.key import UserKey
from engine.library.index.columns import OWN_COLUMNS
from engine.library.index.prepared import RECORD_TABLES, Prepared, described, prepare_all
from engine.problems import Problem
from engine.record import Entry

Batch = Sequence[tuple[str, str, Entry]]
"""Each entry after its place, and where its record is to say that it came from."""
Describe = Callable[[Sequence[Entry]], list[CompoundFacts]]
_ROW = np.dtype([("start", "i8"), ("size", "i8"), ("wanted_key", "i8"), ("digest", "V16")])
_values, _cells = itemgetter(*RECORD_TABLES), itemgetter(*OWN_COLUMNS)


class Ready(NamedTuple):
    place: str
    came_from: str
    prepared: Prepared

    def __bytes__(self) -> bytes:
        """Only this very Python reads it again, and marshal is thrice as quick as pickle."""
        key, values, cells, *rest = self.prepared
        return marshal.dumps((*self[:2], key.value, _values(values), _cells(cells), *rest))

    @staticmethod
    def from_bytes(data: bytes) -> Ready:
        place, came_from, key, values, cells, *rest = marshal.loads(data)
        values, cells = (
            dict(zip(RECORD_TABLES, values, strict=True)),
            dict(zip(OWN_COLUMNS, cells, strict=True)),
        )
        return Ready(place, came_from, Prepared(UserKey(key), values, cells, *rest))


class Packed(NamedTuple):
    """A batch as `Shelf` takes it."""

    encoded: bytes
    rows: NDArray[np.void]
    refusals: list[Problem]


def packed(batch: Batch, describe: Describe = facts_of) -> Packed:
    accepted, checked, refusals = [], [], []
    for (place, came_from, entry), facts in zip(
        batch, describe([x[2] for x in batch]), strict=True
    ):
        try:
            checked.append(described(entry, facts))
            accepted.append((place, came_from))
        except InputError as error:
            refusals.append(Problem.of(place, error))
    encoded, rows = [], []
    for where, each in zip(accepted, prepare_all(checked), strict=True):
        encoded.append(bytes(Ready(*where, each)))
        rows.append((0, len(encoded[-1]), each.wanted_key.value, each.cells["digest"]))
    return Packed(b"".join(encoded), np.array(rows, _ROW), refusals)


class Shelf:
    """In the order of the files. Only what is needed to sort them out stays in memory."""

    def __init__(self) -> None:
        # It is read in the order of the keys, so a large buffer would be filled in vain.
        self._file = SpooledTemporaryFile(IN_MEMORY, buffering=4096)  # noqa: SIM115
        self._parts, self._count = [np.zeros(0, _ROW)], 0
        self._whole: Shelf | None = None
        weakref.finalize(self, self._file.close)

    def add(self, batch: Packed) -> None:
        rows = batch.rows
        try:
            rows["start"] = self._file.seek(0, 2) + rows["size"].cumsum() - rows["size"]
            self._file.write(batch.encoded)
            self._file.flush()
        except OSError as error:
            cause = f"the spectra cannot wait in {gettempdir()}: {os_cause(error)}"
            raise LibraryError(f"{cause}; the variable TMPDIR names another folder") from None
        self._parts.append(rows)
        self._count += len(rows)

    @property
    def rows(self) -> NDArray[np.void]:
        """For each, its `size`, `wanted_key` and `digest`."""
        if len(self._parts) > 1:
            self._parts = [np.concatenate(self._parts)]
        return self._parts[0]

    def only(self, chosen: ArrayLike) -> Self:
        """By their numbers, in that order."""
        some = copy(self)
        some._parts, some._whole = [self.rows[np.asarray(chosen, int)]], self
        some._count = len(some.rows)
        return some

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, number: int) -> Ready:
        start, size, _, _ = self.rows.item(number)
        self._file.seek(start)
        return Ready.from_bytes(self._file.read(size))

    def __iter__(self) -> Iterator[Ready]:
        return map(self.__getitem__, range(len(self)))
