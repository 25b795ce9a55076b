"""One library, opened many times, by threads, and beside another process's writer."""

import os
import shutil
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import product

import pytest

from engine import Library, LibraryError
from engine.library.storage.environment import Environment
from tests.children import PATIENCE, python
from tests.samples import simulated

posix = pytest.mark.skipif(os.name != "posix", reason="deletes open files, or sends signals")
NEW = simulated({40: 1000}, "C3H4")
LARGER_THAN_THE_MAP = bytes(20 << 20)

# As the first release writes: under LMDB's own lock, and no other.
OTHER_WRITER = """
import lmdb, sys
with lmdb.open(sys.argv[1], map_size=1 << 26, max_dbs=20) as env:
    with env.begin(write=True, db=env.open_db(b"meta")) as txn:
        txn.put(b"theirs", bytes(20 << 20))
        print("writing", flush=True)
        input()
"""
WAITING_WRITER = """
import pathlib, signal, sys
from engine.library.storage.environment import Environment
signal.signal(signal.SIGINT, signal.default_int_handler)
environment = Environment(pathlib.Path(sys.argv[1]), create=False, read_only=False)
environment.write(print, waiting=lambda: print("waiting", flush=True))
"""


@contextmanager
def other_writer(path):
    with python("-c", OTHER_WRITER, path) as child:
        assert child.stdout.readline() == "writing\n"
        yield child


def opened(path):
    return closing(Environment(path, create=False, read_only=False))


def putting(key, value=b"1"):
    return lambda txn: txn.put("meta", key, value)


@pytest.mark.parametrize("modes", product([True, False], repeat=3))
def test_a_library_opens_many_times_in_any_order(starter, modes):
    libraries = [Library(starter / ".." / starter.name, read_only=mode) for mode in modes]
    size = 17
    while libraries:
        with libraries.pop(0) as library:
            if library.read_only:
                with pytest.raises(LibraryError, match="read-only"):
                    library.add(NEW)
            else:
                library.add(NEW)
                size += 1
        library.close()
        assert [len(each) for each in libraries] == [size] * len(libraries)
        for use in (len, list, lambda closed: closed.add(NEW)):
            with pytest.raises(LibraryError):
                use(library)


@posix
@pytest.mark.parametrize("remove", [shutil.rmtree, lambda path: (path / "data.mdb").unlink()])
def test_a_library_can_be_deleted_and_made_again_while_open(starter, remove):
    with Library(starter) as old:
        remove(starter)
        with pytest.raises(LibraryError, match="deleted"):
            old.add(NEW)
        with Library(starter, create=True) as new:
            new.add(NEW)
            with pytest.raises(LibraryError, match="deleted"):
                len(old)
            old.close()
            assert len(new) == 1


def test_a_waiting_write_says_so_can_be_given_up_and_keeps_no_reader_out(starter):
    def give_up():
        raise InterruptedError

    with other_writer(starter) as other, opened(starter) as environment:
        with pytest.raises(InterruptedError):
            environment.write(putting(b"given up"), waiting=give_up)
        with environment.read() as outer, environment.read() as inner:
            assert outer.count("names") == inner.count("names") == 17

        def let_it_finish():
            if other.poll() is None:
                other.communicate("\n", timeout=PATIENCE)

        environment.write(putting(b"ours"), waiting=let_it_finish)
        with environment.read() as txn:
            assert [key for key, _ in txn.raw_items("meta")] == [
                b"format",
                b"ours",
                b"rules",
                b"theirs",
            ]


@posix
def test_ctrl_c_ends_a_waiting_write(starter):
    with other_writer(starter), python("-c", WAITING_WRITER, starter) as waiter:
        assert waiter.stdout.readline() == "waiting\n"
        waiter.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in waiter.communicate(timeout=PATIENCE)[1]


def test_overlapping_readers_do_not_starve_a_write_that_grows_the_map(starter):
    done, reading = threading.Event(), threading.Barrier(5)

    def read():
        reading.wait(PATIENCE)
        while not done.is_set():
            with environment.read():
                done.wait(0.02)
                with environment.read() as inner:
                    assert inner.count("names") == 17

    with opened(starter) as environment, ThreadPoolExecutor(5) as pool:
        try:
            readers = [pool.submit(read) for _ in range(4)]
            reading.wait(PATIENCE)
            pool.submit(environment.write, putting(b"big", LARGER_THAN_THE_MAP)).result(PATIENCE)
        finally:
            done.set()
        assert [each.exception() for each in readers] == [None] * 4
        with environment.read() as txn:
            assert txn.get("meta", b"big") == LARGER_THAN_THE_MAP


def test_a_thread_is_told_when_it_would_wait_for_itself(starter):
    with opened(starter) as environment:
        with environment.read(), pytest.raises(LibraryError, match="still using"):
            environment.write(putting(b"big", LARGER_THAN_THE_MAP))
        with pytest.raises(LibraryError, match="still using"):
            environment.write(lambda txn: environment.write(putting(b"inner")))
