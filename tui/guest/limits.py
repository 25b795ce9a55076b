"""What one guest may use."""

import math
import os
import signal
import time
from contextlib import suppress
from dataclasses import asdict, dataclass

from engine.errors import MslsError

MB = 1 << 20
FOLDER_VARIABLE = "MSLS_GUEST_FOLDER"
"""By it a process learns that it is a guest's, and which folder is the guest's own."""
_GRACE_SECONDS = 5
_NICENESS = 5


class Refused(MslsError):
    """It is no InputError, which a job may take as one file's fault, and go on."""


@dataclass(frozen=True)
class GuestLimits:
    idle_minutes: float = 30
    job_seconds: float = 120
    memory_mb: int = 2000
    disk_mb: int = 1000
    export: bool = True

    def flags(self) -> list[str]:
        """As the command line takes them."""
        numbers = (each for each in asdict(self).items() if each[0] != "export")
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in numbers]
        return flags if self.export else [*flags, "--no-export"]

    @property
    def too_long(self) -> str:
        return f"the job is past the limit of {self.job_seconds:g} seconds, and was stopped"

    def why_ended(self, status: int) -> str:
        """For a process that a limit has ended; else nothing."""
        if status == -signal.SIGALRM:
            return f"the session was idle past the limit of {self.idle_minutes:g} minutes"
        return self.too_long if status == -signal.SIGXCPU else ""


class Meter:
    """Holds this process to the limits.

    The system ends it by a signal, since a job may be stuck where Python cannot stop it. A job's
    time is processor time, so that other guests' work does not count against it.
    """

    def __init__(self, limits: GuestLimits) -> None:
        import resource

        self.limits, self._is_working, self._started = limits, False, math.inf
        self._may_overrun = True
        os.nice(_NICENESS)
        sizes = {
            resource.RLIMIT_CORE: 0,
            resource.RLIMIT_DATA: limits.memory_mb * MB,
            resource.RLIMIT_FSIZE: limits.disk_mb * MB,
        }
        for kind, most in sizes.items():
            with suppress(ValueError):  # the system's own limit is lower, or it has none
                resource.setrlimit(kind, (most, most))

    def start_job(self, may_overrun: bool = True) -> None:
        """It may, if it will `check` by itself, and so be stopped more gently."""
        self._is_working, self._may_overrun = False, may_overrun
        self.note_activity()
        self._is_working = True

    def end_job(self) -> None:
        self._is_working, self._may_overrun = False, True
        self.note_activity()

    def note_activity(self) -> None:
        """A screen's answer to a key is a small job; but keys do not prolong one that is on."""
        import resource

        signal.setitimer(signal.ITIMER_REAL, 60 * self.limits.idle_minutes)
        if not self._is_working:
            self._started = time.process_time()
            seconds = self.limits.job_seconds
            overrun = seconds / 2 + _GRACE_SECONDS if self._may_overrun else 0
            at_last = math.ceil(self._started + seconds + overrun)
            with suppress(ValueError):
                hard = resource.getrlimit(resource.RLIMIT_CPU)[1]
                resource.setrlimit(resource.RLIMIT_CPU, (at_last, hard))

    def check(self) -> None:
        """For a job that reports its progress, and so can be stopped without ending the session."""
        self.note_activity()
        if time.process_time() - self._started > self.limits.job_seconds:
            raise Refused(self.limits.too_long)
