"""The [sellers] and [buyer] tables: what is refused, and what is stored."""

import inspect
import json

import pytest
from pydantic import ValidationError

from tierbid.agents import BuyerSettings, Market, SellerGroup
from tierbid.scenarios import run_scenario
from tierbid.solver import InputError


@pytest.mark.parametrize(
    "table",
    [
        SellerGroup(),
        SellerGroup(capacity={"distribution": "absent:f", "a": 1}, strategy={"name": "absent:S"}),
        SellerGroup(file="offers.csv", item="x", strategy={"name": "markup", "margin": 0}),
        BuyerSettings(demand_share=[0.1, 0.2], method="absent:f", theta=0.2, reserve_price="9.5"),
    ],
)
def test_stored_settings_read_back_without_importing_plug_ins(table):
    """A run folder must open on a machine that lacks its author's modules."""
    assert type(table)(**json.loads(table.model_dump_json())) == table
    assert type(table)(**table.model_dump(exclude_none=True)) == table


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"file": "a.csv", "count": 3}, "'count' cannot be used beside 'file'"),
        ({"item": "bolt"}, "'item' cannot be used without 'file'"),
        ({"discount": 25}, "from 0 to 0.99"),
        ({"count": True}, "valid integer"),
        ({"strategy": "adaptiv"}, "one of random, markup, adaptive, roth_erev"),
        ({"strategy": {"margin": 1}}, "needs the key 'name'"),
        ({"strategy": {"name": "adaptive", "steps": 1}}, "did you mean 'step'"),
        ({"strategy": {"name": "random", "margin": 1}}, "takes none"),
        ({"strategy": {"name": "markup", "margin": -0.1}}, "margin must be a number from 0"),
        ({"strategy": {"name": "adaptive", "margin": 2}}, "max_margin must be a number from 2"),
        ({"strategy": {"name": "roth_erev", "margins": 0.1}}, "two or more numbers"),
    ],
)
def test_bad_sellers(keys, message):
    with pytest.raises(ValidationError, match=message):
        SellerGroup(**keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"demand": None}, "either 'demand'"),
        ({"demand_share": 0.3}, "either 'demand'"),
        ({"demand": 0}, "whole number from 1"),
        ({"method": "bbr3"}, "one of exact, bbr, bbr2"),
        ({"compare": "bbr"}, "list of methods"),
        ({"compare": [{"method": "exact", "node_limit": 5}]}, "a label of its own"),
        ({"compare": [{"label": "x"}]}, "needs the key 'method'"),
        ({"compare": [{"method": "greedy", "theta": 2}]}, "variant of greedy has no key 'theta'"),
        ({"theta": 0}, "a number above 0"),
        ({"theta": 1e-40}, "more than 30 decimal places"),
        ({"without": ["lemma_9"]}, "lemma_2"),
        ({"reserve_price": -1}, "above 0"),
        ({"overbuy": True, "compare": ["greedy"]}, "greedy cannot honour overbuy"),
        ({"payment": "vcg", "method": "bbr2"}, "not bbr2: .*gain by misreporting"),
        ({"payment": "vcg", "method": "mine:method"}, "VCG needs a method that finds the optimum"),
    ],
)
def test_bad_buyers(keys, message):
    with pytest.raises(ValidationError, match=message):
        BuyerSettings(**{"demand": 5} | keys)


def test_a_list_of_thetas_is_told_where_to_go():
    with pytest.raises(ValidationError) as refusal:
        BuyerSettings(demand=5, theta=[0.1, 2])
    assert '"buyer.theta" = [0.1, 2] under [sweep]' in str(refusal.value)
    assert 'compare = [{ label = "other", method = "bbr2", theta = 2 }]' in str(refusal.value)


@pytest.mark.parametrize(
    ("groups", "items"),
    [
        ([{"count": 2_000_000, "tiers": 1000}], 1),
        ([{"count": 100_000, "tiers": 1}], 1000),
        ([{"count": 2_000_000, "tiers": 1}] * 40, 1),
    ],
)
def test_the_size_limit_is_for_the_whole_market(groups, items):
    buyer = {"demand": 5, "items": items}
    with pytest.raises(InputError, match="the market is too large"):
        Market([SellerGroup(**group) for group in groups], BuyerSettings(**buyer))
    with pytest.raises(InputError, match="the market is too large"):
        run_scenario({"sellers": groups, "buyer": buyer})


@pytest.mark.parametrize("table", [SellerGroup, BuyerSettings])
def test_help_describes_every_key(table):
    assert all(field.description for field in table.model_fields.values())
    assert all(f"\n    {name}: " in table.__doc__ for name in table.model_fields)
    assert list(inspect.signature(table).parameters) == list(table.model_fields)
    assert "Checked" not in str(inspect.signature(table))
