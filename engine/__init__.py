"""The library, the searches and the file formats of msls. Nothing here prints.

Scripts import `msls`. The names in __init__.pyi are the same objects, for scripts that import them
from here. Every module under `engine`, and all of `tui`, is internal.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
