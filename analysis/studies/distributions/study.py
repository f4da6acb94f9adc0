"""When can BBR-2 be trusted? On drawn markets of every shape, and on real ladders."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from tierbid.analysis import column_names, tables
from tierbid.analysis.figures import panels, style
from tierbid.analysis.figures.curves import draw_curves
from tierbid.analysis.figures.series import split
from tierbid.analysis.run import Run
from tierbid.analysis.sensitivity import sensitivity
from tierbid.analysis.studies.distributions.real_ladders import Real, real_ladders
from tierbid.analysis.studies.study import Findings, Study, in_percent, listed, mean, share, tail
from tierbid.analysis.tables import Table

WITHIN = 1.0  # percent
WINNERS = {"1": 1, "2": 2, "3": 3, "4–5": 5, "6–15": 15, "16 or more": float("inf")}
NAMES = {"bbr2": "BBR-2", "given": "BBR-2, given order", "best": "BBR-2, best pick"}
NAMES |= {"θ = 0.2": "BBR-2, θ = 0.2", "greedy": "greedy", "bbr2plus": "BBR-2+"}
READING, DISCOUNT = "sellers.assumption_2", "sellers.discount"
LAST_BREAK = "sellers.last_break_share"
Sets = dict[str, pd.DataFrame]


def conclude(runs: dict[str, Run], folder: Path | None) -> Findings:
    run, readings = runs["distributions"], runs["distributions_readings"].rows
    # The points of a block share settings and luck, so the block is the independent unit.
    sets = {"drawn": run.rows.assign(replication=run.rows["point"] // (len(run.sampled_keys) + 2))}
    real = None
    if folder:
        real = real_ladders(folder, run.info.scenario.buyer.variants, run.info.document["seed"])
        sets |= {"real": real.rows, "fitted": real.fitted}
    sets = {name: _judged(rows) for name, rows in sets.items()}
    missed = run.of("bbr2").assign(missed=lambda rows: (rows["gap"] > WITHIN).astype(float))
    ranking = sensitivity(missed, [], run.sampled_keys, "saltelli", "missed")
    found = [
        _by_winners(sets),
        _indices(ranking),
        _by_reading(readings),
        _proofs(sets),
        _methods(sets),
    ]
    text = "\n\n".join(_text(sets, real, ranking, readings))
    figures = {"tails": _draw_tails(sets), "winners": _draw_winners(sets)}
    figures |= {"sensitivity": _draw_ranking(ranking), "readings": _draw_readings(readings)}
    return Findings("When can BBR-2 be trusted?", text, found, figures)


def _judged(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[rows["optimal_cost"].notna()]
    bins = pd.cut(
        rows["optimal_winners"].astype(float), [0, *WINNERS.values()], labels=list(WINNERS)
    )
    proven = rows["cost"] <= (1 + WITHIN / 100) * rows["lower_bound"]
    return rows.assign(split=bins, proven=proven)


def _of(rows: pd.DataFrame, label: str = "bbr2", winners: str | None = None) -> pd.DataFrame:
    chosen = (rows["label"] == label) & ((rows["split"] == winners) | (winners is None))
    return rows[chosen & rows["gap"].notna()]


def _gap_cells(rows: pd.DataFrame) -> dict[str, str]:
    return {
        "rounds": tables.count(len(rows)),
        "mean gap, %": mean(rows, digits=3),
        "99th percentile, %": tail(rows, digits=2),
        "worst, %": tables.fixed(rows["gap"].max(), 1),
        f"over {WITHIN:g}%, % of rounds": share(rows, rows["gap"] > WITHIN),
    }


def _methods(sets: Sets) -> Table:
    lines = [
        {
            "markets": name,
            "method": NAMES[label],
            **_gap_cells(_of(rows, label)),
            "none found": tables.count(part["gap"].isna().sum()),
        }
        for name, rows in sets.items()
        for label, part in rows.groupby("label", sort=False)
    ]
    return Table.of("Each method", lines, "Rounds in which no allocation exists are left out.")


def _by_winners(sets: Sets) -> Table:
    lines = [
        {"markets": name, "method": NAMES[label], "winners": winners, **_gap_cells(part)}
        for name, rows in sets.items()
        for label in ("bbr2", "given", "best")
        for winners in WINNERS
        if len(part := _of(rows, label, winners)) > 1
    ]
    return Table.of("BBR-2, by the number of winners in the optimum", lines)


def _indices(ranking: pd.DataFrame) -> Table:
    lines = [
        {
            "factor": _factor(str(key)),
            "alone": f"{row['index']:.2f} ({row['low']:.2f} to {row['high']:.2f})",
            "in total": f"{row['total']:.2f} ({row['total_low']:.2f} to {row['total_high']:.2f})",
        }
        for key, row in ranking.sort_values("total", ascending=False).iterrows()
    ]
    note = (
        f"Of a setting's share of rounds in which BBR-2 is over {WITHIN:g}% off, "
        "by scipy's estimators."
    )
    return Table.of("Sobol indices", lines, note)


def _factor(key: str) -> str:
    return "chance" if key == "seed" else column_names.name(key).lower()


def _by_reading(rows: pd.DataFrame) -> Table:
    lines = [
        {
            "reading": reading,
            "discount asked, %": tables.fixed(100 * asked, 1),
            "discount drawn, %": tables.fixed(100 * part["offer_discount"].mean(), 1),
            "mean gap, %": mean(part, digits=3),
        }
        for (reading, asked), part in rows.groupby([READING, DISCOUNT], sort=False)
    ]
    return Table.of("The readings of Assumption 2, at the paper's size", lines)


def _proofs(sets: Sets) -> Table:
    lines = []
    for name, rows in sets.items():
        for label in "bbr2", "bbr2plus":
            part = _of(rows, label)
            others = part[~part["proven"]]
            lines.append(
                {
                    "markets": name,
                    "method": NAMES[label],
                    "by cost / lower_bound, %": share(part, part["proven"]),
                    "by λ, %": share(part, part["lambda"] <= 1 + WITHIN / 100),
                    f"of the rest, truly over {WITHIN:g}%": share(others, others["gap"] > WITHIN),
                }
            )
    return Table.of(f"Rounds proven to be within {WITHIN:g}%", lines)


def _text(
    sets: Sets, real: Real | None, ranking: pd.DataFrame, readings: pd.DataFrame
) -> Iterator[str]:
    drawn = sets["drawn"]

    def summary(rows: pd.DataFrame) -> str:
        return (
            f"a mean gap of {in_percent(mean(rows))} and a 99th percentile of "
            f"{in_percent(tail(rows))}"
        )

    ours, plus = _of(drawn), _of(drawn, "bbr2plus")
    riskiest = ours.groupby("split", observed=True)["gap"].mean().idxmax()
    yield (
        f"On {len(ours):,} drawn markets, from the paper's kind to those with a few sellers, deep "
        f"discounts and widely spread prices, BBR-2 has {summary(ours)}. That is with the cheapest "
        f"seller tried first, which is our choice; in the order given it has "
        f"{summary(_of(drawn, 'given'))}. Every figure depends on the ranges drawn from, which "
        f"`tierbid scenarios distributions` prints: {(ours['split'] == '1').mean():.0%} of these "
        f"markets have one winner, and the others have {summary(ours[ours['split'] != '1'])}."
    )
    yield "![The share of rounds whose gap exceeds each value](tails.png)"
    yield "## The risk lies in a few winners"
    yield (
        f"The mean gap is largest where the optimum has {riskiest} winners. With two, BBR-2 has "
        f"{summary(_of(drawn, winners='2'))}; with 16 or more, "
        f"{summary(_of(drawn, winners='16 or more'))}. "
        f"In the order given those means are {in_percent(mean(_of(drawn, 'given', '2')))} and "
        f"{in_percent(mean(_of(drawn, 'given', '16 or more')))}. Taking the best "
        "allocation within α "
        f"leaves a 99th percentile of {in_percent(tail(_of(drawn, 'best', '2')))} "
        "with two winners: α "
        "shuts out the small, dear order that would complete a cheap large one. "
        "The optimum's winners "
        "are not known beforehand, so this explains the risk and does not predict it."
    )
    yield "![Mean gap against the number of winners in the optimum](winners.png)"
    if real:
        yield from _real_text(sets, real)
    yield "## What drives it"
    factors = ranking.drop("seed", errors="ignore").sort_values("total", ascending=False)
    leading = factors[factors["total_high"] >= factors["total_low"].max()]
    yield (
        f"Alone, the {len(factors)} factors explain {factors['index'].sum():.0%} of the variance "
        "in how often "
        f"BBR-2 is over {WITHIN:g}% off; the rest takes several together, or chance. "
        "The largest total "
        f"effects, whose intervals overlap, are those of {listed(map(_factor, leading.index))}."
    )
    early, late = ours[ours[LAST_BREAK] < 0.2], ours[ours[LAST_BREAK] > 0.8]
    yield (
        "A buyer can see where the last break lies. Below a fifth of the capacity, BBR-2 has "
        f"{summary(early)}; above four fifths, as in the paper's model, {summary(late)}."
    )
    yield "![Sobol indices, alone and in total](sensitivity.png)"
    yield from _readings_text(readings)
    yield "## A rule for a buyer"
    yield (
        f"**Divide the cost by `lower_bound`. If that is at most {1 + WITHIN / 100:g}, the order "
        "is proven to be within "
        f"{WITHIN:g}% of the optimum; if not, run `exact`.** On the drawn markets this proves "
        f"{in_percent(share(ours, ours['proven']))} of BBR-2's rounds, and λ "
        f"{in_percent(share(ours, ours['lambda'] <= 1 + WITHIN / 100))}. `bbr2plus` keeps "
        "the same λ, and has "
        f"a mean gap of {in_percent(mean(plus, digits=3))} and a 99th percentile of "
        f"{in_percent(tail(plus, digits=2))}."
    )


def _real_text(sets: Sets, real: Real) -> Iterator[str]:
    rows, two, fitted = _of(sets["real"]), _of(sets["real"], winners="2"), _of(sets["fitted"])
    plus = _of(sets["real"], "bbr2plus")
    yield "## On real ladders"
    yield (
        f"On {real.items} items from electronics distributors, in {len(rows):,} "
        "purchases, BBR-2's mean gap "
        f"is {in_percent(mean(rows))}. With two winners it is {in_percent(mean(two))}, with "
        "a 99th percentile "
        f"of {in_percent(tail(two))} and a worst of {two['gap'].max():.0f}%; with one, "
        f"{in_percent(mean(_of(sets['real'], winners='1')))}. `bbr2plus` has a mean gap of "
        f"{in_percent(mean(plus, digits=4))} and a worst of {plus['gap'].max():.1f}%. Cost / "
        "`lower_bound` proves "
        f"{in_percent(share(rows, rows['proven']))} of BBR-2's rounds to be within {WITHIN:g}%. "
        f"{real.rising} more items have a rising price, which BBR-2 refuses."
    )
    yield (
        f"On markets that `tierbid fit` makes from these lists and demands, BBR-2's mean gap is "
        f"{in_percent(mean(fitted))} and its 99th percentile {in_percent(tail(fitted))}, against "
        f"{in_percent(tail(rows))} on the lists themselves. Greedy's mean gap is "
        f"{in_percent(mean(_of(sets['real'], 'greedy')))} on the lists, where it finds an "
        f"allocation, and {in_percent(mean(_of(sets['fitted'], 'greedy')))} on the fitted markets: "
        "do not rank the two by drawn markets alone. The lists are those recorded "
        "in the tests of "
        "[KiCost](https://github.com/hildogjr/KiCost) (MIT licence, © 2015 XESS "
        "Corporation), and are "
        "not part of this project. Their demands are ours."
    )


def _readings_text(rows: pd.DataFrame) -> Iterator[str]:
    strict, loose = (
        rows[(rows[READING] == name) & (rows[DISCOUNT] == 0.25)]
        for name in ("strict", "breakpoints")
    )
    drawn, free = strict["offer_discount"].mean(), rows[rows[READING] == "off"]
    nearest = free[
        free[DISCOUNT] == min(free[DISCOUNT].unique(), key=lambda asked: abs(asked - drawn))
    ]
    yield (
        "The reading of Assumption 2 acts through the discount. At the paper's size, "
        "with 25% asked for, "
        f"BBR-2's mean gap is {in_percent(mean(loose, digits=3))} under `breakpoints` and "
        f"{in_percent(mean(strict, digits=3))} under `strict`, which draws only "
        f"{drawn:.1%}. With no "
        f"assumption and a discount of {nearest[DISCOUNT].mean():.0%}, it is "
        f"{in_percent(mean(nearest, digits=3))}."
    )
    yield "![Mean gap against the discount that was drawn](readings.png)"


def _shown(sets: Sets) -> Iterator[tuple[str, list[tuple[style.Look, pd.DataFrame]]]]:
    for name, title in ("drawn", "Drawn markets"), ("real", "Real ladders"):
        if name in sets:
            yield (
                title,
                [
                    (style.method_look(m), _of(sets[name], m))
                    for m in ("bbr2", "greedy", "bbr2plus")
                ],
            )


@style.own_settings()
def _draw_tails(sets: Sets) -> Figure:
    figure, axes = style.new_figure(len(shown := list(_shown(sets))))
    for panel, (title, series) in zip(axes, shown, strict=True):
        panels.draw_gap_tails(panel, series)
        style.add_title(panel, title)
    return figure


@style.own_settings()
def _draw_winners(sets: Sets) -> Figure:
    figure, axes = style.new_figure(len(shown := list(_shown(sets))))
    for panel, (title, series) in zip(axes, shown, strict=True):
        binned = [
            (
                look,
                rows.sort_values("split").assign(optimal_winners=lambda r: r["split"].astype(str)),
            )
            for look, rows in series
        ]
        draw_curves(
            panel,
            [(look, r.drop(columns="draw", errors="ignore")) for look, r in binned],
            "optimal_winners",
            "gap",
        )
        style.add_title(panel, title)
    return figure


@style.own_settings()
def _draw_ranking(ranking: pd.DataFrame) -> Figure:
    figure, (axes,) = style.new_figure(size=(5.2, 3.4))
    panels.draw_ranking(
        axes, ranking.sort_values("total", ascending=False).rename({"seed": "chance"}), "bbr2"
    )
    axes.set_xlabel(f"Share of the variance in how often BBR-2 is over {WITHIN:g}% off")
    return figure


@style.own_settings()
def _draw_readings(rows: pd.DataFrame) -> Figure:
    figure, (axes,) = style.new_figure(size=(4.2, 3.2))
    drawn = rows.assign(offer_discount=rows.groupby("point")["offer_discount"].transform("mean"))
    draw_curves(axes, list(split(drawn, READING)), "offer_discount", "gap")
    return figure


STUDY = Study(
    {
        "distributions": {"sample.points": 13 * 64, "rounds": 3},
        "distributions_readings": {"replications": 6, "rounds": 6},
    },
    conclude,
)
