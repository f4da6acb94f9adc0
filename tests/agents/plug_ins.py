"""A user's own methods, distributions and strategies, good and bad."""

from tierbid.solver import clear

HERE = "tests.agents.plug_ins"


def first_come(offers, demand):
    orders = {}
    for offer in offers:
        orders[offer.seller] = min(offer.capacity, demand - sum(orders.values()))
    return orders if sum(orders.values()) == demand else None


def wrapped(offers, demand, overbuy=False):
    offers.reverse()
    return clear(offers, demand, overbuy=overbuy)


def too_few(offers, demand):
    return {offers[0].seller: 1}


def a_list(offers, demand):
    return [demand]


def two_sizes(rng, size, small, large):
    return rng.choice([small, large], size)


def one_number(rng, size):
    return [1]


class Witness:
    """Keeps all that it is shown."""

    def __init__(self, margin=0.5):
        self.margin = margin
        self.seen = []

    def choose_margin(self, costs, tender, rng):
        self.seen.append((costs, tender))
        return self.margin

    def learn(self, outcome):
        self.seen.append(outcome)
