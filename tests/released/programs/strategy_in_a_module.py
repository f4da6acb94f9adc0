"""Name a strategy, a method and a distribution of one's own, as the manual does."""

from pathlib import Path

from tierbid.scenarios import load_run, run_scenario

Path("own_parts.py").write_text("""
class Patient:
    def __init__(self, margin=0.2):
        self.margin, self.losses = margin, 0

    def choose_margin(self, costs, tender, rng):
        return self.margin * 0.5**self.losses + rng.random() / 100

    def learn(self, outcome):
        self.losses = 0 if outcome.quantity else self.losses + 1


def sizes(rng, size, least):
    return least + rng.integers(0, 100, size)


def from_the_first(offers, demand):
    return {offers[0].seller: demand}
""")
Path("own.toml").write_text("""
rounds = 3
record_sellers = true

[sellers]
count = 3
tiers = 2
capacity = { distribution = "own_parts:sizes", least = 150 }
strategy = { name = "own_parts:Patient", margin = 0.3 }

[buyer]
demand = 150
compare = ["own_parts:from_the_first"]
""")
rows = run_scenario("own.toml", "own", jobs=1)
print(rows[["round", "method", "status", "cost"]].to_csv(index=False))
print(load_run("own", "sellers")[["seller", "capacity", "margin", "quantity"]].to_csv(index=False))
