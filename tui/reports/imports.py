"""The summary of an import."""

from collections import Counter
from collections.abc import Sequence

from engine.library import Concern, Doubt, ImportSummary
from engine.rows import DOUBT_COLUMNS, doubt_data
from tui.reports.exporting import table_of
from tui.reports.layout import SCREEN_WIDTH, and_more, clipped, wrapped
from tui.reports.pictures import Exports, Gallery

MASSBANK_TERMS = (
    "MassBank's spectra belong to their contributors, under Creative Commons licences. Most EI "
    "records are CC BY-NC-SA, which allows no commercial use; the rest are CC BY or CC BY-SA. Each "
    "record keeps its authors and its licence."
)
_HEAVY_PEAKS = (
    "Peaks above the molecular weight are usual in a derivative, such as TMS, that is",
    "filed under its parent's formula. Those that no derivative explains need a look.",
)
_CONCERNS: dict[Concern, str] = {
    "check_digit": "A WRONG CAS CHECK DIGIT",
    "cas_of_another": "THE CAS NUMBER OF ANOTHER COMPOUND",
    "spectrum_of_another": "THE SPECTRUM OF ANOTHER COMPOUND",
    "structure": "A STRUCTURE THAT CONTRADICTS THE RECORD",
    "heavy_peaks": "PEAKS ABOVE THE MOLECULAR WEIGHT THAT NO DERIVATIVE EXPLAINS",
    "ionisation": "A TALL M+1, AS FROM CHEMICAL IONISATION",
}
_SHORT_LIST, _MOST_OF_A_KIND = 12, 2


def licence_summary(licences: Counter[str]) -> str:
    return "Licences: " + ", ".join(f"{n:,} {name}" for name, n in licences.most_common()) + "."


def import_printout(summary: ImportSummary) -> list[str]:
    added = "WOULD BE ADDED; THIS DRY RUN STORES NOTHING" if summary.dry_run else "ADDED"
    keeping = "" if summary.licences else " (msls import --keep-non-ei KEEPS THEM)"
    counts = [
        (summary.unexplained, "  OF THEM WITH STRONG PEAKS ABOVE THEIR MOLECULAR WEIGHT (KEPT)"),
        (summary.contradicted, "  OF THEM WITH A STRUCTURE THAT CONTRADICTS THE RECORD (KEPT)"),
        (summary.mw_estimated, "  OF THEM WITHOUT FORMULA OR MW, KEYED BY AN ESTIMATE"),
        (summary.already_held, "SKIPPED: THE LIBRARY HOLDS THEM ALREADY"),
        (summary.not_ei, "LEFT OUT AS NOT EI SPECTRA" + keeping),
    ]
    shown = [each for each in counts if each[0]]
    if summary.added or shown or not summary.indices_listed:
        shown.insert(0, (summary.added, f"RECORDS {added}"))
    if summary.indices_listed:
        listed = (
            "LISTED; THIS DRY RUN STORES NOTHING" if summary.dry_run else "LISTED, ONE A COMPOUND"
        )
        shown += [
            (summary.indices_listed, f"RETENTION INDICES {listed}"),
            (summary.indices_matched, "  OF THEM MATCH A COMPOUND OF THE LIBRARY"),
        ]
    if summary.refused:
        shown.append((summary.refused, "REFUSED"))
    lines = [f"{n:8} {what}" for n, what in shown]
    return [*lines, "", *_HEAVY_PEAKS] if summary.unexplained else lines


def doubts_printout(doubts: Sequence[Doubt], way_to_all: str | None) -> list[str]:
    """A long list is cut to a few of each kind, if there is a `way_to_all` to tell of."""
    if not doubts:
        return []
    is_long = way_to_all and len(doubts) > _SHORT_LIST
    most, is_cut = _MOST_OF_A_KIND if is_long else len(doubts), False
    lines = ["THESE NEED A LOOK. AN IMPORT KEEPS THEM AS THEY ARE."]
    for concern, heading in _CONCERNS.items():
        some = [each for each in doubts if each.concern == concern]
        lines += ["", f"{len(some):,} WITH {heading}"] if some else []
        for each in some[:most]:
            lines += _doubt_lines(each)
        lines += (f"  {each}" for each in and_more(len(some), most))
        is_cut |= len(some) > most
    return [*lines, "", *wrapped(way_to_all or "")] if is_cut else lines


def _doubt_lines(doubt: Doubt) -> list[str]:
    """A long path is not broken, so that it can be copied."""
    named = f"  {f'{doubt.key} ' if doubt.key else ''}{clipped(doubt.name, 60)}:"
    fits = len(f"{named} {doubt.place}") < SCREEN_WIDTH
    heading = [f"{named} {doubt.place}"] if fits else [named, f"    {doubt.place}"]
    return heading + wrapped(f"    {doubt.cause}", indent="    ")


def doubts_gallery(doubts: Sequence[Doubt]) -> Gallery:
    """It draws nothing, but lets the whole list be exported."""
    exports = Exports(table=lambda: table_of(DOUBT_COLUMNS, map(doubt_data, doubts)))
    return Gallery("NEEDS A LOOK", exports=exports)
