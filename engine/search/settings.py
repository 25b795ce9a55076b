"""What the operator may state about a search."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, Literal, TypedDict

from engine.errors import InputError, quoted
from engine.formats.items import Task
from engine.key import UserKey
from engine.library.query.choosing import key_or_name
from engine.library.query.mw_and_elements import Elements, mw_range_of, parse_elements
from engine.scanned import Scanned, parse_ions, parse_scanned
from engine.search.methods import CLASSIC_METHODS, MODULES, USUAL_METHODS
from engine.user_input import number_or_none, parse_number, plain

Mode = Literal["S1", "S2", "M1", "M2"]
MODES: tuple[Mode, ...] = ("S1", "S2", "M1", "M2")
BETA_RULES = ("least-squares", "rho-min", "rho-min-or-half")
CHOICES = ("I", "II", "III", "IV", "V")
"""The report's five choices of the peaks that NIES and PBM compare."""


def _threshold(default: float, meaning: str, low: float = 0, high: float = 1) -> Any:
    return field(default=default, metadata={"meaning": meaning, "range": (low, high)})


@dataclass(frozen=True)
class Thresholds:
    """The defaults are those of S1."""

    molecular_ion: float = _threshold(25, "MOL-ION: least height of the molecular ion", high=1000)
    base_peak: float = _threshold(500, "BASE-PK: least height of the other's base peak", high=1000)
    rearrangement: float = _threshold(0.5, "REARRANGE: least share of each rearrangement peak")
    isotope: float = _threshold(0.5, "ISO-PK: most misfit of the isotope cluster", high=100)
    rho: float = _threshold(0.15, "least height, over the reference's, that matches", low=0.001)
    bad_marks: int = _threshold(10, "most penalties for peaks that the unknown lacks", high=1100)
    peaks: int = _threshold(15, "reference peaks that NIES and PBM compare", 1, 100)
    ks: float = _threshold(0.4, "NIES: KS must be above")
    pc: float = _threshold(0.5, "NIES: PC must be at most")
    kv: float = _threshold(30, "PBM: KV must be above", -1000, 2000)
    k_pct: float = _threshold(0.3, "PBM: K% must be above", low=-1)
    c_pct: float = _threshold(0.4, "PBM: C% must be at most", high=100)
    si: float = _threshold(0.4, "Biemann: SI must be above")
    listed: int = _threshold(15, "hits that each method lists", 1, 1000)
    choice: int = _threshold(1, "which peaks those are: the report's I to V", 1, 5)


_THRESHOLDS = {each.name: each for each in fields(Thresholds)}
THRESHOLD_MEANINGS: dict[str, str] = {n: t.metadata["meaning"] for n, t in _THRESHOLDS.items()}
_CLEAN = Thresholds()
_IMPURE = Thresholds(molecular_ion=10, base_peak=300, rearrangement=0.3, bad_marks=15)


@dataclass(frozen=True, kw_only=True)
class SearchSettings:
    """How to search. Every argument is a keyword, and may be left out.

    Args:
        mode: "S1" for a clean spectrum, "S2" for an impure one, "M1" for the second component of
            a mixture whose `first` is known, "M2" for both components.
        methods: Any of "nies", "pbm", "biemann", "best" and "poisk": one name, or several.
        mw: Consider only references of this molecular weight, or of this (low, high) range.
        first: For M1, the first component: its user key, name or CAS number.
        beta: How much of it to subtract: "least-squares", "rho-min", "rho-min-or-half" or a number.
        trace: The key, name or CAS number of a record whose filters and scores are to be explained.
        thresholds: Limits that differ from the mode's own, such as {"ks": 0.7}. "choice",
            from 1 to 5, is the report's choice of the peaks that NIES and PBM compare.
        popularity: Whether `best` mildly prefers compounds with several spectra in the library.
        has: Consider only references with these elements, or least counts of them, as in "Cl2,N".
        without: Consider only references without these. "Cl3" allows up to two.
        scanned: The (low, high) m/z that the unknown was scanned over. `best` then compares no
            others.
        ignore_mz: Ions that `best` must not count, such as (73, 147).
        first_name: Internal. Holds a name given as `first`, until a search finds its key.
        trace_name: Internal. The same for `trace`.
    """

    mode: Mode = "S1"
    methods: tuple[str, ...] = USUAL_METHODS
    mw: tuple[int, int] | None = None
    first: UserKey | None = None
    beta: str | float = BETA_RULES[0]
    trace: UserKey | None = None
    thresholds: dict[str, float] = field(default_factory=dict)
    popularity: bool = True
    has: Elements = ()
    without: Elements = ()
    scanned: tuple[int, int] | None = None
    ignore_mz: tuple[int, ...] = ()
    first_name: str | None = field(default=None, repr=False)
    trace_name: str | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        methods = self.methods if isinstance(self.methods, str) else ",".join(self.methods)
        understood: dict[str, object] = {
            "mode": str(self.mode).upper(),
            "methods": parse_methods(methods),
            "mw": None if self.mw is None else mw_range_of(self.mw),
            "beta": parse_beta(str(self.beta)),
            "has": _elements(self.has),
            "without": _elements(self.without),
            "scanned": parse_scanned(self.scanned) if self.scanned else None,
            "ignore_mz": parse_ions(self.ignore_mz or ""),
        }
        for name in ("first", "trace"):
            if stated := getattr(self, name):
                meant = key_or_name(stated)
                key, text = (None, meant) if isinstance(meant, str) else (meant, None)
                understood |= {name: key, f"{name}_name": text}
        for name, given in understood.items():
            object.__setattr__(self, name, given)
        if self.mode not in MODES:
            raise InputError(f"the mode is one of {', '.join(MODES)}, not {quoted(self.mode)}")
        if self.mode == "M1" and not (self.first or self.first_name):
            raise InputError("mode M1 needs the user key or the name of the first component")
        for symbol, too_many in self.without:
            if dict(self.has).get(symbol, 0) >= too_many:
                raise InputError(f"{symbol} is both required and forbidden, so nothing could fit")
        for name, value in self.thresholds.items():
            _checked_threshold(name, value)

    @property
    def counted_mz(self) -> Scanned:
        return Scanned().with_stated(self.scanned, self.ignore_mz)

    def with_task(self, task: Task | None) -> SearchSettings:
        """With what a batch file asks for one of its samples."""
        if task is None:
            return self
        is_m2 = task.beta and self.mode != "M1"  # a beta with no key
        return replace(
            self,
            mode="M1" if task.first else "M2" if is_m2 else self.mode,
            mw=task.mw or self.mw,
            first=task.first or self.first,
            beta=task.beta or self.beta,
            trace=task.trace or self.trace,
        )

    @property
    def classic_methods(self) -> list[str]:
        return [method for method in CLASSIC_METHODS if method in self.methods]

    @cached_property
    def limits(self) -> Thresholds:
        usual = _CLEAN if self.mode == "S1" else _IMPURE
        changed: dict[str, Any] = {n: _checked_threshold(n, v) for n, v in self.thresholds.items()}
        return replace(usual, **changed) if changed else usual


class SearchKeywords(TypedDict, total=False):
    """The same, as the keywords of a function."""

    mode: Mode
    methods: str | Sequence[str]
    mw: int | tuple[int, int] | None
    first: UserKey | str | None
    beta: str | float
    trace: UserKey | str | None
    thresholds: dict[str, float]
    popularity: bool
    has: str | Iterable[str]
    without: str | Iterable[str]
    scanned: tuple[int, int] | str | None
    ignore_mz: Sequence[int] | str


def _elements(given: str | Iterable[str | tuple[str, int]] | None) -> Elements:
    """From text, from a list of symbols, or as they are kept."""
    parts = [given] if isinstance(given, str) and given else list(given or ())
    texts = [each if isinstance(each, str) else "{}{}".format(*each) for each in parts]
    return parse_elements(texts) if texts else ()


def parse_methods(text: str) -> tuple[str, ...]:
    names = plain(text).lower().replace(",", " ").split()
    if names == ["all"]:
        return USUAL_METHODS
    if not names or not set(names) <= set(MODULES):
        raise InputError(f"the methods are {', '.join(MODULES)}; {quoted(text)} is not among them")
    return tuple(method for method in MODULES if method in names)


def parse_beta(text: str) -> str | float:
    rule = plain(text).lower().replace("_", "-").replace(" ", "-")
    if rule in BETA_RULES:
        return rule
    value = number_or_none(text)
    if value is None or not 0 < value <= 1000:
        raise InputError(f"beta is {', '.join(BETA_RULES)} or a number above 0, not {quoted(text)}")
    return value


def parse_threshold(text: str) -> tuple[str, float]:
    """
    >>> parse_threshold("K% = 0.5")
    ('k_pct', 0.5)
    >>> parse_threshold("choice=IV")
    ('choice', 4)
    """
    words = plain(text).lower().replace("=", " ").split()
    if len(words) != 2:
        raise InputError(f"{quoted(text)} is not a threshold and its value, such as ks=0.7")
    name = words[0].replace("%", "_pct").replace("-", "_")
    if name == "choice" and words[1].upper() in CHOICES:
        return name, CHOICES.index(words[1].upper()) + 1
    return name, _checked_threshold(name, parse_number(words[1], name))


def _checked_threshold(name: str, value: float) -> float:
    if name not in _THRESHOLDS:
        raise InputError(f"there is no threshold {quoted(name)}; they are {', '.join(_THRESHOLDS)}")
    low, high = _THRESHOLDS[name].metadata["range"]
    whole = _THRESHOLDS[name].type is int
    if not low <= value <= high or (whole and value != int(value)):
        kind = "a whole number" if whole else "a number"
        raise InputError(f"{name} must be {kind} from {low} to {high}, not {value:g}")
    return int(value) if whole else value
