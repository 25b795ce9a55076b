"""A mass calibration, and the spectrum that it gives."""

from engine.instrument import CalibratedScan
from engine.rows import calibration_warnings
from tui.reports.galleries import spectrum_picture
from tui.reports.layout import wrapped
from tui.reports.pictures import Curve, CurvePicture, Exhibit, Gallery
from tui.reports.search import sample_data


def calibration_printout(scan: CalibratedScan) -> list[str]:
    fit = scan.calibration
    lines = [
        f"** CALIBRATION **  {len(scan.mz)} PEAKS",
        "",
        "     M/Z      SIGNAL    FITTED  RESIDUAL",
    ]
    lines += [
        f"{mz:8g}{signal:12.6g}{mz + residual:10.3f}{residual:+z10.3f}"
        for mz, signal, residual in zip(fit.masses, fit.signals, fit.residuals, strict=True)
    ]
    lines += ["", *sample_data(scan.magnet_scan.name, scan.entry.spectrum.rounded())]
    for warning in calibration_warnings(scan):
        lines += ["", *wrapped(warning)]
    return lines


def calibration_gallery(scan: CalibratedScan) -> Gallery:
    order = scan.magnet_scan.signal.argsort()
    curve = Curve(
        scan.magnet_scan.name, scan.magnet_scan.signal[order], scan.magnet_scan.current[order]
    )
    trace = CurvePicture((curve,), scan.calibration.signals.tolist(), unit="signal")
    return Gallery("CALIBRATION", [Exhibit("", lambda: [trace, *spectrum_picture(scan.entry)])])
