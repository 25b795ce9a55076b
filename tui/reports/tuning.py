"""The test compounds' checks, and their repeatability tables."""

from collections.abc import Sequence

from engine.instrument import (
    DFTPP,
    GREATEST_VARIATION,
    TEST_COMPOUNDS,
    check_tune,
    compound_of,
    observe,
    repeatability,
)
from engine.record import Entry
from engine.rows import Data
from tui.reports.layout import clipped, hanging, wrapped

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
    "compound",
    "figures",
)
_KEYS = {
    DFTPP: "BASE IS THE M/Z OF THE TALLEST PEAK. UNDER 443 IS THAT PEAK'S HEIGHT, OF 1000.",
    "PENTACHLOROPHENOL": "FOUND IS THE RATIO OF M/Z 264:266:268:270:272.",
}


def _by_compound(entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    """What is not recognised is taken for DFTPP, so that the check says what is wrong with it."""
    groups: dict[str, list[Entry]] = {name: [] for name in TEST_COMPOUNDS}
    for entry in entries:
        groups[compound_of(entry) or DFTPP].append(entry)
    return {name: group for name, group in groups.items() if group}


def tune_data(entries: Sequence[Entry]) -> list[Data]:
    items: list[Data] = []
    for compound, group in _by_compound(entries).items():
        checks = [_dftpp_data(e) if compound == DFTPP else _other_data(compound, e) for e in group]
        peaks: list[Data] = [
            {
                "kind": "repeatability" if compound == DFTPP else "other repeatability",
                "mz": peak.mz,
                "mean": round(peak.mean, 2),
                "sd": round(peak.deviation, 2),
                "cv_pct": round(100 * peak.variation, 2),
                "passed": peak.passed,
            }
            for peak in repeatability([each.spectrum for each in group])
        ]
        items += [each | {"compound": compound} for each in checks + peaks]
    return items


def _dftpp_data(entry: Entry) -> Data:
    check = check_tune(entry)
    return {
        "kind": "check",
        "name": check.name,
        "passed": not check.faults,
        "base_peak": check.base_peak,
        "ratio_275_442": check.ratio_275 and round(check.ratio_275, 4),
        "faults": "; ".join(check.faults),
    }


def _other_data(compound: str, entry: Entry) -> Data:
    figures, faults = observe(compound, entry.spectrum)
    return {
        "kind": "other check",
        "name": entry.name or "UNKNOWN",
        "passed": not faults,
        "figures": figures,
        "faults": "; ".join(faults),
    }


def tune_printout(entries: Sequence[Entry]) -> list[str]:
    lines = []
    for compound, group in _by_compound(entries).items():
        lines += ["", f"** {compound} CHECK **", ""]
        lines += _dftpp_lines(group) if compound == DFTPP else _other_lines(compound, group)
        lines += ["", _KEYS[compound]] if compound in _KEYS else []
        lines += _repeatability_lines(group)
    return lines[1:]


def _dftpp_lines(entries: Sequence[Entry]) -> list[str]:
    lines = [f"{'SPECTRUM':30}  BASE  275/442   443  RESULT"]
    for check in map(check_tune, entries):
        ratio = "-" if check.ratio_275 is None else f"{check.ratio_275:.1%}"
        result = f"FAIL: {'; '.join(check.faults)}" if check.faults else "PASS"
        figures = f"{check.base_peak:6}{ratio:>9}{check.height_443:6.0f}"
        lines.append(f"{clipped(check.name, 30):30}{figures}  {result}")
    return lines


def _other_lines(compound: str, entries: Sequence[Entry]) -> list[str]:
    lines = [f"{'SPECTRUM':30}  {'FOUND':24}  RESULT"]
    for data in (_other_data(compound, each) for each in entries):
        result = "PASS" if data["passed"] else f"FAIL: {data['faults']}"
        label = f"{clipped(data['name'], 30):30}  {data['figures'].upper():24}  "
        lines += hanging(label, wrapped(result, 72))
    return lines


def _repeatability_lines(entries: Sequence[Entry]) -> list[str]:
    if not (peaks := repeatability([each.spectrum for each in entries])):
        return []
    return [
        "",
        f"** REPEATABILITY **  {len(entries)} SPECTRA; CV UP TO {GREATEST_VARIATION:.0%} PASSES",
        "",
        "  M/Z   MEAN     SD    CV%",
        *(
            f"{peak.mz:5}{peak.mean:7.0f}{peak.deviation:7.1f}{100 * peak.variation:7.1f}  "
            + ("PASS" if peak.passed else "FAIL")
            for peak in peaks
        ),
    ]
