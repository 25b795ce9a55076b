"""A run as JCAMP-DX: one table a scan, with a retention time or as pages of NTUPLES."""

import re

import numpy as np

from engine.arrays import Floats
from engine.errors import InputError
from engine.formats.jcamp_tables import Table, tables
from engine.hints import Hint
from engine.io.lines import LineError
from engine.io.scans.scan import Scan
from engine.io.text_file import TextFile
from engine.problems import Kind, Problem
from engine.runs.readers.building import run_of_scans
from engine.runs.run import Run

# No GC/MS run takes 6 seconds over a scan, or is over in under 2.5 minutes at 10 scans a second.
_SLOWEST_SCAN_MINUTES = 0.1
_LONGEST_RUN_MINUTES = 150


def read(file: TextFile) -> Run:
    file.survey()
    times, scans, last = [], [], None
    for last in tables(file):
        try:
            mz, heights = last.points(file.options.decimal)
            if last.declared not in (None, len(mz)):
                raise InputError(
                    f"the scan has {len(mz)} of its {last.declared} peaks; is it cut short?"
                )
            times.append(_time(last))
        except InputError as error:
            raise LineError(getattr(error, "line", last.line), error.cause, error.hint) from None
        scans.append(_scan(last, mz, heights))
    unit, notes = file.options.time_unit or (last and _stated_unit(last, times[-1])), []
    if not unit and len(times) > 1:
        short = (
            np.median(np.diff(times)) < _SLOWEST_SCAN_MINUTES and times[-1] < _LONGEST_RUN_MINUTES
        )
        unit = "min" if short else "s"
        taken = "minutes" if short else "seconds"
        cause = f"its times have no unit, and were taken as {taken}"
        notes.append(Problem(file.name, cause, Kind.REMARK, Hint.TIME_UNIT))
    minutes = np.array(times) / (1 if unit == "min" else 60)
    _check_end(last, times)
    timed = [each._replace(minutes=at) for each, at in zip(scans, minutes.tolist(), strict=True)]
    return run_of_scans(file.name, lambda: timed, notes)


def _scan(table: Table, mz: Floats, heights: Floats) -> Scan:
    mode = table.labels.get("ionizationmode", "")
    is_other = re.search(r"CI|ESI|FAB|F[DI]|TSP|LD|chemical|spray|-$", mode, re.I)
    stated = "continuous" in table.labels.get("datatype", "").lower() or None
    return Scan(None, mz, heights, stated, not_ei=mode if is_other else None)


def _time(table: Table) -> float:
    written = table.labels.get("retentiontime") or table.labels.get("page", "").partition("=")[2]
    time = _read_time(table, re.sub(r"\s*[A-Za-z]{1,7}\.?$", "", written))
    if time is None:
        raise InputError("this spectrum has no retention time", Hint.SEARCH_SPECTRA)
    return time


def _read_time(table: Table, text: str) -> float | None:
    return table.numbers.read(text, usually_decimals=True)


def _stated_last(table: Table) -> float | None:
    return (
        _read_time(table, table.labels.get("last", "").rstrip(", ").rpartition(",")[2])
        if "symbol" not in table.labels
        else _read_time(table, table.of_variable("last", "T"))
    )


def _stated_unit(table: Table, last_time: float) -> str | None:
    stated = f"{table.of_variable('units', 'T')} {table.labels.get('retentiontime', '')}".lower()
    if found := re.search(r"min|\bs", stated):
        return found[0]
    # Some programs give the run's end in minutes, and each scan's time in seconds.
    end = _stated_last(table)
    return "s" if end and abs(last_time / 60 - end) < 0.01 * end else None


def _check_end(table: Table | None, times: list[float]) -> None:
    end = _stated_last(table) if table else None
    if end and not any(abs(times[-1] / scale - end) < 0.01 * end for scale in (1, 60)):
        raise InputError(f"it is cut short: its scans stop before its stated end, {end:g}")
