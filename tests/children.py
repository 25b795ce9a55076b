"""Child processes that are always reaped, and waits that always end."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

from tests.samples import ROOT

PATIENCE = 60
PIPES = {
    "stdin": subprocess.PIPE,
    "stdout": subprocess.PIPE,
    "stderr": subprocess.PIPE,
    "text": True,
}


def python(*arguments, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return started([sys.executable, *arguments], **{**pipes, "text": True, "cwd": ROOT, **options})


@contextmanager
def started(command, **options):
    """A process whose whole group is killed when the block ends. Popen would wait for ever."""
    if os.name == "posix":  # a shell makes a job in the background ignore Ctrl-C
        options.setdefault("preexec_fn", lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    with subprocess.Popen(command, start_new_session=True, **options) as child:
        try:
            yield child
        finally:
            if os.name == "posix":
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(child.pid, signal.SIGKILL)
            child.kill()


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
