"""The usual layouts of peaks are read by a short way, which must agree with the long one."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.formats.items import Found
from engine.formats.reading import read_stream
from engine.io.read_options import ReadOptions


def read(text):
    return list(read_stream("a.msp", io.BytesIO(text.encode()), ReadOptions()))


@given(
    st.lists(st.tuples(st.integers(1, 999), st.integers(1, 999)), min_size=1, max_size=30),
    st.sampled_from(["{} {}; ", "{:4}{:5};", "{}\t{};", "{} {}\n", "{}\t{}\n", "{:4}  {}\n"]),
    st.integers(1, 6),
    st.sampled_from([0, 0, 1]),
)
def test_every_layout_gives_the_peaks_that_were_written(peaks, pair, in_a_line, miscounted):
    written = [pair.format(*each) for each in peaks]
    lines = ["".join(written[at : at + in_a_line]) for at in range(0, len(peaks), in_a_line)]
    record = f"Name: A\nNum Peaks: {len(peaks) + miscounted}\n" + "\n".join(map(str.rstrip, lines))
    items = read(f"{record}\n\n{record}\n")
    assert [e.entry.spectrum.peaks for e in items if isinstance(e, Found)] == [peaks, peaks]
    assert len(items) == 2 + 2 * miscounted


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("41 100; 42 7;\n43 999; 44 5;\n45 1; 46;", "has an m/z without an intensity"),
        ("41 100\n42 7\n43 9.9.9", "'9.9.9' is not a number"),
        ("41 100\n42 7\n43 .", "'.' is not a number"),
    ],
)
def test_a_fault_among_usual_lines_is_told_with_its_own_line(lines, cause):
    (problem,) = read(f"Name: A\nNum Peaks: 6\n{lines}\n")
    assert problem.place == "a.msp, line 5 (A)" and cause in problem.cause
