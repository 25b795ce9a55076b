"""Each layout of a table, as CSV, as text with tabs, semicolons or spaces, and as a workbook."""

import csv
import io
import random

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.engine.formats.test_reading import items_of

T = [(39, 108), (45, 41), (51, 64), (63, 74), (65, 121), (91, 999), (92, 776), (93, 54)]
N = [(51, 77), (63, 66), (64, 80), (102, 75), (126, 66), (127, 107), (128, 999), (129, 110)]
HEADING = ("m/z", "Intensity")
BOTH, NAMELESS = [("Toluene", T), ("Naphthalene", N)], [(None, T), (None, N)]


def saved(rows, form):
    if form == "xlsx":
        book, stream = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        book.save(stream)
        return stream.getvalue()
    if form == " ":
        return "".join("  ".join(map(str, row)) + "\n" for row in rows)
    text, width = io.StringIO(), max(map(len, rows)) if form == ";" else 0
    csv.writer(text, delimiter=form).writerows([*row, *[""] * (width - len(row))] for row in rows)
    return text.getvalue()


def read(content):
    items = items_of(content)
    assert [str(each) for each in items if getattr(each, "refused", False)] == []
    entries = [each.entry for each in items if hasattr(each, "entry")]
    return [(each.name, sorted(each.spectrum.peaks)) for each in entries]


def strongest_first(peaks):
    return sorted(peaks, key=lambda peak: -peak[1])


def named(name, peaks):
    return [(name, *peak) for peak in peaks]


def cell(peaks, form="{}:{}", between=" "):
    return between.join(form.format(*peak) for peak in peaks)


def by_mz(absent):
    return [(mz, dict(T).get(mz, absent), dict(N).get(mz, absent)) for mz in sorted(dict(T + N))]


SIDE_BY_SIDE = [(*a, *b) for a, b in zip(T, N, strict=True)]
LAYOUTS = {
    "blank line": ([*T, (), *N], NAMELESS),
    "blank line under a heading": ([HEADING, *T, (), (), *N], NAMELESS),
    "by intensity": ([*strongest_first(T), (), *strongest_first(N)], NAMELESS),
    "repeated heading": ([HEADING, *T, HEADING, *N], NAMELESS),
    "another heading": ([HEADING, *T, HEADING[::-1], *(peak[::-1] for peak in N)], NAMELESS),
    "titles": ([("Toluene",), *T, ("Naphthalene",), *N], BOTH),
    "titles over headings": ([("Toluene",), HEADING, *T, (), ("Naphthalene",), HEADING, *N], BOTH),
    "titles under a heading": ([HEADING, ("Toluene",), *T, ("Naphthalene",), *N], BOTH),
    "numbered titles": ([("Spectrum 1",), *T, ("Spectrum 2",), *N], [("Spectrum 1", T), ("Spectrum 2", N)]),
    "titles with locants": ([("2-Butanone",), *T, ("1,4-Dioxane",), *N], [("2-Butanone", T), ("1,4-Dioxane", N)]),
    "labelled titles": ([("Name:", "Toluene"), HEADING, *T, ("Name:", "Naphthalene"), HEADING, *N], BOTH),
    "totals between": ([HEADING, *T, ("Total", 2237), (), *N, ("Sum", 1580)], NAMELESS),
    "a stray blank line": ([HEADING, *T[:4], (), *T[4:]], [(None, T)]),
    "a second page": ([HEADING, *T[:4], ("Page 2",), HEADING, *T[4:]], [(None, T)]),
    "double spaced": ([row for peak in T for row in (peak, ())], [(None, T)]),
    "units": ([HEADING, ("(Da)", "(counts)"), *T], [(None, T)]),
    "unlabelled total": ([HEADING, *T, (539, 2237)], [(None, T)]),
    "subtotals": ([("name", *HEADING), *named("Toluene", T), ("Total", 539, 2237), *named("Naphthalene", N), ("TOTAL", 790, 1580)], BOTH),
    "two cases": ([("name", *HEADING), *named("Toluene", T[:3]), *named("TOLUENE", T[3:]), *named("Naphthalene", N)], BOTH),
    "two cases, two spectra": ([("name", *HEADING), *named("a", T), *named("A", N)], [("a", T), ("A", N)]),
    "names sorted by m/z": ([("name", *HEADING), *sorted(named("Toluene", T) + named("Naphthalene", N), key=lambda row: row[1])], BOTH),
    "down the page": ([HEADING * 3, (*T[0], *T[3], *T[6]), (*T[1], *T[4], *T[7]), (*T[2], *T[5])], [(None, T)]),
    "across the page": ([HEADING * 3, (*T[0], *T[1], *T[2]), (*T[3], *T[4], *T[5]), (*T[6], *T[7])], [(None, T)]),
    "side by side": ([HEADING * 2, *SIDE_BY_SIDE], NAMELESS),
    "a column each": ([("m/z", "Toluene", "Naphthalene"), *by_mz(0)], BOTH),
    "a column each, with a total": ([("m/z", "Toluene", "Peppermint"), *by_mz(0), ("Total", 2237, 1580)], [("Toluene", T), ("Peppermint", N)]),
}  # fmt: skip
IN_CELLS = {
    "m/z last": ([("Toluene", "Naphthalene", "m/z"), *((*row[1:], row[0]) for row in by_mz(0))], BOTH),
    "empty cells": ([("m/z", "Toluene", "Naphthalene"), *by_mz("")], BOTH),
    "named intensities": ([("m/z", "Intensity A", "Intensity B"), *by_mz("")], [("Intensity A", T), ("Intensity B", N)]),
    "names above": ([("Toluene", "", "Naphthalene"), HEADING * 2, *SIDE_BY_SIDE], BOTH),
    "name rows": ([("Name", "Toluene"), HEADING, *T, ("Name", "Naphthalene"), HEADING, *N], BOTH),
    "a spreadsheet's subtotal": ([("name", *HEADING), *named("Toluene", T), ("Toluene Total", 539, 2237)], BOTH[:1]),
    "a name given once": ([("name", *HEADING), ("Toluene", *T[0]), *named("", T[1:]), ("Naphthalene",), *named("", N)], BOTH),
    "pairs": ([("Run 7",), ("Compound", "RI", "Deconvoluted spectrum"), ("x", 1, "null"), ("Toluene", 763, cell(T)), ("Naphthalene", 1182, cell(N))], BOTH),
    "pairs with semicolons": ([("Name", "Spectra"), *((name, cell(peaks, between=";")) for name, peaks in BOTH)], BOTH),
    "pairs in brackets": ([("Name", "Spectrum"), *((name, cell(peaks, "({}|{})", "")) for name, peaks in BOTH)], BOTH),
    "pairs and their count": ([("Name", "Peaks", "Spectrum"), *((name, 8, cell(peaks)) for name, peaks in BOTH)], BOTH),
    "pairs without a heading": ([(name, cell(peaks)) for name, peaks in BOTH], BOTH),
    "pairs alone": ([("Spectrum",), (cell(T),), (cell(N),)], NAMELESS),
}  # fmt: skip


@pytest.mark.parametrize("layout", [*LAYOUTS, *IN_CELLS])
def test_layouts(layout):
    rows, expected = (LAYOUTS | IN_CELLS)[layout]
    forms = [",", ";", "\t", "xlsx", *([" "] if layout in LAYOUTS else [])]
    assert {form: read(saved(rows, form)) for form in forms} == dict.fromkeys(forms, expected)


@pytest.mark.parametrize("fault", [("x", 70), ("#N/A", 70), ("", 70), (55, "x"), ("n.d.", "n.d.")])
@pytest.mark.parametrize("at", [0, 3])
def test_a_faulty_peak_is_no_title(fault, at):
    items = items_of(saved([HEADING, *T[:at], fault, *T[at:]], ","))
    if any(isinstance(each, int) for each in fault) or at:
        assert [(each.refused, f"line {at + 2}" in each.place) for each in items] == [(True, True)]
    else:  # it stands where units do
        assert [each.entry.spectrum.peaks for each in items] == [T]


def test_a_break_within_a_spectrum_is_told():
    remark, _ = items_of(saved([*T[:4], (), *T[4:]], ","))
    assert (remark.place, remark.refused) == ("file, line 6", False)


def test_pairs_under_a_damaged_heading_are_not_left_out():
    rows = [("m?z?x", "Intensity", *HEADING * 2), (*T[0], *T[1], *T[2])]
    assert [each.refused for each in items_of(saved(rows, ","))] == [True]


def test_empty_cells_between_spaces_are_refused():
    (problem,) = items_of(saved([("m/z", "Toluene", "Naphthalene"), *by_mz("")], " "))
    assert problem.refused


@given(st.integers(), st.sampled_from([",", "\t", " "]), st.sampled_from([(), HEADING, ("next",)]))
def test_stacked_spectra_come_apart(seed, form, between):
    dice = random.Random(seed)
    spectra = [
        sorted((mz, dice.randint(1, 999)) for mz in [41, *dice.sample(range(42, 300), 5)])
        for _ in range(dice.randint(1, 4))
    ]
    rows = [row for peaks in spectra for row in (between, *dice.sample(peaks, 6))]
    assert [peaks for _, peaks in read(saved(rows, form))] == spectra
