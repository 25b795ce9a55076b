"""The variables and attributes of a netCDF file, of version 3 or 4, without loading it whole."""

import io
import mmap
import os
import shutil
import tempfile
import warnings
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import IO, Any, NamedTuple

import numpy as np

from engine.errors import InputError, missing_extra
from engine.io.signatures import is_hdf5

DAMAGED = "the netCDF file is cut short or damaged"
_IN_MEMORY = 32 << 20


class Variable(NamedTuple):
    data: Any
    """It has a shape, and can be sliced."""
    attributes: Mapping[str, Any]


class _Mapped:
    """An array in a mapped file, whose pages are given back once they have been read."""

    def __init__(self, array: Any, pages: mmap.mmap) -> None:
        self.shape, self._array, self._pages = array.shape, array, pages

    def __getitem__(self, part: slice) -> Any:
        values = self._array[part].copy()
        if advice := getattr(mmap, "MADV_DONTNEED", None):  # which Windows lacks
            self._pages.madvise(advice)
        return values


Contents = tuple[dict[str, Variable], dict[str, str]]


@contextmanager
def opened(stream: IO[bytes], names: Collection[str]) -> Iterator[Contents]:
    """Those of the named variables that it has, and of its own attributes, as text."""
    stream.seek(0)
    read = _version_4 if is_hdf5(stream.read(8)) else _version_3
    stream.seek(0)
    with ExitStack() as stack:
        try:
            contents = read(stream, names, stack)
        except InputError:
            raise
        except Exception:  # both libraries let through whatever a damaged header leads to
            raise InputError(DAMAGED) from None
        yield contents


def text_of(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    return (value.decode("latin-1") if isinstance(value, bytes) else str(value)).strip("\0 ")


def _version_3(stream: IO[bytes], names: Collection[str], stack: ExitStack) -> Contents:
    from scipy.io import netcdf_file

    start = stream.read(_IN_MEMORY)
    if len(start) < _IN_MEMORY:
        file = netcdf_file(io.BytesIO(start), mmap=False)
    else:
        if not isinstance(getattr(stream, "raw", None), io.FileIO):  # it lies in an archive
            packed, stream = stream, stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            packed.seek(0)
            shutil.copyfileobj(packed, stream)
            stream.flush()
        own = io.FileIO(stream.fileno(), closefd=False)  # since SciPy closes what it is given
        stack.callback(os.lseek, own.fileno(), own.tell(), os.SEEK_SET)
        own.seek(0)
        file = netcdf_file(own, mmap=True)
    stack.callback(_close, file)
    variables = {
        name: Variable(
            _Mapped(each.data, file._mm) if file.use_mmap else each.data, each._attributes
        )
        for name, each in file.variables.items()
        if name in names
    }
    stated = file._attributes
    return variables, {name: text_of(stated[name]) for name in names if name in stated}


def _close(file: Any) -> None:
    with warnings.catch_warnings(action="ignore"):  # that the map lasts as long as its arrays
        file.close()


def _version_4(stream: IO[bytes], names: Collection[str], stack: ExitStack) -> Contents:
    try:
        import h5py
    except ImportError:
        raise missing_extra("it is netCDF 4", "netcdf4") from None
    file, variables = stack.enter_context(h5py.File(stream, "r")), {}
    for name in names:
        if (link := file.get(name, getlink=True)) is None:
            continue
        if not isinstance(link, h5py.HardLink) or file[name].external or file[name].is_virtual:
            raise InputError(f"its {name} lie in another file, which is never opened")
        stated = file[name].attrs
        wanted = ("scale_factor", "add_offset", "units")
        variables[name] = Variable(
            file[name], {key: stated[key] for key in wanted if key in stated}
        )
    return variables, {name: text_of(file.attrs[name]) for name in file.attrs if name in names}
