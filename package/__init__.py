"""A laboratory for reverse auctions with quantity discounts.

The main names are listed in `__init__.pyi`. They load on first use, so that clearing one order does
not wait for Mesa. This folder installs as `tierbid` itself, and the code folders beside it as its
subpackages. Its modules hold what every package needs: errors, wording and files.
"""

import lazy_loader

__version__ = "0.4.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
