"""Price lists and bills of materials, read from CSV and xlsx files as people save them."""

from tierbid.pricelists.baskets import BasketReader, basket_files, log_notices, read_basket
from tierbid.pricelists.bills.bill import Need, read_demands
from tierbid.pricelists.breaches import Breach, find_breaches
from tierbid.pricelists.cell_text import Notice, guard_name
from tierbid.pricelists.currencies import same_currency
from tierbid.pricelists.input_files import InputFiles, read_offers
from tierbid.pricelists.ladders.price_rows import PriceRows
from tierbid.pricelists.price_list import PriceList
from tierbid.pricelists.quotes import Quotes
from tierbid.pricelists.reading import Reading
from tierbid.pricelists.tables.input_table import InputTable
from tierbid.pricelists.writing import TABLE_SUFFIXES, Value, offers_csv, save_table

__all__ = ["offers_csv", "read_basket", "read_offers"]
