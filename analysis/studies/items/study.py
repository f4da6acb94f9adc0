"""When does clearing item by item lose money, and how much does BBR-2 for many items win back?"""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from tierbid.analysis import tables
from tierbid.analysis.figures import style
from tierbid.analysis.run import Run
from tierbid.analysis.statistics import difference_of, mean_of, pair
from tierbid.analysis.studies.study import Findings, Study, in_percent, listed, mean, share, tail
from tierbid.analysis.tables import Table

TERMS, PRICES, ITEMS = CELL = ["terms", "sellers.best_price", "buyer.items"]
ALONE, BBR2_ALONE, BBR2 = LABELS = ("exact alone", "bbr2 alone", "bbr2")
NAMES = {
    ALONE: ("each item alone, exact"),
    BBR2_ALONE: "each item alone, BBR-2",
    BBR2: "BBR-2 for many items",
}


def conclude(runs: dict[str, Run], real: Path | None) -> Findings:
    rows = runs["items"].rows
    known = rows[rows["optimal_cost"].notna()]
    pairs = pair(known, "label", ALONE, BBR2, CELL).dropna(subset=["gap", "gap_second"])
    by_terms = _losses("By the kind of terms", pairs, [TERMS])
    found = [
        _losses("By the number of items", pairs, [TERMS, ITEMS]),
        _losses("By the spread of prices", pairs, [TERMS, PRICES]),
        _losses("Each point", pairs, CELL),
        _methods(known),
        by_terms,
    ]
    text = "\n\n".join(_text(rows, known, pairs, by_terms))
    return Findings("What clearing item by item loses", text, found, {"losses": _draw(pairs)})


def _won_back(pairs: pd.DataFrame) -> str:
    """A ratio of two means. Its interval is that of the residuals, by the delta method."""
    if not (lost := pairs["gap"].mean()):
        return tables.BLANK
    left = pairs["gap_second"].mean() / lost
    error = mean_of(pairs.assign(error=pairs["gap_second"] - left * pairs["gap"]), "error") / lost
    ends = {"mean": left, "low": left + error["high"], "high": max(left + error["low"], 0)}
    return tables.interval(100 * (1 - pd.Series(ends)), 0)


def _losses(title: str, pairs: pd.DataFrame, keys: list[str]) -> Table:
    lines = [
        dict(zip((key.split(".")[-1] for key in keys), map(str, cell), strict=True))
        | {
            "alone loses, %": mean(part),
            "rounds with a loss, %": share(part, part["gap"] > 0),
            "BBR-2 for many items loses, %": mean(part, "gap_second"),
            "won back, %": _won_back(part),
        }
        for cell, part in pairs.groupby(keys, sort=False, observed=True)
    ]
    note = (
        "Above the joint optimum, in rounds where both ways find an allocation. Alone "
        "is with exact."
    )
    return Table.of(title, lines, note)


def _methods(known: pd.DataFrame) -> Table:
    lines = [
        {
            "method": NAMES.get(label, "the joint optimum"),
            "no allocation": f"{part['cost'].isna().sum()} of {len(part):,}",
            "mean gap, %": mean(part),
            "99th percentile, %": tail(part),
            "mean sellers": tables.fixed(part["winners"].mean(), 1),
            "median ms": tables.brief(1000 * part["seconds"].median()),
        }
        for label in (*LABELS, "exact")
        for part in [known[known["label"] == label]]
    ]
    return Table.of("The methods", lines, "All rounds that have an allocation.")


def _effect(pairs: pd.DataFrame, key: str, first: object, second: object) -> str:
    """For which terms the loss is larger at `first` than at `second`, and for which smaller."""
    within, found = [other for other in CELL if other != key], dict[str, list[str]]()
    for terms, part in pairs[[*CELL, "replication", "round", "gap"]].groupby(TERMS, sort=False):
        more = difference_of(pair(part, key, first, second, within), "gap")
        way = (
            "larger"
            if more["low"] > 0
            else "smaller"
            if more["high"] < 0
            else ("not clearly different")
        )
        found.setdefault(way, []).append(f"*{terms}*")
    if len(found) == 1:
        return f"{next(iter(found))} under all terms"
    return ". It is ".join(f"{way} under {listed(names)}" for way, names in found.items())


def _failures(known: pd.DataFrame) -> Iterator[str]:
    """The rounds that the table leaves out, which are the hard ones."""
    for terms, part in pair(known, "label", ALONE, BBR2, CELL).groupby(TERMS, sort=False):
        if len(failed := part[part["gap"].isna()]):
            mended = failed.dropna(subset="gap_second")
            yield (
                f"- **Not in the table.** Under *{terms}*, clearing alone finds no allocation for "
                f"{in_percent(share(part, part['gap'].isna()))} of the bills that have one. BBR-2 "
                f"for many items clears {len(mended)} of those {len(failed)}, at a mean gap of "
                f"{in_percent(mean(mended, 'gap_second', 1))}."
            )


def _text(
    rows: pd.DataFrame, known: pd.DataFrame, pairs: pd.DataFrame, by_terms: Table
) -> Iterator[str]:
    ours = known[known["label"] == BBR2].dropna(subset=["ratio"])
    joint = rows[rows["label"] == "exact"]
    yield (
        "Eight sellers each carry 60% of the items, and a line of the bill is worth about 100. "
        "`tierbid scenarios items` prints the market, and "
        "[docs/baskets.md](../../../docs/baskets.md) "
        "defines the methods. The sizes of the terms are our choice, and the losses follow from "
        f"them. Of {len(joint):,} rounds, {(joint['status'] == 'optimal').sum():,} have a proven "
        f"optimum and {(joint['status'] == 'infeasible').sum():,} no allocation; any other "
        "hit the time limit and is left out."
    )
    yield by_terms.markdown().strip()
    sums = pairs.groupby(TERMS)[["gap", "gap_second"]].sum().query("gap > 0")
    won = list(100 * (1 - sums["gap_second"] / sums["gap"])) or [0]
    few, many = pairs[ITEMS].min(), pairs[ITEMS].max()
    close, spread = pairs[PRICES].unique()
    best_per_item = difference_of(pair(known, "label", BBR2_ALONE, ALONE, CELL), "gap")
    yield "\n".join(
        [
            f"- **Prices.** With {close} against {spread}, the loss is "
            f"{_effect(pairs, PRICES, close, spread)}.",
            f"- **Items.** With {many} items against {few}, and still eight sellers, the "
            "loss in percent is "
            f"{_effect(pairs, ITEMS, many, few)}.",
            f"- **BBR-2 for many items** wins back {min(won):.0f}% to {max(won):.0f}% of "
            "the loss, by "
            "the kind of terms, and finds the optimum in "
            f"{in_percent(share(ours, ours['gap'] == 0))} of "
            f"rounds. Its worst gap is {ours['gap'].max():.1f}%. Its guarantee was broken in "
            f"{(ours['ratio'] > ours['lambda'] + 1e-12).sum()} of {len(ours):,} rounds, with a "
            f"median λ of {ours['lambda'].median():.2f}.",
            *_failures(known),
            "- **The method for each item.** Clearing each alone with BBR-2 in place of `exact` "
            f"changes the gap by {tables.interval(best_per_item, 2, '+')} points.",
        ]
    )
    yield _methods(known).markdown().strip()
    yield (
        "![The mean gap of each method against the number of items, for each kind of "
        "terms](losses.png)"
    )


@style.own_settings()
def _draw(pairs: pd.DataFrame) -> Figure:
    kinds, spreads = pairs[TERMS].unique(), pairs[PRICES].unique()
    figure, panels = style.new_figure(len(spreads), len(kinds), (7.2, 2.1 * len(kinds)))
    for at, axes in enumerate(panels):
        terms, prices = kinds[at // len(spreads)], spreads[at % len(spreads)]
        cell, entries = pairs[(pairs[TERMS] == terms) & (pairs[PRICES] == prices)], []
        for index, (label, gap) in enumerate({ALONE: "gap", BBR2: "gap_second"}.items()):
            parts = cell.groupby(ITEMS)
            found = pd.DataFrame({items: mean_of(part, gap, 0) for items, part in parts}).T
            look = style.other_look(NAMES[label], index)
            [line] = axes.plot(found["mean"], color=look.colour, marker=look.marker)
            entries.append((line, look.label))
            axes.fill_between(
                found.index, found["low"], found["high"], color=look.colour, alpha=0.15, lw=0
            )
        axes.set(xticks=found.index, ylim=(0, None))
        style.name_axes(axes, "Items", "Mean gap (%)")
        style.add_legend(axes, entries if at < len(spreads) else [])
        style.add_title(axes, f"{terms}; {prices}")
    for row in range(len(kinds)):
        style.share_y(panels[row * len(spreads) : (row + 1) * len(spreads)])
    return figure


STUDY = Study({"items": {"replications": 3, "sweep.buyer.items": [2, 4]}}, conclude)
