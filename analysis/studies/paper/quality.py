"""How good the purchases of BBR-2 and greedy are, under each choice that the paper leaves open."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd

from tierbid.analysis.answers.differences import difference
from tierbid.analysis.figures import style
from tierbid.analysis.rows.run import PLACE
from tierbid.analysis.statistics.estimates import Estimate
from tierbid.analysis.statistics.measures import MEAN_GAP
from tierbid.analysis.studies.comparisons import Lines, draw_comparison
from tierbid.analysis.studies.definition import Picture
from tierbid.analysis.studies.means import as_line, mean_of, share_of
from tierbid.analysis.studies.paper.published import BOTH_TABLES, TABLE_1
from tierbid.analysis.tables.cells import count, fixed, interval, share_interval
from tierbid.analysis.tables.text_table import Table
from tierbid.solver import Offer, clear

MARKET, DEMAND = "market", "buyer.demand"
READINGS = ("strict", "breakpoints")
THETAS = ("auto", "0.2", "0.5")
PICKS = {
    "given": "first found, given order",
    "cheapest": "first found, cheapest first",
    "best": "cheapest within α",
}
CHOICES = {f"{theta} {pick}": (theta, pick) for theta in THETAS for pick in PICKS}
CHOICES["1 best"] = ("1", "best")  # the only pick that gains from so large a step
"""The labels of BBR-2 in the presets paper_choices and paper_greedy."""

DIFFERING = {
    "different": "Prices and capacities differ widely",
    "different, the paper's capacities": "Capacities keep to the paper's range",
}
"""The offers in paper_greedy that differ, each with the title of its panel."""

NEAR_GAP, NEAR_LAMBDA = 2, 1.1  # the paper's claim
GREEDY_MARK = 0.14  # the least gap above 0 in the paper's greedy column
FLOAT_NOISE = 1e-12  # the ratio and λ are exact quotients, stored as floats


class Gaps(NamedTuple):
    """One method on one kind of market. Each `over_` and `from_` is a percentage of the markets."""

    mean: pd.Series
    worst: float
    over_near_gap: pd.Series
    over_near_lambda: pd.Series
    from_greedy_mark: pd.Series
    mean_lambda: float
    discount: float
    markets: int


GapsByChoice = Mapping[tuple[str, str], Gaps]
Leads = Mapping[tuple[str, str, str], pd.Series]


def three_sellers() -> dict[str, Decimal | None]:
    """What each reading of BBR-2 pays for 100 units in the page's example."""
    offers = [
        Offer("A", [(1, "7.9")], 100),
        Offer("B", [(1, "7.0")], 60),
        Offer("C", [(1, "7.6"), (80, "7.5")], 100),
    ]
    return {
        "given": clear(offers, 100, "bbr2", theta=1, order="given").cost,
        "cheapest": clear(offers, 100, "bbr2", theta=1).cost,
        "best": clear(offers, 100, "bbr2", theta=1, pick="best").cost,
        "auto": clear(offers, 100, "bbr2", pick="best").cost,
        "optimum": clear(offers, 100).cost,
    }


def gaps_by_choice(rows: pd.DataFrame) -> GapsByChoice:
    """The gaps of each kind of market and label."""

    def share(part: pd.DataFrame, holds: pd.Series) -> pd.Series:
        return share_of(part.assign(holds=holds), "holds")

    return {
        case: Gaps(
            mean=mean_of(part, "gap", floor=0),
            worst=part["gap"].max(),
            over_near_gap=share(part, part["gap"] > NEAR_GAP),
            over_near_lambda=share(part, part["lambda"] > NEAR_LAMBDA),
            from_greedy_mark=share(part, part["gap"] >= GREEDY_MARK),
            mean_lambda=part["lambda"].mean(),
            discount=100 * part["offer_discount"].mean(),
            markets=len(part),
        )
        for case, part in rows.groupby([MARKET, "label"], sort=False)
    }


def against_greedy(rows: pd.DataFrame) -> Leads:
    """BBR-2's gap less greedy's, for each kind of offers, reading of Assumption 2 and choice."""

    def lead(part: pd.DataFrame, label: str) -> pd.Series:
        ours, greedy = (part[part["label"] == each] for each in (label, "greedy"))
        found = difference(ours, greedy, MEAN_GAP, ["point"])
        return as_line(found.estimate, found.pairs) if found else as_line(Estimate(), 0)

    return {
        (offers, reading, label): lead(part, label)
        for (offers, reading), part in rows.groupby(["sellers", MARKET], sort=False)
        for label in CHOICES
    }


def theorem_2(runs: Iterable[pd.DataFrame]) -> dict[str, int]:
    """How many results have a λ, and how many of them cost more than it allows."""
    rows = pd.concat([each[["ratio", "lambda"]] for each in runs]).dropna()
    breaches = rows["ratio"] > rows["lambda"] * (1 + FLOAT_NOISE)
    return {"results": len(rows), "breaches": int(breaches.sum())}


def _choice_cells(label: str) -> dict[str, str]:
    theta, pick = CHOICES.get(label, ("", ""))
    return {"θ": theta, "purchase taken": PICKS.get(pick, label)}


def choice_table(gaps: GapsByChoice) -> Table:
    lines = [
        _choice_cells(label) | {name: interval(gaps[name, label].mean) for name in READINGS}
        for label in (*CHOICES, "greedy")
    ]
    note = "The columns are the two readings of Assumption 2. The last row is not BBR-2."
    return Table.of("The mean gap at the demands of the paper's Table 1, %", lines, note)


def tail_table(gaps: GapsByChoice) -> Table:
    lines = [
        {
            "reading": reading,
            **_choice_cells(label),
            f"gap over {NEAR_GAP}%, % of markets": share_interval(found.over_near_gap),
            "worst gap, %": fixed(found.worst, 2),
            "mean λ": fixed(found.mean_lambda),
            f"λ over {NEAR_LAMBDA}, % of markets": share_interval(found.over_near_lambda)
            if label in CHOICES
            else "",
        }
        for (reading, label), found in gaps.items()
    ]
    return Table.of("Large gaps and large values of λ", lines)


def lead_table(leads: Leads, kind: str) -> Table:
    """For the offers whose label in the preset paper_greedy starts with `kind`."""
    lines: dict[tuple[str, str], dict[str, str]] = {}
    for (offers, reading, label), lead in leads.items():
        if offers.startswith(kind):
            line = lines.setdefault((reading, label), {"reading": reading, **_choice_cells(label)})
            line[offers] = interval(lead, 3, "+")
    note = "In points of the gap. BBR-2 is cheaper where the difference is below 0."
    return Table.of(f"BBR-2's gap less greedy's, where offers are {kind}", lines.values(), note)


def ladder_table(rows: pd.DataFrame) -> Table:
    names = {
        "bbr2": "BBR-2, cheapest first",
        "given": "BBR-2, given order",
        "greedy": "greedy",
        "bbr2plus": "BBR-2+",
    }
    gaps = gaps_by_choice(rows)
    lines = [
        {"ladders": market}
        | {name: interval(gaps[market, label].mean) for label, name in names.items()}
        for market in rows[MARKET].unique()
    ]
    note = "At the demands of both of the paper's tables, with θ = 0.2."
    return Table.of("The mean gap on other ladders, %", lines, note)


def demand_tables(rows: pd.DataFrame) -> dict[str, Table]:
    """The paper's Tables 1 and 2 beside our means, once for each reading of Assumption 2."""
    means = rows.groupby([MARKET, DEMAND, "label"])[["optimal_cost", "gap", "lambda"]].mean()

    def line(reading: str, demand: int) -> dict[str, str]:
        ours, paper = means.loc[reading, demand], BOTH_TABLES.reindex([demand]).iloc[0]
        return {
            "demand": count(demand),
            "optimum: paper": count(paper["optimal_cost"]),
            "optimum: ours": count(ours.loc["bbr2", "optimal_cost"]),
            "BBR-2: paper": fixed(paper["bbr2_ratio"], 2),
            "cheapest first": fixed(100 + ours.loc["bbr2", "gap"], 2),
            "given order": fixed(100 + ours.loc["given", "gap"], 2),
            "λ: paper": fixed(paper["lambda"], 2),
            "λ: ours": fixed(ours.loc["bbr2", "lambda"], 2),
            "greedy: paper": fixed(paper["greedy_ratio"], 2),
            "greedy: ours": fixed(100 + ours.loc["greedy", "gap"], 2),
        }

    note = (
        "Costs are in percent of the optimum. The paper's markets are not available, so each of "
        "its rows, which is one market, stands beside our means with θ = 0.2."
    )
    return {
        reading: Table.of(
            f"The paper's Tables 1 and 2, under the reading {reading}",
            [line(reading, demand) for demand in rows[DEMAND].unique()],
            note,
        )
        for reading in READINGS
    }


def _lines_by_pick(rows: pd.DataFrame) -> Lines:
    chosen = pd.DataFrame(CHOICES, index=["theta", "pick"]).T
    rows = rows.join(chosen, on="label", how="inner")
    return [
        (style.other_look(name, index), rows[rows["pick"] == pick])
        for index, (pick, name) in enumerate(PICKS.items())
    ]


def draw_choices(rows: pd.DataFrame) -> Picture:
    panels = {f"Reading: {name}": _lines_by_pick(rows[rows[MARKET] == name]) for name in READINGS}
    paper = TABLE_1["bbr2_ratio"].mean() - 100
    return Picture(
        "BBR-2's mean gap under each choice, with 95% intervals. The grey line is the mean of the "
        "paper's Table 1.",
        draw_comparison(panels, "theta", "gap", ("The step θ", "Mean gap (%)"), reference=paper),
    )


def draw_greedy_column(rows: pd.DataFrame) -> Picture:
    greedy = rows[rows["label"] == "greedy"]
    paper = pd.DataFrame({"gap": (TABLE_1["greedy_ratio"] - 100).round(2), "replication": 0})
    sources = {name: greedy[greedy[MARKET] == name] for name in READINGS}
    levels = pd.DataFrame({"level": np.arange(1, 22) / 20})
    lines = []
    for index, (name, gaps) in enumerate({**sources, "the paper's Table 1": paper}.items()):
        crossed = gaps[["gap", "replication"]].merge(levels, how="cross")
        reached = 100.0 * (crossed["gap"] >= crossed["level"])
        lines.append((style.other_look(name, index), crossed.assign(reached=reached)))
    names = "Greedy's gap (%)", "Markets with at least this gap (%)"
    return Picture(
        "How often greedy is at least so far from the optimum, in the paper and under each reading "
        "of Assumption 2.",
        draw_comparison({"": lines}, "level", "reached", names),
    )


def draw_against_greedy(rows: pd.DataFrame) -> Picture:
    rows = rows[(rows[MARKET] == "breakpoints") & rows["sellers"].isin(DIFFERING)]
    greedy = rows[rows["label"] == "greedy"].set_index(PLACE)["gap"].rename("greedy")
    rows = rows.join(greedy, on=PLACE).eval("more = gap - greedy")
    panels = {DIFFERING[str(name)]: _lines_by_pick(part) for name, part in rows.groupby("sellers")}
    return Picture(
        "BBR-2's gap less greedy's where offers differ, under the reading breakpoints, with 95% "
        "intervals. BBR-2 is cheaper below the grey line.",
        draw_comparison(panels, "theta", "more", ("The step θ", "Difference in the gap (points)")),
    )
