"""The target list as a table, which a chemist edits in a spreadsheet."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from engine.errors import InputError, quoted
from engine.formats.peak_text import parse_peaks_cell
from engine.formats.plain_data import peaks_cell
from engine.io.archives import faults_named
from engine.io.cells import cell_text
from engine.io.numbers import NumberReader, Sample, possible_index
from engine.io.read_options import ReadOptions
from engine.io.table_output import write_table
from engine.io.tables.sheet import Sheet
from engine.io.tables.table import TIME, Layout, Table, read_table, table_in
from engine.io.times import names_time, read_minutes, time_sample
from engine.library.index.snapshot import Snapshot
from engine.limits import MAX_MZ
from engine.problems import Kind, Problem
from engine.record import bare_label
from engine.restricted import announce
from engine.runs.ladder import Ladder
from engine.screening.curves import CalibrationCurve, Point, parse_weighting
from engine.screening.references import reference_for
from engine.screening.targets import Target, chosen_ions
from engine.spectrum import Spectrum
from engine.user_input import Possible, plain

_SPELLINGS = {
    "name": "name target compound compoundname substance analyte",
    "key": "key userkey",
    "inchikey": "inchikey",
    "cas": "cas casno casnumber casrn",
    "rt_min": "rtmin rt time timemin retentiontime retentiontimemin",
    "ri": "ri retentionindex lri",
    "quantifier": "quantifier q quantifierion quantifiermz quantion mz ion targetion",
    "qualifier": "qualifier t qualifierion qualifiermz qualion",
    "internal_standard": "internalstandard is istd",
    "response_factor": "responsefactor rf rrf",
    "amount": "amount",
    "loq": "loq",
    "partner": "partner partners",
    "plain": "plain",
    "peaks": "peaks spectrum",
    "usual_area": "usualarea",
    "amount_unit": "amountunit",
    "curve_points": "curvepoints",
    "curve_weighting": "curveweighting",
    "through_origin": "throughorigin",
    "automatic_points": "automaticpoints",
    "quadratic": "quadratic",
    "curve_files": "curvefiles",
    "automatic_files": "automaticfiles",
    "curve_checksums": "curvechecksums",
    "curve_fitted": "curvefitted",
}
_COLUMN_OF = {label: column for column, labels in _SPELLINGS.items() for label in labels.split()}
_YES, _NO = ("yes", "y", "true", "1", "x"), ("no", "n", "false", "0")
_IDENTIFIERS = ("key", "inchikey", "cas")
_QUANTITIES: dict[str, Possible | None] = {
    "ri": possible_index,
    **dict.fromkeys(("quantifier", "qualifier"), lambda mz: 10 <= mz <= MAX_MZ),
    **dict.fromkeys(("response_factor", "amount", "loq", "usual_area")),
}


def _role_of(label: str) -> str | None:
    return _COLUMN_OF.get(bare_label(plain(label))) or (TIME if names_time(label) else None)


_LAYOUT = Layout(
    _role_of,
    lambda roles: "name" in roles and (TIME in roles or "ri" in roles),
    "a target list needs a heading with name, and rt_min or ri",
    is_exact=lambda label: bare_label(plain(label)) in _COLUMN_OF.keys() - {"mz", "ion"},
)


def read_targets(
    path: Path, snapshot: Snapshot, ladder: Ladder | None, options: ReadOptions | None = None
) -> tuple[list[Target], list[Problem]]:
    """The good rows, and what is wrong with the others."""
    options = options or ReadOptions()
    with faults_named(path):
        table = read_table(path, _LAYOUT, options)
    return _targets_of(table, "line", snapshot, ladder, options)


def targets_of_dicts(
    given: Sequence[Mapping[str, object]],
    snapshot: Snapshot,
    ladder: Ladder | None,
    options: ReadOptions | None = None,
) -> tuple[list[Target], list[Problem]]:
    """As `read_targets`, from a dict for each row."""

    def cell(value: object) -> str:
        if isinstance(value, Spectrum):
            return peaks_cell(value.peaks)
        if isinstance(value, list | tuple) and all(isinstance(each, str) for each in value):
            return "; ".join(value)
        return "" if isinstance(value, float) and math.isnan(value) else cell_text(value)

    labels = list(dict.fromkeys(label for row in given for label in row))
    rows = [[*map(str, labels)], *([cell(row.get(label)) for label in labels] for row in given)]
    options = options or ReadOptions()
    with faults_named("targets"):
        sheet = Sheet([(at, row) for at, row in enumerate(rows) if row])
        if not (table := table_in("targets", sheet, _LAYOUT, options)):
            raise InputError(_LAYOUT.lacking)
    return _targets_of(table, "row", snapshot, ladder, options)


def _targets_of(
    table: Table, row_word: str, snapshot: Snapshot, ladder: Ladder | None, options: ReadOptions
) -> tuple[list[Target], list[Problem]]:
    with faults_named(table.name):
        unit = table.time_unit() or "min"

    def sample(role: str, cell: str) -> Sample | None:
        if role == TIME:
            return time_sample(cell, unit)
        return (cell, _QUANTITIES[role]) if role in _QUANTITIES else None

    numbers = table.numbers(options, sample)
    targets: dict[str, Target] = {}
    problems: list[Problem] = []
    for row in table.rows:
        place = f"{table.name}, {row_word} {row.line} ({row.values.get('name', 'no name')})"
        remarks: list[str] = []
        try:
            table.check_width(row)
            target = _target(row.values, snapshot, numbers, unit, remarks)
            target.expected_minutes(ladder)
            if target.name.casefold() in targets:
                raise InputError("the list has that name already")
            targets[target.name.casefold()] = target
            problems += [Problem(place, each, Kind.REMARK) for each in remarks]
        except InputError as error:
            problems.append(Problem.of(place, error))
    for target in targets.values():
        if (standard := target.internal_standard) and standard.casefold() not in targets:
            cause = f"{quoted(standard)} is not a target of the list"
            problems.append(Problem(f"{table.name} ({target.name})", cause))
    if unused := table.unused(_LAYOUT):  # a misspelt heading would lose its ions without a word
        table.remark(
            f"these columns were not used: {', '.join(map(quoted, unused[:8]))}. "
            f"Those that msls knows are {', '.join(_SPELLINGS)}"
        )
    table.remark_on_guess(numbers)
    return list(targets.values()), problems + table.notes


def _target(
    row: dict[str, str], snapshot: Snapshot, numbers: NumberReader, unit: str, remarks: list[str]
) -> Target:
    def number(column: str) -> float | None:
        if column not in row:
            return None
        value = (
            read_minutes(row[column], unit, column, numbers)
            if column == "rt_min"
            else numbers.required(row[column], column, _QUANTITIES[column])
        )
        if not 0 <= value < 1e15:
            raise InputError(f"{column} cannot be {value:g}")
        if column == "response_factor" and row[column].endswith("%"):  # a ratio, and not an amount
            value /= 100
        return value or None

    if "name" not in row or not (number("rt_min") or number("ri")):
        raise InputError("a target needs a name, and rt_min or ri")
    ions = [  # rounded up from .7, as the peaks of a spectrum are
        int(min(mz, MAX_MZ + 1) + 0.3) if (mz := number(c)) else None
        for c in ("quantifier", "qualifier")
    ]
    reference = None
    if "peaks" in row:
        spectrum = parse_peaks_cell(1, row["peaks"], numbers)
    elif reference := reference_for(row, [mz for mz in ions if mz], snapshot, remarks):
        spectrum = reference.record.spectrum
    else:
        spectrum = Spectrum([ions[0] or ions[1] or 0], [1])
    is_ion_alone = "peaks" not in row and not reference
    quantifier, qualifier = (
        (int(spectrum.mz[0]), None) if is_ion_alone else chosen_ions(spectrum, *ions)
    )
    if reference and not ions[0] and (number("response_factor") or "curve_points" in row):
        remarks.append(
            f"it has a response but no quantifier; m/z {quantifier} was taken from the library's "
            "record, and the amounts hold only if the response was measured on that ion"
        )
    return Target(
        name=row["name"],
        spectrum=spectrum,
        quantifier=quantifier,
        qualifier=qualifier,
        minutes=number("rt_min"),
        ri=number("ri"),
        internal_standard=row.get("internal_standard"),
        response_factor=number("response_factor"),
        amount=number("amount"),
        usual_area=number("usual_area"),
        curve=_curve(row, numbers, remarks) if "curve_points" in row else None,
        unit=row.get("amount_unit", ""),
        loq=number("loq"),
        partners=tuple(filter(None, map(str.strip, re.split(r"[;|]", row.get("partner", ""))))),
        stated_plain=_is_yes(row, "plain", remarks),
        identifiers=tuple((column, row[column]) for column in _IDENTIFIERS if column in row),
        reference=reference,
    )


def _is_yes(row: dict[str, str], column: str, remarks: list[str]) -> bool:
    """Any mark but a no counts. A spreadsheet may have put FALSE into its own language, though."""
    word = row.get(column, "no")
    if word.lower() not in _YES + _NO:
        remarks.append(f"{quoted(word)} under {column} was taken for yes; if not, empty the cell")
    return word.lower() not in _NO


def _curve(row: dict[str, str], numbers: NumberReader, remarks: list[str]) -> CalibrationCurve:
    """The standards' points are saved, and fitted again, so that the residuals can be shown."""
    return CalibrationCurve(
        _points(row, "curve_points", numbers),
        parse_weighting(row.get("curve_weighting", "")),
        _is_yes(row, "through_origin", remarks),
        _points(row, "automatic_points", numbers),
        _is_yes(row, "quadratic", remarks),
        {file: its for file, _, its in (x.rpartition("=") for x in _items(row, "curve_checksums"))},
        row.get("curve_fitted", ""),
    )


def _points(row: dict[str, str], column: str, numbers: NumberReader) -> tuple[Point, ...]:
    cell = row.get(column, "")
    pairs = [each.split("=") for each in cell.split(";") if each.strip()]
    if any(len(each) != 2 for each in pairs):
        raise InputError(f"{column} holds amounts with their responses, as in 2=0.5; 4=0.9")
    # A spreadsheet leaves this cell as it was written, whatever it does to the numbers around it.
    reader = NumberReader("point") if "," not in cell else numbers
    values = ([reader.required(text.strip(), column) for text in each] for each in pairs)
    files = _items(row, column.replace("points", "files"))
    files = files if len(files) == len(pairs) else [""] * len(pairs)  # the points were edited
    return tuple(Point(x, y, file) for (x, y), file in zip(values, files, strict=True))


def _items(row: dict[str, str], column: str) -> list[str]:
    return [each.strip() for each in row.get(column, "").split(";") if each.strip()]


def _listed(texts: Iterable[str]) -> str:
    return "; ".join(each.replace(";", ",") for each in texts if each)


def write_targets(targets: Iterable[Target], path: Path) -> None:
    """As CSV, TSV or xlsx, by the file's ending."""
    announce("write spectra or records")
    write_table(_target_rows(targets), path)


def _target_rows(targets: Iterable[Target]) -> Iterator[list[object]]:
    yield [*_SPELLINGS]
    for each in targets:
        row = {
            "name": each.name,
            **dict(each.identifiers),
            "rt_min": each.minutes and round(each.minutes, 3),
            "ri": each.ri,
            "quantifier": each.quantifier,
            "qualifier": each.qualifier,
            "internal_standard": each.internal_standard,
            "response_factor": each.response_factor and float(f"{each.response_factor:.5g}"),
            "amount": each.amount,
            "loq": each.loq,
            "partner": "; ".join(each.partners),
            "plain": "yes" if each.stated_plain else "",
            "peaks": peaks_cell(each.peaks.items()) if each.qualifier else "",
            "usual_area": each.usual_area and float(f"{each.usual_area:.7g}"),
            "amount_unit": each.unit,
        }
        if curve := each.curve:
            for column, points in ("curve", curve.points), ("automatic", curve.automatic):
                row[f"{column}_points"] = "; ".join(f"{x:.10g}={y:.8g}" for x, y, _ in points)
                row[f"{column}_files"] = _listed(each.file for each in points)
            row["curve_checksums"] = _listed(f"{x}={its}" for x, its in curve.checksums.items())
            row["curve_fitted"] = curve.fitted
            row["quadratic"] = "yes" if curve.is_quadratic else ""
            row["curve_weighting"] = curve.weighting
            row["through_origin"] = "yes" if curve.through_origin else ""
        yield [*map(row.get, _SPELLINGS)]
