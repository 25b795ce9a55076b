"""The command line. A command's module is imported only when it runs, to keep start-up short."""

import atexit
import gc
import os
import sys

from tui.commands.closed_pipes import go_on_unread, guard_streams, output_was_cut

_THREAD_SETTINGS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def _keep_matrices_to_one_thread() -> None:
    """Ours are small: more threads gain little, and wait for each other on a busy computer.

    NumPy reads these settings as it is imported. Some overrule others, so if the user has made
    any, all are left alone.
    """
    if not any(os.environ.get(name) for name in _THREAD_SETTINGS):
        os.environ.update(dict.fromkeys(_THREAD_SETTINGS, "1"))


def main() -> None:
    """The edge of the program, where errors become messages."""
    gc.set_threshold(100_000)  # more than a search makes: collecting would take a twentieth of it
    atexit.register(gc.freeze)  # nor is there need to collect what the system is about to free
    _keep_matrices_to_one_thread()
    guard_streams()
    try:
        from tui.commands.root import run

        status = run(sys.argv[1:])
        sys.stdout.flush()
        status = status or 141 * output_was_cut()
    except KeyboardInterrupt:
        status = 130
    except BrokenPipeError:
        status = 141
    except Exception as error:
        if os.environ.get("MSLS_DEBUG"):
            raise
        print(f"msls: internal error: {error!a}; MSLS_DEBUG=1 shows where", file=sys.stderr)
        status = 1
    go_on_unread()  # Python flushes once more on the way out
    sys.exit(status)
