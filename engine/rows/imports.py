"""The summary of an import as plain data."""

from engine.hints import Wording
from engine.library.bulk import ImportSummary
from engine.rows.records import Data

IMPORT_COLUMNS = (
    *("added", "already_held", "not_ei", "refused"),
    *("unexplained", "mw_estimated", "dry_run", "contradicted"),
    *("indices_listed", "indices_matched"),
)


def import_data(summary: ImportSummary, wording: Wording | None = None) -> Data:
    return {name: getattr(summary, name) for name in IMPORT_COLUMNS} | {
        "problems": [problem.worded(wording) for problem in summary.problems]
    }
