"""The published studies, a folder each, and the machinery that runs them and writes their pages."""

import lazy_loader

# The front of `analysis` asks this package for `reproducing`, which must then load itself.
__getattr__, __dir__, _ = lazy_loader.attach(__name__, submodules=["reproducing"])
