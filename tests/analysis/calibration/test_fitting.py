"""A fitted scenario runs, and its markets resemble the list that it was fitted to."""

import numpy as np
import pytest

from tierbid.agents import SellerGroup, draw_offers
from tierbid.analysis import fit
from tierbid.scenarios import run_scenario
from tierbid.solver import InputError


def test_the_traits_of_drawn_items_are_found_again(tmp_path):
    rng, lines = np.random.default_rng(1), ["item,seller,min_qty,unit_price,capacity"]
    traits = {
        "tiers": [3, 7],
        "discount": [0.3, 0.5],
        "assumption_2": "off",
        "spacing": "geometric",
    }
    for item in range(60):
        level = 10.0 ** rng.integers(-1, 3)
        for offer in draw_offers(
            SellerGroup(count=5, best_price=[level, 2 * level], **traits), rng
        ):
            lines += [f"{item},{offer.seller},{at},{p},{offer.capacity}" for at, p in offer.tiers]
    (tmp_path / "list.csv").write_text("\n".join(lines))
    (tmp_path / "bill.csv").write_text("item,demand\n" + "".join(f"{n},25000\n" for n in range(60)))

    fitted = fit(tmp_path / "list.csv", tmp_path / "bill.csv")
    (tmp_path / "fitted.toml").write_text(fitted.toml, encoding="utf-8")
    rows = run_scenario(tmp_path / "fitted.toml", overrides={"rounds": 20})
    assert set(rows["offer_count"]) == {5}
    assert rows["offer_tiers"].mean() == pytest.approx(5, abs=0.3)
    assert rows["offer_discount"].mean() == pytest.approx(0.4, abs=0.02)
    assert rows["offer_price_cv"].mean() == pytest.approx(0.16, abs=0.04)
    assert (rows["demand"] / rows["supply"]).mean() == pytest.approx(0.2, abs=0.02)
    assert fitted.match["distance"].max() < 0.35 and "# sellers an item" in fitted.toml


def test_one_offer_is_enough_and_none_is_refused(tmp_path):
    (tmp_path / "list.csv").write_text("seller,min_qty,unit_price\nAlder,1,2.5\n")
    fitted = fit(tmp_path / "list.csv")
    assert set(run_scenario(fitted.scenario, overrides={"rounds": 1})["ratio"]) == {1}
    (tmp_path / "list.csv").write_text("seller,min_qty,unit_price,stock\nAlder,1,2.5,0\n")
    with pytest.raises(InputError, match="no offer"):
        fit(tmp_path / "list.csv")
