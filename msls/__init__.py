"""Identify GC/MS spectra against a library.

>>> import msls
>>> msls.Entry(spectrum={78: 999, 77: 283}, names="benzene", formula="C6H6")
<Entry 'benzene': C6H6, 2 peaks>

The names of this package are the public interface, which later releases keep working.
"""

import lazy_loader

__version__ = "0.3.0"

# The names are listed in __init__.pyi, and each is imported when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
