"""Sweep two numbers that differ only in their last digit."""

from tierbid.scenarios import load_run, run_scenario

scenario = {
    "sellers": {"count": 3, "capacity": [100, 400], "tiers": 3, "assumption_2": "off"},
    "buyer": {"demand": 200},
    "sweep": {"sellers.discount": [0.3, 0.1 + 0.2]},
}
run_scenario(scenario, "mine", jobs=1)
print(load_run("mine")[["point", "sellers.discount", "cost"]].to_csv(index=False))
