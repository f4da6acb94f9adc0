"""BBR-2 carried over to many items: each item within its own α, and then regrouped.

The first valid plan pays at most α_i for a unit of item i, and some freight F. No allocation pays
less than p_i for it, the lowest price on offer after its seller's best discount. Regrouping only
lowers the cost, so cost ≤ λ × optimum with λ = (Σ α_i Q_i + F) / Σ p_i Q_i. For one item without
terms that is Theorem 2, with the α that the allocation really needs.
"""

from fractions import Fraction

from tierbid.solver.baskets.alone import Filler, clear_alone
from tierbid.solver.baskets.plan import Found, Plan
from tierbid.solver.baskets.regrouping import regroup
from tierbid.solver.baskets.terms import ALL


def clear_bbr2(filler: Filler, deadline: float) -> Found:
    found = clear_alone(filler)
    if not (plan := found.plan):
        return found
    first = None if plan.score().shortfall else _guarantee(plan)
    finished = regroup(plan, filler, deadline)
    return found._replace(
        lambda_=first or _guarantee(plan), stopped_by=None if finished else "time_limit"
    )


def _guarantee(plan: Plan) -> Fraction:
    catalogue = plan.catalogue
    freight = (catalogue.terms[s].bracket_at(plan.goods[s]).freight for s in plan.winners())
    most, least = Fraction(sum(freight)), Fraction(0)
    for item, (fill, demand) in enumerate(zip(plan.fills, catalogue.demands, strict=True)):
        offers = catalogue.offers[item]
        alpha = max(Fraction(offers[at].scaled_cost(q), q) for at, q in fill.units.items())
        most += alpha * demand
        least += catalogue.lowest_price(item) * demand
    return most * ALL / least
