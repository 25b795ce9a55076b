"""Results as plain data, under the names that JSON, CSV and `to_rows` give them."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
