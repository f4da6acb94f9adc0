"""BBR-2 for many items: each item is cleared within its own α, and the items are then regrouped.

Regrouping moves whole items between sellers for as long as the total, with all terms, falls. There
are three moves, and each new fill comes from the single-item method: drop a seller, gather items
at a seller, and clear one item again among those who are paid freight anyway.
"""

from fractions import Fraction

from tierbid.solver.baskets.alone import Filler, clear_alone, refills
from tierbid.solver.baskets.basket_plan import BasketPlan, Fill, Found
from tierbid.solver.baskets.terms import ALL
from tierbid.solver.request import solving_clock


def clear_bbr2(filler: Filler, deadline: float) -> Found:
    found = clear_alone(filler)
    if not (plan := found.plan):
        return found
    first = None if plan.score().shortfall else _guarantee(plan)
    finished = regroup(plan, filler, deadline)
    return found._replace(
        lambda_=first or _guarantee(plan), stopped_by=None if finished else "time_limit"
    )


def _guarantee(plan: BasketPlan) -> Fraction:
    """The λ for which `plan`, and so every cheaper plan, costs at most λ × optimum.

    The plan pays at most α_i for a unit of item i, and some freight F. No allocation pays less than
    p_i for it, the lowest price on offer after its seller's best discount. So
    λ = (Σ α_i Q_i + F) / Σ p_i Q_i. For one item without terms that is Theorem 2, with the α that
    the allocation really needs.
    """
    catalogue = plan.catalogue
    freight = (catalogue.terms[s].bracket_at(plan.goods[s]).freight for s in plan.winners())
    most, least = Fraction(sum(freight)), Fraction(0)
    for item, (fill, demand) in enumerate(zip(plan.fills, catalogue.demands, strict=True)):
        offers = catalogue.offers[item]
        alpha = max(Fraction(offers[at].scaled_cost(q), q) for at, q in fill.units.items())
        most += alpha * demand
        least += catalogue.lowest_price(item) * demand
    return most * ALL / least


def regroup(plan: BasketPlan, filler: Filler, deadline: float) -> bool:
    """Improve `plan` until no move helps. False if the deadline came first."""
    sellers, items = sorted(filler.everyone), range(len(plan.fills))
    moves = [
        *((_drop, seller) for seller in sorted(sellers, key=plan.goods.__getitem__)),
        *((_gather, seller) for seller in sellers),
        *((_refill, item) for item in items),
    ]
    turn = in_vain = 0
    while in_vain < len(moves):
        if solving_clock() > deadline:
            return False
        move, subject = moves[turn % len(moves)]
        in_vain = 0 if move(plan, filler, subject) else in_vain + 1
        turn += 1
    return True


def _keep_if_better(plan: BasketPlan, fills: dict[int, Fill]) -> bool:
    before = plan.score()
    undo = plan.change(fills)
    if plan.score() < before:
        return True
    plan.change(undo)
    return False


def _drop(plan: BasketPlan, filler: Filler, seller: int) -> bool:
    """Give the items of `seller` to the other winners, or else to anyone."""
    if not plan.goods[seller]:
        return False
    return any(
        _keep_if_better(plan, refills(plan, filler, seller, *choices))
        for choices in ((plan.winners(), filler.everyone), (filler.everyone,))
    )


def _refill(plan: BasketPlan, filler: Filler, item: int) -> bool:
    fills = (filler.fill(item, sellers) for sellers in (plan.winners(), filler.everyone))
    return any(_keep_if_better(plan, {item: fill}) for fill in fills if fill)


def _gather(plan: BasketPlan, filler: Filler, seller: int) -> bool:
    """Move items to `seller`, those that add least for what they bring first, and keep the best
    number of them. This is how a threshold is reached, or a new seller tried."""
    catalogue, others, candidates = plan.catalogue, plan.winners() - {seller}, []
    for item, old in enumerate(plan.fills):
        if seller in catalogue.seller_of[item] and (new := _led_by(filler, item, seller, others)):
            gained = new.spend[seller] - old.spend.get(seller, 0)
            if gained > 0:
                added = sum(new.spend.values()) - sum(old.spend.values())
                candidates.append((added / gained, item, new))
    best, undo = plan.score(), dict[int, Fill]()
    improved = False
    for _, item, fill in sorted(candidates):
        undo |= plan.change({item: fill})
        if (score := plan.score()) < best:
            best, undo, improved = score, {}, True
    plan.change(undo)
    return improved


def _led_by(filler: Filler, item: int, seller: int, others: frozenset[int]) -> Fill | None:
    """As much of `item` as possible from `seller`, and the rest from `others`."""
    catalogue = filler.catalogue
    demand = catalogue.demands[item]
    own = [at for at, owner in enumerate(catalogue.seller_of[item]) if owner == seller]
    offers = catalogue.offers[item]
    if sum(offers[at].capacity or demand for at in own) >= demand and (
        fill := filler.fill(item, {seller})
    ):
        return fill
    largest = [(piece.high, at) for at in own for piece in offers[at].pieces(demand - 1)[-1:]]
    if not largest:
        return None
    units, at = max(largest)
    rest = filler.fill(item, others, demand - units)
    return rest and catalogue.fill(item, rest.units | {at: units})
