"""Which rows are not the sample's: the solvent, the column's bleed, and air."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.runs.naming.finding import AIR, Finding
from engine.spectrum import Spectrum

SILOXANE = "siloxane"
_AIR_IONS = (14, 16, 17, 18, 20, 28, 29, 32, 34, 40, 44)
# The ions of methyl siloxanes, each with the two isotope peaks above it.
_SILOXANE_PEAKS = (191, 207, 221, 249, 265, 267, 281, 295, 325, 327, 341, 355, 401, 415, 429, 503)
_SILOXANE_IONS = sorted({mz + isotope for mz in _SILOXANE_PEAKS for isotope in range(3)})
_PHENYL_SILOXANE_IONS = [mz + isotope for mz in (253, 315, 331, 393) for isotope in range(3)]
"""From phases with phenyl groups. Other compounds have them too, so they only confirm the class."""
_SILYL_IONS = (45, 59, 73, 74, 75, 96, 133, 147, 148, 149)
# By formula, which takes in the isomers that come with a solvent. The last two silylate.
_SOLVENTS = frozenset({
    "CH4O", "C2H6O", "C3H8O", "C3H6O", "C2H3N", "CH2Cl2", "CHCl3", "CCl4", "CS2", "C4H10O",
    "C4H8O", "C4H8O2", "C5H12", "C6H14", "C6H12", "C7H16", "C8H18", "C6H6", "C7H8", "C5H5N",
    "C3H7NO", "C2H6OS", "C5H12O", "C2H4Cl2", "H2O", "C6H12F3NOSi", "C8H18F3NOSi2",
})  # fmt: skip
_DOMINANT = 10
"""A solvent's peak is cut off by the detector, or is broad and this many times any that follows."""
_FLOOD = 5
"""Times the usual width."""
_LIGHT_BELOW = 125
_EARLY = 0.3
"""The share of the time from the first peak to the last within which a solvent elutes."""


def with_origins(findings: Sequence[Finding]) -> list[Finding]:
    labelled = [_as_background(each) for each in findings]
    solvents = [
        each for each in labelled if each.origin == "sample" and _is_solvent_peak(each, labelled)
    ]
    front_ends = max(
        (each.component.minutes + 2 * each.component.width for each in solvents), default=-1
    )
    return [
        replace(each, origin="solvent")
        if any(each is solvent for solvent in solvents)
        or (
            each.origin == "sample"
            and each.component.minutes <= front_ends
            and _may_be_solvent(each)
        )
        else each
        for each in labelled
    ]


def _share(spectrum: Spectrum, ions: Sequence[int]) -> float:
    mz, heights = spectrum.unit
    return float(np.bincount(mz, heights, max(ions) + 1).take(ions).sum() / heights.sum())


def _as_background(finding: Finding) -> Finding:
    spectrum = finding.component.spectrum
    if _share(spectrum, _AIR_IONS) > (0.6 if spectrum.base_peak in (18, 28, 32) else 0.95):
        return replace(finding, origin="bleed", compound_class=AIR)
    siloxane = _share(spectrum, _SILOXANE_IONS)
    hit = finding.good_hit if finding.is_sure else None
    is_other = hit and hit.record.compound.derivative
    by_ions = siloxane > 0.2 and siloxane + _share(spectrum, _SILYL_IONS) > 0.7
    by_class = (
        finding.compound_class == SILOXANE
        and siloxane + _share(spectrum, _PHENYL_SILOXANE_IONS) > 0.1
    )
    if (by_ions or by_class) and not is_other:
        return replace(finding, origin="bleed", compound_class=SILOXANE)
    return finding


def _may_be_solvent(finding: Finding) -> bool:
    if hit := finding.good_hit:
        return hit.record.formula in _SOLVENTS
    spectrum = finding.component.spectrum
    return _share(spectrum, range(_LIGHT_BELOW)) > 0.9 and _share(spectrum, (73, 75)) < 0.1


def _is_solvent_peak(finding: Finding, findings: Sequence[Finding]) -> bool:
    peak, first, last = (each.component for each in (finding, findings[0], findings[-1]))
    is_early = peak.minutes <= first.minutes + _EARLY * (last.minutes - first.minutes)
    if not (is_early and (peak.is_saturated or _may_be_solvent(finding))):
        return False
    later = [
        each.component
        for each in findings
        if each.component.minutes > peak.minutes + 3 * peak.width
    ]
    widths = peak.width / np.median([each.width for each in later]) if later else 0
    # A reagent has heavy ions, but floods the source as a solvent does.
    is_reagent = peak.is_saturated and widths > _FLOOD and not finding.good_hit
    if not (is_reagent or _may_be_solvent(finding)):
        return False
    if peak.is_saturated:
        return all(peak.area >= each.area / 2 for each in later)
    return bool(widths > 1.5 and peak.area >= _DOMINANT * max(each.area for each in later))
