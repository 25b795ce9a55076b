"""One peak of a run with its hits, for the operator to decide on."""

from engine.runs import Finding
from engine.search import BestHit
from tui.reports.best import percent
from tui.reports.galleries import name_of
from tui.reports.layout import clipped, wrapped
from tui.reports.runs import finding_name

_IONS = 8
_WIDEST_NAME = 60


def peak_line(number: int, finding: Finding, width: int) -> str:
    facts = f"{number}  {finding.component.minutes:.3f} MIN"
    facts += f"  RI {finding.entry.ri:.0f}" if finding.entry.ri else ""
    facts += f"  {100 * finding.area_share:.2f} AREA%" * finding.counts
    return f"{facts}  {finding_name(finding, width - len(facts) - 2)}"


def decision_line(number: int, finding: Finding) -> str:
    said = f"ROW {number} {(finding.decided or '').upper()}"
    return said if finding.is_rejected else f"{said}: {finding.name or 'UNKNOWN'}"


def hits_heading(finding: Finding, width: int) -> str:
    off = "RI DIFF." * any(each.ri_difference is not None for each in finding.hits)
    return _hit_cells(("", "NO.", "MATCH", "REV.", "PROB.", "NAME", "FORMULA", off), width)


def hit_line(number: int, hit: BestHit, finding: Finding, width: int) -> str:
    """The hit that names the row is marked."""
    mark = ("=" if finding.decision else ">") * (hit is finding.good_hit)
    scores = (str(number), str(hit.match), str(hit.reverse), percent(hit.probability))
    off = "" if hit.ri_difference is None else f"{hit.ri_difference:+.0f}"
    return _hit_cells((mark, *scores, name_of(hit.record), hit.record.formula or "", off), width)


def _hit_cells(cells: tuple[str, ...], width: int) -> str:
    mark, number, match, reverse, chance, name, formula, off = cells
    room = max(8, min(width - 47, _WIDEST_NAME))
    line = f"{mark:1}{number:>3}{match:>6}{reverse:>5}{chance:>6}  {clipped(name, room):{room}}"
    return f"{line} {clipped(formula, 13):13}{off:>9}".rstrip()


def peak_printout(number: int, finding: Finding, progress: str, width: int) -> list[str]:
    peaks = finding.component.spectrum.rounded()
    strongest = sorted(peaks, key=lambda mz: -peaks[mz])[:_IONS]
    hits = [hit_line(at, each, finding, width) for at, each in enumerate(finding.hits, 1)]
    return [
        f"** PEAK REVIEW **  {progress}",
        peak_line(number, finding, width - 1),
        *wrapped("M/Z " + " ".join(f"{mz}({peaks[mz]})" for mz in strongest), width - 1),
        *([hits_heading(finding, width), *hits] if hits else ["NO HITS"]),
    ]
