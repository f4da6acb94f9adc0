"""The model that the page's buttons step: a market whose mistakes are shown on the page."""

from threading import Lock
from typing import NamedTuple

import mesa

from tierbid.agents import Row
from tierbid.analysis import method_look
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

    @property
    def headline(self) -> str:
        row = next(row for row in reversed(self.rows) if row["decides"])
        start = f"Round {row['round']}: {method_look(str(row['method'])).label}"
        if row["payment"] is None:
            return f"{start} cannot buy {row['demand']:,} units"
        ratio = f"; its orders cost {row['ratio']:.2%} of the optimum" if row["ratio"] else ""
        return f"{start} buys {row['demand']:,} units and pays {row['payment']:,.2f}{ratio}"


class LiveMarket(mesa.Model):
    """Starts with round 0 played. Reset makes a new one from the same setup."""

    def __init__(self, setup: Setup) -> None:
        super().__init__(rng=0)
        self.view = View()
        self._setup = setup
        self._lock = Lock()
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
        market.step()
        new = market.rows()
        market.forget()
        rows = (*self.view.rows, *new)[-ROUNDS_SHOWN * len(new) :]
        self.view = View(tuple(market.offers), market.buyer.award, rows, (*sorted(market.notices),))

    def _stop(self, error: InputError) -> None:
        self.view = self.view._replace(error=str(error))
