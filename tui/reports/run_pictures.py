"""A run's chromatogram and its peaks, as pictures."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import PureWindowsPath

import numpy as np

from engine.record import Record
from engine.rows import area_text, common_name_of
from engine.runs import Chromatogram, Finding, Run, SampleRow, SelectedIon, Span
from tui.reports.galleries import comparison, spectrum_picture
from tui.reports.layout import clipped, three_figures
from tui.reports.peak_areas import with_area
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

Signal = Run | Chromatogram
"""A run, or the little that a saved analysis keeps of one that has gone."""


def chromatogram(run: Signal, ions: Sequence[int]) -> tuple[Curve, ...]:
    curves = (
        Curve(f"m/z {mz}", run.times, run.ion_chromatogram(mz), role)
        for mz, role in zip(ions, ION_ROLES, strict=False)
        if isinstance(run, Run)
    )
    return tuple(curves) or (Curve("TIC", run.times, run.tic),)


def lane(run: Signal, mz: int | None, overlay: Signal | None = None) -> CurvePicture:
    """One ion, or else the total ion current. Another run is laid over it on the same scale."""
    ions = [mz] if mz else []
    curves = chromatogram(run, ions)
    if overlay and (isinstance(overlay, Run) or not mz):
        label = "" if mz else clipped(PureWindowsPath(overlay.name).name, 24)
        curves += (replace(chromatogram(overlay, ions)[0], label=label, role="second"),)
    return CurvePicture(curves)


def peak_labels(findings: Sequence[Finding], rows: Sequence[int]) -> list[tuple[float, list[str]]]:
    """The largest first. Where a name has no room, the row's number does."""

    def texts(at: int) -> list[str]:
        name = common_name_of(findings[at]) or ""
        doubt = "" if findings[at].is_sure else "?"
        named = [f"{at + 1} {clipped(name, width)}{doubt}" for width in (22, 10)] if name else []
        return [*named, str(at + 1)]

    largest = sorted(rows, key=lambda at: -findings[at].component.area)
    return [(findings[at].component.minutes, texts(at)) for at in largest]


def row_under(findings: Sequence[Finding], minutes: float, reach: float) -> int | None:
    """The row that has most of the signal within reach of that time, if any has some."""

    def height(at: int) -> float:
        if not (elution := findings[at].component.elution):
            return 0
        there = elution.share[abs(elution.times - minutes) <= reach]
        return float(np.append(there, elution.at(np.array([minutes]))).max())

    near = (
        at
        for at, each in enumerate(findings)
        if each.component.start - reach <= minutes <= each.component.end + reach
    )
    return max(near, key=height, default=None)


def without_solvent(
    run: Signal, findings: Sequence[Finding], span: tuple[float, float]
) -> float | None:
    """A height at which to cut off a solvent that would flatten the sample's own peaks."""
    in_view = run.tic[(run.times >= span[0]) & (run.times <= span[1])]
    own = [
        e.component.minutes
        for e in findings
        if e.counts and Span(*span).covers(e.component.minutes)
    ]
    solvents = [each.component for each in findings if each.origin == "solvent"]
    if not (own and len(in_view) and any(e.start < span[1] and e.end > span[0] for e in solvents)):
        return None
    clear = [each for each in own if not any(it.start <= each <= it.end for it in solvents)]
    tallest = float(np.interp(clear or own, run.times, run.tic).max())
    return 1.2 * tallest if 3 * tallest < in_view.max() else None


def peak_pictures(run: Signal, finding: Finding, record: Record | None) -> list[Picture]:
    if not record:
        return spectrum_picture(finding.entry)
    label = f"{finding.component.minutes:.3f} min"
    mirror = comparison(label, finding.component.spectrum, (record, 1), lowest=run.lowest_mz)
    if not record.smiles:
        return [mirror]
    return [mirror, StructurePicture(record.smiles, record.formula or "")]


def integrated(picture: CurvePicture, finding: Finding) -> CurvePicture:
    """On the total ion current, the peak stands on the background of all the other ions too."""
    if not (elution := finding.component.elution):
        return picture
    total = np.interp(elution.times, picture.curves[0].x, picture.curves[0].y)
    under = max(0, float((total - elution.signal).min()))
    return with_area(picture, replace(elution, background=elution.background + under))


def close_up(run: Signal, finding: Finding, marks: Sequence[float]) -> CurvePicture:
    """Its main ions: those of one compound rise and fall together."""
    peak = finding.component
    near = abs(run.times - peak.minutes) <= max(peak.end - peak.start, 10 * run.scan_minutes)
    curves = chromatogram(run, finding.main_ions[:3])
    near_curves = tuple(replace(each, x=each.x[near], y=each.y[near]) for each in curves)
    return CurvePicture(near_curves, marks, limits=(peak.start, peak.end))


def in_each_run(
    row: SampleRow, runs: Sequence[Signal], headings: Sequence[str]
) -> list[CurvePicture]:
    """One strong, heavy ion of the compound, on one scale. A run that has gone has only its TIC."""
    peak, peaks = row.finding.component, row.finding.component.spectrum.rounded()
    mz, reach = max(peaks, key=lambda mz: mz * peaks[mz]), max(1.5 * (peak.end - peak.start), 0.05)

    def picture(run: Signal, heading: str) -> CurvePicture:
        cell, curve = row.cells[run.name], chromatogram(run, [mz])[0]
        near = abs(run.times - (cell.minutes if cell else peak.minutes)) <= reach
        area = area_text(row, run.name, three_figures).strip()
        label = f"{heading}: {'not found' if area == '-' else area}, {curve.label}"
        limits = cell.limits if cell and cell.limits else ()
        return CurvePicture((Curve(label, curve.x[near], curve.y[near]),), limits=limits)

    pictures = list(map(picture, runs, headings, strict=True))
    are_alike = len({type(each) for each in runs}) == 1
    return on_one_scale(pictures) if are_alike else pictures


def on_one_scale(pictures: Sequence[CurvePicture]) -> list[CurvePicture]:
    tallest = max((float(e.y.max(initial=0)) for it in pictures for e in it.curves), default=0)
    return [replace(each, ceiling=tallest) for each in pictures]


def run_gallery(
    run: Signal,
    findings: Sequence[Finding],
    main: Sequence[int],
    ions: Sequence[int],
    at: int,
    exports: Exports,
) -> Gallery:
    """The chromatogram under the transcript. It is exported with the spectrum of one row."""
    if isinstance(run, Run) and run.is_sim:
        return _selected_ions_gallery(run, ions, exports)
    marks = [each.component.minutes for each in findings]
    along = CurvePicture(chromatogram(run, ions))
    if not ions:
        ceiling = without_solvent(run, findings, run.span)
        along = replace(along, labels=peak_labels(findings, main), ceiling=ceiling)

    def figure() -> list[Picture]:
        if not findings:
            return [along]
        whole = replace(along, marks=marks, cursor=marks[at])
        return [whole, *peak_pictures(run, findings[at], findings[at].record)]

    return Gallery(run.name, [Exhibit("", lambda: [along], figure=figure)], exports=exports)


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


def scan_gallery(run: Run, scan: int, ions: Sequence[int]) -> Gallery:
    spectrum = run.spectrum_of(run.intensity[scan])
    pictures: list[Picture] = [
        CurvePicture(chromatogram(run, ions), cursor=float(run.times[scan])),
        SpectrumPicture((Sticks(f"SCAN {scan + 1}", spectrum.rounded() if spectrum else {}),)),
    ]
    return Gallery(f"SCANS OF {run.name}", [Exhibit("", lambda: pictures)])
