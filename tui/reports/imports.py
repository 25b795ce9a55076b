"""The summary of an import."""

from collections import Counter

from engine.library import ImportSummary

MASSBANK_TERMS = (
    "MassBank's spectra belong to their contributors, under Creative Commons licences. Most EI "
    "records are CC BY-NC-SA, which allows no commercial use; the rest are CC BY or CC BY-SA. Each "
    "record keeps its authors and its licence."
)
_HEAVY_PEAKS = (
    "Peaks above the molecular weight usually mean a derivative, such as TMS, that",
    "is filed under its parent's formula. Such records are searched like the rest,",
    "so nothing needs doing. 'msls stats --chart suspects' lists any that look wrong.",
)
_CONTRADICTED = (
    "A record whose structure contradicts it may be wrongly named. It is searched like",
    "the rest; check it if it comes up as a hit, and correct or delete it if wrong.",
)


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
    if summary.unexplained:
        lines += ["", *_HEAVY_PEAKS]
    if summary.contradicted:
        lines += ["", *_CONTRADICTED]
    return lines
