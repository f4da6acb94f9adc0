"""The model that the page's buttons step: a market whose mistakes are shown on the page."""

from collections import Counter, defaultdict
from threading import Lock
from typing import NamedTuple

import mesa

from tierbid.agents import Row
from tierbid.analysis import Stages, method_look, stages_of
from tierbid.cli.dashboard.setup import Setup
from tierbid.errors import InputError
from tierbid.solver import Award, Offer

ROUNDS_SHOWN = 1000


class View(NamedTuple):
    """What the page draws. A step replaces it whole, so another thread may read it at any time."""

    offers: tuple[Offer, ...] = ()
    award: Award | None = None
    rows: tuple[Row, ...] = ()
    notices: tuple[str, ...] = ()
    error: str = ""
    stages: Stages | None = None

    @property
    def headline(self) -> str:
        row = next(row for row in reversed(self.rows) if row["decides"])
        ending = f" {self.stages.ending}" if self.stages else ""
        start = f"Round {row['round']}{ending}: {method_look(str(row['method'])).label}"
        if row["payment"] is None:
            return f"{start} cannot buy {row['demand']:,} units. {_why_not(row)}"
        sentence = f"{start} buys {row['demand']:,} units and pays {row['payment']:,.2f}."
        if row["ratio"] is None:
            return sentence
        if row["cost"] == row["optimal_cost"]:
            sentence += " Its orders are optimal."
        else:
            sentence += f" Its orders cost {_percent(_gap(row))} more than the optimum."
        if row["mean_gap"] is None:
            return sentence
        rounds = "in the settled rounds" if self.stages else "so far"
        return f"{sentence} Its mean gap {rounds} is {_percent(float(row['mean_gap']))}."


def _why_not(row: Row) -> str:
    supply = row["supply"]
    if supply is not None and int(supply) < int(row["demand"] or 0):
        return f"The sellers' capacity is {supply:,} units in all."
    if row["status"] == "infeasible":
        return "The sellers' minimum orders and pack sizes do not add up to that."
    return "It found no allocation, though one may exist."


def _gap(row: Row) -> float:
    return 100 * (float(row["ratio"] or 1) - 1)


def _percent(gap: float) -> str:
    return "under 0.01%" if 0 < gap < 0.01 else f"{gap:.2f}%"


class LiveMarket(mesa.Model):
    """Starts with round 0 played. Reset makes a new one from the same setup."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(rng=0)
        self.view = View()
        self._setup = setup
        self._lock = Lock()
        self._gap_sums: defaultdict[str, float] = defaultdict(float)
        self._gap_counts: Counter[str] = Counter()
        try:
            self._settings = setup.scenario()
            self._market = setup.market(self._settings)
            self._play()
        except InputError as error:
            self._stop(error)

    def step(self) -> None:
        with self._lock:
            try:
                if not self.view.error:
                    self._play()
            except InputError as error:
                self._stop(error)

    def scenario_text(self) -> str:
        """A scenario file whose replication 0 repeats the rounds played here."""
        return self._setup.as_file(self._settings, self._market.round)

    def _play(self) -> None:
        market = self._market
        stages = stages_of(market.collect_bidding())
        market.step()
        new = [row | {"mean_gap": self._mean_gap_with(row)} for row in market.rows()]
        market.forget()
        rows = (*self.view.rows, *new)[-ROUNDS_SHOWN * len(new) :]
        notices = tuple(sorted(market.notices))
        self.view = View(tuple(market.offers), market.buyer.award, rows, notices, stages=stages)

    def _mean_gap_with(self, row: Row) -> float | None:
        """Count a new row, and return its method's mean gap since the start."""
        label = str(row["label"])
        if row["ratio"] is not None and row["settled"] != 0:
            self._gap_sums[label] += _gap(row)
            self._gap_counts[label] += 1
        rounds = self._gap_counts[label]
        return self._gap_sums[label] / rounds if rounds else None

    def _stop(self, error: InputError) -> None:
        self.view = self.view._replace(error=str(error))
