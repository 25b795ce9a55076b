"""Linux's own confinement, behind the guard, for what compiled libraries do without Python."""

import ctypes
import os
import struct
import sys
from collections.abc import Iterable
from contextlib import suppress

_CREATE_RULESET, _ADD_RULE, _RESTRICT_SELF = 444, 445, 446
_ASK_VERSION = _PATH_BENEATH = 1
_NO_NEW_PRIVILEGES = 38
_EXECUTE, _READ_FILE, _READ_FOLDER, _MAKE_LINK = 1 << 0, 1 << 2, 1 << 3, 1 << 12
_KINDS_OF_ACCESS = {1: 13, 2: 14}
"""By Landlock's version. From the third, there are 15 that matter."""
_TCP, _TCP_FROM_VERSION = 0b11, 4
_SHARED_LIBRARIES = ("/usr", "/lib", "/lib64", "/nix/store", "/gnu/store", "/etc/ld.so.cache")


def restrict(readable: Iterable[str], writable: str) -> None:
    """This thread, and those that it starts. Where the system has no Landlock, nothing is done."""
    if sys.platform != "linux":
        return
    system = ctypes.CDLL(None, use_errno=True)
    if (version := system.syscall(_CREATE_RULESET, None, 0, _ASK_VERSION)) < 1:
        return

    def call(*arguments: int | bytes) -> int:
        if (result := system.syscall(*arguments)) < 0:
            raise OSError(ctypes.get_errno(), "the guest could not be confined")
        return int(result)

    every = (1 << _KINDS_OF_ACCESS.get(version, 15)) - 1
    handled = struct.pack("QQ", every, _TCP if version >= _TCP_FROM_VERSION else 0)
    rules = call(_CREATE_RULESET, handled, len(handled), 0)
    rights = {
        each: _READ_FILE | (_READ_FOLDER if os.path.isdir(each) else 0)  # noqa: PTH112
        for each in (*readable, *_SHARED_LIBRARIES)
    }
    for path, allowed in (rights | {writable: every & ~(_EXECUTE | _MAKE_LINK)}).items():
        with suppress(FileNotFoundError, PermissionError):
            place = os.open(path, os.O_PATH)
            call(_ADD_RULE, rules, _PATH_BENEATH, struct.pack("=Qi", allowed, place), 0)
            os.close(place)
    system.prctl(_NO_NEW_PRIVILEGES, 1, 0, 0, 0)
    call(_RESTRICT_SELF, rules, 0)
    os.close(rules)
