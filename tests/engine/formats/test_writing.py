import io
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.formats.reading import read_stream
from engine.formats.writing import WRITERS, write_spectra
from engine.io.read_options import ReadOptions
from engine.record import Entry
from engine.retention import RetentionIndex
from engine.spectrum import Spectrum
from tests.samples import REFERENCES, entries, peak_lists, simulated

texts = (
    st.text("abcXY 019é¥酸=+-@\"',;:#/()[]$|", min_size=1, max_size=20).map(str.strip).filter(bool)
)
# NIST marks a hidden field, and divides names, with dollars.
names = texts.filter(lambda text: not text.startswith("$:") and "$$" not in text)
peaks = st.lists(st.tuples(st.floats(1, 10_000), st.floats(1e-9, 1e12)), min_size=1, max_size=20)
indices = st.builds(
    RetentionIndex,
    st.floats(1, 5000),
    st.sampled_from(["", "OV-1", "DB-5; 30 m"]),
    st.sampled_from(["alkane", "fame"]),
)
any_entry = st.builds(
    Entry,
    spectrum=peaks.map(Spectrum.from_peaks),
    names=st.lists(names, max_size=3, unique=True).map(tuple),
    formula=st.sampled_from([None, "C2H6O", "C7D8"]),
    stated_mw=st.sampled_from([None, 46, 247.06]),
    cas=st.sampled_from([None, "64-17-5"]),
    inchikey=st.sampled_from([None, "LFQSCWFLJHTTHZ-UHFFFAOYSA-N"]),
    source_id=st.none() | texts,
    retention=st.lists(indices, max_size=3, unique=True).map(tuple),
    comment=st.just("") | texts,
    fields=st.lists(
        st.tuples(st.sampled_from(["Authors", "Data type", "Origin"]), texts), max_size=3
    ).map(tuple),
)


def again(form, written):
    text = "".join(WRITERS[form](written))
    return [
        getattr(item, "entry", item)
        for item in read_stream("file", io.BytesIO(text.encode()), ReadOptions())
    ]


@given(st.lists(any_entry, min_size=1, max_size=3))
def test_what_is_written_reads_back_the_same(written):
    for form in ("msp", "jcamp", "mgf", "json", "csv"):
        assert again(form, written) == written, form


@given(st.lists(st.tuples(texts, peak_lists), min_size=1, max_size=3))
def test_the_batch_format_keeps_unit_peaks_and_eight_characters(samples):
    written = [simulated(peaks, name=name) for name, peaks in samples]
    assert [(each.name, each.spectrum.rounded()) for each in again("batch", written)] == [
        (" ".join(each.name.split())[:8].strip(), each.spectrum.rounded()) for each in written
    ]


def test_a_failed_write_leaves_the_old_file(file_of):
    def failing():
        yield entries(REFERENCES)[0]
        raise KeyboardInterrupt

    path = file_of("old", "out/a.msp")
    with pytest.raises(KeyboardInterrupt):
        write_spectra(failing(), path)
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize("form", ["msp", "mgf"])
def test_matchms_sees_the_same_peaks(tmp_path, data, form):
    importing = pytest.importorskip("matchms.importing", reason="matchms is in the 'peers' extra")
    written = entries(
        REFERENCES,
        *(data / "spectra" / n for n in ("mona-gcms-first10.msp", "amdis-fames.msl", "golm.msl")),
    )
    written.append(replace(written[0], names=()))
    write_spectra(written, tmp_path / f"a.{form}")
    theirs = getattr(importing, f"load_from_{form}")(str(tmp_path / f"a.{form}"))
    assert [list(zip(each.peaks.mz, each.peaks.intensities, strict=True)) for each in theirs] == [
        sorted(each.spectrum.peaks) for each in written
    ]
