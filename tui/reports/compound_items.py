"""What msls adds to a record's printout, each item marked with where it came from."""

from engine.provenance import NOT_RECORDED
from engine.record import Record


def provenance_text(record: Record) -> str:
    if not record.added_at:
        return NOT_RECORDED
    return f"{record.came_from}, on {record.added_at.astimezone():%Y-%m-%d at %H:%M}"


def compound_items(record: Record) -> list[tuple[str, str]]:
    facts, index = record.compound, record.expected_ri
    is_entered = any(facts.smiles == value.strip() for _, value in record.fields)
    key_origin = "looked up" if facts.smiles_is_looked_up else "derived"
    boils = facts.boiling_point
    items = [
        ("FORMULA", facts.formula, "derived from the structure"),
        ("INCHIKEY", facts.inchikey, key_origin),
        ("STRUCTURE", None if is_entered else facts.smiles, key_origin),
        ("DERIVATIVE", facts.derivative, "derived; the spectrum is not of the parent compound"),
        ("CAS", ", ".join(facts.cas), _cas_origin(record)),
        ("OTHER NAMES", "; ".join(facts.names), "looked up"),
        ("BOILING POINT", None if boils is None else f"{boils:g} °C", "looked up"),
    ]
    if index:
        origin = "measured" if index.source == "measured" else f"derived from the {index.source}"
        items.append(("EXPECTED RI", f"{index.value:.0f} ± {index.uncertainty:.0f}", origin))
    if record.quality is not None:
        items.append(("QUALITY", f"{record.quality:.2f} of 1", "derived"))
    marked = [(label, f"{value} ({origin})") for label, value, origin in items if value]
    return marked + ([("WARNING", facts.contradiction)] if facts.contradiction else [])


def _cas_origin(record: Record) -> str:
    if record.cas and record.cas not in record.compound.cas:
        return f"looked up; differs from the entered {record.cas}"
    return "looked up"
