"""The DFTPP check and the repeatability table."""

from collections.abc import Sequence

from engine.instrument import GREATEST_VARIATION, check_tune, repeatability
from engine.record import Entry
from engine.rows import Data
from tui.reports.layout import clipped

TUNE_COLUMNS = (
    "kind",
    "name",
    "passed",
    "base_peak",
    "ratio_275_442",
    "faults",
    "mz",
    "mean",
    "sd",
    "cv_pct",
)


def tune_data(entries: Sequence[Entry]) -> list[Data]:
    checks: list[Data] = [
        {
            "kind": "check",
            "name": check.name,
            "passed": not check.faults,
            "base_peak": check.base_peak,
            "ratio_275_442": check.ratio_275 and round(check.ratio_275, 4),
            "faults": "; ".join(check.faults),
        }
        for check in map(check_tune, entries)
    ]
    return checks + [
        {
            "kind": "repeatability",
            "mz": peak.mz,
            "mean": round(peak.mean, 2),
            "sd": round(peak.deviation, 2),
            "cv_pct": round(100 * peak.variation, 2),
            "passed": peak.passed,
        }
        for peak in repeatability([each.spectrum for each in entries])
    ]


def tune_printout(entries: Sequence[Entry]) -> list[str]:
    lines = ["** DFTPP CHECK **", "", f"{'SPECTRUM':30}  BASE  275/442   443  RESULT"]
    for check in map(check_tune, entries):
        ratio = "-" if check.ratio_275 is None else f"{check.ratio_275:.1%}"
        result = f"FAIL: {'; '.join(check.faults)}" if check.faults else "PASS"
        figures = f"{check.base_peak:6}{ratio:>9}{check.height_443:6.0f}"
        lines.append(f"{clipped(check.name, 30):30}{figures}  {result}")
    if peaks := repeatability([each.spectrum for each in entries]):
        heading = (
            f"** REPEATABILITY **  {len(entries)} SPECTRA; CV UP TO {GREATEST_VARIATION:.0%} PASSES"
        )
        lines += ["", heading, "", "  M/Z   MEAN     SD    CV%"]
        lines += [
            f"{peak.mz:5}{peak.mean:7.0f}{peak.deviation:7.1f}{100 * peak.variation:7.1f}  "
            + ("PASS" if peak.passed else "FAIL")
            for peak in peaks
        ]
    return lines
