"""A configuration gives each seller one tier or none. `bbr` and `astar` both search these.

It is held as its winners' tiers, sorted by price.
"""

from tierbid.solver.kernels import INFINITY, Integers, Record, Records, compiled, record

WINNER = record("seller", "low", "high", "price", "intercept", "quantity")


@compiled
def add_winner(winners: Records, count: int, seller: int, tier: Record) -> int:
    """Insert a tier among the first `count` winners, and return its place."""
    place = count
    while place > 0 and winners[place - 1].price > tier.price:
        winners[place] = winners[place - 1]
        place -= 1
    winner = winners[place]
    winner.seller, winner.low, winner.high, winner.price = seller, tier.low, tier.high, tier.price
    winner.intercept = tier.intercept
    return place


@compiled
def remove_winner(winners: Records, count: int, place: int) -> None:
    for index in range(place, count - 1):
        winners[index] = winners[index + 1]


@compiled
def theorem_1_fill(winners: Records, demand: int) -> int:
    """Theorem 1: start each winner at its tier's low end, then fill the cheapest first.

    Sets each winner's quantity. Returns the cost, or INFINITY if the demand is not met.
    """
    left, cost = demand, 0
    for index in range(len(winners)):
        left -= winners[index].low
    if left < 0:
        return INFINITY
    for index in range(len(winners)):
        winner = winners[index]
        extra = min(left, winner.high - winner.low)
        winner.quantity = winner.low + extra
        cost += winner.intercept + winner.quantity * winner.price
        left -= extra
    return cost if left == 0 else INFINITY


@compiled
def cost_bound(winners: Records, undecided: Records, first_offer: int, demand: int) -> int:
    """No completion of the configuration with `undecided` sellers costs less.

    They come by rising best price, and those whose offer is before `first_offer` do not count.
    This is Theorem 1's fill with each undecided seller offering everything at its best price.
    What the tiers cannot hold costs nothing here: feasibility is Lemma 2's business.
    """
    left, cost = demand, 0
    for index in range(len(winners)):
        taken = min(left, winners[index].low)
        cost += winners[index].intercept + taken * winners[index].price
        left -= taken
    winner = seller = 0
    while left > 0 and (winner < len(winners) or seller < len(undecided)):
        price = winners[winner].price if winner < len(winners) else INFINITY
        if seller < len(undecided) and undecided[seller].best_price < price:
            price = undecided[seller].best_price
            room = undecided[seller].capacity if undecided[seller].offer >= first_offer else 0
            seller += 1
        else:
            room = winners[winner].high - winners[winner].low
            winner += 1
        cost += min(left, room) * price
        left -= min(left, room)
    return cost


@compiled
def keep_allocation(winners: Records, sellers: Records, best: Integers) -> None:
    """Copy the fill of `winners` into `best`, which has a quantity for every offer."""
    for offer in range(len(best)):
        best[offer] = 0
    for index in range(len(winners)):
        best[sellers[winners[index].seller].offer] = winners[index].quantity


@compiled
def sum_supply(sellers: Records, supply: Integers) -> None:
    """Set supply[i] to the capacity of sellers[i:]."""
    supply[len(sellers)] = 0
    for index in range(len(sellers) - 1, -1, -1):
        supply[index] = supply[index + 1] + sellers[index].capacity


def nodes_per_slice(sellers: int) -> int:
    """A few milliseconds of search, since a node can take a step for every seller."""
    return max(256, 2_000_000 // (sellers + 10))
