"""The pictures of a spectrum, and of a search's hits."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from engine.record import Entry, Record
from engine.rows import percent, record_rows, record_title, species_of
from engine.search import Blend, Ranking, SearchResult, Trace
from engine.spectrum import Spectrum
from tui.reports.best import verdict_text
from tui.reports.layout import clipped, one_line
from tui.reports.pictures import (
    Exhibit,
    Exports,
    Gallery,
    Picture,
    Role,
    SpectrumPicture,
    Sticks,
    StructurePicture,
)

_NOTICEABLE = 10
_LEAST_RATIO = 0.15  # as in the 1986 match
_LEADING_SCORE = {
    "nies": "N{rank:<2}{ks:.3f} KS",
    "pbm": "P{rank:<2}{k_pct:.3f} K%",
    "biemann": "B{rank:<2}{si:.3f} SI",
    "poisk": "F{rank:<2}{fs:5.1f} FS",
}
_EARLIER_NAME_WIDTH = 18  # so that a narrow list still shows a blend's last name
_FORMULA_WIDTH = 26
_SCORES_HELP = """\
MATCH  How alike the two spectra are, from 0 to 999.
PROB   The chance that this is the compound. The hits are in this order.
Lines with a letter are from the 1986 methods, where 1 is the best score:
  N  NIES, by KS      P  PBM, by K%      B  Biemann, by SI
A line with + is a mixture, and MATCH is that of its components together."""


def name_of(entry: Entry) -> str:
    return one_line(entry.name or (str(entry.key) if isinstance(entry, Record) else "UNKNOWN"))


def _title(record: Record) -> str:
    return one_line(record_title(record))


def spectrum_picture(entry: Entry) -> list[Picture]:
    return [SpectrumPicture((Sticks(name_of(entry), entry.spectrum.rounded()),))]


def structure_pictures(*entries: Entry) -> list[Picture]:
    """Of those whose structure is known."""
    return [StructurePicture(smiles, name_of(e)) for e in entries if (smiles := smiles_of(e))]


def smiles_of(entry: Entry) -> str | None:
    return entry.smiles if isinstance(entry, Record) else entry.field("SMILES")


def entries_gallery(title: str, entries: list[Entry] | list[Record]) -> Gallery:
    def draw(entry: Entry) -> list[Picture]:
        return spectrum_picture(entry) + structure_pictures(entry)

    records = [each for each in entries if isinstance(each, Record)]
    exhibits = [
        Exhibit(name_of(each), partial(draw, each), getattr(each, "key", None)) for each in entries
    ]
    exports = Exports(
        name_of(entries[0]) if len(entries) == 1 else title,
        spectra=lambda: entries,
        table=partial(record_rows, records) if records else None,
    )
    return Gallery(title, exhibits, exports=exports)


def comparison(
    label: str, spectrum: Spectrum, *parts: tuple[Entry, float], lowest: float = 0
) -> SpectrumPicture:
    """A spectrum against one reference, or against several, each at its share of full scale.

    The spectrum does not lack what lies below the `lowest` m/z that was scanned.
    """
    peaks = spectrum.rounded()
    scaled = [
        {mz: intensity * share for mz, intensity in entry.spectrum.rounded().items()}
        for entry, share in parts
    ]
    together = {mz: sum(part.get(mz, 0) for part in scaled) for mz in set().union(*scaled)}
    roles: tuple[Role, ...] = ("reference", "second", "label")
    below = tuple(
        Sticks(name_of(entry), part, role, _unmatched(part, peaks) - set(range(int(lowest))))
        for (entry, _), part, role in zip(parts, scaled, roles, strict=False)
    )
    return SpectrumPicture((Sticks(label, peaks, "unknown", _unmatched(peaks, together)),), below)


def blend_comparison(label: str, spectrum: Spectrum, blend: Blend) -> SpectrumPicture:
    """Each component has its share of the spectrum's ion current."""
    total = spectrum.unit.intensity.sum()
    parts = [
        (record, float(share * total / record.spectrum.unit.intensity.sum()))
        for record, share in zip(blend.components, blend.shares, strict=True)
    ]
    return comparison(label, spectrum, *parts)


def _unmatched(peaks: Mapping[int, float], others: Mapping[int, float]) -> frozenset[int]:
    return frozenset(
        mz for mz, i in peaks.items() if i >= _NOTICEABLE and others.get(mz, 0) < _LEAST_RATIO * i
    )


def _hit_exhibit(
    label: str, record: Record, draw: Callable[[], list[Picture]], *others: Record
) -> Exhibit:
    shortcuts = {"t": f"!trace {record.key}", "m": f"!first {record.key}"}
    return Exhibit(
        label, lambda: draw() + structure_pictures(record, *others), record.key, shortcuts
    )


def search_gallery(result: SearchResult, exports: Exports) -> Gallery:
    lines = list(_hit_lines(result))
    if not lines:
        return replace(entries_gallery("NO HITS", [result.unknown]), exports=exports)
    width = min(_FORMULA_WIDTH, max(7, *(len(line.formula) for line in lines)))
    exhibits = [
        _hit_exhibit(line.text(width), line.records[0], line.draw, *line.records[1:])
        for line in lines
    ]
    verdict = verdict_text(result, result.best) if result.best else "HITS"
    return Gallery(
        f"{result.settings.mode}: {verdict}",
        exhibits,
        heading=f"{'NO MATCH PROB' if result.best else 'NO SCORE':13} {'FORMULA':{width}} NAME",
        help=_SCORES_HELP,
        exports=exports,
    )


def with_rejected(gallery: Gallery, unknown: Entry, trace: Trace) -> Gallery:
    """It starts at a record that a filter rejected, with the deciding peak lit."""
    record, failed = trace.record, next(each for each in trace.filters if not each.passed)

    def draw() -> list[Picture]:
        return [comparison(name_of(unknown), unknown.spectrum, (record, 1)).lighting(failed.peaks)]

    line = _hit_exhibit(f"FAILS {failed.name}: {name_of(record)}", record, draw)
    title = f"{failed.name} REJECTS {name_of(record)}"
    return replace(gallery, title=title, exhibits=[line, *gallery.exhibits], start=0)


class _Line(NamedTuple):
    scores: str
    name: str
    records: Sequence[Record]
    draw: Callable[[], list[Picture]]

    @property
    def formula(self) -> str:
        return str(species_of(self.records[0])) if len(self.records) == 1 else ""

    def text(self, width: int) -> str:
        if len(self.records) > 1:  # a blend has no formula, and needs the room for its names
            return f"{self.scores} {self.name}"
        return f"{self.scores:13} {clipped(self.formula, width):{width}} {self.name}"


def _hit_lines(result: SearchResult) -> Iterator[_Line]:
    """Each is numbered as in the printout."""
    unknown, mixture = result.unknown, result.mixture
    blends = [("+", mixture.triple), *enumerate(mixture.pairs, 1)] if mixture else []
    for number, blend in blends:
        if blend:
            *earlier, last = map(_title, blend.components)
            name = " + ".join([*(clipped(each, _EARLIER_NAME_WIDTH) for each in earlier), last])
            draw = partial(_blend, unknown, blend)
            yield _Line(f"+{number:<2}{blend.match:5}", name, blend.components, draw)
    hits = result.best.hits if result.best and result.settings.mode != "M1" else ()
    for number, hit in enumerate(hits, 1):
        scores = f"{number:2}{hit.match:6}{percent(hit.probability):>5}"
        yield _Line(scores, _title(hit.record), [hit.record], partial(against, unknown, hit.record))
    for scores, record in _listed(result.rankings) if result.settings.mode != "M1" else ():
        yield _Line(scores, _title(record), [record], partial(against, unknown, record))
    for second in result.second:
        if second.search and second.residual:
            for scores, record in _listed(second.search.rankings):
                name = f"{_title(record)} (after {_title(second.first)})"
                draw = partial(
                    _mixture, unknown, second.first, second.beta, second.residual, record
                )
                yield _Line(scores, name, [record], draw)


def _blend(unknown: Entry, blend: Blend) -> list[Picture]:
    mz, heights = unknown.spectrum.unit
    whole = blend_comparison(name_of(unknown), unknown.spectrum, blend)
    left = {
        at: height - sum(part.peaks.get(at, 0) for part in whole.below)
        for at, height in zip(mz.tolist(), heights.tolist(), strict=True)
    }
    label = f"RESIDUAL, AT MOST {max(0, *left.values()) / 1000:.0%}"
    return [whole, SpectrumPicture((Sticks(label, {at: i for at, i in left.items() if i >= 1}),))]


def _listed(rankings: Mapping[str, Ranking]) -> Iterator[tuple[str, Record]]:
    """Each record once, with the score of the first method that lists it."""
    seen = set()
    for method, written in _LEADING_SCORE.items():
        for rank, hit in enumerate(rankings[method].hits if method in rankings else (), 1):
            if hit.record.key not in seen:
                seen.add(hit.record.key)
                yield written.format(rank=rank, **hit.scores), hit.record


def against(unknown: Entry, record: Record) -> list[Picture]:
    return [comparison(name_of(unknown), unknown.spectrum, (record, 1))]


def _mixture(
    unknown: Entry, first: Record, beta: float, residual: Spectrum, second: Record
) -> list[Picture]:
    left, peaks = dict(residual.peaks), second.spectrum.rounded()
    share = sum(left.get(mz, 0) * i for mz, i in peaks.items()) / sum(i * i for i in peaks.values())
    return [
        comparison(name_of(unknown), unknown.spectrum, (first, beta), (second, share)),
        comparison("RESIDUAL", residual, (second, 1)),
    ]
