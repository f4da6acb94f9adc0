"""A whole simulated round (new offers, bbr2, the optimum, recording) beside one HiGHS solve."""

from statistics import geometric_mean
from time import perf_counter

from benchmarks.cases import Case
from benchmarks.families import DEMANDS, FAMILIES
from benchmarks.peers import highs
from benchmarks.timing import ms, print_machine, print_table
from tierbid.agents import BuyerSettings, Market, SellerGroup

ROUNDS, HIGHS_SOLVES, HIGHS_LIMIT = 200, 3, 10


def measure(family: str, demand: int) -> tuple[float, float]:
    """The mean seconds for a round, and the geometric mean for HiGHS on the first rounds."""
    buyer = BuyerSettings(demand=demand, method="bbr2", theta=0.2)
    market = Market([SellerGroup(**FAMILIES[family])], buyer, seed=1)
    solves = []
    for _ in range(HIGHS_SOLVES):
        market.step()
        solves.append(highs(Case(family, list(market.offers), demand), HIGHS_LIMIT).seconds)
    started = perf_counter()
    for _ in range(ROUNDS):
        market.step()
    market.rows()
    return (perf_counter() - started) / ROUNDS, geometric_mean(solves)


def main() -> None:
    print_machine("mesa", "highspy")
    rows = []
    for family in ("spread_strict", "spread"):
        times = [measure(family, demand) for demand in DEMANDS]
        ours, theirs = map(geometric_mean, zip(*times, strict=True))
        rows.append([family, ms(ours), ms(theirs), f"{theirs / ours:.0f}×"])
    print_table("Geometric means over six demands", ["Family", "Round", "HiGHS", "Speed-up"], rows)


if __name__ == "__main__":
    main()
