"""Storing a run's confirmed peaks in the library, as the laboratory's own references."""

from collections.abc import Sequence
from pathlib import PureWindowsPath

from engine.errors import InputError, counted
from engine.formats.items import Found
from engine.library.bulk import ImportSummary, take_in
from engine.library.store import Library
from engine.record import Entry
from engine.runs.naming.finding import Finding


def is_confirmed(finding: Finding) -> bool:
    """Whether the operator has accepted or given its name."""
    return bool(finding.decision and finding.decision.identity)


def store_peaks(library: Library, findings: Sequence[Finding], column: str) -> ImportSummary:
    """In one write, which `undo` takes back. A peak that is there already is not stored again."""
    library.require_writing()
    found = [Found(_reference(each, column), each.file) for each in findings]
    what = found[0].entry.name if len(found) == 1 else counted(len(found), "peak")
    action = f"storing of {what} from {found[0].short_place}"
    return library.store(take_in(found), action=action)


def _reference(finding: Finding, column: str) -> Entry:
    """An index that is extrapolated, or from a ladder that does not fit, would mislead searches."""
    peak, identity, record = finding.component, finding.identity, finding.record
    if not (identity and is_confirmed(finding)):
        raise InputError("only a peak whose name you have accepted or given can be stored")
    run = PureWindowsPath(finding.file).name
    fields = {
        "RT": f"{peak.minutes:.4f}",
        "Column": column,
        "Run": run,
        "SMILES": record and record.smiles,
        "Parent_formula": record and record.field("Parent_formula"),
        "Derivative_type": identity.derivative,
    }
    has_index = not (finding.outside_ladder or finding.index_is_doubtful)
    return Entry(
        spectrum=peak.spectrum,
        names=(identity.name,),
        formula=identity.formula,
        cas=identity.cas,
        inchikey=identity.inchikey,
        retention=finding.entry.retention if has_index else (),
        comment=f"{run} at {peak.minutes:.3f} min; {finding.decided} by the operator",
        fields=tuple((label, value) for label, value in fields.items() if value),
    )
