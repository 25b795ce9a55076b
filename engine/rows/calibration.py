"""A mass calibration, and the peaks that it gives."""

import numpy as np

from engine.instrument import CalibratedScan
from engine.rows.records import Data

CALIBRATION_COLUMNS = ("mz", "intensity", "fitted_mz")


def calibration_warnings(scan: CalibratedScan) -> list[str]:
    masses, warnings = scan.calibration.masses, []
    if len(masses) == 3:
        warnings.append("Three references always fit exactly; name more, to have a check.")
    if outside := ((scan.mz < masses[0] - 0.5) | (scan.mz > masses[-1] + 0.5)).sum():
        warnings.append(f"{outside} peaks lie outside the references, and are extrapolated.")
    if len(scan.doubtful):
        warnings.append(
            f"Far from a whole number: m/z {', '.join(f'{mz:.2f}' for mz in scan.doubtful[:20])}."
        )
    return warnings


def calibration_data(scan: CalibratedScan) -> Data:
    fit = scan.calibration
    return {
        "name": scan.magnet_scan.name,
        "references": [
            {"mz": mz, "signal": signal, "residual": round(residual, 4)}
            for mz, signal, residual in np.column_stack(
                [fit.masses, fit.signals, fit.residuals]
            ).tolist()
        ],
        "peaks": [[int(mz), height] for mz, height in scan.entry.spectrum.peaks],
        "fitted_mz": scan.mz.round(3).tolist(),
        "warnings": calibration_warnings(scan),
    }


def calibration_rows(data: Data) -> list[Data]:
    return [
        {"mz": mz, "intensity": height, "fitted_mz": fitted}
        for (mz, height), fitted in zip(data["peaks"], data["fitted_mz"], strict=True)
    ]
