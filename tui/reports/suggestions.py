"""What an unknown may be: the printout, and the compounds' pictures."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest

from engine.rows import (
    SUGGESTION_COLUMNS,
    percent,
    record_title,
    suggestion_data,
    suggestion_rows,
)
from engine.search import SuggestedCompound, Suggestion
from tui.reports.exporting import table_of
from tui.reports.galleries import entries_gallery, name_of, spectrum_picture
from tui.reports.layout import clipped, hanging, in_columns, packed, wrapped
from tui.reports.pictures import Exhibit, Exports, Gallery, Picture, StructurePicture
from tui.reports.structure_drawing import draw_structure

_LABEL = 14
_WORTH_PRINTING, _AN_IDEA = 0.01, 0.25
_NEAREST = 3
_DRAWING = 36, 9
_WIDEST = 110


def suggestion_printout(found: Suggestion, width: int) -> list[str]:
    width = min(width, _WIDEST) - 1
    lines = [*summary_lines(found, width), ""]
    for number, compound in enumerate(found.compounds, 1):
        drawing = draw_structure(compound.smiles, *_DRAWING)
        beside = zip_longest(drawing, reason_lines(compound, width - _DRAWING[0] - 6), fillvalue="")
        lines += [
            compound_line(number, compound, width),
            *(f"    {in_columns(left, _DRAWING[0] + 2)}{right}".rstrip() for left, right in beside),
            "",
        ]
    title = wrapped(f"** SUGGESTIONS **  {name_of(found.unknown)}", width)
    return [*title, "", *lines, *wrapped(caution(found), width)]


def summary_lines(found: Suggestion, width: int) -> list[str]:
    """The weights, the formulas and the substructures."""
    weights = [(f"{x.mw}{'' if x.height else ' (no ion)'}", x.probability) for x in found.weights]
    near = len(found.nearest)
    parts = {
        "SEARCH GIVES": [f"{clipped(record_title(x), 40)} {percent(p)}" for x, p in found.matches],
        "WEIGHT": _chances(weights),
        "FORMULA": _chances(found.formulas),
        "SUBSTRUCTURES": [
            f"{each.name} {percent(each.probability)} ({each.references} of {near})"
            for each in found.substructures
        ],
        "NEAREST": [clipped(record_title(each), 40) for each in found.nearest[:_NEAREST]],
    }
    return [
        line
        for label, pieces in parts.items()
        if pieces
        for line in hanging(f"{label:{_LABEL}}", packed(_parted(pieces), width - _LABEL))
    ]


def _parted(pieces: Sequence[str]) -> list[str]:
    return [*(f"{each};" for each in pieces[:-1]), *pieces[-1:]]


def _chances(listed: Sequence[tuple[str, float]]) -> list[str]:
    said = [f"{what} {percent(chance)}" for what, chance in listed if chance >= _WORTH_PRINTING]
    if said and listed[0][1] < _AN_IDEA:
        return [f"NO IDEA; perhaps {said[0]}", *said[1:]]
    return said or ["NO IDEA"]


def compound_line(number: int, compound: SuggestedCompound, width: int) -> str:
    facts = f"  {compound.formula}  CAS {compound.cas}"
    name = clipped(compound.title, max(12, width - 9 - len(facts)))
    return f"{number:2}{percent(compound.probability):>5}  {name}{facts}"


def reason_lines(compound: SuggestedCompound, width: int) -> list[str]:
    return [line for each in compound.reasons for line in hanging("- ", wrapped(each, width - 2))]


def caution(found: Suggestion) -> str:
    if not found.weights:
        return "The spectrum has too few ions, or is unlike any that msls can read."
    if found.matches:
        return (
            "A search names it. Trust that first: these guesses assume that the library lacks it."
        )
    if not found.compounds:
        return "NO COMPOUND OF THE TABLES FITS."
    if sum(each.probability for each in found.compounds) < _AN_IDEA:
        return "NO IDEA OF THE COMPOUND: these are only the least unlikely."
    return "These are guesses, not identifications. Confirm one with a standard."


def compound_pictures(found: Suggestion, compound: SuggestedCompound) -> list[Picture]:
    return [*spectrum_picture(found.unknown), StructurePicture(compound.smiles, compound.title)]


def suggestion_exports(found: Suggestion) -> Exports:
    return Exports(
        f"suggestions for {name_of(found.unknown)}",
        table=lambda: table_of(SUGGESTION_COLUMNS, suggestion_rows(suggestion_data(found))),
    )


def suggestion_gallery(found: Suggestion) -> Gallery:
    if not found.compounds:
        return entries_gallery("NO COMPOUND IS SUGGESTED", [found.unknown])
    exhibits = [
        Exhibit(
            f"{number:2}{percent(each.probability):>5} {each.formula:12} {each.title}",
            partial(compound_pictures, found, each),
        )
        for number, each in enumerate(found.compounds, 1)
    ]
    heading = f"NO PROB {'FORMULA':12} NAME"
    help_text = f"PROB  The chance that this is the compound. {caution(found)}"
    return Gallery("SUGGESTIONS", exhibits, 0, heading, help_text, suggestion_exports(found))
