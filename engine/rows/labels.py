"""A row's name as a person should read it: with where it comes from, and how sure it is."""

from engine.runs.naming.finding import AIR, Finding

LIKELY, OR_ISOMER = " ?", " or isomer"


def doubt_of(finding: Finding) -> str:
    """The mark that follows a name which is not sure."""
    if finding.is_sure or not finding.name:
        return ""
    best = finding.result.best
    return OR_ISOMER if best and best.verdict == "one of these isomers" else LIKELY


def is_air(finding: Finding) -> bool:
    return finding.compound_class == AIR and not finding.name


def origin_of(finding: Finding) -> str:
    """For people. To scripts, air has the origin "bleed", but no chemist would call it that."""
    return AIR if finding.origin == "bleed" and is_air(finding) else finding.origin


def unsaid_derivative(name: str, derivative: str | None) -> str | None:
    """The derivative that was measured, such as "2 TMS", unless the name already says so."""
    return derivative if derivative and derivative.split()[-1] not in name.upper() else None


def marked_if_cut(name: str) -> str:
    """Some sources break a long name off. A bracket that is left open gives that away."""
    is_cut = sum(map(name.count, "([")) > sum(map(name.count, ")]"))
    return name + "…" * is_cut


def label_of(finding: Finding) -> str:
    """Such as "TOLUENE ?", "solvent: HEXANE or isomer" or "unknown alkane, m/z 57 43 71 85"."""
    ions = f"m/z {' '.join(map(str, finding.main_ions))}"
    if finding.is_rejected:
        return f"rejected, {ions}"
    if is_air(finding):
        return AIR
    before, kind = f"{finding.origin}: " * (finding.origin != "sample"), finding.compound_class
    if identity := finding.identity:
        derivative = unsaid_derivative(identity.name, identity.derivative)
        after = f" ({derivative})" * bool(derivative) + doubt_of(finding)
        return before + marked_if_cut(identity.name) + after
    if kind and finding.origin == "bleed":
        return before + kind
    return f"{before}unknown{f' {kind}' * bool(kind)}, {ions}"
