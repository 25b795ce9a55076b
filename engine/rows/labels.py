"""A row's name as a person should read it: with where it comes from, and how sure it is."""

from typing import NamedTuple

from engine.chemistry.common_names import common_name
from engine.chemistry.name_style import styled
from engine.rows.titles import other_name, unsaid_derivative
from engine.runs.naming.finding import AIR, Finding
from engine.search.best.results import Verdict

LIKELY, OR_ISOMER, OF_A_SERIES = " ?", " or isomer", " (by series)"
BY_SUGGESTION = " (no reference)"


class Label(NamedTuple):
    """Its parts, which a narrow column shortens one by one."""

    origin: str
    """Empty for the sample's own."""
    name: str
    """A compound's, or a word such as "unknown alkane"."""
    derivative: str = ""
    doubt: str = ""
    ions: tuple[int, ...] = ()
    """The strongest, of a row that lacks a name."""
    formula: str = ""
    """The likely one, of such a row."""

    @property
    def title(self) -> str:
        return f"{self.formula} {self.name}".lstrip() + self.derivative + self.doubt

    def __str__(self) -> str:
        """Such as "TOLUENE ?", "solvent: HEXANE or isomer" or "unknown alkane, m/z 57 43 71 85"."""
        origin = f"{self.origin}: " if self.origin else ""
        ions = f", m/z {' '.join(map(str, self.ions))}" if self.ions else ""
        return origin + self.title + ions


def label_of(finding: Finding, as_recorded: bool = False) -> Label:
    """With the compound's common name, or else with the one that its record has."""
    origin, kind = "" if finding.origin == "sample" else finding.origin, finding.compound_class
    if finding.is_rejected:
        return Label("", "rejected", ions=tuple(finding.main_ions))
    if is_air(finding):
        return Label("", AIR)
    if identity := finding.identity:
        derivative = unsaid_derivative(identity.name, identity.derivative)
        after = f" ({derivative})" if derivative else ""
        name = identity.name if as_recorded else common_name_of(finding) or identity.name
        return Label(origin, _marked_if_cut(name), after, doubt_of(finding))
    if kind and finding.origin == "bleed":
        return Label(origin, kind)
    if formula := formula_shown(finding):
        return Label(origin, kind or "unknown", ions=tuple(finding.main_ions), formula=formula)
    return Label(origin, f"unknown {kind or ''}".strip(), ions=tuple(finding.main_ions))


def formula_shown(finding: Finding) -> str | None:
    """It gives way to the operator's name, and to a rejection."""
    return None if finding.name or finding.is_rejected else finding.likely_formula


def common_name_of(finding: Finding) -> str | None:
    """A name that comes from no record, such as one that was typed, stays as it is."""
    if not ((identity := finding.identity) and identity.key):
        return finding.name
    return common_name(finding.record, identity.name) if finding.record else styled(identity.name)


def other_name_of(finding: Finding) -> str | None:
    return other_name(finding.name, common_name_of(finding))


def doubt_of(finding: Finding) -> str:
    """The mark that follows a name which is not sure."""
    if finding.identity and finding.identity.basis:
        return BY_SUGGESTION
    if finding.is_sure or not finding.name:
        return ""
    if finding.homologue:
        return OF_A_SERIES
    best = finding.result.best
    return OR_ISOMER if best and best.verdict is Verdict.ISOMERS else LIKELY


def is_air(finding: Finding) -> bool:
    return finding.compound_class == AIR and not finding.name


def origin_of(finding: Finding) -> str:
    """For people. To scripts, air has the origin "bleed", but no chemist would call it that."""
    return AIR if finding.origin == "bleed" and is_air(finding) else finding.origin


def _marked_if_cut(name: str) -> str:
    """Some sources break a long name off. A bracket that is left open gives that away."""
    is_cut = sum(map(name.count, "([")) > sum(map(name.count, ")]"))
    return f"{name}…" if is_cut else name
