"""What the solver benchmarks share: one timed call, and a table in Markdown."""

import gc
import os
import platform
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from time import thread_time
from typing import Any

from benchmarks.cases import Case
from tierbid.solver import Award, Offer, clear, warm_up


def timed(case: Case, method: str = "exact") -> tuple[float, Award]:
    """The CPU seconds for one whole `clear` call, with the method already compiled."""
    warm_up(method)
    started = thread_time()
    award = clear(case.offers, case.demand, method, overbuy=case.overbuy)
    return thread_time() - started, award


def timed_from_numbers(case: Case, method: str) -> tuple[float, Award]:
    """The same, with each `Offer` first built from ints and floats."""
    given = [
        (offer.seller, [(at, float(price)) for at, price in offer.tiers], _terms(offer))
        for offer in case.offers
    ]
    warm_up(method)
    gc.freeze()  # or a pass of the collector over the benchmark's own objects may count
    started = thread_time()
    offers = [Offer(seller, tiers, **terms) for seller, tiers, terms in given]
    award = clear(offers, case.demand, method, overbuy=case.overbuy)
    return thread_time() - started, award


def _terms(offer: Offer) -> dict[str, Any]:
    names = "capacity", "min_order", "order_multiple", "pricing"
    return {name: getattr(offer, name) for name in names} | {"fixed_cost": float(offer.fixed_cost)}


def ms(seconds: float) -> str:
    return f"{seconds * 1000:,.{2 if seconds < 0.01 else 0}f} ms"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(map(str, row)), "|", flush=True)


def print_machine(*packages: str) -> None:
    versions = ", ".join(f"{name} {version(name)}" for name in ("numba", *packages))
    python = platform.python_version()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {python}, {versions}")
