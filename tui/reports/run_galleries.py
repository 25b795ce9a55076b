"""A run's chromatogram, with its components or its scans to move along."""

from collections.abc import Sequence
from functools import partial

from engine.runs import Finding, Run
from tui.reports.galleries import comparison, spectrum_picture
from tui.reports.pictures import (
    Curve,
    CurvePicture,
    Exhibit,
    Gallery,
    Picture,
    Role,
    SpectrumPicture,
    Sticks,
)
from tui.reports.runs import finding_name

ION_ROLES: tuple[Role, ...] = ("unknown", "reference", "second", "unmatched")
_SCANS_EITHER_WAY = 150


def chromatogram(run: Run, ions: Sequence[int]) -> tuple[Curve, ...]:
    curves = (
        Curve(f"m/z {mz}", run.times, run.ion_chromatogram(mz), role)
        for mz, role in zip(ions, ION_ROLES, strict=False)
    )
    return tuple(curves) or (Curve("TIC", run.times, run.tic),)


def run_gallery(run: Run, findings: Sequence[Finding], ions: Sequence[int]) -> Gallery:
    curves, marks = chromatogram(run, ions), [each.component.minutes for each in findings]

    def draw(finding: Finding) -> list[Picture]:
        along = CurvePicture(curves, marks, finding.component.minutes)
        if hit := finding.good_hit:
            label = f"{finding.component.minutes:.3f} min"
            return [along, comparison(label, finding.component.spectrum, (hit.record, 1))]
        return [along, *spectrum_picture(finding.entry)]

    exhibits = [
        Exhibit(
            f"{number:2} {each.component.minutes:6.3f} {finding_name(each)}",
            partial(draw, each),
            each.good_hit.record.key if each.good_hit else None,
            {"s": f"!search {number}", "i": f"!input {number}"},
        )
        for number, each in enumerate(findings, 1)
    ]
    return Gallery(run.name, exhibits or [Exhibit("", lambda: [CurvePicture(curves)])])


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
    return Gallery(f"SCANS OF {run.name}", exhibits, scans.index(around))
