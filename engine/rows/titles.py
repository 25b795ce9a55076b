"""A record's name in a list of hits."""

from engine.chemistry.common_names import common_name
from engine.record import Record


def record_title(record: Record) -> str:
    """Such as "Pyruvic acid (1 TMS) [Pyruvate]", with the record's own name last."""
    name = common_name(record)
    derivative = unsaid_derivative(name, record.compound.derivative)
    other = other_name(record.name, name)
    return name + (f" ({derivative})" if derivative else "") + (f" [{other}]" if other else "")


def other_name(own: str | None, common: str | None) -> str | None:
    """The record's own name, if more than its capitals sets it apart from the common one."""
    return own if own and common and own.casefold() != common.casefold() else None


def unsaid_derivative(name: str, derivative: str | None) -> str | None:
    """The derivative that was measured, such as "2 TMS", unless the name already says so."""
    said = "derivative" if derivative == "unknown" else derivative
    return said if said and said.split()[-1].upper() not in name.upper() else None
