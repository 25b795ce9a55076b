"""POISK's table."""

from functools import partial

from engine.record import Record
from engine.rows import POISK_COLUMNS, poisk_data, poisk_rows
from engine.search import PoiskResult
from tui.reports.exporting import table_of
from tui.reports.galleries import against, entries_gallery, name_of, structure_pictures
from tui.reports.layout import clipped, in_bands, in_rows
from tui.reports.pictures import Exhibit, Exports, Gallery, Picture
from tui.reports.structure_drawing import draw_structure


def poisk_printout(result: PoiskResult, classic: bool = False) -> list[str]:
    lines = [
        f"** POISK {result.task.mode} **  {name_of(result.unknown)}",
        "",
        f"SPECTRA COMPARED: {result.compared}",
        "",
    ]
    if not result.hits:
        wider = "POISK 2" if result.task.mode == 1 else "a larger library"
        return [
            *lines,
            "NO SPECTRUM REACHES W 17 AND FS 30.",
            f"None is alike enough to list. Try {wider}, or looser limits of MW and elements.",
        ]
    measured = "" if classic else "  MEASURED"
    lines.append(
        f"NO.   FS  ANALOGUE{measured}  RECORD        {'SOURCE':22}    MW  {'FORMULA':16}  NAME"
    )
    for rank, hit in enumerate(result.hits, 1):
        record = hit.record
        source = record.source_id or record.comment
        source = (
            f"…{source[-21:]}" if record.source_id and len(source) > 22 else clipped(source, 22)
        )
        measured = "" if classic else f"{hit.measured_chance:9}%"
        lines.append(
            f"{rank:3}{hit.fs:5.0f}{result.chance_by_mw(hit) or hit.analogue_chance:9g}%"
            f"{measured}  {record.key}  {source:22}"
            f"{record.key.mw:6}  {clipped(record.formula, 16):16}  {clipped(record.name, 48)}"
        )
    return [*lines, "", *_chances(result, classic), *([] if classic else _shared(result))]


def _chances(result: PoiskResult, classic: bool) -> list[str]:
    weight = ", for an unknown of this MW" if result.chance_by_mw(result.hits[0]) else ""
    lines = [f"ANALOGUE: the paper's chance of a like structure{weight}."]
    if not classic:
        lines.append(
            "MEASURED: that chance in MassBank, by a strict test (MACCS keys, 0.7 or more)."
        )
    if chance := result.identity_chance:
        lines.append(f"By the paper, the chance that hit 1 is the compound itself is {chance:g}%.")
    return lines


def _shared(result: PoiskResult) -> list[str]:
    if not (shared := result.shared_substructure):
        return []
    return [
        "",
        f"SUBSTRUCTURE SHARED BY HITS {', '.join(map(str, shared.ranks))}: {shared.smiles}",
        *(f"    {line}".rstrip() for line in draw_structure(shared.smiles, 60, 11)),
        "The unknown may contain it; any atom may carry more groups.",
    ]


def reduced_printout(result: PoiskResult) -> list[str]:
    lines = [f"** REDUCED SPECTRUM **  {name_of(result.unknown)}", ""]
    if not result.reduced:
        return [*lines, "IT HAS NO PEAK OF 1 % OR MORE FROM M/Z 20 TO 705."]
    for row in in_rows(result.reduced, 14):
        lines += [*in_bands(("M/Z ", "INT ", "I   ", "M   "), row, len(row)), ""]
    most = sum(each.level + each.rarity for each in result.reduced)
    return [
        *lines,
        "A reference earns M for each of these m/z that its own reduced spectrum has,",
        f"and I too if its class of intensity is the same. FS is 100 at {most} points.",
    ]


def poisk_gallery(result: PoiskResult) -> Gallery:
    def draw(record: Record) -> list[Picture]:
        return against(result.unknown, record) + structure_pictures(record)

    if not result.hits:
        return entries_gallery("NO HITS", [result.unknown])
    exhibits = [
        Exhibit(
            f"{rank:2}{hit.fs:4.0f} {clipped(hit.record.formula, 12):12} {name_of(hit.record)}",
            partial(draw, hit.record),
            hit.record.key,
        )
        for rank, hit in enumerate(result.hits, 1)
    ]
    exports = Exports(
        f"POISK {name_of(result.unknown)}",
        spectra=lambda: [hit.record for hit in result.hits],
        table=lambda: table_of(POISK_COLUMNS, poisk_rows(poisk_data(result))),
    )
    return Gallery(
        "POISK",
        exhibits,
        heading=f"NO  FS {'FORMULA':12} NAME",
        help="FS  The record's score, as a percentage of the most that the unknown could earn.",
        exports=exports,
    )
