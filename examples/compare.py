"""Run plugins.toml on two processes, and compare its methods: python examples/compare.py"""

from pathlib import Path

from tierbid.scenarios import run_scenario

rows = run_scenario(Path(__file__).with_name("plugins.toml"), "results/plugins", jobs=2)
print(rows.pivot_table("ratio", index="sellers.capacity.share", columns="method"))
