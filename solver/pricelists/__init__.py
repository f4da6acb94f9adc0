"""Price lists and bills of materials, read from CSV and xlsx files as people save them."""

from tierbid.solver.pricelists.reader import read_offers
from tierbid.solver.pricelists.writing import offers_csv

__all__ = ["offers_csv", "read_offers"]
