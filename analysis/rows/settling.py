"""The rule for rounds in stages: one that did not settle has no results.

Its last offers are only where a cycle or the buyer's limit happened to stop it. So it is counted,
but never averaged as if it were an equilibrium.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

import pandas as pd

from tierbid.analysis.rows.run import PLACE, Results
from tierbid.analysis.rows.units import INDEPENDENT
from tierbid.wording import counted

ENDING_COLUMNS = ("settled", "cycle")
STAGE_COLUMNS = ("stages", *ENDING_COLUMNS)
"""These say how a round went, so they count every round."""
ENDINGS = {"cycled": "Cycled", "out_of_stages": "Out of stages"}
_NO_RESULTS = (*PLACE, *STAGE_COLUMNS, "decides", "stopped", "draw", INDEPENDENT)

AnyResults = TypeVar("AnyResults", bound=Results)


def is_staged(rows: pd.DataFrame) -> bool:
    return "settled" in rows and bool(rows["settled"].isin([0, 1]).any())


def only_settled(results: AnyResults, kept: Iterable[str] = ()) -> AnyResults:
    """Blank every number of the rounds that did not settle, but for the columns `kept`.

    The rows stay, so that they can be counted.
    """
    rows = results.rows
    if "settled" not in rows or not (unsettled := rows["settled"] == 0).any():
        return results
    kept = {*kept, *_NO_RESULTS, *results.swept_keys}
    numbers = [name for name in rows if pd.api.types.is_numeric_dtype(rows[name])]
    blanked = rows.copy(deep=False)
    for name in (name for name in numbers if name not in kept):
        blanked[name] = rows[name].astype(float).mask(unsettled)
    return replace(results, rows=blanked, is_only_settled=True)


def endings(rows: pd.DataFrame, keys: Iterable[str]) -> dict[str, int]:
    """How many rounds cycled, and how many ran out of stages. `keys` tell joined runs apart."""
    if not is_staged(rows):
        return {}
    rounds = rows[rows["settled"] == 0].drop_duplicates([*PLACE, *keys])
    cycled = int(rounds["cycle"].notna().sum()) if "cycle" in rounds else 0
    return {"cycled": cycled, "out_of_stages": len(rounds) - cycled}


def left_out(results: Results) -> str:
    """What `only_settled` took from these results, as a sentence without its full stop."""
    counts = endings(results.rows, results.swept_keys) if results.is_only_settled else {}
    if not any(counts.values()):
        return ""
    return (
        f"Results leave out {counted(sum(counts.values()), 'unsettled round')}: "
        f"{counts['cycled']:,} cycled, and {counts['out_of_stages']:,} ran out of stages"
    )
