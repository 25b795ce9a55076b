"""A run as JCAMP-DX: one table a scan, with a retention time or as pages of NTUPLES."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.errors import InputError
from engine.formats.jcamp_tables import Table, tables
from engine.hints import Hint
from engine.io.ion_sources import names_other_source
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
    last, last_time = None, 0.0

    def scans() -> Iterator[Scan]:
        """With their times as written, since the unit may show only at the end."""
        nonlocal last, last_time
        for last in tables(file):
            scan = _scan(last, file.options.decimal)
            last_time = scan.minutes or 0
            yield scan
        _check_end(last, last_time)

    run = run_of_scans(file.name, scans, file.options.scan_type)
    unit = file.options.time_unit or (last and _stated_unit(last, last_time))
    if not unit:
        step = np.median(np.diff(run.times))
        short = step < _SLOWEST_SCAN_MINUTES and last_time < _LONGEST_RUN_MINUTES
        unit = "min" if short else "s"
        cause = f"its times have no unit, and were taken as {'minutes' if short else 'seconds'}"
        note = Problem(file.name, cause, Kind.REMARK, Hint.TIME_UNIT)
        run = replace(run, notes=(note, *run.notes))
    return run if unit == "min" else _from_seconds(run)


def _from_seconds(run: Run) -> Run:
    return replace(run, times=run.times / 60, sim=run.sim and _from_seconds(run.sim))


def _scan(table: Table, decimal: str | None) -> Scan:
    try:
        mz, heights = table.points(decimal)
        if table.declared not in (None, len(mz)):
            raise InputError(
                f"the scan has {len(mz)} of its {table.declared} peaks; is it cut short?"
            )
        time = _time(table)
    except InputError as error:
        raise LineError(getattr(error, "line", table.line), error.cause, error.hint) from None
    mode = table.labels.get("ionizationmode", "")
    other = mode if names_other_source(mode) else None
    return Scan(time, mz, heights, table.says_profile, not_ei=other)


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


def _check_end(table: Table | None, last_time: float) -> None:
    end = _stated_last(table) if table else None
    if end and not any(abs(last_time / scale - end) < 0.01 * end for scale in (1, 60)):
        raise InputError(f"it is cut short: its scans stop before its stated end, {end:g}")
