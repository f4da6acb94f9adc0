"""The sampled size of BBR's tree agrees with the nodes that the search visits."""

from random import Random

import pytest

from tests.oracles import random_offer
from tierbid.solver import InputError, Offer, clear
from tierbid.solver.methods.tree_size import estimate_nodes

RNG = Random(5)
OFFERS = [random_offer(RNG, f"S{index}", size=3000) for index in range(13)]


@pytest.mark.parametrize(
    "options", [{}, {"step_6a": True, "order": "given"}, {"without": ["consequence_2"]}], ids=str
)
def test_the_true_size_is_within_three_standard_errors(options):
    counted = {**options, "without": [*options.get("without", []), "cost_bound"]}
    nodes = clear(OFFERS, 4000, "bbr", **counted).nodes
    estimate = estimate_nodes(OFFERS, 4000, samples=100, **options)
    assert nodes > 10_000
    assert abs(estimate.nodes - nodes) <= 3 * estimate.standard_error < 0.03 * nodes
    assert estimate == estimate_nodes(OFFERS, 4000, samples=100, **options)


def test_a_tree_that_no_rule_cuts_is_counted_exactly():
    offers = [Offer(str(index), [(0, 2), (5, 1)], 9) for index in range(30)]
    rules = ["lemma_2", "consequence_1", "consequence_2"]
    assert estimate_nodes(offers, 100, without=rules) == pytest.approx((3**30 - 1, 0), abs=9)


def test_the_nodes_and_cuts_of_a_tree_worked_by_hand():
    """The nodes are A, A with B, and B. Only B is cut, as no later seller could complete it."""
    offers = [Offer("A", [(0, 1)], 5), Offer("B", [(0, 2)], 5)]
    award = clear(offers, 8, "bbr", without="cost_bound")
    assert (award.nodes, award.pruned["lemma_2"], sum(award.pruned.values())) == (3, 1, 1)


def test_one_sample_has_no_standard_error():
    with pytest.raises(InputError, match="samples must be between 2"):
        estimate_nodes(OFFERS, 4000, samples=1)
