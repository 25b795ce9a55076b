"""An analysis of GC/MS runs: its settings, its stages and its file."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
