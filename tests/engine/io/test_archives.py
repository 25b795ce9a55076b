"""Archives, against what Python's `tarfile` and `zipfile` write."""

import gzip
import io
import random
import tarfile
import zipfile

import pytest

from engine.formats.items import Found
from engine.formats.reading import read_stream
from engine.io.read_options import ReadOptions
from engine.io.tar_archives import tar_items
from engine.problems import Kind

FORMATS = (tarfile.USTAR_FORMAT, tarfile.GNU_FORMAT, tarfile.PAX_FORMAT)


def packed(files, form=tarfile.USTAR_FORMAT, **more):
    with tarfile.open(fileobj=(whole := io.BytesIO()), mode="w", format=form, **more) as archive:
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            info.type, info.size = (b"5", 0) if content is None else (b"0", len(content))
            archive.addfile(info, io.BytesIO(content or b""))
    return whole.getvalue()


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("heading", [{}, {"comment": "0" * 40}, {"uname": "someone"}])
def test_every_file_comes_out_as_it_went_in(form, heading):
    dice = random.Random(0)
    for _ in range(20):
        files = {
            f"{dice.choice(['a', 'a', 'a', 'größe', 'long' * 30])}/{number}": (
                dice.randbytes(dice.choice([0, 1, 511, 512, 513, 9000])) if number % 5 else None
            )
            for number in range(12)
        }
        stream = gzip.open(io.BytesIO(gzip.compress(packed(files, form, pax_headers=heading), 1)))  # noqa: SIM115
        found = {item.name: item.open().read() for item in tar_items(stream) if item.open}
        assert found == {name: data for name, data in files.items() if data is not None}


def items_of(archive):
    return list(read_stream("a.tar", io.BytesIO(archive), ReadOptions()))


@pytest.mark.parametrize("folder", ["short", "long" * 30])
def test_a_damaged_header_or_a_cut_never_passes_for_the_end(folder):
    files = {f"{folder}/{n}.msp": b"Name: SIMULATED\n31 1\n" for n in range(3)}
    whole = packed(files, tarfile.GNU_FORMAT)
    assert [type(item) for item in items_of(whole)] == [Found] * 3
    with tarfile.open(fileobj=io.BytesIO(whole)) as archive:
        last = archive.getmembers()[-1]
    for at in (last.offset, last.offset_data - 512):
        for header in (b"X" + whole[at + 1 : at + 512], bytes(512)):
            assert items_of(whole[:at] + header + whole[at + 512 :])[-1].kind is Kind.BROKEN_OFF
    for end in range(300, last.offset_data + 1024, 97):
        assert items_of(whole[:end])[-1].kind is Kind.BROKEN_OFF, end


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_changed_byte_of_a_zip_gives_a_message_or_the_same_spectrum(method):
    with zipfile.ZipFile(written := io.BytesIO(), "w", method) as archive:
        archive.writestr("größe.msp", "Name: SIMULATED\n31 1\n45 2\n")
    whole, refused = written.getvalue(), 0
    for at in range(4, len(whole)):
        for item in items_of(whole[:at] + bytes([whole[at] ^ 0x48]) + whole[at + 1 :]):
            if isinstance(item, Found):
                assert item.entry.spectrum.peaks == [(31, 1), (45, 2)]
            else:
                refused += item.refused
    assert refused > 20
