"""What someone who knows Mesa tries first."""

import mesa
import pytest

from tierbid.agents import Buyer, BuyerSettings, Market, Seller, SellerGroup
from tierbid.solver import InputError, Offer

GROUP = SellerGroup(count=4, capacity=[40, 60], tiers=[2, 4], assumption_2="breakpoints")
BUYER = BuyerSettings(demand=90, method="bbr2", compare=["greedy"])


class Cheap(Seller):
    def make_offer(self, tender):
        self.offer = Offer(self.name, [(0, 1)], tender.demand // 2)


def played(rounds=3, **options):
    market = Market([GROUP], BUYER, rng=4, rounds=rounds, **options)
    market.run_model()
    return market


def test_the_model_variables_have_a_row_a_round_for_the_deciding_method():
    market = played(5)
    frame = market.datacollector.get_model_vars_dataframe()
    deciding = market.rows()[::2]
    assert list(frame["round"]) == [0, 1, 2, 3, 4]
    for column in ("cost", "optimal_cost", "ratio", "seconds"):
        assert list(frame[column]) == [float(row[column]) for row in deciding]


def test_the_agent_variables_have_each_seller():
    market = played(record_sellers=True)
    frame = market.datacollector.get_agent_vars_dataframe()
    for column in ("quantity", "payment", "profit"):
        assert list(frame[column]) == [float(row[column]) for row in market.seller_rows()]
    assert list(frame.groupby("Step")["quantity"].sum().items()) == [(1, 90), (2, 90), (3, 90)]


def test_the_tables_keep_up_with_the_rows():
    market = Market([GROUP], BUYER, rng=4, record_sellers=True)
    table = market.datacollector.get_table_dataframe
    for rounds in (1, 2):
        market.step()
        assert list(table("rounds")["label"]) == ["bbr2", "greedy"] * rounds
        assert list(table("sellers")["seller"]) == ["S01", "S02", "S03", "S04"] * rounds


def test_reporters_of_ones_own():
    market = played(
        model_reporters={"offers": lambda model: len(model.offers)},
        agent_reporters={"won": lambda seller: seller.outcome.quantity > 0},
    )
    assert list(market.datacollector.get_model_vars_dataframe()["offers"]) == [4, 4, 4]
    winners = market.datacollector.get_agent_vars_dataframe().groupby("Step")["won"].sum()
    assert list(winners) == [row["winners"] for row in market.rows()[::2]]


def test_rng_and_seed_are_one_number():
    other = Market([GROUP], BUYER, seed=4)
    other.step()
    assert other.offers == played(1).offers
    with pytest.raises(InputError, match="not both"):
        Market([GROUP], BUYER, seed=4, rng=5)


@pytest.mark.parametrize("record_sellers", [False, True])
def test_batch_run(record_sellers):
    parameters = {"sellers": [[GROUP]], "buyer": [BUYER], "seed": [1, 4]}
    assert all(row["ratio"] >= 1 for row in mesa.batch_run(Market, parameters, max_steps=3))
    parameters["rng"] = parameters.pop("seed")  # Mesa 3.5 overwrites a parameter called seed
    parameters["record_sellers"] = record_sellers
    rows = mesa.batch_run(Market, parameters, max_steps=3, display_progress=False)
    assert {row["seed"] for row in rows} == {1, 4}
    own = [row for row in rows if row["seed"] == 4]
    market = played(own[0]["round"] + 1, record_sellers=True)
    assert {row["ratio"] for row in own} == {market.result["ratio"]}
    if record_sellers:
        assert [row["quantity"] for row in own] == [s.outcome.quantity for s in market.sellers]


def test_a_seller_of_ones_own_bids_from_the_next_round_until_it_is_removed():
    market = Market([GROUP], BUYER, rng=4, record_sellers=True)
    market.step()
    mine = Cheap(market, "Mine")
    market.step()
    assert (mine.outcome.quantity, mine.outcome.payment) == (45, 45)
    assert market.result["offer_count"] == 5
    assert market.result["offer_price_mean"] < 7
    assert len({agent.unique_id for agent in market.agents}) == 6
    assert market.agents_by_type[Buyer][0] is market.buyer
    mine.remove()
    market.sellers[0].remove()
    market.step()
    assert [offer.seller for offer in market.offers] == ["S02", "S03", "S04"]
    assert market.offers == played(3).offers[1:]
    assert market.result["supply"] == sum(offer.capacity for offer in market.offers)


def test_an_offer_under_another_name_is_refused():
    class Impostor(Seller):
        def make_offer(self, tender):
            self.offer = Offer("S01", [(0, 1)])

    market = Market([GROUP], BUYER, rng=4)
    Impostor(market, "Mine")
    with pytest.raises(InputError, match="under the seller's name, 'Mine'"):
        market.step()


def test_a_group_reads_its_own_file(tmp_path):
    path = tmp_path / "offers.csv"
    path.write_text("seller,min_qty,unit_price,capacity\nAlder,1,2,50\nBirch,1,3,50\n")
    market = Market([SellerGroup(file=path)], BUYER, rng=1)
    market.step()
    assert market.result["cost"] == 220


def test_a_group_without_its_list_is_refused():
    with pytest.raises(InputError, match="a list of SellerGroup"):
        Market(GROUP, BUYER)
