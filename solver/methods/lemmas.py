"""The paper's restrictions on a configuration. Each function is true if it may be optimal.

They need Assumption 1 alone. Lemmas 3 and 4 reject only configurations whose fill some move of
one unit makes strictly cheaper, and the Consequences keep every optimum with the fewest winners,
so together they never lose the optimum. Capacities are cut at the demand, as in eq. 1.

The proofs use only that the cost per unit never rises with the order, and that one more unit adds
at most its tier's price. Both stay true with a fixed cost and under incremental pricing.
"""

from tierbid.solver.kernels import Record, compiled
from tierbid.solver.methods.ladder import order_cost


@compiled
def consequence_1(winners: int, demand: int, least_capacity: int) -> bool:
    """Consequence 1: at most ⌈2Q / a_min⌉ + 1 sellers win."""
    return (winners - 2) * least_capacity < 2 * demand


@compiled
def is_low_value(tier: Record, least_capacity: int) -> bool:
    """Whether every order in the tier is at most a_min / 2."""
    return 2 * tier.high <= least_capacity


@compiled
def consequence_2(low_values: int) -> bool:
    """Consequence 2: at most one winner has a low-value tier.

    Given two, the cheaper has room for both orders (Lemma 1). Losers do not count.
    """
    return low_values <= 1


@compiled
def lemma_2(sum_low: int, sum_high: int, demand: int) -> bool:
    """Lemma 2, eq. 14: the tiers hold an allocation exactly when L ≤ Q ≤ H."""
    return sum_low <= demand <= sum_high


@compiled
def lemma_3(cheapest: Record, its_capacity: int, sum_low: int, demand: int) -> bool:
    """Lemma 3, eqs. 15–18: no other winner rises above its low end unless the cheapest is full.

    Otherwise one of that winner's units would go to the cheapest winner's next tier.
    """
    return cheapest.high == its_capacity or demand <= sum_low - cheapest.low + cheapest.high


@compiled
def lemma_4_delta(tier: Record, below: Record) -> int:
    """Eq. 19: Δ, what the buyer saves by ordering one unit less than a tier's low end."""
    return order_cost(tier, tier.low) - order_cost(below, tier.low - 1)


@compiled
def lemma_4(largest_delta: int, lowest_open_price: int) -> bool:
    """Lemma 4, eq. 20: no Δ exceeds p_min, the lowest price of a winner with a further tier."""
    return largest_delta <= lowest_open_price
