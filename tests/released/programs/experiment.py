"""Run a sweep from Python, run it again, and load it."""

from tierbid.scenarios import load_run, run_scenario

small = {"rounds": 2, "replications": 1, "sellers.count": 8, "buyer.theta": 0.05}
rows = run_scenario("quickstart.toml", "mine", seed=2, overrides=small, jobs=1)
print(rows.groupby(["buyer.demand", "method"])["ratio"].mean().round(9).to_csv())
run_scenario("quickstart.toml", "mine", seed=2, overrides=small, jobs=1)
print(len(rows), len(load_run("mine")), round(load_run("mine")["cost"].sum(), 4))
