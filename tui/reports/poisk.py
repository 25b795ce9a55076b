"""POISK's table."""

from functools import partial

from engine.search import PoiskResult
from tui.reports.galleries import against, entries_gallery, name_of
from tui.reports.layout import clipped
from tui.reports.pictures import Exhibit, Gallery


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
