"""Check a price list, and buy from it."""

import json
from pathlib import Path

from _shell import tierbid

tierbid("check quotes.csv")
for flags in ("--demand 1800", "--demand=1800 --method=bbr2", "--demand 5 --demand 990 --overbuy"):
    answer = json.loads(tierbid(f"clear quotes.csv --item 'M4 insert' {flags} --json"))
    print(answer["status"], float(answer["cost"]))
tierbid("clear quotes.csv --item Enclosure --demand 93")
tierbid("clear quotes.csv --item Nothing --demand 93")
tierbid("clear quotes.csv --demands bom.csv --out order.xlsx")
print(Path("order.xlsx").read_bytes()[:2])
