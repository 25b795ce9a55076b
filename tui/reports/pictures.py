"""What the dialogue offers to be drawn, in terms that need no screen."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, NamedTuple

from engine.arrays import Floats
from engine.key import UserKey
from engine.record import Entry

Role = Literal["unknown", "reference", "second", "unmatched", "axis", "label"]


@dataclass(frozen=True)
class Sticks:
    label: str
    peaks: Mapping[int, float]
    """On a scale of 1000."""
    role: Role = "unknown"
    unmatched: frozenset[int] = frozenset()


@dataclass(frozen=True)
class SpectrumPicture:
    """Head to tail, if anything hangs below. Sticks on one side are stacked."""

    above: tuple[Sticks, ...]
    below: tuple[Sticks, ...] = ()
    lit: tuple[int, ...] = ()
    """On the screen these peaks stand out, and the heights of the first are written."""

    def lighting(self, peaks: tuple[int, ...]) -> SpectrumPicture:
        """No other peak is marked then."""
        above, below = (
            tuple(replace(each, unmatched=frozenset()) for each in side)
            for side in (self.above, self.below)
        )
        return SpectrumPicture(above, below, peaks)


@dataclass(frozen=True, eq=False)
class Curve:
    label: str
    x: Floats
    y: Floats
    role: Role = "unknown"
    is_points: bool = False


@dataclass(frozen=True, eq=False)
class Shading:
    """The area between two curves."""

    x: Floats
    low: Floats
    high: Floats
    role: Role = "reference"


class Band(NamedTuple):
    """A stretch of the axis that is marked."""

    first: float
    last: float
    role: Role


@dataclass(frozen=True, eq=False)
class CurvePicture:
    curves: tuple[Curve, ...]
    marks: Sequence[float] = ()
    cursor: float | None = None
    unit: str = "min"
    y_title: str = ""
    """If given, it is not a signal but points among lines, and may go below 0."""
    shadings: tuple[Shading, ...] = ()
    """They lie behind the curves."""
    limits: Sequence[float] = ()
    """Places of upright lines, as where a peak starts and ends."""
    labels: Sequence[tuple[float, Sequence[str]]] = ()
    """On the screen: the peaks that matter most first, each with its texts, the longest first."""
    bands: Sequence[Band] = ()
    ceiling: float | None = None
    """On the screen, what is taller is cut off."""

    def between(self, low: float, high: float) -> CurvePicture:
        def part(curve: Curve) -> Curve:
            inside = (curve.x >= low) & (curve.x <= high)
            return replace(curve, x=curve.x[inside], y=curve.y[inside])

        is_seen = all(low <= each <= high for each in self.limits)
        kept = self if is_seen else replace(self, shadings=(), limits=())
        return replace(kept, curves=tuple(map(part, self.curves)))


@dataclass(frozen=True)
class StructurePicture:
    smiles: str
    label: str = ""


Picture = SpectrumPicture | CurvePicture | StructurePicture


@dataclass(frozen=True)
class Exports:
    """What can be written of a thing that is shown."""

    name: str = ""
    """What it is called, from which a file's name is made."""
    spectra: Callable[[], Iterable[Entry]] | None = None
    table: Callable[[], Iterable[Sequence[object]]] | None = None
    """The first row holds the headings."""
    report: Callable[[Path], None] | None = None
    pictures: Callable[[], Sequence[Picture]] | None = None
    analysis: Callable[[Path], None] | None = None
    settings: Callable[[Path], None] | None = None
    workbook: Callable[[Path], None] | None = None
    """If that holds more than the table."""


@dataclass(frozen=True)
class Exhibit:
    label: str
    draw: Callable[[], Sequence[Picture]]
    key: UserKey | None = None
    shortcuts: Mapping[str, str] = field(default_factory=dict)
    """Letters, and the line that each stands for when it is the whole answer."""
    figure: Callable[[], Sequence[Picture]] | None = None
    """What is exported, if that is more than the screen has room for."""


@dataclass(frozen=True)
class Part:
    """One of several unknowns."""

    label: Callable[[int], str]
    """For a list of so many columns."""
    choose: Callable[[], Gallery]


@dataclass(frozen=True)
class Gallery:
    """A list to move through; each line has its pictures."""

    title: str
    exhibits: Sequence[Exhibit] = ()
    start: int = 0
    heading: str = ""
    """The list's column headings."""
    help: str = ""
    """What F1 says of the list."""
    exports: Exports = Exports()
    parts: Sequence[Part] = ()
    """The list follows the one that is chosen."""
    parts_heading: Callable[[int], str] = lambda width: ""

    def close_up(
        self, key: UserKey | None, lit: tuple[int, ...], minutes: tuple[float, float] | None
    ) -> Gallery:
        """One line's first picture alone: of that record, or else of the line that it starts at."""
        keyed = (each for each in self.exhibits if key and each.key == key)
        exhibit = next(keyed, self.exhibits[self.start])
        picture = exhibit.draw()[0]
        if lit and isinstance(picture, SpectrumPicture):
            picture = picture.lighting(lit)
        elif minutes and isinstance(picture, CurvePicture):
            picture = picture.between(*minutes)
        return Gallery(
            self.title, [Exhibit(exhibit.label, lambda: [picture])], exports=self.exports
        )

    def exports_with(self, exhibit: Exhibit | None) -> Exports:
        """With the pictures of one line."""
        name = self.exports.name or self.title
        pictures = (exhibit.figure or exhibit.draw) if exhibit else None
        return replace(self.exports, name=name, pictures=pictures)

    @property
    def first_exports(self) -> Exports:
        return self.exports_with(self.exhibits[self.start] if self.exhibits else None)
