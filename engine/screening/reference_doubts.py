"""Signs in a run that a target's reference spectrum is at fault, and not the sample."""

from dataclasses import replace

from engine.screening.criteria import Criteria
from engine.screening.detection import IonChromatograms, Peak
from engine.screening.ranking import Verdict
from engine.screening.targets import Target
from engine.spectrum import FULL_SCALE, Spectrum

_CLEAR_ION = 50
_LEAST_OTHER_IONS = 3
_TIMES_THE_NOISE = 30
"""What step 1 of the rank asks of a peak."""
_NEARLY_THE_SAME = 95
"""The similarity that it takes to doubt a list's own spectrum, which is usually a standard's."""
_MISSING = 0.2
"""Of the height that the other ions lead one to expect."""


def peak_without_quantifier(
    ions: IonChromatograms, target: Target, minutes: float, criteria: Criteria
) -> Peak | None:
    """A large peak in the window that fits the reference in all but its quantifier."""
    lowest, quantifier = ions.run.mz[0], target.quantifier
    rest = {mz: it for mz, it in target.peaks.items() if mz != quantifier and mz >= lowest}
    clear = sorted((mz for mz in rest if rest[mz] >= _CLEAR_ION), key=rest.__getitem__)
    if len(clear) < _LEAST_OTHER_IONS:
        return None
    least_similarity = max(criteria.high_similarity, 0 if target.reference else _NEARLY_THE_SAME)
    spectrum = Spectrum.from_peaks(rest.items())
    others = replace(target, spectrum=spectrum, quantifier=clear[-1], qualifier=clear[-2])
    expected = FULL_SCALE * target.peaks[quantifier] / rest[clear[-1]]
    for peak in ions.in_window(others, minutes, criteria.window(minutes)):
        if (
            peak.similarity >= least_similarity
            and peak.height >= _TIMES_THE_NOISE * peak.noise
            and peak.ions.get(quantifier, 0) < _MISSING * expected
        ):
            return peak
    return None


def molecular_ion_doubt(target: Target, verdict: Verdict) -> str | None:
    """If the ion that speaks for a look-alike is one that the target should have itself."""
    reference, ion = target.reference, verdict.ion
    if not reference or reference.record.mw_is_estimate or ion != reference.record.mw:
        return None
    return (
        f"But m/z {ion} is also the molecular ion of the target, whose record has it at "
        f"{target.peaks.get(ion, 0) / 10:g} %. If that is too little, the record is at fault"
    )
