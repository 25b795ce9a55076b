"""Every setting of an analysis. A new one needs only its field here, and the code that obeys it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from engine.analysis import forms
from engine.declaring import (
    YES_OR_NO,
    Job,
    Setting,
    Stage,
    choice,
    declared,
    number,
    settings_of,
    text,
)
from engine.errors import InputError
from engine.io.read_options import ReadOptions
from engine.runs.deconvolution.chosen_scans import ScanChoice
from engine.runs.deconvolution.components import Extraction
from engine.runs.ladder import Ladder
from engine.runs.run import Run
from engine.scanned import Scanned
from engine.screening.criteria import Criteria

_RUN: tuple[Job, ...] = ("run",)
_SCREEN: tuple[Job, ...] = ("screen",)
_IN_A_SHEET = ("calibration", "blanks", "ladder")


@dataclass(frozen=True, kw_only=True, repr=False)
class Settings(ReadOptions, Criteria):
    """How GC/MS runs are analysed. Every argument is a keyword, and may be left out."""

    extraction: Extraction = declared(
        "deconvolution",
        choice("deconvolution", "apex"),
        "How each peak's spectrum is taken. deconvolution separates overlapping peaks. apex takes "
        "the top scan less the background before and after it, as in 1986.",
        stage=Stage.RESOLVE,
        flag="extract",
        jobs=_RUN,
    )
    scans: tuple[ScanChoice, ...] = declared(
        (),
        forms.SCANS,
        "Use the apex method, with your own scans for one peak: 120:110,131 takes scan 120 less "
        "the mean of scans 110 and 131. In 75-77:70-72,90-92*0.9 each range is averaged, and the "
        "background is multiplied by 0.9.",
        stage=Stage.RESOLVE,
        jobs=_RUN,
    )
    sensitivity: float = declared(
        1,
        number(0.01, 20),
        "Raise it to find smaller peaks. 2 halves the signal to noise that a peak needs, and 0.5 "
        "doubles it.",
        stage=Stage.RESOLVE,
        jobs=_RUN,
    )
    samples: str | None = declared(
        None,
        forms.SHEET,
        "In place of the runs, a sample sheet: CSV, TSV or xlsx, with a row for each injection. "
        "Its columns are file, and if you wish name, type (sample, standard, blank, qc or ladder), "
        "group, dilution, sample amount, ladder, and each target's known amount.",
        stage=Stage.LADDER,
    )
    ladder: str | Ladder | None = declared(
        None,
        forms.LADDER,
        "For retention indices: a run of n-alkanes or FAMEs by the same GC method, an AMDIS .cal "
        "file, or a table of their times.",
        stage=Stage.LADDER,
    )
    carbons: tuple[int, ...] | None = declared(
        None,
        forms.CARBONS,
        "If a peak table lacks its alkanes' carbon numbers, or msls numbers a run's wrongly, give "
        "that of the first, as in 10, or those of all, as in 8-20,22.",
        stage=Stage.LADDER,
        needs="ladder",
    )
    column: str = declared(
        "",
        text("NAME"),
        "The GC column, such as DB-5 or DB-WAX. Expected indices hold only on a non-polar one. "
        "Without a known name, they are used if the run bears them out.",
        stage=Stage.LADDER,
    )
    mode: Literal["S1", "S2"] = declared(
        "S1",
        choice("S1", "S2"),
        "Whether the 1986 methods take each spectrum as clean (S1) or as impure (S2). This changes "
        "only their own hits and scores, not the names in the table.",
        stage=Stage.NAME,
        jobs=_RUN,
    )
    scanned: tuple[int, int] | None = declared(
        None,
        forms.SCANNED,
        "Name the peaks by these m/z alone, as in 40-200. Without it, the range is the run's own.",
        stage=Stage.NAME,
        jobs=_RUN,
    )
    ignore_mz: tuple[int, ...] = declared(
        (),
        forms.IONS,
        "Ions that must not count in naming, as in 73,147. They stay in the areas.",
        stage=Stage.NAME,
        jobs=_RUN,
    )
    popularity: bool = declared(
        True,
        YES_OR_NO,
        "Of compounds with like spectra, prefer the commoner one.",
        stage=Stage.NAME,
        jobs=_RUN,
    )
    by_samples: bool = declared(
        False,
        YES_OR_NO,
        "Give one table of compounds, or of targets, by samples.",
        stage=Stage.NAME,
    )
    targets: forms.Targets | None = declared(
        None,
        forms.TARGETS,
        "The target list, as CSV, TSV or xlsx. It needs the columns name, and rt_min or ri.",
        stage=Stage.NAME,
        jobs=_SCREEN,
    )
    calibration: str | None = declared(
        None,
        forms.TABLE,
        "Fit calibration curves, and read the amounts from them. The table has a row for each "
        "standard. Its column 'file' names the standard's run, which lies in the same folder, and "
        "each other column is headed with a target's name and holds its amounts.",
        stage=Stage.MEASURE,
        jobs=_SCREEN,
    )
    weighting: str = declared(
        "none",
        forms.WEIGHTING,
        "How the curves are fitted. 1/x and 1/x2 give the low standards more weight.",
        stage=Stage.MEASURE,
        jobs=_SCREEN,
        needs="calibration",
    )
    through_origin: bool = declared(
        False,
        YES_OR_NO,
        "Force the curves through zero.",
        stage=Stage.MEASURE,
        jobs=_SCREEN,
        needs="calibration",
    )
    quadratic: bool = declared(
        False,
        YES_OR_NO,
        "Fit parabolas, for responses that bend. It takes four levels of standards.",
        stage=Stage.MEASURE,
        jobs=_SCREEN,
        needs="calibration",
    )
    qc_limits: tuple[float, float] = declared(
        (80, 120),
        forms.RECOVERIES,
        "The recoveries, in %, within which a QC of the sample sheet passes.",
        stage=Stage.DECIDE,
        jobs=_SCREEN,
        needs="samples",
    )
    leave_out: tuple[str, ...] = declared(
        (),
        forms.LEFT_OUT,
        "Leave a standard out of one target's curve. Name it by its file or its amount, as in "
        "toluene=std-3.cdf.",
        stage=Stage.DECIDE,
        jobs=_SCREEN,
    )
    blanks: tuple[str | Run, ...] = declared(
        (),
        forms.RUNS,
        "A blank run. A compound that comes from it is marked, and left out of AREA%. A target is "
        "flagged if its response is under 10 times the blank's.",
        stage=Stage.BLANK,
        flag="blank",
    )
    subtract_blank: bool = declared(
        False,
        YES_OR_NO,
        "Also subtract the blanks: in screening their mean amount, and in a table by samples "
        "their greatest area.",
        stage=Stage.DECIDE,
        needs="blanks",
    )
    normalise_to: str = declared(
        "",
        text("NAME|MIN"),
        "Divide the areas by the internal standard's. Give its name, or its time in the first run.",
        stage=Stage.DECIDE,
        jobs=_RUN,
        needs="by_samples",
    )
    drop_blank_rows: bool = declared(
        False,
        YES_OR_NO,
        "Leave out the rows of which no sample has over three times the blank's area.",
        stage=Stage.DECIDE,
        jobs=_RUN,
        needs="by_samples",
    )
    least_present: float | None = declared(
        None,
        number(0, 100, "PERCENT", unit="%"),
        "Leave out the rows that no group has in at least this % of its samples.",
        stage=Stage.DECIDE,
        flag="min-present",
        jobs=_RUN,
        needs="by_samples",
    )
    most_qc_rsd: float | None = declared(
        None,
        number(0, 1000, "PERCENT", unit="%"),
        "Leave out the rows whose relative standard deviation in the QCs is over this.",
        stage=Stage.DECIDE,
        flag="max-qc-rsd",
        jobs=_RUN,
        needs="by_samples",
    )
    review: bool = declared(
        True,
        YES_OR_NO,
        "Apply the names, rejections and corrected areas that the console saved beside a run.",
        stage=Stage.DECIDE,
    )
    minutes: tuple[float, float] | None = declared(
        None,
        forms.TIME_RANGE,
        "List only the peaks between these minutes, such as 2-10, or 2- for all after 2.",
        stage=Stage.DECIDE,
        flag="time",
        jobs=_RUN,
    )
    least_area: float | None = declared(
        None,
        number(0, 100, "PERCENT", unit="%"),
        "List just the peaks with at least this % of the area; 0 lists them all. Without it, a "
        "printout sums up the minor peaks in one line, while JSON, CSV and xlsx have them all.",
        stage=Stage.DECIDE,
        flag="min-area",
        jobs=_RUN,
    )

    def __repr__(self) -> str:
        stated = (f"{each.name}={value!r}" for each, value in self.stated())
        return f"Settings({', '.join(stated)})"

    @property
    def lists_every_row(self) -> bool:
        return self.least_area is not None

    @property
    def counted_mz(self) -> Scanned:
        """As stated, whatever the runs scanned."""
        return Scanned().with_stated(self.scanned, self.ignore_mz)

    def changed(self, given: Mapping[str, Any], spelt: Callable[[Setting], str]) -> Settings:
        """Refuses what contradicts itself. `spelt` names a setting as its user would write it."""
        values = {
            name: SETTINGS[name].read(its, spelt(SETTINGS[name])) for name, its in given.items()
        }
        if values.get("scans"):
            values.setdefault("extraction", "apex")
        if values.get("extraction") == "deconvolution":
            values.setdefault("scans", ())
        if "ladder" in values:
            values.setdefault("carbons", None)
        new = replace(self, **values)
        if new.scans and (new.by_samples or new.extraction != "apex"):
            raise InputError(f"{spelt(SETTINGS['scans'])} is for one run, by the apex method")
        for each in new.without_effect():
            if each.name in given:
                raise InputError(f"{spelt(each)} goes with {spelt(SETTINGS[each.needs])}")
        return new

    def without_effect(self) -> list[Setting]:
        return [each for each, _ in self.stated() if not self._has_what_it_needs(each)]

    def _has_what_it_needs(self, setting: Setting) -> bool:
        is_in_the_sheet = self.samples and setting.needs in _IN_A_SHEET
        return bool(not setting.needs or is_in_the_sheet or getattr(self, setting.needs))

    @property
    def of_one_run(self) -> Settings:
        """For looking at one run of a table by samples."""
        of_table = {e.name: e.default for e in SETTINGS.values() if e.needs == "by_samples"}
        return replace(self, by_samples=False, samples=None, subtract_blank=False, **of_table)

    def first_difference(self, other: Settings) -> Stage:
        differing = (
            e for e in SETTINGS.values() if getattr(self, e.name) != getattr(other, e.name)
        )
        return min((each.stage for each in differing), default=Stage.DECIDE)

    def up_to(self, stage: Stage) -> Settings:
        """All that a stage is given, so that a later setting cannot change what it keeps."""
        return replace(self, **{e.name: e.default for e in SETTINGS.values() if e.stage > stage})

    def files(self) -> list[str]:
        named = (each.stored(value) for each, value in self.stated() if each.form.is_file)
        several = (each if isinstance(each, list) else [each] for each in named)
        return [file for files in several for file in files if isinstance(file, str)]

    def worded(self, job: Job) -> dict[str, str]:
        """By flag, each that has a value, so that the work can be repeated."""
        listed = filter(self._has_what_it_needs, settings_for(job))
        texts = {each: each.text(getattr(self, each.name)) for each in listed}
        return {e.flag: its for e, its in texts.items() if its and (its != "no" or e.default)}

    def stated(self) -> Iterator[tuple[Setting, Any]]:
        values = ((each, getattr(self, each.name)) for each in SETTINGS.values())
        return ((each, value) for each, value in values if value != each.default)


SETTINGS = settings_of(Settings)


def settings_for(job: Job) -> list[Setting]:
    """In the order of the stages, with how files are read coming last."""
    listed = (each for each in SETTINGS.values() if job in each.jobs)
    return sorted(listed, key=lambda each: (each.stage is Stage.READ, each.stage))


def setting_called(word: str) -> Setting | None:
    """By its flag or its keyword."""
    name = word.strip().lower().lstrip("-").replace("_", "-").replace(" ", "-")
    return next((e for e in SETTINGS.values() if name in (e.flag, e.name.replace("_", "-"))), None)
