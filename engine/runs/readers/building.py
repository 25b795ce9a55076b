"""From a file's scans to a run, with all that the user should know about it."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from engine.arrays import Floats, Ints, Mask
from engine.errors import InputError, counted, quoted
from engine.hints import Hint
from engine.io.scans.scan import NO_SPECTRA, ONLY_REACTIONS, REACTIONS_WAY_OUT, Scan
from engine.problems import Kind, Problem
from engine.runs.mass_axis import mass_correction
from engine.runs.readers.binning import Binned
from engine.runs.readers.sim import cycle_starts, recorded_cells, selected_scans
from engine.runs.run import Run

_FEWEST_SCANS = 5


def run_of_scans(
    name: str, scans: Callable[[], Iterable[Scan]], scan_type: str | None = None
) -> Run:
    """`scans` is called a second time if the masses turn out to need correcting."""
    binned = Binned(scans())
    if not binned.sample[0].size:
        raise InputError(_why_empty(binned))
    remarks = _remarks(binned)
    mz, table, listed = binned.take_table()
    selected, totals = np.array(binned.stated_selected), table.sum(axis=1, dtype=float)
    if scan_type:
        selected[:] = scan_type == "sim"
    elif not (selected.any() or binned.is_profile):
        selected = selected_scans(listed, mz, totals)
    if not selected.all() and (correction := mass_correction(*binned.sample)):
        del table, listed
        mz, table, listed = Binned(scans(), correction).take_table()
        remarks.append(f"its masses are off by {correction}, and were corrected")

    times = np.array(binned.minutes)
    parts = [rows for rows in (~selected, selected) if rows.sum() >= _FEWEST_SCANS]
    parts = [rows for rows in parts if totals[rows].any()]
    if not parts:
        raise InputError(f"it has only {counted(len(times), 'scan')}", Hint.SEARCH_SPECTRA)
    if left := len(times) - sum(int(rows.sum()) for rows in parts):
        remarks.append(f"{counted(left, 'scan')} of another kind, too few or empty, were left out")
    runs = []
    for rows in parts:
        at = slice(None) if rows.all() else rows
        _check_times(times[at])
        if rows is selected:
            runs.append(_sim_run(name, times[at], mz, table[at], listed[at]))
        else:
            runs.append(_full_run(name, times[at], mz, table[at]))
    run = replace(runs[0], notes=tuple(Problem(name, each, Kind.REMARK) for each in remarks))
    return with_sim(run, runs[1], "between its full scans") if len(runs) > 1 else run


def with_sim(run: Run, sim: Run, where: str) -> Run:
    ions = counted(len(sim.mz), "selected ion")
    cause = f"it also has {ions} (SIM) {where}, which only screening uses"
    return replace(run, sim=sim, notes=(*run.notes, Problem(run.name, cause, Kind.REMARK)))


def _why_empty(binned: Binned) -> str:
    if binned.has_reactions:
        return ONLY_REACTIONS
    none = f"{NO_SPECTRA} that msls can use"
    if binned.tandem_scans and not binned.minutes:
        why = "it has only MS/MS scans"
    else:  # which is all that many converters leave of an SRM run
        why = "no scan has a peak" if binned.minutes else "it has no scans"
    return f"{none}: {why}; if it is an SRM (MRM) run, {REACTIONS_WAY_OUT}"


def _remarks(binned: Binned) -> list[str]:
    remarks = []
    if binned.has_reactions:
        remarks.append("its SRM (MRM) transitions, and any other MS/MS scans, were left out")
    elif binned.tandem_scans:
        remarks.append(f"{binned.tandem_scans} spectra that are not full scans were left out")
    if binned.not_ei:
        remarks.append(
            f"it says that it is not EI ({quoted(binned.not_ei, 60)}), so names from an EI library "
            "are not to be trusted"
        )
    if binned.is_profile:
        remarks.append("it holds profile data, which were centroided")
    return remarks


def _check_times(times: Floats) -> None:
    if not (np.abs(times) < 1e9).all() or (np.diff(times) < 0).any():
        raise InputError("its scan times are missing, or do not rise")
    if times[0] == times[-1]:
        raise InputError("its scans all have the same time", Hint.SEARCH_SPECTRA)


def _full_run(name: str, times: Floats, mz: Ints, table: Floats) -> Run:
    used = table.any(axis=0)
    return Run(name, times, mz[used], table if used.all() else table.compress(used, axis=1))


def _sim_run(name: str, times: Floats, mz: Ints, table: Floats, listed: Mask) -> Run:
    used = listed.any(axis=0)
    table, listed = table.compress(used, axis=1), listed.compress(used, axis=1)
    starts = cycle_starts(listed)
    if _FEWEST_SCANS <= len(starts) < len(times):
        times, table = times[starts], np.maximum.reduceat(table, starts)
        listed = np.logical_or.reduceat(listed, starts)
    return Run(name, times, mz[used], table, recorded=recorded_cells(listed))
