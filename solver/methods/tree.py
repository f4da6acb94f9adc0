"""The tree that BBR searches: what a node holds, and the rules that end a branch."""

from dataclasses import dataclass

from tierbid.solver.book import Book
from tierbid.solver.kernels import INFINITY, Integers, Record, Records, compiled, record
from tierbid.solver.methods import lemmas
from tierbid.solver.methods.configuration import sum_supply
from tierbid.solver.methods.options import RULES

CONSEQUENCE_1, CONSEQUENCE_2, LEMMA_2, LEMMA_3, LEMMA_4, COST_BOUND = range(len(RULES))
RULE = record("on", "cuts")
# The paper's L, H, num_low_value, max Δ and p_min, the number of winners, the place of the
# newest among them, and the seller and tier of the child that was tried last.
NODE = record(
    *("sum_low", "sum_high", "low_values", "delta", "open_price"),
    *("winners", "place", "seller", "tier"),
)
SEARCH = record(
    "demand", "given_order", "step_6a", "first_only", "least_capacity", "depth", "best_cost"
)
# A search's options reach its kernel as the bits of one integer. Bit k switches rule k off.
_RULE_COUNT = len(RULES)
GIVEN_ORDER, STEP_6A, FIRST_ONLY = (1 << _RULE_COUNT + bit for bit in range(3))


@dataclass(slots=True)
class Tree:
    """The options that shape the tree."""

    order: str = "cheapest"
    without: frozenset[str] = frozenset()
    step_6a: bool = False

    def sellers(self, book: Book) -> Records:
        """The sellers in the order in which they are tried."""
        if self.order == "given":
            return book.sellers.take(book.sellers["offer"].argsort())
        return book.sellers

    def switches(self) -> int:
        """The options as `plant` takes them."""
        bits = GIVEN_ORDER if self.order == "given" else 0
        for rule in self.without:
            bits |= 1 << RULES.index(rule)
        return bits | STEP_6A if self.step_6a else bits


@compiled
def plant(
    root: Record,
    sellers: Records,
    supply: Integers,
    rules: Records,
    search: Record,
    demand: int,
    switches: int,
) -> None:
    """The paper's step 1."""
    for rule in range(_RULE_COUNT):
        rules[rule].on, rules[rule].cuts = 1 - (switches >> rule & 1), 0
    search.given_order, search.step_6a = switches & GIVEN_ORDER, switches & STEP_6A
    search.first_only, search.depth, search.best_cost = switches & FIRST_ONLY, 0, INFINITY
    sum_supply(sellers, supply)
    search.demand, search.least_capacity = demand, INFINITY
    for index in range(len(sellers)):
        search.least_capacity = min(search.least_capacity, sellers[index].capacity)
    root.sum_low = root.sum_high = root.low_values = root.delta = root.winners = root.seller = 0
    root.open_price, root.tier = INFINITY, -1


@compiled
def cuts(rule: Record, passes: bool) -> bool:
    """Whether a rule rejects the node. If so, the rule counts it."""
    if passes or not rule.on:
        return False
    rule.cuts += 1
    return True


@compiled
def extend(parent: Record, child: Record, seller: Record, tiers: Records, search: Record) -> None:
    """The paper's steps 4 and 5: add the parent's current tier to its running values."""
    tier = tiers[parent.tier]
    child.sum_low = parent.sum_low + tier.low
    child.sum_high = parent.sum_high + tier.high
    child.low_values = parent.low_values + lemmas.is_low_value(tier, search.least_capacity)
    child.open_price = parent.open_price
    if tier.high < seller.capacity:
        child.open_price = min(child.open_price, tier.price)
    # At a minimum order there is no order of one unit less, and so no Δ.
    delta = tier.price if tier.low == 1 else 0
    if parent.tier > seller.first:
        delta = lemmas.lemma_4_delta(tier, tiers[parent.tier - 1])
    child.delta = max(parent.delta, delta)
    child.winners, child.seller, child.tier = parent.winners + 1, parent.seller + 1, -1


@compiled
def is_viable(node: Record, undecided_supply: int, rules: Records, search: Record) -> bool:
    """The rules that, once broken, stay broken however many winners are added."""
    demand, a_min = search.demand, search.least_capacity
    return not (
        cuts(rules[LEMMA_2], lemmas.lemma_2(node.sum_low, node.sum_high + undecided_supply, demand))
        or cuts(rules[CONSEQUENCE_1], lemmas.consequence_1(node.winners, demand, a_min))
        or cuts(rules[CONSEQUENCE_2], lemmas.consequence_2(node.low_values))
    )


@compiled
def ends_at_step_6a(node: Record, search: Record) -> bool:
    """Step 6a as printed: a configuration that can meet the demand is filled, and not extended."""
    return search.step_6a > 0 and lemmas.lemma_2(node.sum_low, node.sum_high, search.demand)
