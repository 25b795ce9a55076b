"""Any result as rows."""

from collections.abc import Iterable, Sequence
from typing import Any

from engine.chemistry.formula_finder import ClusterComparison, FormulaList
from engine.errors import InputError
from engine.formats.plain_data import entry_data
from engine.library.bulk import ImportSummary
from engine.record import Entry, Record
from engine.rows import formulas, imports, poisk, records, runs, samples, screening, search
from engine.rows.records import Data
from engine.rows.selected_ions import ion_rows
from engine.rows.targets import target_data
from engine.runs.alignment.table import SampleRow
from engine.runs.ladder import Ladder
from engine.runs.naming.finding import Finding
from engine.runs.naming.table import RunTable
from engine.screening.grading import GradedTarget
from engine.screening.targets import Target
from engine.search.poisk.search import PoiskResult
from engine.search.ranking import Scored
from engine.search.results import SearchResult
from engine.spectrum import Spectrum


def to_rows(results: object) -> list[dict[str, Any]]:
    """Turn a result into plain rows, as in `pandas.DataFrame(msls.to_rows(result))`.

    Args:
        results: Whatever a function of msls returned, or a list of such. A library, records,
            hits or a spectrum will do too.

    Returns:
        A dict for each row, under the column names of the command line's CSV.
    """
    match results:
        case SearchResult():
            rows = search.search_rows(search.search_data(results))
            return _only(search.search_columns(results.settings), rows)
        case Finding():
            return _only(runs.RUN_COLUMNS, runs.finding_rows(runs.finding_data(results)))
        case SampleRow():
            return samples.sample_rows(samples.sample_data(results))
        case GradedTarget():
            return screening.graded_rows(screening.graded_data(results))
        case PoiskResult():
            return _only(poisk.POISK_COLUMNS, poisk.poisk_rows(poisk.poisk_data(results)))
        case FormulaList():
            rows_of_peak = formulas.formulas_rows(formulas.formulas_data(None, results, None))
            return _only(formulas.FORMULA_COLUMNS[1:], rows_of_peak)
        case ClusterComparison():
            peaks = formulas.comparison_rows(formulas.comparison_data(None, results))
            return _only(formulas.COMPARISON_COLUMNS[1:], peaks)
        case RunTable() if results.selected_ions:
            return list(ion_rows([results]))
        case ImportSummary():
            return [imports.import_data(results)]
        case Target():
            return [target_data(results)]
        case Ladder():
            pairs = zip(results.minutes, results.indices, strict=True)
            return [{"rt_min": minutes, "ri": index} for minutes, index in pairs]
        case Record():
            return [records.whole_record_data(results)]
        case Entry():
            return [entry_data(results)]
        case Spectrum():
            return [{"mz": mz, "intensity": intensity} for mz, intensity in results.peaks]
        case Scored():
            return [records.record_data(results.record) | results.scores]
    several = getattr(results, "hits", results)
    if isinstance(several, str) or not isinstance(several, Iterable):
        raise InputError(f"to_rows takes the results of msls, not {results!r:.60}")
    return [row for each in several for row in to_rows(each)]


def _only(columns: Sequence[str], rows: Iterable[Data]) -> list[Data]:
    return [{name: row.get(name) for name in columns} for row in rows]
