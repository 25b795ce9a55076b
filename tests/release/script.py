"""A user's script for release 0.1.0, with every public name. Run it in an empty folder."""

import sys
from dataclasses import replace
from pathlib import Path


def refused(kind, action, *arguments):
    try:
        action(*arguments)
    except kind:
        return True
    return False


def main(fixtures):
    from engine import (
        ConflictError,
        Entry,
        InputError,
        Library,
        LibraryError,
        MslsError,
        Record,
        RetentionIndex,
        SearchResult,
        SearchSettings,
        Spectrum,
        UserKey,
        read_spectra,
        search_spectra,
        search_spectrum,
        write_spectra,
    )

    spectrum = Spectrum(mz=[45, 31], intensity=[500, 1000])
    assert dict(zip(spectrum.mz, spectrum.intensity, strict=True)) == {31: 1000, 45: 500}
    assert sorted(Spectrum.from_peaks(spectrum.peaks).peaks) == [(31, 1000), (45, 500)]
    entry = Entry(
        spectrum=spectrum,
        names=("SIMULATED", "SECOND NAME"),
        formula="C2H6O",
        stated_mw=46,
        cas="64-17-5",
        inchikey="LFQSCWFLJHTTHZ-UHFFFAOYSA-N",
        source_id="S1",
        retention=(RetentionIndex(450), RetentionIndex(value=1e5, column="DB-5", scale="fame")),
        comment="A NOTE",
        fields=(("Operator", "ME"),),
    )
    assert (entry.name, entry.mw, entry.ri, entry.field("Operator")) == ("SIMULATED", 46, 450, "ME")
    assert refused(AttributeError, setattr, entry, "comment", "")

    with Library("library", create=True, read_only=False) as library:
        keys = [library.add(each) for each in read_spectra(fixtures / "references.msp")]
        assert [record.key for record in library] == sorted(keys)
        record = library[library.add(entry)]
        assert isinstance(record, Record)
        assert (record.key, str(record.key)) == (UserKey.parse("05DE7FEFE001"), "05DE7FEFE001")
        for (
            item
        ) in "names formula stated_mw cas inchikey source_id retention comment fields".split():  # noqa: SIM905
            assert getattr(record, item) == getattr(entry, item), item
        (found,) = library.find(name="second", formula="C2H6O", mw=(40, 50), cas="64175")
        assert library.change(record=found, entry=replace(entry, comment="NEW")) == record.key
        assert refused(ConflictError, library.delete, record)
        library.delete(record=library[record.key])
        assert library.backup(folder="copy") == len(library) == 17

    library = Library(path=Path("copy"), read_only=True)
    assert refused(LibraryError, library.add, entry)
    assert refused(InputError, UserKey.parse, "no key")
    assert issubclass(ConflictError, LibraryError)
    assert issubclass(LibraryError, MslsError) and issubclass(InputError, MslsError)

    write_spectra(library, "all.jdx")
    write_spectra(entries=library, path="all.txt", format="msp")
    assert [len(list(read_spectra(path=name))) for name in ("all.jdx", "all.txt")] == [17, 17]

    unknowns = list(read_spectra(fixtures / "batch.dat"))
    results = search_spectra(library=library, unknowns=unknowns, settings=SearchSettings(mode="S1"))
    assert next(results).best.hits[0].record.name == "NONADECANOIC ACID"
    result = search_spectrum(library, unknowns[1])
    assert isinstance(result, SearchResult)
    hit = result.best.hits[0]
    assert (result.unknown.name, result.best.verdict) == ("TEST 247", "identified")
    assert (hit.record.name, hit.spectra, hit.ri_difference) == ("DIMETHYL ADIPATE", 1, None)
    assert hit.match > 900 and hit.reverse > 900 and hit.probability > 0
    assert (result.mixture, len(result.second)) == (None, 0)
    assert result.classic.scount[0] >= result.classic.scount[-1] > 0
    first = result.classic.rankings["nies"].hits[0]
    assert (first.record.key, first.scores["ks"]) == (hit.record.key, 1)

    settings = SearchSettings(
        methods=("nies",), mw=(100, 300), thresholds={"ks": 0.7}, popularity=False
    )
    assert search_spectrum(library=library, unknown=unknowns[1], settings=settings).best is None

    names = ("DIMETHYL ADIPATE", "HEXACHLOROBENZENE", "ANTHRACENE")
    parts, peaks = [library.find(name=name)[0] for name in names], {}
    for part in parts:
        for mz, height in part.spectrum.peaks:
            peaks[mz] = peaks.get(mz, 0) + height / max(part.spectrum.intensity)
    mixed = Entry(spectrum=Spectrum.from_peaks(peaks.items()))
    result = search_spectrum(
        library, mixed, SearchSettings(mode="M1", first=parts[0].key, beta=0.5)
    )
    (second,) = result.second
    assert (second.first.key, second.beta) == (parts[0].key, 0.5)
    assert "nies" in second.search.rankings and second.search.scount[0] > 0
    mixture = search_spectrum(library, mixed, SearchSettings(mode="M2")).mixture
    assert (len(mixture.pairs[0].components), len(mixture.pairs[0].shares)) == (2, 2)
    assert (len(mixture.triple.components), len(mixture.triple.shares)) == (3, 3)
    assert mixture.triple.match > mixture.pairs[0].match
    library.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
