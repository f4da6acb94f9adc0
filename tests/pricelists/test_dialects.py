"""Random offers, written in random dialects, read back as the same offers."""

import csv
import io
import random
from decimal import Decimal

import pytest
from openpyxl import Workbook

from tierbid.pricelists import offers_csv
from tierbid.solver import InputError, Offer, read_offers

SELLERS = ["Alder", "Birch, Inc", 'Cedar "C"', "Müller; Söhne", "4711", "<b>$x$</b>", "O’Neil|Co"]
COLUMNS = {
    "seller": ["seller", "Supplier", "VENDOR"],
    "min_qty": ["min_qty", "Quantity", "Min. Qty"],
    "unit_price": ["unit_price", "Price", "Price each"],
    "capacity": ["capacity", "Stock", "Qty available"],
    "min_order": ["min_order", "Minimum order"],
    "order_multiple": ["order_multiple", "Order multiple"],
    "note": ["Lead time", "Notes"],
}


def random_offers(rng, names=SELLERS):
    offers = []
    for name in rng.sample(names, rng.randint(1, 4)):
        breaks = sorted(rng.sample([1, 10, 250, 1000, 2500, 100_000, 1_000_000], rng.randint(1, 4)))
        digits = rng.choice([0, 2, 3, 3, 5])
        prices = sorted((rng.randint(1, 10 ** rng.randint(2, 7)) for _ in breaks), reverse=True)
        tiers = [(q, Decimal(p).scaleb(-digits)) for q, p in zip(breaks, prices, strict=True)]
        capacity = rng.choice([None, breaks[-1] + rng.choice([0, 7, 1000])])
        terms = {"min_order": rng.choice([1, 1, 3000]), "order_multiple": rng.choice([1, 1, 1000])}
        offers.append(Offer(name, tiers, capacity, **terms))
    return offers


class Dialect:
    def __init__(self, rng):
        self.rng = rng
        self.mark = rng.choice(".,")
        self.group = rng.choice(["", " ", "\xa0", "'", *2 * [{".": ",", ",": "."}[self.mark]]])
        self.currency = rng.choice(["{}", "{}", "${}", "{} €", "CHF {}", "{} kr"])
        self.tier = rng.choice(["{}", "{}+", ">= {}", "range"])
        self.noise = rng.random() < 0.2

    def number(self, value):
        marks = str.maketrans({",": self.group, ".": self.mark})
        return "" if value is None else f"{Decimal(value):,f}".translate(marks)

    def price(self, value):
        return self.currency.format(self.number(f"{float(value):.17g}" if self.noise else value))

    def break_at(self, start, following=None):
        if self.tier != "range":
            return self.tier.format(self.number(start))
        return self.number(start) + (f" - {self.number(following - 1)}" if following else "+")

    def terms(self, offer):
        terms = ("capacity", "min_order", "order_multiple")
        return {"seller": offer.seller} | {t: self.number(getattr(offer, t)) for t in terms}

    def long_rows(self, offers):
        first_only = self.rng.random() < 0.5
        rows = []
        for offer in offers:
            ends = [tier.min_qty for tier in offer.tiers[1:]] + [None]
            for index, ((start, price), end) in enumerate(zip(offer.tiers, ends, strict=True)):
                cells = {"min_qty": self.break_at(start, end), "unit_price": self.price(price)}
                rows.append(cells | ({} if first_only and index else self.terms(offer)))
        return rows if first_only else self.rng.sample(rows, len(rows))

    def wide_rows(self, offers):
        return [
            self.terms(offer) | {f"{self.number(q)}+": self.price(p) for q, p in offer.tiers}
            for offer in offers
        ]

    def table(self, offers):
        rng = self.rng
        rows = rng.choice([self.long_rows, self.long_rows, self.wide_rows])(offers)
        rows[0]["note"] = "3 weeks, or so"
        keys = sorted({key for row in rows for key in row})
        rng.shuffle(keys)
        table = [["Quotes of 5 May"], []] * rng.randint(0, 1)
        table.append([rng.choice(COLUMNS.get(key, [key])) for key in keys])
        for row in rows:
            table += [[row.get(key, "") for key in keys]] + [[]] * (rng.random() < 0.1)
        return table


def save(rng, table, path):
    if rng.random() < 0.1:
        book = Workbook()
        for row in table:
            book.active.append(row)
        book.save(path)
        return
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=rng.choice(",;\t|"),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(table)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    path.write_bytes(text.getvalue().encode(encoding))


@pytest.mark.parametrize("seed", range(4))
def test_random_dialects_read_back(tmp_path, seed):
    rng, path, asked = random.Random(seed), tmp_path / "quotes", 0
    for _ in range(200):
        offers, dialect = random_offers(rng), Dialect(rng)
        table = dialect.table(offers)
        save(rng, table, path)
        try:
            found = read_offers(path)
        except InputError as error:
            assert "decimal=" in str(error), table
            asked += 1
            found = read_offers(path, decimal=dialect.mark)
        assert set(found) == set(offers), table
    assert asked < 20


def test_the_canonical_file_reads_back_and_holds_no_formula(tmp_path):
    rng, path = random.Random(1), tmp_path / "offers.csv"
    for _ in range(200):
        offers = random_offers(rng, [*SELLERS, "=1+1", "'=x", "-A", "@B", "'quoted'", "白樺"])
        text = offers_csv(offers)
        path.write_text(text, encoding="utf-8")
        assert read_offers(path) == offers
        assert not any(row[0][0] in "=+-@" for row in csv.reader(io.StringIO(text)))
