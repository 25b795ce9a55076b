"""The pictures of a spectrum, and of a search's hits."""

from collections.abc import Iterator, Mapping
from functools import partial

from engine.record import Entry, Record
from engine.search import Blend, ClassicSearch, SearchResult
from engine.spectrum import Spectrum
from tui.reports.best import percent, verdict_text
from tui.reports.layout import one_line
from tui.reports.pictures import Exhibit, Gallery, Picture, Role, SpectrumPicture, Sticks

_NOTICEABLE = 10
_LEAST_RATIO = 0.15  # as in the 1986 match
_LEADING_SCORE = {"nies": ("KS", "ks"), "pbm": ("K%", "k_pct"), "biemann": ("SI", "si")}


def name_of(entry: Entry) -> str:
    return one_line(entry.name or (str(entry.key) if isinstance(entry, Record) else "UNKNOWN"))


def spectrum_picture(entry: Entry) -> list[Picture]:
    return [SpectrumPicture((Sticks(name_of(entry), entry.spectrum.rounded()),))]


def entries_gallery(title: str, entries: list[Entry] | list[Record]) -> Gallery:
    exhibits = [
        Exhibit(name_of(each), partial(spectrum_picture, each), getattr(each, "key", None))
        for each in entries
    ]
    return Gallery(title, exhibits)


def comparison(label: str, spectrum: Spectrum, *parts: tuple[Entry, float]) -> SpectrumPicture:
    """A spectrum against one reference, or against several, each at its share of full scale."""
    peaks = spectrum.rounded()
    scaled = [
        {mz: intensity * share for mz, intensity in entry.spectrum.rounded().items()}
        for entry, share in parts
    ]
    together = {mz: sum(part.get(mz, 0) for part in scaled) for mz in set().union(*scaled)}
    roles: tuple[Role, ...] = ("reference", "second", "label")
    below = tuple(
        Sticks(name_of(entry), part, role, _unmatched(part, peaks))
        for (entry, _), part, role in zip(parts, scaled, roles, strict=False)
    )
    return SpectrumPicture((Sticks(label, peaks, "unknown", _unmatched(peaks, together)),), below)


def _unmatched(peaks: Mapping[int, float], others: Mapping[int, float]) -> frozenset[int]:
    return frozenset(
        mz for mz, i in peaks.items() if i >= _NOTICEABLE and others.get(mz, 0) < _LEAST_RATIO * i
    )


def hit_exhibit(label: str, record: Record, draw: partial[list[Picture]]) -> Exhibit:
    shortcuts = {"t": f"!trace {record.key}", "m": f"!first {record.key}"}
    return Exhibit(label, draw, record.key, shortcuts)


def search_gallery(result: SearchResult) -> Gallery:
    unknown = result.unknown
    exhibits = list(_best_exhibits(result))
    if result.classic:
        for score, record in _listed(result.classic):
            draw = partial(against, unknown, record)
            exhibits.append(hit_exhibit(f"{score} {name_of(record)}", record, draw))
    for second in result.second:
        if second.search and second.residual:
            for score, record in _listed(second.search):
                label = f"{score} {name_of(record)} (after {name_of(second.first)})"
                draw = partial(
                    _mixture, unknown, second.first, second.beta, second.residual, record
                )
                exhibits.append(hit_exhibit(label, record, draw))
    if not exhibits:
        return entries_gallery("NO HITS", [unknown])
    verdict = verdict_text(result, result.best) if result.best else "HITS"
    return Gallery(f"{result.settings.mode}: {verdict}", exhibits)


def _best_exhibits(result: SearchResult) -> Iterator[Exhibit]:
    unknown, mixture = result.unknown, result.mixture
    for blend in filter(None, (mixture.triple, *mixture.pairs)) if mixture else ():
        label = f"{blend.match:3} {' + '.join(map(name_of, blend.components))}"
        yield hit_exhibit(label, blend.components[0], partial(_blend, unknown, blend))
    for hit in result.best.hits if result.best and result.settings.mode != "M1" else ():
        label = f"{hit.match:3} {percent(hit.probability):>3} {name_of(hit.record)}"
        yield hit_exhibit(label, hit.record, partial(against, unknown, hit.record))


def _blend(unknown: Entry, blend: Blend) -> list[Picture]:
    mz, heights = unknown.spectrum.unit
    parts = [
        (record, share * heights.sum() / record.spectrum.unit.intensity.sum())
        for record, share in zip(blend.components, blend.shares, strict=True)
    ]
    whole = comparison(name_of(unknown), unknown.spectrum, *parts)
    left = {
        at: height - sum(part.peaks.get(at, 0) for part in whole.below)
        for at, height in zip(mz.tolist(), heights.tolist(), strict=True)
    }
    label = f"RESIDUAL, AT MOST {max(0, *left.values()) / 1000:.0%}"
    return [whole, SpectrumPicture((Sticks(label, {at: i for at, i in left.items() if i >= 1}),))]


def _listed(found: ClassicSearch) -> Iterator[tuple[str, Record]]:
    """Each record once, with the score of the first method that lists it."""
    seen = set()
    for method, ranking in found.rankings.items():
        printed, score = _LEADING_SCORE[method]
        for hit in ranking.hits:
            if hit.record.key not in seen:
                seen.add(hit.record.key)
                yield f"{printed} {hit.scores[score]:.3f}", hit.record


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
