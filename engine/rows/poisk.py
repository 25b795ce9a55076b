"""POISK's answers as plain data."""

from engine.rows.records import RECORD_COLUMNS, Data, record_data
from engine.search.poisk.search import PoiskResult

POISK_COLUMNS = (
    "unknown",
    "compared",
    "rank",
    "fs",
    "analogue_pct",
    "mw",
    *RECORD_COLUMNS,
    "analogue_by_mw_pct",
    "analogue_measured_pct",
)


def poisk_data(result: PoiskResult) -> Data:
    shared = result.shared_substructure
    return {
        "name": result.unknown.name,
        "mode": result.task.mode,
        "compared": result.compared,
        "identity_pct": result.identity_chance,
        "shared": {"smiles": shared.smiles, "ranks": list(shared.ranks)} if shared else None,
        "reduced": [each._asdict() for each in result.reduced],
        "hits": [
            record_data(hit.record)
            | {"fs": round(hit.fs, 2), "analogue_pct": hit.analogue_chance, "mw": hit.record.key.mw}
            | {
                "analogue_by_mw_pct": result.chance_by_mw(hit),
                "analogue_measured_pct": hit.measured_chance,
            }
            for hit in result.hits
        ],
    }


def poisk_rows(data: Data) -> list[Data]:
    unknown = {"unknown": data["name"], "compared": data["compared"]}
    return [unknown | {"rank": rank} | hit for rank, hit in enumerate(data["hits"], 1)] or [unknown]
