"""What the columns of a table mean, from the names that people give them."""

import re
import unicodedata
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from tierbid.solver.pricelists.cells import clean_name, quoted
from tierbid.solver.pricelists.currencies import currency_of
from tierbid.solver.pricelists.numbers import UNIT, break_parts

# Names after a "|" are vague, and count only where no column has a name before it.
_ITEM = """item, item name, item number, item code, part, part number, mpn, mfr part number,
    manufacturer part number | product, product name, product code, article, article number,
    material, component, artikel, artikelnummer | sku"""
OFFER_NAMES = {
    "seller": """seller, supplier, vendor, distributor, bidder, seller name, supplier name,
        vendor name, lieferant, anbieter, händler, fournisseur, vendeur, proveedor, fornitore,
        fornecedor, leverancier, leverantör, dostawca | company, company name, firm, firma, shop,
        store, merchant, dealer, provider, seller id, supplier id, vendor id | source, name""",
    "min_qty": """min qty, qty, break, breaks, break qty, qty break, price break, breakpoint,
        price break qty, tier qty, tier min, tier start, from qty, qty from, qty min, qty range,
        order qty, min units, threshold, menge, ab menge, menge ab, staffel, staffelmenge,
        quantité, qté, cantidad, quantità, quantidade, aantal, antal | from, min, ab, range,
        volume, units, pieces, pcs""",
    "max_qty": """max qty, qty max, to qty, qty to, tier max, up to, max order, max order qty,
        bis menge, menge bis | to, max, bis""",
    "unit_price": """unit price, price per unit, price each, price per ea, price per piece,
        price per pc, piece price, price per item, unit cost, cost per unit, cost each,
        net unit price, stückpreis, einzelpreis, preis/stück, preis pro stück, prix unitaire,
        precio unitario, prezzo unitario, preço unitário, stukprijs | price, net price, preis, prix,
        precio, prezzo, preço, prijs, pris, cena | cost, rate, each, quote, bid""",
    "capacity": """capacity, stock, in stock, available, available qty, qty available, stock qty,
        qty in stock, available stock, stock available, units available, units in stock,
        stock level, on hand, qty on hand, inventory, max capacity, bestand, lagerbestand,
        verfügbar, kapazität, disponible, capacité, existencias, capacidad, estoque, voorraad
        | availability, avail, supply, max supply, cap, limit, lager""",
    "min_order": """min order, moq, min order qty, order min, min order size, min purchase,
        mindestmenge, mindestbestellmenge, commande min, pedido mínimo""",
    "order_multiple": """order multiple, multiple, multiples, mult, order increment, increment,
        qty multiple, qty increment, pack size, pack qty, package qty, package size, spq,
        standard pack, lot size, case pack, units per pack, vpe, verpackungseinheit | pack""",
    "item": _ITEM,
    "currency": "currency, currency code, ccy, curr, währung, devise, moneda, valuta",
    "per": "per, price per, priced per, price basis, price unit, pricing unit, preiseinheit",
    "unit": "unit, uom, unit of measure, einheit, mengeneinheit",
}
DEMAND_NAMES = {
    "item": f"{_ITEM} | name, description",
    "demand": """demand, order qty, qty needed, qty required, required qty, total qty, needed,
        required, need, bedarf | qty, menge, anzahl, quantité, cantidad, aantal
        | units, count, amount, pieces, pcs""",
}
_SHORT = {"minimum": "min", "maximum": "max", "quantity": "qty", "no": "number", "nr": "number"}
_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
# A remark that changes what the numbers mean: "(per 100)", "(cents)", "(thousands)".
SCALE = re.compile(r"\d\d|¢|\b(cents?|ct|pence|thousands?|hundreds?|millions?|dozens?|[kcm])\b")
_PACK = r"(?:pack|box|case|reel|carton|bag|roll|pallet|tray|tube)"
_IN_PACKS = re.compile(rf"^.(?:per |/ ?){_PACK}\b|(?:per |/ ?){_PACK}.$|^.(?:in )?{_PACK}e?s.$")
_FOR_MANY = re.compile(rf"(?:for |\()(?!1 ?[a-z])\d[\d.,]* ?{UNIT}\)?$", re.IGNORECASE)
_AMOUNTS = ("unit_price", "min_qty", "max_qty", "capacity", "min_order", "demand")
_DISCOUNT = re.compile(r"discount|rabatt|remise|descuento|% ?off", re.IGNORECASE)
_TAX = re.compile(r"\b(?:ex|excl?|incl?)\.? (?:vat|tax|gst)\b")
_BREAK_LABEL = re.compile(r"^(?:unit[ _]?)?(?:price|cost|qty|quantity|preis)[ _]*(?:@|at |for )?")


class TierColumn(NamedTuple):
    """A column of prices. Their break is in the column `min_qty`, or else is `fixed_break`."""

    price: int
    min_qty: int | None = None
    fixed_break: str = "1"
    currency: str = ""


@dataclass
class Columns:
    """The meaning of a row, taken as a header. It is one if it has no `fault`."""

    roles: dict[str, int]
    tiers: list[TierColumn] = field(default_factory=list)
    wide: bool = False
    """Whether a row holds a whole ladder."""
    fault: str = ""

    def meanings(self) -> dict[int, str]:
        """What each column that is read means, by its position."""
        meanings = {index: role for role, index in self.roles.items()}
        for tier in self.tiers if self.wide else ():
            fixed = tier.min_qty is None
            meanings[tier.price] = f"unit_price at {tier.fixed_break}" if fixed else "unit_price"
            if tier.min_qty is not None:
                meanings[tier.min_qty] = "min_qty"
        return dict(sorted(meanings.items()))


def _key(name: str) -> str:
    """Reduce "Min. Quantity", "minQty" and "min_qty" to the same."""
    words = re.findall(
        r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold().replace("/", " per ")
    )
    joined = "".join(_SHORT.get(word, word) for word in words)
    for long in ("minimum", "maximum", "quantity"):
        joined = joined.replace(long, _SHORT[long])
    return "".join(c for c in unicodedata.normalize("NFD", joined) if not unicodedata.combining(c))


def _index(names: dict[str, str]) -> dict[str, tuple[str, int]]:
    """Map the key of each name to its role and its vagueness."""
    return {
        _key(name): (role, vagueness)
        for role, groups in names.items()
        for vagueness, group in enumerate(groups.split("|"))
        for name in group.split(",")
    }


_OFFER_INDEX, _DEMAND_INDEX = _index(OFFER_NAMES), _index(DEMAND_NAMES)


def _label(cell: str) -> tuple[str, str]:
    """Return a column's name without its currency and its remarks, and that currency."""
    name = clean_name(cell[:200])
    currency = ""
    for word in re.findall(r"[A-Za-z]{0,2}\$|[^\W\d_]+|[^\w\s]", name):
        if found := currency_of(word):
            currency = found
            name = re.sub(rf"(?:\bin )?{re.escape(word)}(?: ?/ ?{UNIT}$)?", "", name, count=1)
    name = _TAX.sub("", name.lower())
    if not any(map(_changes_meaning, _BRACKETS.findall(name))):
        name = _BRACKETS.sub("", name)
    return name.strip(" _"), currency


def _changes_meaning(remark: str) -> bool:
    """Whether a remark gives a scale, or a break such as "(5+)". A bare "(1)" is a footnote."""
    text = remark[1:-1]
    is_break = break_parts(text) and not re.fullmatch(rf"\d|1 ?{UNIT}", text)
    return bool(is_break or SCALE.search(text))


def _assign(cells: list[str], index: dict[str, tuple[str, int]]) -> Columns:
    candidates: dict[str, list[tuple[int, int]]] = {}
    for position, cell in enumerate(cells):
        if cell and (known := index.get(_key(_label(cell)[0]))):
            role, vagueness = known
            exact = clean_name(cell).lower() == role
            candidates.setdefault(role, []).append((-1 if exact else vagueness, position))
    columns = Columns({role: min(found)[1] for role, found in candidates.items()})
    for role, found in candidates.items():
        best, *others = sorted(found)
        if others and others[0][0] == best[0]:
            both = f"{quoted(cells[best[1]])} and {quoted(cells[others[0][1]])}"
            columns.fault = f"both {both} could be the column {role}; call the right one {role}"
    return columns


def _require(columns: Columns, names: dict[str, str], *roles: str) -> Columns:
    for role in roles:
        if role not in columns.roles:
            usual = ", ".join(name.strip() for name in re.split("[,|]", names[role])[1:4])
            columns.fault = f"no column is called {role} (or {usual} and the like)"
    return columns


def _require_units(
    columns: Columns, cells: list[str], index: dict[str, tuple[str, int]]
) -> Columns:
    """Refuse "Price (per box)" or "Stock (thousands)": to read it or to skip it would be wrong."""
    read = {at: meaning.split()[0] for at, meaning in columns.meanings().items()}
    for position, cell in enumerate(cells):
        if not (remarks := _BRACKETS.findall(cell[:200].lower())):
            continue
        if position in read:
            doubtful = read[position] in _AMOUNTS and any(map(_IN_PACKS.search, remarks))
        else:
            role, vague = index.get(_key(_BRACKETS.sub("", _label(cell)[0])), ("", 0))
            needed = role in _AMOUNTS and role not in read.values()
            doubtful = needed and (not vague or role == "unit_price")
            doubtful = doubtful and any(map(SCALE.search, remarks))
        if doubtful:
            columns.fault = (
                f"the numbers under {quoted(cell)} may not be for single units. Convert them if "
                "need be, and remove the remark"
            )
    return columns


def hint(name: str, columns: Columns) -> str:
    """Say what is lost by not reading a column of a price list, if its name suggests anything."""
    if "seller" not in columns.roles:
        return ""
    if _DISCOUNT.search(name):
        return f"no discount from {quoted(name)} is taken off the prices"
    for near in get_close_matches(_key(_label(name)[0]), _OFFER_INDEX, 1, cutoff=0.82):
        role, _ = _OFFER_INDEX[near]
        if role not in columns.roles and role in (*_AMOUNTS, "order_multiple") and not columns.wide:
            return f"if {quoted(name)} means {role}, call it so"
    return ""


def demand_columns(cells: list[str]) -> Columns:
    columns = _require(_assign(cells, _DEMAND_INDEX), DEMAND_NAMES, "item", "demand")
    return _require_units(columns, cells, _DEMAND_INDEX)


def offer_columns(cells: list[str]) -> Columns:
    columns = _assign(cells, _OFFER_INDEX)
    roles = columns.roles
    if not roles:
        return _require(columns, OFFER_NAMES, "seller")
    if "unit_price" not in roles or "min_qty" not in roles:
        columns.tiers = _paired_columns(cells) or _break_columns(cells)
    columns.wide = bool(columns.tiers)
    if columns.wide and "min_qty" in roles:  # the breaks are elsewhere, so this is a minimum order
        if "min" in cells[roles["min_qty"]].lower():
            roles.setdefault("min_order", roles["min_qty"])
        del roles["min_qty"]
    if "unit_price" in roles:
        price = roles["unit_price"]
        if not columns.wide and "min_qty" not in roles and "min_order" in roles:
            roles["min_qty"] = roles.pop("min_order")  # a ladder by "MOQ"
        columns.tiers.insert(
            0, TierColumn(price, roles.get("min_qty"), "1", _label(cells[price])[1])
        )
    needed = ("seller",) if columns.wide else ("seller", "unit_price")
    if len(columns.tiers) == 1 and _FOR_MANY.search(name := cells[columns.tiers[0].price][:200]):
        columns.fault = (
            f"{quoted(name)} could be the price of them all. Give the price of one unit, and its "
            "break in a column min_qty"
        )
    return _require_units(_require(columns, OFFER_NAMES, *needed), cells, _OFFER_INDEX)


def _paired_columns(cells: list[str]) -> list[TierColumn]:
    """Find "Qty 1, Price 1, Qty 2, Price 2"."""
    numbered: dict[str, dict[str, int]] = {"min_qty": {}, "unit_price": {}}
    for position, cell in enumerate(cells):
        if match := re.fullmatch(r"(\D+)(\d\d?)(\D*)", _label(cell)[0]):
            name = _key(match[1] + match[3])
            role, _ = _OFFER_INDEX.get(name) or _OFFER_INDEX.get(name.removeprefix("tier"), ("", 0))
            numbered.get(role, {})[match[2]] = position
    breaks, prices = numbered.values()
    if breaks.keys() != prices.keys():
        return []
    return [TierColumn(at, breaks[n], currency=_label(cells[at])[1]) for n, at in prices.items()]


def _break_columns(cells: list[str]) -> list[TierColumn]:
    """Find the columns that are named for a break: "100+", "Price 100-499", "1000"."""
    found = []
    for position, cell in enumerate(cells):
        name, currency = _label(cell)
        name = re.sub(r" price$", "", _BREAK_LABEL.sub("", name)).strip(" ()[]")
        if break_parts(name):
            found.append(TierColumn(position, None, name, currency))
    # Bare numbers may be something else: a lone order number, "Price 1, Price 2", or years.
    bare = [int(tier.fixed_break) for tier in found if tier.fixed_break.isdecimal()]
    if bare and len(bare) == len(found) and max(bare) - min(bare) < len(bare):
        return []
    return found
