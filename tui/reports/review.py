"""One peak of a run with its hits, for the operator to decide on."""

from collections.abc import Sequence

from engine.errors import counted
from engine.library import ImportSummary
from engine.record import Entry
from engine.rows import (
    REMARKS,
    RUN,
    common_name_of,
    manual_words,
    marks_of,
    percent,
    record_title,
    species_of,
)
from engine.runs import Finding, Identity, Marks
from engine.search import BestHit
from engine.spectrum import Spectrum
from tui.reports.layout import clipped, wrapped
from tui.reports.names import finding_name
from tui.reports.run_pictures import Signal

_IONS, _FIRST_HITS = 8, 5
_WIDEST_NAME, _WIDEST_FORMULA = 60, 26
_NEARLY_AS_GOOD = 50
_LIKELY = 0.5


def peak_line(number: int, finding: Finding, width: int) -> str:
    facts = f"{number}  {finding.component.minutes:.3f} MIN"
    facts += f"  RI {finding.entry.ri:.0f}" if finding.entry.ri else ""
    if finding.counts:
        facts += f"  {RUN.column('area_pct').text_of(finding)} AREA%"
    elif not finding.is_rejected:
        facts += "  NOT IN AREA% (S COUNTS IT)"
    return f"{facts}  {finding_name(finding, width - len(facts) - 2)}"


def area_line(finding: Finding) -> str:
    """Its area and its limits, with all that is to be said of them."""
    peak = finding.component
    facts = [f"area {peak.area:,.0f} from {peak.start:.3f} to {peak.end:.3f} min"]
    facts += [manual_words(peak.manual)] if peak.manual else []
    return "; ".join([*facts, *(each.words for each in marks_of(finding, REMARKS))]).upper()


def marks_words(run: Signal, marks: Marks) -> str:
    """Such as "scans 120-131 less background"."""
    first, last = (run.scan_at(each) + 1 for each in marks.peak)
    scans = f"scan {first}" if first == last else f"scans {first}-{last}"
    return f"{scans} less background" if marks.backgrounds else scans


def first_hits(hits: Sequence[BestHit], width: int) -> list[str]:
    lines = (
        f"{e.match:5} {percent(e.probability):>5} {clipped(record_title(e.record), width - 12)}"
        for e in hits
    )
    return ["MATCH PROB. NAME", *lines] if hits else ["NO HITS"]


def spectrum_printout(title: str, entry: Entry, hits: Sequence[BestHit], width: int) -> list[str]:
    ions = _strongest_ions(entry.spectrum, width)
    return [title.upper(), *ions, *first_hits(hits[:_FIRST_HITS], width - 1)]


def _strongest_ions(spectrum: Spectrum, width: int) -> list[str]:
    peaks = spectrum.rounded()
    strongest = sorted(peaks, key=lambda mz: -peaks[mz])[:_IONS]
    return wrapped("M/Z " + " ".join(f"{mz}({peaks[mz]})" for mz in strongest), width - 1)


def decision_line(number: int, finding: Finding) -> str:
    said = f"ROW {number} {(finding.decided or '').upper()}"
    return said if finding.is_rejected else f"{said}: {common_name_of(finding) or 'UNKNOWN'}"


def stored_line(rows: Sequence[Finding], summary: ImportSummary) -> str:
    said = []
    if len(rows) == 1 and summary.keys:
        said.append(f"STORED AS {summary.keys[0]}: {rows[0].name}.")
    elif summary.keys:
        said.append(f"{counted(len(summary.keys), 'reference').upper()} STORED.")
    if summary.already_held:
        said.append(
            f"THE LIBRARY HAD {rows[0].name if len(rows) == 1 else summary.already_held} ALREADY."
        )
    said += [f"WARNING: {each}." for each in summary.problems]
    return " ".join([*said, "LIBRARY, THEN UNDO, TAKES THAT BACK." if summary.keys else ""]).strip()


def hits_table(finding: Finding, others: Sequence[Finding], width: int) -> list[str]:
    """The heading, and a line for each hit. The one that names the row is marked."""
    rows = [("", "NO.", "MATCH", "REV.", "PROB.", "NAME", "FORMULA", "RI DIFF.", "AGAINST IT")]
    likely = [each for each in others if each.hits and each.hits[0].probability >= _LIKELY]
    for number, hit in enumerate(finding.hits, 1):
        mark = "" if hit is not finding.good_hit else "=" if finding.decision else ">"
        scores = (str(number), str(hit.match), str(hit.reverse), percent(hit.probability))
        off = "" if hit.ri_difference is None else f"{hit.ri_difference:+8.0f}"
        named = (record_title(hit.record), clipped(str(species_of(hit.record)), _WIDEST_FORMULA))
        rows.append((mark, *scores, *named, off, _against(hit, finding, likely)))
    used = [at for at in (6, 7, 8) if any(row[at] for row in rows[1:])]
    widths = {at: max(len(row[at]) for row in rows) for at in used}
    room = max(8, min(width - 24 - sum(each + 1 for each in widths.values()), _WIDEST_NAME))
    lines = []
    for row in rows:
        mark, place, match, reverse, chance, name = row[:6]
        line = f"{mark:1}{place:>3}{match:>6}{reverse:>5}{chance:>6}  {clipped(name, room):{room}}"
        lines.append(" ".join([line, *(row[at].ljust(widths[at]) for at in used)]).rstrip())
    return lines


def _against(hit: BestHit, finding: Finding, likely: Sequence[Finding]) -> str:
    """Why a hit is less probable than its spectrum alone would make it."""
    if hit.probability >= _LIKELY:
        return ""
    compound = Identity.of(hit.record)
    for other in likely:
        if other.component is not finding.component and compound.is_same(
            Identity.of(other.hits[0].record)
        ):
            return f"IS AT {other.component.minutes:.3f}"
    later = finding.misplaced.get(hit.key_value)
    if later is None:
        is_a_rival = hit.match >= finding.hits[0].match - _NEARLY_AS_GOOD
        factor = finding.rarity.get(hit.key_value)
        return f"LESS COMMON 1:{factor:.0f}" if is_a_rival and factor else ""
    return "DUE LATER" if later > 0 else "DUE EARLIER"


def peak_printout(
    number: int, finding: Finding, others: Sequence[Finding], progress: str, width: int
) -> list[str]:
    return [
        f"** PEAK REVIEW **  {progress}",
        peak_line(number, finding, width - 1),
        *_strongest_ions(finding.component.spectrum, width),
        *(hits_table(finding, others, width) if finding.hits else ["NO HITS"]),
    ]
