"""An analysis's values as JSON, with their long rows of numbers and shared records set apart."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from enum import Enum, IntEnum, StrEnum
from functools import cache
from typing import Any

import cattrs
import numpy as np
from cattrs import cols
from cattrs.gen import make_dict_structure_fn, make_dict_unstructure_fn, override

from engine.analysis.analysis import Analysis
from engine.arrays import Floats
from engine.library.storage.codec import StoredRecord, stored_form
from engine.record import Entry, Record
from engine.screening.targets import Partner, Target
from engine.search.best.results import BestHit, BestMatch
from engine.search.classic.results import ClassicSearch
from engine.search.classic.trace import Trace
from engine.search.ranking import Hit, Ranking, Scored
from engine.search.results import SearchResult
from engine.search.settings import SearchSettings
from engine.spectrum import Spectrum

_RENAMED = {BestHit: {"_stored": "record"}, Analysis: {"calibrated": "targets"}}


class Codec:
    """It writes or reads one file's values. A dataclass is an object of its fields, by name."""

    def __init__(self, shared: dict[str, list[Any]] | None = None, numbers: bytes = b"") -> None:
        self.shared = shared or {}
        """By kind, what several values refer to by its place in these lists."""
        self._read_numbers, self._rows, self._count = np.frombuffer(numbers, "<f8"), [numbers], 0
        self._converter = converter = cattrs.Converter(detailed_validation=False)
        converter.register_unstructure_hook_factory(is_dataclass, self._writer_of)
        converter.register_structure_hook_factory(is_dataclass, self._reader_of)
        converter.register_unstructure_hook_factory(
            cols.is_namedtuple, cols.namedtuple_dict_unstructure_factory
        )
        converter.register_structure_hook_factory(
            cols.is_namedtuple, cols.namedtuple_dict_structure_factory
        )
        converter.register_structure_hook(float, lambda number, _: +number)  # a whole one stays so
        self._stored_data, self._stored_at = self._sharing("records", self._record, self._stored)
        self._search_settings = cache(lambda mode: SearchSettings(mode=mode))
        self._teach(lambda kind: kind == Floats, self._put, lambda place, _: self._got(place))
        for enum in (Enum, IntEnum, StrEnum):
            converter.register_unstructure_hook(enum, lambda each: each.name)
            converter.register_structure_hook(enum, lambda name, kind: kind[name])
        self._teach(
            Spectrum, self._peaks, lambda place, _: Spectrum(*np.split(self._got(place), 2))
        )
        forms: dict[int, tuple[Record, StoredRecord]] = {}

        def record_data(record: Record) -> int:
            if id(record) not in forms:
                forms[id(record)] = record, stored_form(record)
            return self._stored_data(forms[id(record)][1])

        self._teach(Record, record_data, lambda at, _: self._stored_at(at).record)
        self._teach(StoredRecord, self._stored_data, lambda at, _: self._stored_at(at))
        self._teach(Trace, lambda _: None, lambda *_: None)
        self._teach(Scored, lambda hit: self.data(hit, Hit), lambda hit, _: self.value(hit, Hit))
        self._teach(SearchResult, self._result_data, self._result)
        for name, kind in (("partners", Partner), ("targets", Target)):
            write, read = self._sharing(name, self._writer_of(kind), self._reader_of(kind))
            self._teach(kind, write, lambda at, _, read=read: read(at))

    @property
    def numbers(self) -> bytes:
        return b"".join(self._rows)

    def data(self, value: Any, kind: Any) -> Any:
        return self._converter.unstructure(value, kind)

    def value(self, data: Any, kind: Any) -> Any:
        return self._converter.structure(data, kind)

    def _teach(self, kind: Any, write: Callable[..., Any], read: Callable[..., Any]) -> None:
        fits = (lambda other: other is kind) if isinstance(kind, type) else kind
        self._converter.register_unstructure_hook_func(fits, write)
        self._converter.register_structure_hook_func(fits, read)

    def _writer_of(self, kind: Any) -> Callable[[Any], Any]:
        return make_dict_unstructure_fn(kind, self._converter, **_spelling(kind))

    def _reader_of(self, kind: Any) -> Callable[..., Any]:
        return make_dict_structure_fn(kind, self._converter, **_spelling(kind))

    def _sharing(
        self, name: str, write: Callable[[Any], Any], read: Callable[[Any], Any]
    ) -> tuple[Callable[[Any], int], Callable[[int], Any]]:
        listed = self.shared.setdefault(name, [])
        places: dict[object, tuple[int, Any]] = {}

        def place_of(value: Any) -> int:
            key = (value.key, value.names) if isinstance(value, StoredRecord) else id(value)
            if key not in places:
                listed.append(write(value))
                places[key] = len(listed) - 1, value  # kept, so that its id is not used again
            return places[key][0]

        return place_of, cache(lambda at: read(listed[at]))

    def _put(self, row: Floats) -> list[int]:
        self._rows.append(np.asarray(row, "<f8").tobytes())
        self._count += len(row)
        return [self._count - len(row), len(row)]

    def _got(self, place: list[int]) -> Floats:
        start, count = place
        if not 0 <= start <= start + count <= len(self._read_numbers):
            raise ValueError("a row of numbers is missing")
        return self._read_numbers[start : start + count]

    def _peaks(self, spectrum: Spectrum) -> list[int]:
        return self._put(np.concatenate([spectrum.mz, spectrum.intensity]))

    def _record(self, stored: StoredRecord) -> Any:
        peaks = self._put(np.frombuffer(stored.spectrum, "<f8"))
        return [stored.key, stored.names.decode(), peaks, stored.standing]

    def _stored(self, data: Any) -> StoredRecord:
        key, names, peaks, standing = data
        return StoredRecord(key, names.encode(), self._got(peaks).tobytes(), standing)

    def _result_data(self, result: SearchResult) -> Any:
        """Of a component, whose rankings follow from these."""
        return {
            "unknown": self.data(result.unknown, Entry),
            "mode": result.settings.mode,
            "best": self.data(result.best, BestMatch),
            "classic": self.data(result.classic, ClassicSearch | None),
        }

    def _result(self, data: Any, _: type) -> SearchResult:
        best: BestMatch = self.value(data["best"], BestMatch)
        classic = self.value(data["classic"], ClassicSearch | None)
        return SearchResult(
            self.value(data["unknown"], Entry),
            self._search_settings(data["mode"]),
            classic,
            best=best,
            rankings={
                **(classic.rankings if classic else {}),
                "best": Ranking(best.hits, len(best.hits)),
            },
        )


def _spelling(kind: Any) -> dict[str, Any]:
    left_out = (each.name for each in fields(kind) if not each.metadata.get("saved", True))
    renamed = {name: override(rename=word) for name, word in _RENAMED.get(kind, {}).items()}
    return {name: override(omit=True) for name in left_out} | renamed
