"""A method that fails, or holds the run, at the last demand if a file beside it says so."""

import time
from pathlib import Path

HERE = Path(__file__).parent


def in_order(offers, demand):
    if demand == 90 and (HERE / "fail").exists():
        raise ZeroDivisionError("on request")
    if (HERE / "hold").exists():
        time.sleep(0.5)  # longer than a batch, so that earlier runs are stored
        if demand == 90:
            (HERE / "holding").touch()
            time.sleep(60)
    orders, left = {}, demand
    for offer in offers:
        units = min(left, offer.capacity or left)
        if units and offer.accepts(units):
            orders[offer.seller], left = units, left - units
    return None if left else orders
