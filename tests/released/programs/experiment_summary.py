"""Summarise a run, and explain one of its rounds."""

from tierbid.analysis import explain, summary
from tierbid.scenarios import run_scenario

scenario = {
    "rounds": 5,
    "sellers": {"count": 5, "capacity": [100, 400], "tiers": 3, "assumption_2": "off"},
    "buyer": {"method": "bbr2", "compare": ["greedy"]},
    "sweep": {"buyer.demand": [300, 600]},
}
rows = run_scenario(scenario, "mine", jobs=1)
columns = ["buyer.demand", "label", "rounds", "optimal", "mean_gap", "worst_gap"]
for run in ("mine", rows[rows["method"] == "greedy"]):
    print(summary(run)[columns].round(6).to_csv(index=False))
print(len(run_scenario(scenario, "mine", overrides={"replications": 2}, jobs=1)))
facts = explain("mine", 1, 0, 3)
print(facts.label, facts.demand, facts.award.cost, facts.optimum.cost, len(facts.offers))
