"""CAS numbers that belong to another compound of the library."""

from collections import defaultdict
from collections.abc import Iterator

from engine.library.doubts.company import Company, Member


def numbers_of_others(company: Company) -> Iterator[tuple[int, str]]:
    """Each such arrival's number in the company, and what is wrong."""
    unproven = company.unproven
    if not (wanted := set(unproven.values())):
        return
    entered, looked_up = company.cells("cas"), company.cells("other_cas")
    listing = {each for each in set(looked_up) if not wanted.isdisjoint(each.split(b"\t"))}
    # One member stands for all that bear a number under the same structure and names.
    bearers: dict[bytes, dict[tuple[bytes, bytes], int]] = defaultdict(dict)
    for member, (own, listed) in enumerate(zip(entered, looked_up, strict=True)):
        if own in wanted or listed in listing:
            filed_as = company.cell("structure", member), company.cell("names", member)
            for digits in wanted.intersection((own, *listed.split(b"\t"))):
                bearers[digits].setdefault(filed_as, member)
    for member, digits in unproven.items():
        others = bearers.get(digits, {}).values()
        if len(others) > 1 and not _is_rightful(new := company[member], new.record.cas):
            cas = new.record.cas
            rivals = [company[each] for each in others if _are_rivals(new, company[each])]
            if owner := max(rivals, key=lambda each: _is_rightful(each, cas), default=None):
                verb = "belongs to" if _is_rightful(owner, cas) else "is also that of"
                yield member, f"its CAS number {cas} {verb} {owner.label}"


def _is_rightful(member: Member, cas: str | None) -> bool:
    return cas in member.record.compound.cas and not member.is_misnumbered


def _are_rivals(one: Member, other: Member) -> bool:
    is_excused = one.may_bear_its_parents_number or other.may_bear_its_parents_number
    return not is_excused and one.surely_differs_from(other)
