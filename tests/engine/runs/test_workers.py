"""Workers end with their parent, and one worker's death loses only its own task."""

import os
import signal

import pytest

from engine.runs.workers import map_in_workers
from tests.children import PATIENCE, python, until

PARENT = """
import signal, sys
from engine.runs.workers import map_in_workers
signal.signal(signal.SIGINT, signal.default_int_handler)
tasks = [f"open({mark!r}, 'w').close(); import time; time.sleep(600)" for mark in sys.argv[1:]]
list(map_in_workers(exec, tasks, 2, print))
"""


def inverse(number):
    return os._exit(1) if number < 0 else 1 / number


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_busy_workers_end_with_their_parent(name, tmp_path):
    marks = [tmp_path / each for each in "abc"]
    with python("-c", PARENT, *marks) as parent:
        until(lambda: marks[0].exists() and marks[1].exists())
        parent.send_signal(getattr(signal, name))
        parent.send_signal(getattr(signal, name))
        # The workers hold these pipes too, so they close only when all have ended.
        parent.communicate(timeout=PATIENCE)
    assert parent.returncode != 0
    assert not marks[2].exists()


def test_a_dead_worker_loses_only_its_own_task():
    results = map_in_workers(inverse, [1, -1, 2, 4, 5], 2, lambda task: f"lost {task}")
    assert [*results] == [1, "lost -1", 0.5, 0.25, 0.2]


def test_a_fault_in_the_work_is_raised_in_its_turn():
    results = map_in_workers(inverse, [2, 0], 2, str)
    assert next(results) == 0.5
    with pytest.raises(ZeroDivisionError):
        next(results)
