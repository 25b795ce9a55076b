"""A run's chromatogram, with its components or its scans to move along."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from engine.record import Record
from engine.runs import Chromatogram, Finding, Run, SelectedIon
from tui.reports.galleries import comparison, spectrum_picture
from tui.reports.names import finding_name
from tui.reports.pictures import (
    Curve,
    CurvePicture,
    Exhibit,
    Exports,
    Gallery,
    Picture,
    Role,
    SpectrumPicture,
    Sticks,
    StructurePicture,
)

ION_ROLES: tuple[Role, ...] = ("unknown", "reference", "second", "unmatched")
_SCANS_EITHER_WAY = 150
_RUN_HELP = """\
Each line is a component. AREA% is its share of the sample's rows.
? marks a name that is likely but not sure, and = the operator's decision.
Enter or a click reviews the row, and so does r with Enter at the prompt.
s and Enter searches with the row; i and Enter stores it."""


Signal = Run | Chromatogram
"""A run, or the little that a saved analysis keeps of one that has gone."""


def chromatogram(run: Signal, ions: Sequence[int]) -> tuple[Curve, ...]:
    curves = (
        Curve(f"m/z {mz}", run.times, run.ion_chromatogram(mz), role)
        for mz, role in zip(ions, ION_ROLES, strict=False)
        if isinstance(run, Run)
    )
    return tuple(curves) or (Curve("TIC", run.times, run.tic),)


def peak_pictures(run: Signal, finding: Finding, record: Record | None) -> list[Picture]:
    if not record:
        return spectrum_picture(finding.entry)
    label = f"{finding.component.minutes:.3f} min"
    mirror = comparison(label, finding.component.spectrum, (record, 1), lowest=run.lowest_mz)
    if not record.smiles:
        return [mirror]
    return [mirror, StructurePicture(record.smiles, record.formula or "")]


def close_up(run: Signal, finding: Finding, marks: Sequence[float]) -> CurvePicture:
    """Its main ions: those of one compound rise and fall together."""
    peak = finding.component
    near = abs(run.times - peak.minutes) <= max(peak.end - peak.start, 10 * run.scan_minutes)
    curves = chromatogram(run, finding.main_ions[:3])
    return CurvePicture(
        tuple(replace(each, x=each.x[near], y=each.y[near]) for each in curves), marks, peak.minutes
    )


def run_gallery(
    run: Signal, findings: Sequence[Finding], ions: Sequence[int], start: int, exports: Exports
) -> Gallery:
    if isinstance(run, Run) and run.is_sim:
        return _selected_ions_gallery(run, ions, exports)
    curves, marks = chromatogram(run, ions), [each.component.minutes for each in findings]

    def draw(finding: Finding, most: int | None = None) -> list[Picture]:
        along = CurvePicture(curves, marks, finding.component.minutes)
        return [along, *peak_pictures(run, finding, finding.record)[:most]]

    exhibits = [
        Exhibit(
            f"{number:3} {each.component.minutes:6.3f} "
            + (f"{100 * each.area_share:5.1f}" if each.counts else "    -")
            + f" {finding_name(each, 36)}",
            partial(draw, each, 1),
            each.record.key if each.record else None,
            {"r": f"!review {number}", "s": f"!search {number}", "i": f"!input {number}"},
            f"!review {number}",
            each.component.minutes,
            partial(draw, each),
        )
        for number, each in enumerate(findings, 1)
    ]
    exhibits = exhibits or [Exhibit("", lambda: [CurvePicture(curves)])]
    return Gallery(run.name, exhibits, start, "NO.    MIN AREA% NAME", _RUN_HELP, exports)


def _selected_ions_gallery(run: Run, ions: Sequence[int], exports: Exports) -> Gallery:
    def draw(ion: SelectedIon) -> list[Picture]:
        inside = (run.times >= ion.first_minutes) & (run.times <= ion.last_minutes)
        own = Curve(f"m/z {ion.mz}", run.times[inside], run.ion_chromatogram(ion.mz)[inside])
        whole = CurvePicture(chromatogram(run, ions), cursor=ion.apex_minutes)
        return [whole, CurvePicture((own,))] if inside.sum() > 1 else [whole]

    exhibits = [
        Exhibit(
            f"{each.mz:4}{each.first_minutes:7.2f}{each.last_minutes:7.2f}", partial(draw, each)
        )
        for each in run.selected_ions()
    ]
    return Gallery(run.name, exhibits, 0, " M/Z   FROM     TO", exports=exports)


def scan_gallery(run: Run, around: int, ions: Sequence[int]) -> Gallery:
    curves = chromatogram(run, ions)

    def draw(scan: int) -> list[Picture]:
        spectrum = run.spectrum_of(run.intensity[scan])
        sticks = Sticks(f"SCAN {scan + 1}", spectrum.rounded() if spectrum else {})
        return [CurvePicture(curves, cursor=float(run.times[scan])), SpectrumPicture((sticks,))]

    scans = range(
        max(0, around - _SCANS_EITHER_WAY), min(len(run.times), around + _SCANS_EITHER_WAY)
    )
    exhibits = [
        Exhibit(
            f"S{scan + 1:<5}{run.times[scan]:7.3f} min",
            partial(draw, scan),
            shortcuts={"s": f"!search S{scan + 1}", "i": f"!input S{scan + 1}"},
        )
        for scan in scans
    ]
    return Gallery(f"SCANS OF {run.name}", exhibits, scans.index(around), "SCAN     TIME")
