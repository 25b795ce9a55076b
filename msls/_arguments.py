"""Arguments in the forms that a script gives them."""

import os
from collections.abc import Iterable

FilePath = str | os.PathLike[str]
Paths = FilePath | Iterable[FilePath]


def listed(paths: Paths) -> list[str]:
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    return [os.path.expanduser(os.fspath(each)) for each in given]
