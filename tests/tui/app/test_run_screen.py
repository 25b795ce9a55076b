"""The screens on a run, on samples and on targets, by real keys and a real pointer."""

import re
from pathlib import Path

import pytest
from textual import events

from msls import Library
from tests.engine.analysis.day import lay_out
from tests.runs import HEAVIER, run_of, write_andi
from tests.samples import FAULTS, entries
from tests.tui.app.operator import LARGE, SMALL, Operator, console_on, seated_at
from tui.reports.pictures import SpectrumPicture, Sticks
from tui.reports.plot import draw

PEAKS = (
    ("ETHANOL", 0.4, 5e4),
    ("DIMETHYL ADIPATE", 1, 3e5),
    (HEAVIER, 1.02, 2e4),
    ("ANTHRACENE", 1.6),
)
SCREENED = "10", "2", "1", "targets.csv", "8", "levels.csv", "", "n", "3", "a.cdf"
SCENES = {
    "run": (("10", "1", "run.cdf"), ["down", "z", "t", "enter", "space", *["right"] * 4]),
    "review": (("10", "1", "run.cdf"), ["down", "enter"]),
    "samples": (("10", "6", "a.cdf", "b.cdf", "low.cdf", ""), ["down", "right"]),
    "target": (SCREENED, ["down", "left_square_bracket"]),
    "curve": (SCREENED, ["c", "space"]),
    "targets": ((*SCREENED, "3", "b.cdf", "4"), ["down"]),
}


@pytest.fixture(autouse=True)
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(lay_out(tmp_path / "day"))
    write_andi(Path("run.cdf"), run_of(*PEAKS))


async def point(operator, *minutes, button=1, row=2):
    """A click; or with two times, a drag from the one to the other."""
    traces = operator.app.screen.traces
    first, *rest = ((traces.canvas.column(each), traces.region.y + row) for each in minutes)
    steps = [(events.MouseDown, first), *((events.MouseMove, each) for each in rest)]
    for kind, (x, y) in [*steps, (events.MouseUp, [first, *rest][-1])]:
        operator.app.post_message(kind(None, x, y, 0, 0, button, False, False, False))
    await operator.settle()


async def type_in(operator, key, text):
    await operator.press(key)
    await operator.answer(text)


def chosen(operator):
    return operator.app.screen.reviewing.finding


def hits(operator):
    return str(operator.app.screen.evidence.hits.content)


async def test_the_spectrum_and_its_hits_follow_the_cursor_less_a_background(library):
    async with seated_at(library) as operator:
        await operator.send("10", "1", "run.cdf")
        assert "Ethanol" in hits(operator)
        await type_in(operator, "slash", "1.6")
        await operator.press("right")
        await operator.until(lambda: "Anthracene" in hits(operator))
        assert "1.607 MIN  SCAN 242" in operator.screen
        spectrum = operator.app.screen.evidence.spectrum
        assert spectrum.pictures[0].above[0].peaks[28] > 20
        await operator.press(
            "space", "left", "left", "space", *["shift+right"] * 2, "b", "right", "b"
        )
        assert "SCANS 240-242 LESS BACKGROUND" in operator.screen
        assert spectrum.pictures[0].above[0].peaks.get(28, 0) < 5
        await operator.press("f", "enter")
        assert "IDENTIFIED: ANTHRACENE" in operator.transcript


async def test_a_click_takes_the_largest_component_and_drags_mark_and_correct(library):
    async with seated_at(library, LARGE) as operator:
        await operator.send("10", "1", "run.cdf")
        assert "1.020 UNKNOWN" in operator.screen
        await point(operator, 1.02)
        assert chosen(operator).name == "DIMETHYL ADIPATE"
        whole = chosen(operator).component
        await point(operator, whole.start, 1.0)
        assert chosen(operator).component.area == pytest.approx(whole.area / 2, rel=0.15)
        await operator.click("Undo")
        assert chosen(operator).component == whole
        await point(operator, 1.45, 1.75)
        await point(operator, 1.25, 1.35, button=3)
        assert "LESS BACKGROUND" in operator.screen
        await operator.click("Add row")
        assert (
            "ADDED IN PLACE OF 1 ROW" in operator.screen and chosen(operator).name == "ANTHRACENE"
        )
        assert re.search(r"Anthracene +M\d", operator.screen) and "AUTOMATIC" in operator.screen


async def test_keys_move_limits_split_and_join(library, msls, starter):
    async with seated_at(library) as operator:
        await operator.send("10", "1", "run.cdf")
        whole = chosen(operator).component.area
        await operator.press("x")
        assert "ROWS 1 AND 2: SPLIT" in operator.screen
        await operator.press("ctrl+home", "j", "down", "j")
        assert chosen(operator).component.area == pytest.approx(whole)
        await type_in(operator, "slash", "0.4")
        await operator.press("right_square_bracket", "a")
        assert "first mark a range" in operator.screen
        await operator.press("escape")
        assert "MANUAL (SPLIT, JOINED, LIMITS MOVED)" in operator.transcript
    library.close()
    first = msls("run", "run.cdf", "--library", starter, "--format", "json").json[0]
    assert first["area"] == pytest.approx(whole / 2, rel=0.05)


async def test_zoom_pan_ion_lanes_and_an_overlay(library):
    async with seated_at(library, LARGE) as operator:
        await operator.send("10", "1", "run.cdf")
        screen = operator.app.screen
        await operator.press("plus", "plus")
        low, high = screen.span
        assert high - low == pytest.approx(0.5, abs=0.01) and low < 0.4 < high
        await point(operator, 0.5, 0.3, row=screen.traces.size.height - 1)
        assert screen.span[0] == pytest.approx(low + 0.2, abs=0.01)
        await operator.press("minus", "minus")
        await type_in(operator, "t", "31 197")
        await type_in(operator, "o", "b.cdf")
        assert "b.cdf" in operator.screen
        scales = dict(re.findall(r"([\d.]+K)┤ ?(m/z \d+)", operator.screen))
        assert {lane: float(top[:-1]) for top, lane in scales.items()} == pytest.approx(
            {"m/z 31": 50, "m/z 197": 20}, rel=0.2
        )
        await operator.click(" 45")
        assert screen.view.ions == [31, 197, 45]
        await type_in(operator, "o", "none.cdf")
        assert "*** none.cdf" in operator.screen


async def test_the_table_sorts_finds_and_keeps_its_row_in_view(library):
    peaks = [
        ({50 + 7 * n: 999, 53 + 7 * n: 500, 150 + n: 300}, 0.2 * n, 1e4 * n) for n in range(1, 13)
    ]
    write_andi(
        Path("many.cdf"), run_of(("ETHANOL", 0.1), *peaks, ("ANTHRACENE", 2.7, 1e6), minutes=3)
    )
    async with seated_at(library) as operator:
        await operator.send("10", "1", "many.cdf")
        table = operator.app.screen.table
        await type_in(operator, "slash", "anthr")
        assert re.search(r"14 +2.700 Anthracene", operator.screen)
        await operator.press("d")
        assert re.search(r" 2 +0.200 UNKNOWN", operator.screen) and table.at == 1
        await operator.click("AREA%")
        areas = [operator.app.screen.reviewing.table[at].component.area for at in table.rows]
        assert areas == sorted(areas, reverse=True) and "0.200 UNKNOWN" in operator.screen
        await operator.press("S")
        assert table.rows[0] == 1
        await type_in(operator, "slash", "[b]x")
        assert "no row has '[b]x'" in operator.screen


async def test_the_menus_numbers_still_work_and_the_palette_knows_a_chemists_words(library):
    async with seated_at(library) as operator:
        await operator.press("ctrl+p")
        operator.strike(*"integrate")
        await operator.until(lambda: "GC/MS INTEGRATE" in operator.screen)
        await operator.press("enter")
        await operator.send("run.cdf")
        assert "[ AND ] MOVE THE LIMITS" in operator.screen
        await operator.answer("16")
        assert "GC COLUMN" in operator.question and operator.app.screen is operator.main_screen
        await operator.answer("DB-5")
        for word, shown in (
            ("subtract", "SPACE MARKS"),
            ("review", "DECIDED"),
            ("chromatogram", "SCAN"),
        ):
            await operator.press("ctrl+p")
            operator.strike(*word)
            await operator.until(
                lambda word=word: re.search(f"GC/MS .*{word.upper()}", operator.screen)
            )
            await operator.press("enter")
            await operator.until(lambda shown=shown: shown in operator.screen)


async def test_a_confirmed_peak_is_stored_by_one_key(library):
    async with seated_at(library) as operator:
        await operator.send("10", "1", "run.cdf")
        await operator.press("i")
        assert "only a peak whose name" in operator.screen
        await operator.press("enter", "a", "i")
        assert re.search(r"STORED AS \w{12}: ETHANOL", operator.screen)
        await operator.press("a", "escape", "I")
        assert "1 REFERENCE STORED" in operator.screen
    assert len(library) == 19


async def test_the_table_by_samples_draws_every_run_and_opens_one(library):
    async with seated_at(library) as operator:
        await operator.send("10", "6", "a.cdf", "b.cdf", "")
        await type_in(operator, "slash", "anthracene")
        assert re.search(r"▶ a: [~!]?\d+K, m/z 178 +b: not found", operator.screen)
        await operator.press("enter")
        assert chosen(operator).name == "ANTHRACENE"
        await operator.press("left_square_bracket", "escape", "enter")
        assert "A: MANUAL (LIMITS MOVED); AUTOMATICALLY" in operator.screen


@pytest.mark.parametrize("targets", ["", "targets.csv"])
async def test_an_unread_run_has_its_column_and_does_not_open(library, targets):
    Path("cut.cdf").write_bytes(b"CDF\x01 cut short")
    Path("day.csv").write_text("file,name\na.cdf,first\ncut.cdf,broken\nb.cdf,last\n")
    async with seated_at(library) as operator:
        await operator.send("10", "8", "day.csv", targets)
        screen = operator.app.screen
        assert re.search(r"first +last +broken", operator.screen) and "unread" in operator.screen
        await operator.press("right", "right", "right", "down", "enter")
        assert "SAMPLE 3 OF 3" in operator.screen and "broken COULD NOT BE READ" in operator.screen
        assert operator.app.screen is screen and "▶" not in operator.screen
        await operator.press("left", "enter")
        assert operator.app.screen is not screen and "b.cdf" in operator.screen


async def test_a_long_table_opens_beside_an_unread_run(library):
    write_andi(Path("long.cdf"), run_of(*(("ETHANOL", 0.2 + 0.08 * n) for n in range(20))))
    Path("cut.cdf").write_bytes(b"CDF\x01 cut short")
    Path("day.csv").write_text("file,name\nlong.cdf,first\ncut.cdf,broken\nb.cdf,last\n")
    async with seated_at(library) as operator:
        await operator.send("10", "8", "day.csv", "")
        assert re.search(r"first +last +broken", operator.screen) and "unread" in operator.screen


async def test_a_target_is_corrected_and_a_standard_left_out(library):
    async with seated_at(library, LARGE) as operator:
        await operator.send(*SCREENED, "3", "b.cdf", "4")
        await operator.press("left", "enter")
        review = operator.app.screen.review
        before = review.graded
        assert all(each in operator.screen for each in ("Q: m/z", "T: m/z", "RUN 1 OF 2", "AMOUNT"))
        await operator.press("n")
        assert "NOT DETECTED" in operator.screen and review.graded.peak is None
        await point(operator, 0.5)
        await operator.press("p")
        assert review.graded.amount == before.amount
        await operator.press("c", "space")
        assert "left out" in operator.screen and review.graded.amount != before.amount
        await operator.press("escape", "escape")
        assert f"M[{before.amount:.4g}]" in operator.screen


async def test_a_new_target_list_has_no_results_to_show_even_if_typed_ahead(library):
    async with seated_at(library) as operator:
        for line in ("10", "2", "1", "targets.csv", "3", "a.cdf", "1", "targets.csv", "!list", "4"):
            operator.app.terminal.answer(line)
        await operator.settle()
        assert "no run has been screened" in operator.transcript


async def test_an_analysis_whose_run_has_gone_is_still_drawn(library, msls, starter):
    library.close()
    msls("run", "run.cdf", "--library", starter, "--save", "day.msls")
    Path("run.cdf").unlink()
    with Library(starter) as again:
        async with seated_at(again) as operator:
            await operator.send("10", "7", "day.msls")
            assert "WARNING (F1)" in operator.screen and "Ethanol" in operator.screen
            await operator.press("right", "x")
            assert "*** " in operator.screen and "run.cdf" in operator.screen


@pytest.mark.parametrize("size", [(40, 6), (76, 5), (76, 12)])
def test_toluenes_molecular_ion_has_a_label(size):
    (toluene,) = entries(FAULTS / "total-row.csv")
    canvas = draw(SpectrumPicture((Sticks("", toluene.spectrum.rounded()),)), *size)
    assert [mz for _, _, mz in canvas.labels][:2] == [91, 92]


@pytest.mark.parametrize("size", [SMALL, LARGE], ids=["80x24", "160x48"])
@pytest.mark.parametrize("scene", SCENES)
def test_snapshots(snap_compare, library, scene, size):
    async def play(pilot):
        operator = Operator(pilot)
        await operator.settle()
        await operator.send(*SCENES[scene][0])
        await operator.press(*SCENES[scene][1])
        await operator.until(
            lambda: not any(e.is_searching for e in operator.app.screen.query("Evidence"))
        )

        await operator.settle()

    assert snap_compare(console_on(library), terminal_size=size, run_before=play)
