"""A library beside `multiprocessing`, whose workers may be forked."""

import os

import pytest

from tests.children import PATIENCE, python

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="nothing is forked here")

START = """
import multiprocessing, sys, threading, warnings, msls
library = msls.Library(sys.argv[1])
forking = multiprocessing.get_context("fork")
NEW = msls.Entry(spectrum={40: 999}, names="NEW")

def by_opening(_):
    with msls.Library(sys.argv[1]) as own:
        return str(own.add(NEW))

def by_inheriting(_):
    return str(library.add(NEW))

def by_argument(given):
    return str(given.add(NEW))
"""


def printed(script, library):
    with python("-c", START + script, library) as child:
        out, err = child.communicate(timeout=PATIENCE)
    assert (child.returncode, err) == (0, "")
    return out.splitlines()


@pytest.mark.parametrize("way", ["by_opening", "by_inheriting", "by_argument"])
def test_workers_and_their_parent_write_side_by_side(msls, starter, way):
    script = f"""
# A busy machine makes the writers wait, and Python warns of any fork beside a thread.
warnings.filterwarnings("ignore", "waiting for another program|.* is multi-threaded")
done = threading.Event()
def keep_reading():
    while not done.is_set():
        assert len(library) >= 17
reader = threading.Thread(target=keep_reading)
reader.start()
with forking.Pool(3, maxtasksperchild=4) as pool:
    theirs = pool.map_async({way}, [library] * 30, 1)
    keys = [str(library.add(NEW)) for _ in range(30)] + theirs.get()
done.set()
reader.join()
print(len(set(keys)), len(library), sum(key in library for key in keys))
"""
    assert printed(script, starter) == ["60 77 60"]
    assert "77 RECORDS CHECKED: ALL SOUND" in msls("check", "--library", starter).out


def test_a_worker_forked_in_the_midst_of_a_read_refuses_and_harms_nothing(starter):
    script = """
with library.snapshot() as snapshot, forking.Pool(1) as pool:
    for way in (by_opening, by_inheriting):
        try:
            pool.apply(way, [None])
        except msls.LibraryError as error:
            print(error)
    print(len(snapshot))
library.add(NEW)
print(len(library))
"""
    *refusals, during, after = printed(script, starter)
    assert ["by the method 'spawn'" in each for each in refusals] == [True, True]
    assert (during, after) == ("17", "18")
