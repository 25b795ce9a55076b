"""POISK's accuracy in both modes, and its time beside the 1986 search in S2."""

from functools import partial

from benchmarks.accuracy import first_and_five, skeleton
from benchmarks.common import entries, library_of, seconds
from engine.search.methods import CLASSIC_METHODS
from engine.search.poisk.search import PoiskTask, search_poisk
from engine.search.searching import search_spectra
from engine.search.settings import SearchSettings


def search_all(library, queries, mode: int):
    with library.snapshot() as snapshot:
        return [search_poisk(snapshot, each, PoiskTask(mode=mode)) for each in queries]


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


if __name__ == "__main__":
    main()
