"""The test compounds' checks as plain data."""

from engine.instrument.check_compounds import DFTPP, Observed
from engine.instrument.tuning import TuneCheck
from engine.jobs.tuning import Tuning
from engine.rows.records import Data

TUNE_COLUMNS = (
    *("kind", "name", "passed", "base_peak", "ratio_275_442", "faults"),
    *("mz", "mean", "sd", "cv_pct", "compound", "figures"),
)


def tune_data(tuning: Tuning) -> list[Data]:
    """An item for each spectrum, then one for each peak of the repeatability table."""
    peaks = [
        {
            "kind": "repeatability" if tuning.compound == DFTPP else "other repeatability",
            "mz": peak.mz,
            "mean": round(peak.mean, 2),
            "sd": round(peak.deviation, 2),
            "cv_pct": round(100 * peak.variation, 2),
            "passed": peak.passed,
        }
        for peak in tuning.repeatability
    ]
    items = [*map(_check_data, tuning.checks), *peaks]
    return [each | {"compound": tuning.compound} for each in items]


def _check_data(check: TuneCheck | Observed) -> Data:
    figures: Data
    if isinstance(check, Observed):
        kind, figures = "other check", {"figures": check.figures}
    else:
        ratio = check.ratio_275 and round(check.ratio_275, 4)
        kind, figures = "check", {"base_peak": check.base_peak, "ratio_275_442": ratio}
    faults = "; ".join(check.faults)
    return {"kind": kind, "name": check.name, "passed": not faults, **figures, "faults": faults}
