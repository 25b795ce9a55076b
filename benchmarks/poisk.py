"""POISK's accuracy in both modes, and its time beside the 1986 search in S2.

Also how often a hit is an analogue, with every record of the query's compound hidden. An analogue
has a Tanimoto similarity of 0.7 or more on RDKit's MACCS keys (Durant, Leland, Henry and Nourse,
J. Chem. Inf. Comput. Sci. 42, 1273, 2002). The threshold is ours, and was set before measuring.
"""

from collections import defaultdict
from functools import cache, partial

import numpy as np
from rdkit import Chem, DataStructs
from rdkit.Chem import MACCSkeys

from benchmarks.accuracy import first_and_five, skeleton
from benchmarks.common import entries, library_of, seconds
from engine.search.methods import CLASSIC_METHODS
from engine.search.poisk.chances import FS_UP_TO, band_of
from engine.search.poisk.search import PoiskTask, search_poisk
from engine.search.searching import search_spectra
from engine.search.settings import SearchSettings


def search_all(library, queries, mode: int):
    with library.snapshot() as snapshot:
        return [search_poisk(snapshot, each, PoiskTask(mode=mode)) for each in queries]


@cache
def maccs(smiles: str):
    return MACCSkeys.GenMACCSKeys(Chem.MolFromSmiles(smiles))


def is_analogue(one: str, other: str) -> bool:
    return DataStructs.TanimotoSimilarity(maccs(one), maccs(other)) >= 0.7


def share(outcomes) -> str:
    return f"{100 * np.mean(outcomes):.1f} % of {len(outcomes)}"


def analogues(library, queries) -> None:
    bands, by_chance, contained, sizes = defaultdict(list), [], [], []
    dice, rows = np.random.default_rng(0), defaultdict(list)
    with library.snapshot() as snapshot:
        records = list(snapshot.records_at(np.arange(len(snapshot))))
        for row, record in enumerate(records):
            rows[skeleton(record)].append(row)
        for query in queries:
            own = rows[skeleton(query)]
            if not (truth := next(filter(None, (records[row].smiles for row in own)), None)):
                continue
            result = search_poisk(snapshot.without(np.array(own)), query, PoiskTask())
            for hit in result.hits:
                if hit.record.smiles:
                    bands[band_of(hit.fs)].append(is_analogue(truth, hit.record.smiles))
            if (other := int(dice.integers(len(records)))) not in own and records[other].smiles:
                by_chance.append(is_analogue(truth, records[other].smiles))
            if shared := result.shared_substructure:
                part = Chem.MolFromSmiles(shared.smiles)
                contained.append(Chem.MolFromSmiles(truth).HasSubstructMatch(part))
                sizes.append(part.GetNumAtoms())
    for band, outcomes in sorted(bands.items()):
        print(f"FS up to {FS_UP_TO[band]}: analogues are {share(outcomes)}")
    print(f"a record taken at random: {share(by_chance)}")
    print(f"shared substructure, of median {np.median(sizes):g} atoms: in {share(contained)}")


def main() -> None:
    queries = entries("massbank/queries.msp")
    with library_of(entries("massbank/library.msp.gz")) as library:
        s2 = SearchSettings(mode="S2", methods=CLASSIC_METHODS)
        peer = min(seconds(lambda: list(search_spectra(library, queries, s2))) for _ in range(3))
        for mode in (1, 2):
            rights = [
                [skeleton(hit.record) == skeleton(result.unknown) for hit in result.hits]
                for result in search_all(library, queries, mode)
            ]
            time = min(seconds(partial(search_all, library, queries, mode)) for _ in range(3))
            print(f"mode {mode}: {first_and_five(rights)}, in {time / peer:.2f} of S2's time")
        analogues(library, queries)


if __name__ == "__main__":
    main()
