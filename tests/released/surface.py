"""Describes the installed tierbid's interface and seeded results as plain data.

It uses released names only, so that it runs on the newest release and on every later one.
"""

import dataclasses
import hashlib
import importlib
import inspect
import itertools
import typing
from pathlib import Path

import numpy as np
import typer

from tierbid.agents import BuyerSettings, Market, SellerGroup, draw_offers
from tierbid.cli.main import app

EXAMPLES = Path(__file__).parent / "purchase"
PACKAGES = ("", ".solver", ".solver.pricelists", ".pricelists", ".buying", ".agents")
PACKAGES += (".scenarios", ".analysis")
PURCHASES = [
    ["--item", "M4 insert", "--demand", "1800"],
    ["--item", "M4 insert", "--demand", "1800", "--method", "bbr2", "--theta", "0.01"],
    ["--item", "M4 insert", "--demand", "1800", "--method", "bbr"],
    ["--item", "M4 insert", "--demand", "990", "--overbuy"],
    ["--item", "M4 insert", "--demand", "900000000"],
    ["--demands", "bom.csv"],
]
ONE = ["quotes.csv", "--item", "M4 insert", "--demand"]
PART = ["parts.csv", "--item", "M4 insert", "--demand", "400"]
BILL = ["parts.csv", "--demands", "bill.csv"]
TERMS = ["--terms", "terms.csv"]
FORMS = [
    [*ONE, "990"],
    [*ONE, "1800", "--method", "bbr2", "--explain"],
    [*ONE, "990", "--orders", "{scratch}"],
    [*ONE, "1800", "--max-sellers", "1"],
    [*ONE, "900000000", "--max-sellers", "1"],
    [*PART, *TERMS],
    ["quotes.csv", "--demands", "faulty_bom.csv"],
    BILL,
    [*BILL, "--orders", "{scratch}"],
    [*BILL, *TERMS],
    [*BILL, *TERMS, "--gap", "0", "--overbuy", "--times", "3"],
    [*BILL, *TERMS, "--alone"],
    ["parts.csv", "--demands", "short_bill.csv", *TERMS, "--method", "bbr2"],
    [*BILL, *TERMS, "--method", "greedy"],
    [*BILL, *TERMS, "--gap", "0", "--min-sellers", "3", "--require", "Birch=50"],
    [*BILL, *TERMS, "--min-sellers", "9"],
]
"""Each form of `clear`: one item or a bill, with terms, limits and order files or without."""
SMALL = {"count": 7, "capacity": [20, 90], "tiers": [2, 5]}
GROUPS = [
    {"count": 50},
    {"count": 50, "assumption_2": "breakpoints"},
    *(
        SMALL | {"spacing": spacing, "assumption_2": reading, "last_break_at_capacity": last}
        for spacing, reading, last in itertools.product(
            ("even", "random", "geometric"), ("strict", "breakpoints", "off"), (False, True)
        )
    ),
    SMALL | {"curve": [0.5, 2], "correlation": -0.7, "price_digits": 2, "assumption_2": "off"},
    SMALL | {"min_order": [1, 9], "order_multiple": [1, 4], "assumption_2": "breakpoints"},
    SMALL | {"best_price": {"distribution": "normal", "mean": 8, "sd": 4, "high": 12}},
    SMALL | {"capacity": {"distribution": "lognormal", "mean": 50, "cv": 0.5}},
    SMALL | {"capacity": {"distribution": "pareto", "low": 20, "shape": 2}},
    SMALL | {"discount": {"distribution": "uniform", "mean": 0.3, "cv": 0.2}, "name": "u"},
    *(SMALL | {"strategy": name} for name in ("markup", "adaptive", "roth_erev")),
]
STOCKED = {"count": 5, "capacity": [40, 200], "tiers": [2, 4], "assumption_2": "off"}
BASKETS = [
    ([STOCKED], {"items": 3}),
    ([STOCKED], {"price_level": [0.5, 2]}),
    ([STOCKED | {"freight": [5, 40]}], {}),
    ([STOCKED | {"freight": 30, "free_freight_from": [200, 900], "carries": 0.6}], {"items": 4}),
    ([STOCKED | {"min_spend": [100, 600]}], {"items": 3, "price_level": [0.1, 3]}),
    ([STOCKED | {"discount_from": [300, 900], "discount_percent": [2, 9]}], {"items": 3}),
    ([STOCKED | {"name": "near", "freight": 4}, STOCKED | {"best_price": 7}], {"items": 2}),
    ([STOCKED | {"freight": 9}], {"items": 2, "demand": None, "demand_share": [0.1, 0.5]}),
]
"""The groups and the buyer of markets with several items, or with terms."""
STRATEGIES = ("random", "markup", "adaptive", "roth_erev", "best_response")
ITEMS = {
    "one item": ({}, {"demand_share": [0.1, 0.6]}, 12),
    "three items": (
        {"carries": 0.8, "freight": [5, 40], "free_freight_from": [200, 900]},
        {"items": 3, "demand": [20, 150], "price_level": [0.5, 2]},
        4,
    ),
}
"""The sellers' keys, the buyer's keys and the number of rounds."""
CONTESTS = list(itertools.product(STRATEGIES, ITEMS, ("kept", "fresh"), ("pay_as_bid", "vcg")))
"""Every strategy, with one item and many, with kept and fresh costs, and under both payments."""


def parameters(function):
    return [
        {"name": p.name, "kind": p.kind.name, "default": _default(p)}
        for p in inspect.signature(function).parameters.values()
    ]


def _default(parameter):
    return "required" if parameter.default is parameter.empty else repr(parameter.default)


def members(cls):
    """A class's own public members, with the parameters of those that are methods."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("tierbid")]
    names = {name for base in own for name in vars(base)} | set(getattr(cls, "model_fields", ()))
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    found = {name: getattr(cls, name, None) for name in sorted(names)}
    return {
        name: parameters(member) if inspect.isroutine(member) and callable(member) else None
        for name, member in found.items()
        if not name.startswith(("_", "model_"))
    }


def describe(thing):
    if inspect.isfunction(thing):
        return {"parameters": parameters(thing)}
    if inspect.ismodule(thing):
        return {}
    if not inspect.isclass(thing):
        return {"contains": list(thing)}
    bases = [base.__name__ for base in thing.__mro__[1:] if not base.__name__.startswith("_")]
    is_plain = not issubclass(thing, Exception) and not hasattr(thing, "model_fields")
    return {
        "bases": bases if issubclass(thing, Exception) else [],
        "parameters": parameters(thing) if is_plain else [],
        "members": members(thing),
    }


def public():
    modules = [importlib.import_module(f"tierbid{package}") for package in PACKAGES]
    return {
        f"{module.__name__}:{name}": getattr(module, name)
        for module in modules
        for name in module.__all__
    }


def names():
    return {name: describe(thing) for name, thing in public().items()}


def tuples():
    """The fields of each tuple that is public, or that a public function or result hands out."""
    found, waiting = set(), [thing for thing in public().values() if callable(thing)]
    while waiting:
        thing = waiting.pop()
        waiting += typing.get_args(thing)
        if getattr(thing, "__module__", "").startswith("tierbid") and thing not in found:
            found.add(thing)
            waiting += handed_out_by(thing)
    named = sorted((thing.__name__, thing._fields) for thing in found if hasattr(thing, "_fields"))
    return {name: list(fields) for name, fields in named}


def handed_out_by(thing):
    """The types that a function returns, or that the public fields of a result hold."""
    if inspect.isfunction(thing):
        return [thing.__annotations__.get("return")]
    if hasattr(thing, "_fields") or dataclasses.is_dataclass(thing):
        return [kind for name, kind in typing.get_type_hints(thing).items() if name[0] != "_"]
    return []


def commands():
    return {
        name: {
            "arguments": sum(p.param_type_name == "argument" for p in command.params),
            "required": [p.opts[0] for p in _options(command) if p.required],
            "flags": {flag: not p.is_flag for p in _options(command) for flag in p.opts},
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def _options(command):
    return [p for p in command.params if p.param_type_name == "option"]


def digest(offers):
    ladders = [
        (o.seller, o.capacity, o.min_order, o.order_multiple, [(q, str(p)) for q, p in o.tiers])
        for o in offers
    ]
    return hashlib.sha256(repr(ladders).encode()).hexdigest()[:16]


def seeded(index):
    """The offers and costs of three rounds with one of GROUPS."""
    group = SellerGroup(**GROUPS[index])
    has_packs = "order_multiple" in GROUPS[index]
    methods = {} if has_packs else {"method": "bbr2", "compare": ["exact", "greedy"]}
    buyer = BuyerSettings(demand_share=[0.05, 0.6], **methods)
    market, offers = Market([group], buyer, seed=index, replication=index % 3), []
    for _ in range(3):
        market.step()
        offers.append(digest(market.offers))
    return {
        "alone": digest(draw_offers(group, np.random.default_rng(index))),
        "offers": offers,
        "costs": [f"{row['demand']} {row['method']} {row['cost']}" for row in market.rows()],
    }


def seeded_basket(index):
    """The offers, terms and costs of three rounds with one of BASKETS."""
    groups, needs = BASKETS[index]
    compare = ["exact", "greedy", {"method": "exact", "alone": True}]
    buyer = BuyerSettings(**{"demand": [20, 150], "method": "bbr2", "compare": compare} | needs)
    sellers = [SellerGroup(**group) for group in groups]
    market, offers, terms = Market(sellers, buyer, seed=index, replication=index % 3), [], []
    for _ in range(3):
        basket = market.collect_basket()
        terms.append([charges(basket.terms_of(seller)) for seller in sorted(basket.sellers)])
        market.step()
        offers.append(digest(market.offers))
    return {
        "offers": offers,
        "terms": terms,
        "costs": [f"{row['demand']} {row['method']} {row['cost']}" for row in market.rows()],
    }


def charges(terms):
    amounts = terms.freight, terms.free_freight_from, terms.min_spend, *sum(terms.discounts, ())
    return " ".join(map(str, amounts))


def seeded_contest(strategy, items, costs, payment):
    """The offers, costs and sellers' outcomes of each round of one of CONTESTS."""
    stock, needs, length = ITEMS[items]
    group = SellerGroup(**STOCKED, **stock, strategy=strategy, fresh_costs=costs == "fresh")
    buyer = BuyerSettings(**needs, payment=payment, reserve_price=20)
    market, rounds = Market([group], buyer, seed=7, replication=1), []
    for _ in range(length):
        market.step()
        row = market.rows()[-1]
        won = [(seller.name, *seller.outcome) for seller in market.sellers]
        paid = [f"{name} {units} {pay:.6f} {gain:.6f}" for name, units, pay, gain in won if units]
        rounds.append(f"{digest(market.offers)} {row['demand']} {row['cost']}: {', '.join(paid)}")
    return rounds
