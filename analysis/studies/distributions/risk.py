"""What the distributions study measures: where BBR-2 loses, how much, and what helps."""

from pathlib import Path

import numpy as np
import pandas as pd

from tierbid.analysis.rows.run import Run
from tierbid.analysis.studies.definition import Findings, Picture
from tierbid.analysis.studies.distributions import law_figures, mean_gap
from tierbid.analysis.studies.distributions.real_ladders import clear_real_ladders
from tierbid.analysis.studies.means import mean_of, share_of
from tierbid.analysis.tables.cells import count, fixed, interval, percent, share_interval
from tierbid.analysis.tables.text_table import Table
from tierbid.solver import Offer, clear, find_shortfall

LARGE_GAP = 1.0  # percent
SAME_GAP = 1e-6  # percent: gaps closer than this differ only by the rounding of floats
CLASSES = {
    "safe": "no shortfall",
    "none_predicted": "a shortfall, and a predicted gap of 0",
    "loss_predicted": "a shortfall, and a predicted gap above 0",
    "open": "a shortfall, and no top-up that fits",
}
KINDS = {
    "first": "mixed, first sample",
    "second": "mixed, second sample",
    "breakpoints": "paper's size, breakpoints",
    "strict": "paper's size, strict",
    "real": "real ladders",
}
METHODS = {"bbr2": "BBR-2", "greedy": "greedy", "bbr2plus": "bbr2plus"}
READINGS = {"default": "cheapest first", "given": "given order", "best": "best pick"}
THETAS = {"small": "θ = 1%", "medium": "θ = 10%", "large": "θ = 100%"}
TWO_SELLERS = [Offer("Alder", [(0, 10)], 90), Offer("Birch", [(0, 16), (50, 15)], 100)]
EXAMPLE_DEMAND = 100

Estimates = dict[str, pd.Series]


def measure(runs: dict[str, Run], real_folder: Path | None) -> Findings:
    """The numbers, tables and figures of the study."""
    real = clear_real_ladders(real_folder) if real_folder else None
    markets = _markets(runs) | ({"real": real.rows} if real else {})
    bbr2 = {kind: _classified(rows) for kind, rows in markets.items()}
    mixed = pd.concat([bbr2["first"], bbr2["second"]], ignore_index=True)

    classes = {name: _risk(mixed[mixed["class"] == name], mixed) for name in CLASSES}
    kinds = pd.DataFrame({kind: _summary(rows) for kind, rows in bbr2.items()}).T
    gaps = {kind: _mean_gaps(rows) for kind, rows in markets.items()}
    certified = {kind: _certified(rows) for kind, rows in bbr2.items()}
    with_room = mean_gap.against_formula(runs["distributions_growth"], mean_gap.gap_with_room)
    no_room = mean_gap.against_formula(runs["distributions_no_room"], mean_gap.scale_without_room)
    numbers = {
        "example": _example(),
        "mixed": _summary(mixed),
        "classes": classes,
        "one_winner": _percent((mixed["optimal_winners"] == 1).sum(), len(mixed)),
        "kinds": kinds,
        "gaps": gaps,
        "certified": certified,
        "with_room": with_room,
        "no_room": no_room,
        "growth_with_room": mean_gap.growth(with_room),
        "growth_no_room": mean_gap.growth(no_room),
        "real": real,
    }
    found = {
        "risk": _risk_table(classes),
        "kinds": _kinds_table(kinds),
        "accuracy": _accuracy_table(kinds),
        "growth": _growth_table({"below the capacity": with_room, "at the capacity": no_room}),
        "choices": _choices_table(gaps),
        "methods": _methods_table(gaps, markets),
        "certified": _certified_table(certified),
        "with_room": _formula_table(
            "The mean gap and its formula, for last breaks below the capacity", with_room
        ),
        "no_room": _formula_table(
            "The mean gap and its scale, for last breaks at the capacity", no_room
        ),
    }
    figures = {
        "law": Picture(
            "Each dot is a mixed market in which BBR-2 missed the optimum, and the top-up fits. "
            "On the diagonal the prediction is exact.",
            law_figures.draw_law(mixed[mixed["predicted_gap"].notna() & mixed["missed"]]),
        ),
        "mean-gap": Picture(
            "Each mark is the mean gap of one kind of market, with its 95% interval. Its shape "
            "gives the family of markets. On the diagonal the prediction is exact.",
            law_figures.draw_means(with_room, no_room),
        ),
    }
    return Findings(numbers, found, figures)


def _markets(runs: dict[str, Run]) -> dict[str, pd.DataFrame]:
    """The rows of each kind of drawn market. A sample's independent unit is its point."""
    samples = {"first": runs["distributions_mixed"].rows, "second": runs["distributions_even"].rows}
    readings = runs["distributions_paper_size"].rows
    return {
        kind: rows.assign(replication=rows["point"], independent_rounds=False)
        for kind, rows in samples.items()
    } | {
        reading: readings[readings["sellers.assumption_2"] == reading]
        for reading in ("breakpoints", "strict")
    }


def _classified(rows: pd.DataFrame) -> pd.DataFrame:
    """BBR-2's rows with a known gap, each with its key of `CLASSES`."""
    rows = rows[(rows["label"] == "bbr2") & rows["gap"].notna()]
    rows = rows.astype({"shortfall": float, "predicted_gap": float})
    tests = {
        "safe": rows["shortfall"] == 0,
        "none_predicted": rows["predicted_gap"] == 0,
        "loss_predicted": rows["predicted_gap"] > 0,
    }
    classes = np.select(list(tests.values()), list(tests), "open")
    return rows.assign(**{"class": classes}, missed=rows["gap"] > 0)


def _example() -> dict[str, object]:
    return {
        "shortfall": find_shortfall(TWO_SELLERS, EXAMPLE_DEMAND),
        "bbr2": clear(TWO_SELLERS, EXAMPLE_DEMAND, "bbr2"),
        "optimum": clear(TWO_SELLERS, EXAMPLE_DEMAND),
    }


def _percent(part: float, whole: float) -> float:
    return 100 * part / whole if whole else np.nan


def _share(rows: pd.DataFrame, holds: pd.Series) -> pd.Series:
    return share_of(rows.assign(holds=holds), "holds")


def _risk(part: pd.DataFrame, rows: pd.DataFrame) -> dict[str, float]:
    return {
        "share": _percent(len(part), len(rows)),
        "missed": _percent(part["missed"].sum(), len(part)),
        "large": _percent((part["gap"] > LARGE_GAP).sum(), len(part)),
        "gap": part["gap"].mean(),
        "worst": part["gap"].max(),
        "loss": _percent(part["gap"].sum(), rows["gap"].sum()),
    }


def _summary(rows: pd.DataFrame) -> dict[str, float]:
    """Of one kind of market: where its losses lie, and how well the law predicts those it can."""
    fits = rows[rows["class"].isin(["none_predicted", "loss_predicted"])]
    unpredicted, split = rows[rows["class"] == "open"], rows[rows["optimal_winners"] > 1]
    lost, error = fits[fits["missed"]], fits["gap"] - fits["predicted_gap"]
    variation = ((fits["gap"] - fits["gap"].mean()) ** 2).sum()
    return {
        "markets": len(rows),
        "gap": rows["gap"].mean(),
        "short": _percent(len(fits) + len(unpredicted), len(rows)),
        "short_if_split": _percent((split["shortfall"] > 0).sum(), len(split)),
        "foreseen": _percent(fits["predicted_gap"].sum(), rows["gap"].sum()),
        "open": _percent(len(unpredicted), len(rows)),
        "open_loss": _percent(unpredicted["gap"].sum(), rows["gap"].sum()),
        "losses_without_shortfall": rows.loc[rows["class"] == "safe", "missed"].sum(),
        "losses": len(lost),
        "overpredicted": _percent((error < -SAME_GAP).sum(), len(fits)),
        "unforeseen": _percent((lost["predicted_gap"] == 0).sum(), len(lost)),
        "exact": _percent((error[lost.index].abs() < SAME_GAP).sum(), len(lost)),
        "predicted": _percent(fits["predicted_gap"].sum(), fits["gap"].sum()),
        "r_squared": 1 - (error**2).sum() / variation if variation else np.nan,
    }


def _mean_gaps(rows: pd.DataFrame) -> Estimates:
    return {str(label): mean_of(part, "gap", floor=0) for label, part in rows.groupby("label")}


def _certified(rows: pd.DataFrame) -> Estimates:
    """How often each check proves that BBR-2's gap is not large, and how often it is not."""
    limit = 1 + LARGE_GAP / 100
    return {
        "bound": _share(rows, rows["cost"] <= limit * rows["lower_bound"]),
        "guarantee": _share(rows, rows["lambda"] <= limit),
        "true": _share(rows, rows["gap"] <= LARGE_GAP),
    }


def _risk_table(classes: dict[str, dict[str, float]]) -> Table:
    lines = [
        {
            "the market has": CLASSES[name],
            "share of markets, %": percent(risk["share"]),
            "BBR-2 loses in, %": percent(risk["missed"]),
            f"by over {LARGE_GAP:g}% in, %": percent(risk["large"]),
            "mean gap, %": fixed(risk["gap"], 2),
            "share of the loss, %": fixed(risk["loss"], 0),
        }
        for name, risk in classes.items()
    ]
    return Table.of("The risk in the mixed markets", lines, "The loss is the sum of the gaps.")


def _kinds_table(kinds: pd.DataFrame) -> Table:
    lines = [
        {
            "kind of market": KINDS[str(kind)],
            "markets": count(found["markets"]),
            "mean gap, %": fixed(found["gap"], 3),
            "with a shortfall, %": fixed(found["short"], 0),
            "no top-up fits, %": fixed(found["open"], 0),
            "share of the loss in those, %": fixed(found["open_loss"], 0),
        }
        for kind, found in kinds.iterrows()
    ]
    return Table.of("Where the loss lies", lines)


def _accuracy_table(kinds: pd.DataFrame) -> Table:
    lines = [
        {
            "kind of market": KINDS[str(kind)],
            "losses": count(found["losses"]),
            "predicted exactly, %": fixed(found["exact"], 0),
            "share of the loss predicted, %": fixed(found["predicted"], 0),
            "R²": fixed(found["r_squared"], 3),
        }
        for kind, found in kinds.iterrows()
    ]
    note = "R² is over all markets with a shortfall whose top-up fits. A few large gaps decide it."
    return Table.of("The prediction, where the top-up fits", lines, note)


def _span(values: pd.Series) -> str:
    low, high = fixed(values.min(), 2), fixed(values.max(), 2)
    return low if low == high else f"{low} to {high}"


def _growth_table(tests: dict[str, pd.DataFrame]) -> Table:
    lines = [
        {
            "last breaks": markets,
            "change": change,
            "by the formula": _span(factors["formula"]),
            "measured": _span(factors["mean"]),
        }
        for markets, points in tests.items()
        for change, factors in mean_gap.growth(points).items()
    ]
    note = "Each range is over the three families of markets."
    return Table.of("What a change multiplies the mean gap by", lines, note)


def _formula_table(title: str, points: pd.DataFrame) -> Table:
    lines = [
        {
            "prices": point["prices"],
            "case": point["change"],
            "mean gap, %": interval(point),
            "formula, %": fixed(point["formula"]),
            "measured / formula": fixed(point["ratio"], 2),
            "with a shortfall, %": fixed(100 * point["short"], 0),
        }
        for _, point in points.reset_index().iterrows()
    ]
    return Table.of(title, lines)


def _choices_table(gaps: dict[str, Estimates]) -> Table:
    lines = [
        {"markets": KINDS[kind], "BBR-2": name}
        | {
            heading: interval(gaps[kind][f"{reading}, {size} θ"], 2)
            for size, heading in THETAS.items()
        }
        for kind in ("first", "second")
        for reading, name in READINGS.items()
    ]
    return Table.of("Mean gap in percent, by θ as a share of the mean best price", lines)


def _methods_table(gaps: dict[str, Estimates], markets: dict[str, pd.DataFrame]) -> Table:
    lines = [
        {"kind of market": KINDS[kind]}
        | {name: interval(gaps[kind][method]) for method, name in METHODS.items()}
        | {"greedy finds no order": count(_stuck(rows[rows["label"] == "greedy"]))}
        for kind, rows in markets.items()
    ]
    return Table.of("Mean gap in percent, by method", lines)


def _stuck(rows: pd.DataFrame) -> int:
    return (rows["cost"].isna() & rows["optimal_cost"].notna()).sum()


def _certified_table(certified: dict[str, Estimates]) -> Table:
    lines = [
        {
            "kind of market": KINDS[kind],
            "by the lower bound, %": share_interval(shares["bound"]),
            "by λ, %": share_interval(shares["guarantee"]),
            "truly within, %": share_interval(shares["true"]),
        }
        for kind, shares in certified.items()
    ]
    return Table.of(f"BBR-2's orders certified to be within {LARGE_GAP:g}% of the optimum", lines)
