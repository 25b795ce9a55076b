"""Telling a network disk, on which LMDB's locks do not keep two computers apart."""

import os
from pathlib import Path

_NETWORK_SYSTEMS = (
    "9p afpfs afs beegfs ceph cifs davfs drvfs glusterfs gpfs gvfsd-fuse lustre ncpfs nfs nfs4 "
    "rclone s3fs smb3 smbfs sshfs vboxsf webdav"
)


def is_on_network_disk(folder: Path) -> bool:
    real = folder.resolve()
    if os.name == "nt":  # a mapped drive letter resolves to \\server\share
        return real.drive.startswith("\\\\") and not real.drive.endswith(":")
    if real.stat().st_dev == Path("/").stat().st_dev:  # spares most commands the import below
        return False
    import psutil

    around = [e for e in psutil.disk_partitions(all=True) if real.is_relative_to(e.mountpoint)]
    # Of two mounts at one place, such as an automounter's and its share's, the later counts.
    nearest = max(reversed(around), key=lambda each: len(each.mountpoint), default=None)
    return nearest is not None and nearest.fstype.removeprefix("fuse.") in _NETWORK_SYSTEMS.split()
