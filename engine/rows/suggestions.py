"""Suggestions as plain data."""

from dataclasses import asdict

from engine.rows.records import Data, record_data
from engine.search.suggest.results import Suggestion

SUGGESTION_COLUMNS = (
    *("unknown", "kind", "rank", "probability", "mw", "formula", "name", "derivative"),
    *("cas", "inchikey", "smiles", "reasons"),
)
_KINDS = ("weight", "formula", "substructure", "compound")


def suggestion_data(found: Suggestion) -> Data:
    lists = {
        "weights": [each._asdict() | {"height": round(each.height, 4)} for each in found.weights],
        "formulas": [each._asdict() for each in found.formulas],
        "substructures": [each._asdict() for each in found.substructures],
        "compounds": [asdict(each) for each in found.compounds],
    }
    return {
        "name": found.unknown.name,
        **{
            kind: [each | {"probability": round(each["probability"], 4)} for each in its]
            for kind, its in lists.items()
        },
        "nearest": [record_data(each) for each in found.nearest],
        "matches": [record_data(x) | {"probability": round(p, 4)} for x, p in found.matches],
        "ri": found.index,
    }


def suggestion_rows(data: Data) -> list[Data]:
    """One for each thing suggested; and one for an unknown without any."""
    unknown = {"unknown": data["name"]}
    return [
        each | unknown | {"kind": kind, "rank": rank, "reasons": "; ".join(each.get("reasons", ()))}
        for kind in _KINDS
        for rank, each in enumerate(data[f"{kind}s"], 1)
    ] or [unknown]
