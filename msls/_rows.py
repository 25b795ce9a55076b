"""Any result as rows."""

from collections.abc import Iterable, Sequence
from typing import Any

from engine.analysis.analysis import Analysis
from engine.chemistry.formula_finder import ClusterComparison, FormulaList
from engine.errors import InputError
from engine.formats.plain_data import entry_data
from engine.jobs.tuning import Tuning
from engine.library.bulk import ImportSummary
from engine.record import Entry, Record
from engine.rows import formulas, poisk, records, search, suggestions
from engine.rows.analyses import ions_of, table_of
from engine.rows.evaluation import EVALUATION_COLUMNS, evaluation_data, evaluation_rows
from engine.rows.records import Data
from engine.rows.runs import RUN
from engine.rows.samples import samples_table
from engine.rows.screening import SCREENING, TARGETS
from engine.rows.tuning import TUNE_COLUMNS, tune_data
from engine.runs.alignment.table import SampleRow, SampleTable
from engine.runs.ladder import Ladder
from engine.runs.naming.finding import Finding
from engine.runs.naming.table import RunTable
from engine.runs.run import Run
from engine.screening.grading import GradedTarget
from engine.screening.targets import Target
from engine.search.evaluation import Evaluation
from engine.search.poisk.search import PoiskResult
from engine.search.ranking import Scored
from engine.search.results import SearchResult
from engine.search.suggest.results import Suggestion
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
        case Analysis():
            return list(table_of(results, "csv").cells())
        case Finding():
            return list(RUN.of([results]).cells())
        case SampleRow():
            return to_rows(SampleTable((*results.cells,), (results,)))
        case SampleTable():
            return list(samples_table(results).of(results).cells())
        case GradedTarget():
            return list(SCREENING.of([results]).cells())
        case PoiskResult():
            return _only(poisk.POISK_COLUMNS, poisk.poisk_rows(poisk.poisk_data(results)))
        case Suggestion():
            data = suggestions.suggestion_data(results)
            return _only(suggestions.SUGGESTION_COLUMNS, suggestions.suggestion_rows(data))
        case FormulaList():
            rows_of_peak = formulas.formulas_rows(formulas.formulas_data(None, results, None))
            return _only(formulas.FORMULA_COLUMNS[1:], rows_of_peak)
        case ClusterComparison():
            peaks = formulas.comparison_rows(formulas.comparison_data(None, results))
            return _only(formulas.COMPARISON_COLUMNS[1:], peaks)
        case RunTable() if results.selected_ions:
            return list(ions_of([results]).cells())
        case Evaluation():
            methods = (row for each in evaluation_data(results) for row in evaluation_rows(each))
            return _only(EVALUATION_COLUMNS, methods)
        case Tuning():
            return _only(TUNE_COLUMNS, tune_data(results))
        case Run():
            scans = zip(results.times.tolist(), results.tic.tolist(), strict=True)
            return [{"rt_min": minutes, "tic": total} for minutes, total in scans]
        case ImportSummary():
            return [records.import_data(results)]
        case Target():
            return list(TARGETS.of([results]).data())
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
