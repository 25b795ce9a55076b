"""How well `suggest` does on compounds that neither the library nor any fit has seen.

Each unknown is one spectrum of a compound that `fit_suggestions` leaves out, and every record of
the compound is hidden from the library. Other laboratories' spectra and real runs' peaks follow.
"""

import csv
import warnings
from collections.abc import Iterator

import numpy as np

import msls
from benchmarks.common import MSLS, data_file, entries, library_of, whole_process
from benchmarks.fit_suggestions import FOR_TESTS, examples_in, spoiling
from engine.jobs import rows_at
from engine.library.query.identities import rows_of_inchikey
from engine.record import Entry
from engine.search.suggest.search import suggest
from engine.search.suggest.structures import GROUPS

COMMON_FROM = 30
"""A common compound has so many names in the tables."""
BANDS = (0, 0.2, 0.4, 0.6, 0.8, 1)


def judged(snapshot, spectrum, formula, skeleton, **more) -> list[list[tuple[float, bool]]]:
    """Its weights, formulas and compounds: each one's probability, and whether it is right."""
    found = suggest(
        snapshot.without(rows_of_inchikey(snapshot, skeleton)), Entry(spectrum=spectrum), **more
    )
    return [
        [(each.probability, each.mw == formula.nominal_mass) for each in found.weights],
        [(each.probability, each.formula == str(formula)) for each in found.formulas],
        [(each.probability, each.inchikey[:14] == skeleton) for each in found.compounds],
        found,
    ]


def print_row(title: str, results: list) -> None:
    def within(kind: int, count: int) -> str:
        return f"{100 * np.mean([any(x for _, x in each[kind][:count]) for each in results]):.0f}"

    cells = within(0, 1), f"{within(1, 1)} / {within(1, 3)}", f"{within(2, 1)} / {within(2, 5)}"
    print(title, len(results), *cells, sep=" | ", flush=True)


def print_calibration(title: str, said: list[tuple[float, bool]]) -> None:
    chances, right = np.array(said).T
    band = np.digitize(chances, BANDS[1:-1])
    members = (band == n for n in range(len(BANDS) - 1))
    cells = (
        f"{100 * chances[x].mean():.0f} → {100 * right[x].mean():.0f} ({x.sum()})"
        if x.any()
        else ""
        for x in members
    )
    print(title, *cells, sep=" | ")


def of_other_laboratories(snapshot) -> Iterator[tuple]:
    """PNNL's metabolites and seven accurate spectra, if MassBank and so every fit lacks them."""
    with library_of(entries("spectra/gchrms.sdf")) as other:
        msls.fetch_pnnl(other, data_file("spectra/pnnl-metabolites.msp"))
        with other.snapshot() as its:
            examples = {each.skeleton: each for each in examples_in(its, range(100))}
    for skeleton, each in examples.items():
        if not len(rows_of_inchikey(snapshot, skeleton)):
            yield each.spectrum, each.molecule.formula, skeleton


def absent_peaks(library) -> Iterator[tuple[dict, object]]:
    """Of the peaks with known answers, those whose compound the library lacks, with their rows."""
    with data_file("run-answers.csv").open(encoding="utf-8") as file:
        answers = [each for each in csv.DictReader(file) if each["in_library"] == "no"]
    for run in dict.fromkeys(each["run"] for each in answers):
        table = msls.analyse_run(library, data_file(f"runs/{run}"))
        for answer in (each for each in answers if each["run"] == run):
            (row,) = rows_at([table], [float(answer["rt_min"])])
            yield answer, row


def print_real_peaks(library, snapshot) -> None:
    from engine.chemistry.look_up import formula_in
    from engine.chemistry.substances import with_skeleton

    results = []
    for answer, row in absent_peaks(library):
        formula = formula_in(with_skeleton(answer["skeletons"])[0])
        shown = row.identity.formula if row.identity else row.likely_formula
        results.append(
            judged(snapshot, row.component.spectrum, formula, answer["skeletons"], clues=row.clues)
        )
        place = next((n for n, (_, right) in enumerate(results[-1][2], 1) if right), "-")
        print(
            " ",
            answer["name"],
            formula,
            f"the table has {shown}",
            row.name or "",
            f"suggested {place}",
            sep=" | ",
        )
    print_row("Peaks of real runs", results)


def main() -> None:
    warnings.simplefilter("ignore", msls.MslsWarning)
    with library_of(entries("massbank/library.msp.gz")) as library:
        with library.snapshot() as snapshot:
            print_figures(library, snapshot)
        unknown = data_file("spectra/isas-chlorophenol.dx")
        for command in ("search", "suggest"):
            turns = (
                whole_process(*MSLS, command, unknown, "--library", library.path) for _ in range(5)
            )
            print(f"msls {command}: {min(turns)[0]:.2f} s")


def print_figures(library, snapshot) -> None:
    examples = [*{each.skeleton: each for each in examples_in(snapshot, FOR_TESTS)}.values()]
    spoil = spoiling(examples)
    clean, spoilt = (
        [judged(snapshot, how(x), x.molecule.formula, x.skeleton) for x in examples]
        for how in (lambda example: example.spectrum, spoil)
    )
    unknowns = list(of_other_laboratories(snapshot))
    others = [judged(snapshot, *each) for each in unknowns]
    print(
        "Unknowns | how many | weight first | formula first / in three | compound first / in five"
    )
    print_row("Any compound of MassBank", clean)
    print_row(
        "The common ones",
        [y for x, y in zip(examples, clean, strict=True) if x.familiarity >= COMMON_FROM],
    )
    print_row("Any, spoilt", spoilt)
    for title, silylated in (("plain", False), ("silylated", True)):
        some = (
            y
            for x, y in zip(unknowns, others, strict=True)
            if bool(x[1].elements["Si"]) == silylated
        )
        print_row(f"Other laboratories' compounds, {title}", list(some))
    print_real_peaks(library, snapshot)
    print("The first answer: mean probability → % right (how many)")
    for title, results in (("clean", clean), ("spoilt", spoilt), ("other laboratories", others)):
        for kind, name in enumerate(("weight", "formula", "compound")):
            print_calibration(f"{name}, {title}", [each[kind][0] for each in results if each[kind]])
    said = [
        (each.probability, example.molecule.groups[list(GROUPS).index(each.name)])
        for example, result in zip(examples * 2, clean + spoilt, strict=True)
        for each in result[-1].substructures
    ]
    print_calibration("every substructure, clean and spoilt", said)


if __name__ == "__main__":
    main()
