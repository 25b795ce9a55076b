"""A table of compounds by samples, as plain data and as a sheet."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from engine.io.table_output import write_table
from engine.rows.labels import label_of
from engine.rows.records import Data
from engine.rows.runs import naming_data, remarks_on
from engine.runs.alignment.table import SampleRow, SampleTable, sample_headings

_BEFORE = ("name", "sure", "rt_min", "ri", "origin")
_AFTER = (
    "overlapped",
    *("compound_class", "main_ions", "formula", "cas", "inchikey", "derivative", "match"),
    *("probability", "nearest_hit", "blank_area", "filled", "remarks", "decision", "rejected"),
    "not_recorded",
)
_WIDTHS = {"name": 40, "compound_class": 22, "main_ions": 17, "inchikey": 31, "nearest_hit": 30}


def sample_data(row: SampleRow) -> Data:
    finding, hit = row.finding, row.finding.good_hit
    cells, identity = row.cells.items(), finding.identity
    return {
        **naming_data(finding),
        "inchikey": identity.inchikey if identity else None,
        "rt_min": round(finding.component.minutes, 4),
        "ri": finding.entry.ri,
        "areas": {file: round(cell.area, 1) if cell else None for file, cell in cells},
        "times": {file: round(cell.minutes, 4) if cell else None for file, cell in cells},
        "filled": [file for file, cell in cells if cell and cell.is_filled],
        "not_recorded": list(row.not_recorded),
        "overlapped": row.is_overlapped,
        "compound_class": finding.compound_class,
        "main_ions": finding.main_ions,
        "formula": identity.formula if identity else None,
        "cas": identity.cas if identity else None,
        "derivative": identity.derivative if identity else None,
        "match": hit.match if hit else None,
        "probability": round(hit.probability, 3) if hit else None,
        "blank_area": finding.blank_area,
        "remarks": remarks_on(finding),
        "decision": finding.decided,
        "rejected": list(row.rejected),
    }


def sample_columns(files: Sequence[str]) -> list[str]:
    return [*_BEFORE, *_headings(files).values(), *_AFTER]


def _headings(files: Sequence[str]) -> dict[str, str]:
    return {
        file: f"{heading} (sample)" if heading in _BEFORE + _AFTER else heading
        for file, heading in zip(files, sample_headings(files), strict=True)
    }


def sample_rows(data: Data) -> list[Data]:
    headings = _headings(list(data["areas"]))
    cells = data | {headings[file]: area for file, area in data["areas"].items()}
    cells |= {
        "main_ions": " ".join(map(str, data["main_ions"])),
        **{
            name: "; ".join(headings[file] for file in data[name])
            for name in ("filled", "rejected", "not_recorded")
        },
        "remarks": "; ".join(data["remarks"]),
    }
    return [{name: cells[name] for name in (*_BEFORE, *headings.values(), *_AFTER)}]


def samples_sheet(table: SampleTable) -> Iterator[Sequence[object]]:
    """For people: the name itself says what is not sure, and what an unknown is like."""
    headings = _headings(table.files)
    yield sample_columns(table.files)
    for row in table:
        (cells,) = sample_rows(sample_data(row))
        cells["name"] = label_of(row.finding)
        cells |= {headings[file]: "not recorded" for file in row.not_recorded}
        yield list(cells.values())


def write_samples(table: SampleTable, path: Path) -> None:
    widths = [_WIDTHS.get(each, max(12, len(each) + 3)) for each in sample_columns(table.files)]
    write_table(samples_sheet(table), path, widths)
