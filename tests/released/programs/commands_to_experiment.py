"""Run a scenario, verify it, and clear one of its rounds again from a file."""

import csv
import json
from pathlib import Path

from _shell import tierbid

Path("mine.toml").write_text(tierbid("scenarios quickstart"), encoding="utf-8")
small = "--set rounds=2 --set replications=1 --set sellers.count=8 --set buyer.compare=[greedy]"
tierbid(f"run quickstart.toml --out mine --seed 7 --jobs 1 {small} --set sweep.buyer.demand=[300]")
tierbid("verify mine")
with Path("mine/rounds.csv").open(encoding="utf-8") as rows:
    print([(row["round"], row["method"], row["cost"]) for row in csv.DictReader(rows)])
offers = tierbid("replay mine --point 0 --replication 0 --round 1")
Path("replayed.csv").write_text(offers, encoding="utf-8")
answer = tierbid("clear replayed.csv --demand 300 --method bbr2 --theta 0.2 --json")
print(json.loads(answer)["cost"])
