"""The printout of one key's trace."""

from engine.record import Record
from engine.search import ALPHA, PRINTED_NAMES, BestTrace, Condition, Trace
from tui.reports.best_trace import best_conclusion, best_points
from tui.reports.layout import PRINTER_WIDTH, clipped, hanging, in_bands, wrapped

_NO_SCORE = "NO SCORE: too little of the reference is in the unknown"


def trace_printout(trace: Trace, concluded: bool = False) -> list[str]:
    """As in 1986, unless it is to be `concluded` or has something from `best` to tell."""
    lines = _heading(trace.record)
    if trace.best:
        lines += _conclusion([*best_conclusion(trace.best), *_classic_conclusion(trace)])
        lines += [*best_points(trace.best), "", "THE 1986 FILTERS AND SCORES"]
    elif concluded:
        lines += [*_conclusion(_classic_conclusion(trace)), ""]
    for verdict in trace.filters:
        label = f"{verdict.name:10} {'PASS' if verdict.passed else 'FAIL'}  "
        lines += hanging(label, wrapped(verdict.reason, PRINTER_WIDTH - len(label)))
    if trace.ranks.keys() & {"nies", "pbm"}:
        lines += ["", *_leading_peaks(trace)]
    if "biemann" in trace.ranks:
        lines += ["", *_all_peaks(trace)]
    lines.append("")
    for method, conditions in trace.conditions.items():
        lines.append(f"{method.upper():8} {_outcome(trace, method)}")
        is_scored = trace.scores.has_score(method)[0]
        figures = "; ".join(map(_condition, conditions)) if is_scored else _NO_SCORE
        lines.append(f"{'':8} {figures}")
    return lines


def best_trace_printout(trace: BestTrace) -> list[str]:
    """For a search without the 1986 methods."""
    return [*_heading(trace.record), *_conclusion(best_conclusion(trace)), *best_points(trace)]


def _heading(record: Record) -> list[str]:
    return [f"** TRACE **  {record.key}  {clipped(record.name, 100)}", ""]


def _conclusion(sentences: list[str]) -> list[str]:
    return [line for each in sentences for line in wrapped(each, indent="  ")]


def _classic_conclusion(trace: Trace) -> list[str]:
    if failed := [verdict.name for verdict in trace.filters if not verdict.passed]:
        methods = ", ".join(trace.ranks).upper()
        filters = "filters" if len(failed) > 1 else "filter"
        return [f"{methods}: NOT LISTED. It fails the {filters} {', '.join(failed)}."]
    return ["; ".join(f"{each.upper()}: {_outcome(trace, each)}" for each in trace.ranks) + "."]


def _leading_peaks(trace: Trace) -> list[str]:
    scores = trace.scores
    peaks, unknown = scores.matching, scores.unknown
    lines = ["KSORT   M/Z   REF   UNK     RHO  MATCH  U+A  MARKS  ALPHA  PC EXCESS   KJ  C% PART"]
    for at in ((0, ksort) for ksort in peaks.present[0].nonzero()[0].tolist()):
        lines.append(
            f"{at[1] + 1:5}{peaks.mz[at]:6}{peaks.reference[at]:6}{peaks.unknown[at]:6}"
            f"{peaks.rho[at]:8.3f}{'YES' if peaks.matched[at] else 'NO':>7}{peaks.worth[at]:5}"
            f"{peaks.bad_marks[at]:7}{ALPHA[peaks.reference[at]]:7.1f}{scores.nies.excess[at]:11.1f}"
            f"{scores.pbm.k_by_peak[at]:5}{scores.pbm.contamination_by_peak[at]:9}"
        )
    matched = set(peaks.mz[peaks.matched].tolist())
    foreign = [f"{mz}({unknown.at[mz]})" for mz in unknown.ten.tolist() if mz not in matched]
    lines.append(f"RHO MIN {peaks.rho_min[0, 0]:.3f}   FOREIGN {' '.join(foreign) or 'NONE'}")
    return lines


def _all_peaks(trace: Trace) -> list[str]:
    stored, unknown, biemann = trace.scores.stored, trace.scores.unknown, trace.scores.biemann
    columns = {
        mz: (str(mz), "-", str(intensity), "-", "0") for mz, intensity in unknown.peaks.items()
    }
    for at, mz in enumerate(stored.mz.tolist()):
        ratio, weight = biemann.ratio_by_peak[at], biemann.weight_by_peak[at]
        found = (str(unknown.at[mz]), f"{ratio:.2f}") if weight else ("-", "-")
        columns[mz] = (str(mz), str(stored.intensity[at]), *found, str(weight))
    labels = [each.ljust(8) for each in ("M/Z", "REF", "UNK", "RATIO", "WEIGHT")]
    return [
        *in_bands(labels, [columns[mz] for mz in sorted(columns, reverse=True)], 19),
        f"MEAN RATIO {biemann.mean_ratio[0]:.3f}   UNSHARED SHARE {biemann.unshared_share[0]:.3f}",
    ]


def _outcome(trace: Trace, method: str) -> str:
    rank = trace.ranks[method]
    if rank:
        return f"RANK {rank}" + (", PAST THOSE LISTED" if rank > trace.scores.limits.listed else "")
    failed = [verdict.name for verdict in trace.filters if not verdict.passed]
    failed += [_name(each) for each in trace.conditions[method] if not each.met[0]]
    return f"NOT LISTED, FOR FAILING {', '.join(failed)}" if failed else "NOT LISTED"


def _name(condition: Condition) -> str:
    return PRINTED_NAMES.get(condition.threshold, condition.threshold.upper())


def _condition(condition: Condition) -> str:
    value = condition.values[0].item()
    shown = f"{value:.3f}" if isinstance(value, float) else str(value)
    must_be = "at most" if condition.is_ceiling else "above"
    return f"{_name(condition)} {shown} (must be {must_be} {condition.limit:g})"
