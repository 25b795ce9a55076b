"""What the host has decided, and how the server's processes are started and ended."""

import asyncio
import os
import signal
from asyncio.subprocess import PIPE, Process
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from tui.guest.limits import GuestLimits
from tui.guest.supervising import MSLS, environment_for


@dataclass(frozen=True)
class Hosting:
    library: Path
    token: str = field(repr=False)
    host: str
    port: int
    public_url: str
    visitors: int
    upload_mb: int
    requests_per_minute: int
    limits: GuestLimits
    console_flags: tuple[str, ...] = ()

    async def start_guest(
        self,
        folder: Path,
        *arguments: str,
        environment: Mapping[str, str] = os.environ,
        stderr: int | None = None,
    ) -> Process:
        """In a session of its own, so that it cannot reach the host's terminal."""
        return await asyncio.create_subprocess_exec(
            *(*MSLS, *arguments, f"--library={self.library}", *self.limits.flags()),
            stdin=PIPE,
            stdout=PIPE,
            stderr=stderr,
            env=environment_for(folder, environment),
            start_new_session=True,
        )


async def end(process: Process) -> int:
    """Its status, which is that of its own end if it came first."""
    if process.returncode is None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    return await process.wait()
