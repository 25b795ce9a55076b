"""The test compounds' checks, and their repeatability tables."""

from collections.abc import Iterable

from engine.instrument import DFTPP, GREATEST_VARIATION, Observed, TuneCheck
from engine.jobs import Tuning
from tui.reports.layout import clipped, hanging, wrapped

_KEYS = {
    DFTPP: "BASE IS THE M/Z OF THE TALLEST PEAK. UNDER 443 IS THAT PEAK'S HEIGHT, OF 1000.",
    "PENTACHLOROPHENOL": "FOUND IS THE RATIO OF M/Z 264:266:268:270:272. "
    "A DASH: THE SPECTRUM LISTS NO PEAK AS WEAK AS 272 WOULD BE.",
}


def tune_printout(tunings: Iterable[Tuning]) -> list[str]:
    lines = []
    for tuning in tunings:
        figures = "  BASE  275/442   443" if tuning.compound == DFTPP else f"  {'FOUND':24}"
        lines += ["", f"** {tuning.compound} CHECK **", "", f"{'SPECTRUM':30}{figures}  RESULT"]
        lines += [line for check in tuning.checks for line in _check_lines(check)]
        lines += ["", _KEYS[tuning.compound]] if tuning.compound in _KEYS else []
        lines += _repeatability_lines(tuning)
    return lines[1:]


def _check_lines(check: TuneCheck | Observed) -> list[str]:
    name = f"{clipped(check.name, 30):30}"
    result = f"FAIL: {'; '.join(check.faults)}" if check.faults else "PASS"
    if isinstance(check, Observed):
        return hanging(f"{name}  {check.figures.upper():24}  ", wrapped(result, 72))
    ratio = "-" if check.ratio_275 is None else f"{check.ratio_275:.1%}"
    return [f"{name}{check.base_peak:6}{ratio:>9}{check.height_443:6.0f}  {result}"]


def _repeatability_lines(tuning: Tuning) -> list[str]:
    if not tuning.repeatability:
        return []
    spectra = len(tuning.checks)
    return [
        "",
        f"** REPEATABILITY **  {spectra} SPECTRA; CV UP TO {GREATEST_VARIATION:.0%} PASSES",
        "",
        "  M/Z   MEAN     SD    CV%",
        *(
            f"{peak.mz:5}{peak.mean:7.0f}{peak.deviation:7.1f}{100 * peak.variation:7.1f}  "
            + ("PASS" if peak.passed else "FAIL")
            for peak in tuning.repeatability
        ),
    ]
