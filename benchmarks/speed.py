"""Search speed beside FlashEntropySearch and matchms, at 12,054 and at 400,000 spectra.

Sizes may be given as arguments. The larger library is simulated from the smaller.
"""

import statistics
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import matchms
import numpy as np
from matchms.similarity import CosineGreedy, EntropyFlash
from ms_entropy import FlashEntropySearch

from benchmarks.accuracy import BEST, accuracy, first_and_five, skeleton
from benchmarks.common import (
    MSLS,
    enlarged,
    entries,
    library_of,
    processor_seconds,
    seconds,
    whole_process,
)
from engine.formats.writing import write_spectra
from engine.search.best.single import best_matches
from engine.search.methods import CLASSIC_METHODS
from engine.search.searching import search_spectra
from engine.search.settings import SearchSettings

TURNS = 5
NO_PRECURSOR = {"precursor_ions_removal_da": None}


def peaks_of(entry) -> np.ndarray:
    return np.column_stack(entry.spectrum.unit).astype(np.float32)


def flash_searcher(references):
    flash = FlashEntropySearch()
    spectra = [
        {"id": n, "precursor_mz": 3000.0, "peaks": peaks_of(e)} for n, e in enumerate(references)
    ]
    flash.build_index(spectra, **NO_PRECURSOR)

    def search_all(queries) -> None:
        for query in queries:
            scores = flash.search(3000.0, peaks_of(query), method="open", **NO_PRECURSOR)[
                "open_search"
            ]
            np.argpartition(scores, -15)[-15:]

    return search_all


def batches(library, flash, queries) -> None:
    """Each takes its turn, and its quickest turn counts."""
    classic = SearchSettings(methods=CLASSIC_METHODS)
    work = {
        "Flash": lambda: flash(queries),
        "best": lambda: sum(1 for _ in search_spectra(library, queries, BEST)),
        "default, four methods": lambda: sum(1 for _ in search_spectra(library, queries)),
        "S1, three methods": lambda: sum(1 for _ in search_spectra(library, queries, classic)),
    }
    turns = [{name: processor_seconds(each) for name, each in work.items()} for _ in range(TURNS)]
    quickest = {name: 1000 * min(turn[name] for turn in turns) / len(queries) for name in work}
    for name, time in quickest.items():
        print(f"  {name}: {time:.2f} ms a query, {quickest['Flash'] / time:.1f} x Flash's speed")


def by_matchms(library, references, queries) -> None:
    def convert(entry):
        mz, intensity = (np.array(each, float) for each in entry.spectrum.unit)
        return matchms.Spectrum(mz, intensity, {"precursor_mz": 3000.0}, False)

    theirs, few, cosine = (
        list(map(convert, references)),
        list(map(convert, queries[:3])),
        CosineGreedy(),
    )
    cosine.pair(theirs[0], few[0])  # compiles it
    time = processor_seconds(lambda: cosine.matrix(theirs, few)) / len(few)
    print(f"  matchms CosineGreedy: {1000 * time:.0f} ms a query")
    flash, every = EntropyFlash(), list(map(convert, queries))
    flash.matrix(theirs[:9], few, n_jobs=1)
    # It indexes its second argument anew at each call, so the time for that is taken off.
    index, whole = (
        processor_seconds(partial(flash.matrix, its, theirs, n_jobs=1)) for its in (few, every)
    )
    time = (whole - index) / (len(every) - len(few))
    ours = processor_seconds(lambda: sum(1 for _ in search_spectra(library, queries, BEST))) / len(
        queries
    )
    print(f"  matchms EntropyFlash: {1000 * time:.2f} ms a query, {time / ours:.1f} x best's time")


def one_process(library, query) -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_spectra([query], file := Path(folder, "one.msp"))
        ours = [*MSLS, "search", file, "--library", library.path]
        floor = [sys.executable, "-c", "import numpy, lmdb, rich.console"]
        turns = [(*whole_process(*ours), whole_process(*floor)[0]) for _ in range(9)]
    time, memory, least = map(statistics.median, zip(*turns, strict=True))
    print(f"  msls search: {time:.2f} s, {time / least:.1f} x the imports alone; {memory:.0f} MB")


def one_change(library, query) -> None:
    with library.snapshot() as snapshot:
        records = list(snapshot.records_at(np.linspace(0, len(snapshot) - 1, 21).astype(int)))
    times = [
        seconds(lambda r=r: library.change(r, replace(r, spectrum=query.spectrum))) for r in records
    ]
    print(f"  one change: {1000 * statistics.median(times):.1f} ms")


def cost_of_the_sketch(library, queries) -> None:
    """Against the longest shortlist, by the exact cosine: no folding, and no rounding to a byte."""
    from scipy.sparse import csr_array

    with library.snapshot() as snapshot:
        peaks = snapshot.peaks("unit", np.arange(len(snapshot)))
        values = peaks.intensity * peaks.mz.astype(float)
        values /= np.sqrt(np.bincount(peaks.owner, values**2))[peaks.owner]
        exact = csr_array((values, (peaks.owner, peaks.mz)), shape=(len(snapshot), 10_001))
        rights = []
        for query in queries:
            mz, roots = query.spectrum.roots
            vector = np.bincount(mz, roots * mz, 10_001)
            rows = np.sort(np.argpartition(exact @ vector, -40)[-40:])
            hits = best_matches(snapshot, [query], [rows], 5)[0].hits
            rights.append([skeleton(hit.record) == skeleton(query) for hit in hits])
    ours = accuracy(list(search_spectra(library, queries, BEST)), "best")
    print(f"  accuracy with sketches {ours}; exhaustive {first_and_five(rights)}")


def main() -> None:
    real, queries = entries("massbank/library.msp.gz"), entries("massbank/queries.msp")
    for size in map(int, sys.argv[1:] or (len(real), 400_000)):
        print(f"{size:,} spectra", flush=True)
        with library_of(enlarged(real, size)) as library:
            batches(
                library, flash_searcher(enlarged(real, size)), queries[:: 1 if size < 50_000 else 3]
            )
            if size == len(real):
                by_matchms(library, real, queries)
            one_process(library, queries[0])
            cost_of_the_sketch(library, queries)
            one_change(library, queries[0])


if __name__ == "__main__":
    main()
