"""GC/MS runs: reading them, finding their components, and what follows from those."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
