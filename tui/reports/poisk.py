"""POISK's table."""

from functools import partial

from engine.search.poisk.search import PoiskResult
from tui.reports.data import RECORD_COLUMNS, Data, record_data
from tui.reports.galleries import against, entries_gallery, name_of
from tui.reports.layout import clipped
from tui.reports.pictures import Exhibit, Gallery

POISK_COLUMNS = ("unknown", "compared", "rank", "fs", "analogue_pct", "mw", *RECORD_COLUMNS)


def poisk_printout(result: PoiskResult) -> list[str]:
    lines = [
        f"** POISK {result.task.mode} **  {name_of(result.unknown)}",
        "",
        f"SPECTRA COMPARED: {result.compared}",
        "",
    ]
    if not result.hits:
        wider = (
            "POISK 2, or state less"
            if result.task.mode == 1
            else "stating less, or a larger library"
        )
        return [*lines, f"NO SPECTRUM REACHES W 17 AND FS 30. Try {wider}."]
    lines.append(f"NO.   FS  ANALOGUE  RECORD        {'SOURCE':22}    MW  {'FORMULA':16}  NAME")
    for rank, hit in enumerate(result.hits, 1):
        record = hit.record
        source = record.source_id or record.comment
        source = (
            f"…{source[-21:]}" if record.source_id and len(source) > 22 else clipped(source, 22)
        )
        lines.append(
            f"{rank:3}{hit.fs:5.0f}{hit.analogue_chance:9}%  {record.key}  {source:22}"
            f"{record.key.mw:6}  {clipped(record.formula, 16):16}  {clipped(record.name, 48)}"
        )
    return lines


def poisk_data(result: PoiskResult) -> Data:
    return {
        "name": result.unknown.name,
        "mode": result.task.mode,
        "compared": result.compared,
        "hits": [
            record_data(hit.record)
            | {"fs": round(hit.fs, 2), "analogue_pct": hit.analogue_chance, "mw": hit.record.key.mw}
            for hit in result.hits
        ],
    }


def poisk_rows(data: Data) -> list[Data]:
    unknown = {"unknown": data["name"], "compared": data["compared"]}
    return [unknown | {"rank": rank} | hit for rank, hit in enumerate(data["hits"], 1)] or [unknown]


def poisk_gallery(result: PoiskResult) -> Gallery:
    exhibits = [
        Exhibit(
            f"FS {hit.fs:3.0f} {name_of(hit.record)}",
            partial(against, result.unknown, hit.record),
            hit.record.key,
        )
        for hit in result.hits
    ]
    return Gallery("POISK", exhibits) if exhibits else entries_gallery("NO HITS", [result.unknown])
