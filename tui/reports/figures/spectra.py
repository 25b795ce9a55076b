"""A spectrum, alone or head to tail."""

from collections import defaultdict
from collections.abc import Sequence

from engine.spectrum import FAINTEST_SEEN, FULL_SCALE, landmark_peaks
from tui.reports.figures.axes import LEFT, Frame, ticks
from tui.reports.figures.labels import LABEL_HEIGHT, Skyline
from tui.reports.figures.scene import COLOURS, INK, SMALL, Lines, Point, Scene, Text
from tui.reports.pictures import SpectrumPicture, Sticks

_MAJOR = 300
_POINTS_A_LABEL = 24


def mass_range(pictures: Sequence[SpectrumPicture]) -> tuple[int, int]:
    """Faint peaks do not widen the axis: noise at m/z 600 would squeeze all the rest."""
    every = [sticks.peaks for each in pictures for sticks in (*each.above, *each.below)]
    seen = [mz for peaks in every for mz, height in peaks.items() if height >= FAINTEST_SEEN]
    masses = seen or [mz for peaks in every for mz in peaks] or [10, 90]
    margin = 2 + (max(masses) - min(masses)) // 40
    return max(0, (min(masses) - margin) // 10 * 10), (max(masses) + margin) // 10 * 10 + 10


def draw_spectrum(
    scene: Scene, picture: SpectrumPicture, height: float, masses: tuple[int, int] | None = None
) -> None:
    """`height` is that of a base peak."""
    for sticks in picture.above:
        scene.write(sticks.label, LEFT + 4, COLOURS[sticks.role])
    top = scene.height + 1
    baseline = top + height + LABEL_HEIGHT
    scene.height = baseline + (height + LABEL_HEIGHT + 1 if picture.below else 0)
    for sticks in picture.below:
        scene.write(sticks.label, LEFT + 4, COLOURS[sticks.role])
    bottom = scene.height + (3 if picture.below else 0)
    frame = Frame(scene, *(masses or mass_range([picture])), top, bottom)
    sides = [(picture.above, -1), (picture.below, 1)] if picture.below else [(picture.above, -1)]
    # References that are stacked may together pass full scale.
    full = max(FULL_SCALE, *(max(_totals(side).values(), default=0) for side, _ in sides))
    for side, direction in sides:
        _draw_side(frame, side, baseline, direction, height / full)
    levels = {
        baseline + direction * height * percent / 100 * FULL_SCALE / full: percent
        for _, direction in sides
        for percent in ticks(0, 100 * full / FULL_SCALE, 2.5)
    }
    scene.lines.append(Lines([[(LEFT, baseline), (frame.right, baseline)]], width=0.4))
    frame.draw_y_axis(
        "Relative intensity (%)" if bottom - top > 90 else "Intensity (%)", levels.items()
    )
    frame.draw_x_axis("m/z", least_step=1, is_italic=True)


def _totals(side: Sequence[Sticks]) -> dict[int, float]:
    totals: dict[int, float] = defaultdict(float)
    for sticks in side:
        for mz, height in sticks.peaks.items():
            totals[mz] += height
    return totals


def _draw_side(
    frame: Frame, side: Sequence[Sticks], baseline: float, direction: int, scale: float
) -> None:
    scene, skyline = frame.scene, Skyline(frame.scene.width)
    width = min(1.2, max(0.5, 0.6 * (frame.x(1) - frame.x(0))))
    reached: dict[int, float] = defaultdict(float)
    paths: dict[str, list[list[Point]]] = defaultdict(list)
    for sticks in side:
        for mz, height in sorted(sticks.peaks.items()):
            if frame.low <= mz <= frame.high and height > 0:
                x, foot = frame.x(mz), baseline + direction * reached[mz] * scale
                reached[mz] += height
                colour = COLOURS["unmatched" if mz in sticks.unmatched else sticks.role]
                paths[colour].append([(x, foot), (x, baseline + direction * reached[mz] * scale)])
                skyline.take(x, x, reached[mz] * scale)
    scene.lines += [Lines(its, colour, width) for colour, its in paths.items()]
    room = int((frame.right - LEFT) / _POINTS_A_LABEL)
    for mz in landmark_peaks(reached):
        is_major = reached[mz] >= _MAJOR
        if room and (place := skyline.place(str(mz), frame.x(mz), reached[mz] * scale, is_major)):
            y = baseline - place[1] - 2 if direction < 0 else baseline + place[1] + SMALL
            scene.texts.append(Text(place[0], y, str(mz), SMALL, "middle", INK))
            room -= 1
