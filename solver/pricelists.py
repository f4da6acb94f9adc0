"""An alias of `tierbid.pricelists`, for programs that import the reader from here."""

from tierbid.pricelists import offers_csv, read_offers

__all__ = ["offers_csv", "read_offers"]
