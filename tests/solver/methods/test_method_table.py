"""The table of methods is the one place that says what each accepts, takes and reports."""

import subprocess
import sys

import pytest

from tierbid.solver import InputError, Offer, clear
from tierbid.solver.clearing import Auction, configure
from tierbid.solver.methods.options import METHOD_OPTIONS
from tierbid.solver.methods.registry import METHOD_REPORTS, METHOD_TABLE

OFFERS = [Offer("A", [(0, 12), (4, 9)], 6), Offer("B", [(0, 10)], 5)]


def test_the_table_can_be_read_and_options_checked_without_numba():
    script = (
        "import sys; from tierbid.solver.clearing import configure; "
        "configure('bbr2', theta=2); assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("method", METHOD_TABLE)
def test_a_method_fills_the_columns_of_its_row_and_no_others(method):
    award = clear(OFFERS, 8, method)
    filled = {column for column, report in METHOD_REPORTS.items() if report.read(award) is not None}
    assert filled == set(METHOD_TABLE[method].reports)
    assert all(isinstance(METHOD_REPORTS[c].read(award), METHOD_REPORTS[c].type) for c in filled)


def test_every_option_is_taken_by_some_method():
    assert {name for method in METHOD_TABLE.values() for name in method.options} == set(
        METHOD_OPTIONS
    )


def test_an_unknown_option_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match=r"theta, pick.*'thet'"):
        clear(OFFERS, 8, "bbr2", thet=1)


def test_one_auction_serves_every_method():
    auction = Auction(OFFERS, 8)
    for method in [*METHOD_TABLE, *METHOD_TABLE]:
        award = configure(method, theta=2).clear(auction)
        assert award == clear(OFFERS, 8, method, theta=2)
        assert award.seconds > auction.seconds
