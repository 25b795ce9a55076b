"""The parts by which an analysis is audited, for the printout, the report and the workbook."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import PureWindowsPath
from typing import NamedTuple, get_args

from engine.analysis.analysis import Analysis
from engine.errors import counted, first_few
from engine.rows.screening import reported_cell
from engine.screening.checks import Check, Kind
from engine.screening.grading import GradedTarget
from engine.screening.targets import internal_standards

Cell = str | float | None
_MOST_NAMED = 6
_TITLES: dict[Kind, str] = {
    "runs": "Runs read",
    "calibration": "Calibration",
    "QC": "QC recoveries",
    "blank": "Blanks",
    "internal standard": "Internal standard",
}


class Part(NamedTuple):
    title: str
    rows: list[dict[str, Cell]]
    """Each by heading."""

    @property
    def headings(self) -> list[str]:
        """A column that is empty throughout is left out."""
        every = self.rows[0] if self.rows else ()
        return [each for each in every if any(row[each] not in (None, "") for row in self.rows)]

    def texts(self) -> list[dict[str, str]]:
        headings = self.headings
        return [{each: _text_of(row[each]) for each in headings} for row in self.rows]

    @property
    def words(self) -> list[str]:
        """The headings of the columns that hold no numbers."""
        return [
            x for x in self.headings if not any(isinstance(r[x], int | float) for r in self.rows)
        ]


def _text_of(cell: Cell) -> str:
    return f"{float(f'{cell:.4g}'):.10g}" if isinstance(cell, int | float) else cell or ""


def name_of(graded: GradedTarget) -> str:
    return graded.injection.name if graded.injection else graded.file


def compounds_in(results: Sequence[GradedTarget]) -> list[GradedTarget]:
    """Without the internal standards, unless there is nothing else."""
    standards = internal_standards(each.target for each in results)
    return [x for x in results if x.target.name.casefold() not in standards] or list(results)


def samples_in(analysis: Analysis) -> list[list[GradedTarget]]:
    """Without the standards, blanks and QCs, unless there is nothing else."""
    own = (x for x in analysis.sequence if not x[0].injection or x[0].injection.type == "sample")
    return list(own) or list(analysis.sequence)


def summary_part(analysis: Analysis) -> Part:
    def row(results: Sequence[GradedTarget]) -> dict[str, Cell]:
        cells = ((x.target.name, reported_cell(x)) for x in compounds_in(results))
        return {
            "Sample": name_of(results[0]),
            **{f"{name} " if name == "Sample" else name: x for name, x in cells},
        }

    return Part("Summary", [row(each) for each in samples_in(analysis)])


def verdict_of(analysis: Analysis) -> str:
    failed = [each for each in analysis.checks if not each.passed]
    if not failed:
        return (
            f"Passed: all {counted(len(analysis.checks), 'check')}."
            if analysis.checks
            else "No check could be made."
        )
    covered = {name for each in failed for name in each.covers}
    return (
        f"Failed: {len(failed)} of {counted(len(analysis.checks), 'check')}, "
        f"which puts {counted(len(covered), 'sample')} in doubt."
    )


def verdicts_part(analysis: Analysis) -> Part:
    """A row for each kind of check, and one for each check that failed."""
    rows: list[dict[str, Cell]] = []
    for kind in get_args(Kind):
        checks = [each for each in analysis.checks if each.kind == kind]
        failed = [each for each in checks if not each.passed]
        if checks and not failed:
            allowed = "" if kind == "blank" else f"; {checks[0].allowed}"
            rows.append(_verdict(kind, "passed", counted(len(checks), "check") + allowed))
        elif not checks and kind != "runs":
            rows.append(_verdict(kind, "none"))
        rows += (_verdict(kind, "FAILED", _words(each), _few(each.covers)) for each in failed)
    return Part("Checks", rows)


def _verdict(kind: Kind, result: str, what: str = "", in_doubt: str = "") -> dict[str, Cell]:
    return {"Check": _TITLES[kind], "Result": result, "What": what, "In doubt": in_doubt}


def _words(check: Check) -> str:
    subject = " in ".join(filter(None, (check.target, check.sample)))
    return f"{subject}: {check.found}" + (
        "" if check.kind == "runs" else f"; allowed {check.allowed}"
    )


def _few(names: Sequence[str]) -> str:
    return first_few(names, _MOST_NAMED) or "no sample"


def checks_part(analysis: Analysis) -> Part:
    rows: list[dict[str, Cell]] = [
        {
            "Check": each.kind,
            "Run": each.sample,
            "Compound": each.target,
            "Found": each.found,
            "Allowed": each.allowed,
            "Result": "passed" if each.passed else "FAILED",
            "In doubt": ", ".join(each.covers),
        }
        for each in sorted(analysis.checks, key=lambda x: get_args(Kind).index(x.kind))
    ]
    return Part("Checks", rows)


def groups_part(analysis: Analysis) -> Part:
    firsts = {
        (each.injection.replicates, each.target.name, each.concentration_unit): each.spread
        for results in analysis.sequence
        for each in results
        if each.spread and each.injection
    }
    flagged = Counter(
        (each.injection.replicates, each.target.name)
        for results in analysis.sequence
        for each in results
        if each.injection and each.doubts
    )
    rows: list[dict[str, Cell]] = [
        {
            "Group": group,
            "Compound": name,
            "Mean": its.mean,
            "Unit": unit,
            "RSD %": its.rsd_pct and round(its.rsd_pct, 1),
            "Values": f"{its.counted} of {its.members}",
            "Flagged": flagged[group, name] or None,
        }
        for (group, name, unit), its in firsts.items()
    ]
    return Part("Groups", rows)


def calibration_part(analysis: Analysis) -> Part:
    """A row for each standard of each curve."""
    rows: list[dict[str, Cell]] = [
        {
            "Compound": target.name,
            "Standard": point.file,
            "Amount": point.amount,
            "Unit": target.unit,
            "Response": point.response,
            "Residual %": curve.residual(point),
            "Used": "yes" if point in curve.points else "no",
            "Intercept": curve.intercept,
            "Slope": curve.slope,
            "Curvature": curve.curvature or None,
            "Weighting": curve.weighting,
            "R2": curve.r_squared,
            "LOD": curve.lod,
            "LOQ": curve.loq,
            "Fitted": curve.fitted,
            "SHA-256": curve.checksums.get(point.file),
        }
        for target in analysis.targets
        if (curve := target.curve)
        for point in sorted({*curve.points, *curve.automatic})
    ]
    return Part("Calibration", rows)


def runs_part(analysis: Analysis) -> Part:
    """What the sheet says of each run, and what its own file does."""
    read = {each.file: each for each in (*analysis.samples, *analysis.blanks)}
    unread = analysis.unread
    rows: list[dict[str, Cell]] = []
    for each in analysis.injections:
        header = vars(read[each.file].header) if each.file in read else {}
        amount = each.sample_amount and f"{each.sample_amount:g} {each.sample_unit}".strip()
        rows.append(
            {"Sample": each.name, "Type": each.type, "Group": each.group}
            | {"Dilution": each.dilution if analysis.sheet else None, "Sample amount": amount}
            | {"Ladder": PureWindowsPath(each.ladder).name, "File": each.file}
            | {"State": "unread" if each in unread else ""}
            | {"Name in the file": header.get("sample")}
            | {x.title(): header.get(x) for x in ("acquired", "operator", "instrument", "method")}
            | {"SHA-256": header.get("checksum")}
        )
    return Part("Runs", rows)


def corrections_part(analysis: Analysis) -> Part:
    names = {each.file: each.name for each in analysis.injections}
    made = (
        (sample, each)
        for sample in analysis.samples
        for each in (
            *analysis.corrections_of(sample),
            *(analysis.decisions_of(sample) if analysis.job == "run" else ()),
        )
    )
    rows: list[dict[str, Cell]] = [
        {"Sample": names[sample.file], "By the operator": str(each), "Made": each.made}
        | {"Applied": "no" if each in analysis.unplaced.get(sample.file, ()) else "yes"}
        for sample, each in made
    ]
    rows += (
        {"Sample": "", "By the operator": f"left out: {each}", "Made": "", "Applied": ""}
        for each in analysis.settings.leave_out
    )
    return Part("Corrections", rows)


def settings_part(analysis: Analysis) -> Part:
    from importlib.metadata import version

    stated = {"made by": f"msls {version('msls')}", "library": str(analysis.library)}
    items = [*stated.items(), *analysis.settings.worded(analysis.job).items()]
    items += (("warning", str(each)) for each in analysis.problems)
    return Part("Settings", [{"Item": name, "Value": value} for name, value in items])


def flag_counts(runs: Sequence[Sequence[GradedTarget]]) -> Iterator[str]:
    """For each sample with a marked result: which flags, on how many compounds."""
    for results in runs:
        flags = Counter(x for each in compounds_in(results) for x in each.doubts)
        if flags:
            listed = (name if count == 1 else f"{name} ({count})" for name, count in flags.items())
            yield f"{name_of(results[0])}: {', '.join(listed)}"
