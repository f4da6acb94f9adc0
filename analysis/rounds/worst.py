"""Runs the search for a worst market, and writes what it found."""

import json
import logging
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from tierbid.agents import Variant
from tierbid.analysis.figures import style
from tierbid.analysis.figures.saving import save_figure
from tierbid.analysis.output import write_result
from tierbid.analysis.rounds.climbing import Search, search
from tierbid.analysis.rounds.explaining import Explanation
from tierbid.analysis.rounds.explanation_figure import draw_explanation
from tierbid.analysis.rounds.stored import chosen_variant, explain_variant
from tierbid.analysis.rounds.story import explanation_text
from tierbid.errors import InputError
from tierbid.pricelists import offers_csv
from tierbid.scenarios import Plan
from tierbid.solver import METHOD_TABLE, Offer, plain, whole
from tierbid.wording import argument

log = logging.getLogger(__name__)

MAX_EVALUATIONS = 10**7
RESULT, OFFERS = "worst.json", "offers.csv"
STORY, FIGURE, PROGRESS = "explanation.txt", "explanation.png", "progress.png"
FILES = (RESULT, OFFERS, STORY, FIGURE, PROGRESS)


class Worst(NamedTuple):
    """The worst market that a search found.

    Attributes:
        offers: Its offers.
        demand: Its demand.
        ratio: The method's cost there, over the optimum's.
        random_ratio: The highest ratio in as many random markets.
        explanation: Why the method loses there.
        variant: The method, with its label and options.
    """

    offers: list[Offer]
    demand: int
    ratio: float
    random_ratio: float
    explanation: Explanation
    variant: Variant


def find_worst(
    plan: Plan,
    out: Path | None,
    evaluations: int,
    point: int | None,
    label: str | None,
    progress: Callable[[int, int], None] | None = None,
) -> Worst:
    if point is None and plan.points > 1:
        log.warning(
            "Searching point 0 of the scenario's %s; %s chooses another.",
            plan.points,
            argument("point"),
        )
    point = whole(point or 0, argument("point"), 0, plan.points - 1)
    settings = plan.scenario.at(plan.values(point))
    if settings.has_baskets:
        raise InputError("the search is for markets of one item, without sellers' terms")
    variant = chosen_variant(settings.buyer, label)
    _refuse_if_exact(variant)
    if out:
        _refuse_to_overwrite(out)
    plan.check()
    evaluations = whole(evaluations, argument("evaluations"), 1, MAX_EVALUATIONS)
    found = search(settings, plan.template.sources, variant, evaluations, progress)
    if found.unanswered:
        log.warning(
            "In %s markets that have an allocation, %s found none.",
            f"{found.unanswered:,}",
            variant.label,
        )
    ratio, bids = found.worst
    explained = explain_variant(bids, variant)
    worst = Worst(bids.offers, bids.demand, ratio, float(found.sampled[-1]), explained, variant)
    if out:
        _write(out, worst, found, settings.seed)
    return worst


def _refuse_if_exact(variant: Variant) -> None:
    is_optimal = variant.method in METHOD_TABLE and METHOD_TABLE[variant.method].optimal
    is_hampered = any(map(variant.options.get, ("step_6a", "time_limit", "node_limit")))
    if is_optimal and not is_hampered:
        raise InputError(
            f"{variant.label} finds the optimum, so it has no worst market; set buyer.method to "
            f"an inexact method, or choose a compared one with {argument('label')}"
        )


def _refuse_to_overwrite(out: Path) -> None:
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file; {argument('out')} must name a folder")
    if not (out / RESULT).exists() and (taken := [name for name in FILES if (out / name).exists()]):
        raise InputError(
            f"{out / taken[0]} is not from an earlier search; give another {argument('out')}"
        )


def _write(out: Path, worst: Worst, found: Search, seed: int) -> None:
    explained = worst.explanation
    result = {
        **worst.variant._asdict(),
        "demand": worst.demand,
        "cost": plain(explained.award.cost or Decimal(0)),
        "optimal_cost": plain(explained.optimum.cost or Decimal(0)),
        "ratio": worst.ratio,
        "random_ratio": worst.random_ratio,
        "evaluations": len(found.climbed),
        "seed": seed,
    }
    texts = {
        RESULT: json.dumps(result, indent=2),
        OFFERS: offers_csv(worst.offers),
        STORY: explanation_text(explained),
    }
    for name, text in texts.items():
        write_result(out / name, text.rstrip().encode() + b"\n")
    save_figure(draw_explanation(explained), out / FIGURE)
    save_figure(draw_progress(found, worst.variant.label), out / PROGRESS)


@style.own_settings()
def draw_progress(found: Search, label: str) -> Figure:
    figure, (axes,) = style.new_figure()
    entries = []
    for index, (name, ratios) in enumerate(
        {"search": found.climbed, "random markets": found.sampled}.items()
    ):
        at = np.unique([0, *np.diff(ratios).nonzero()[0] + 1, len(ratios) - 1])
        look = style.other_look(name, index)
        (line,) = axes.step(
            at + 1, ratios[at], where="post", color=look.colour, ls=style.DASHES[index]
        )
        entries.append((line, f"{name}: {ratios[-1]:.3f}"))
    style.set_scale(axes, "x", ticks=4)
    style.set_scale(axes, "y")
    style.name_axes(axes, "Markets evaluated", f"Worst ratio of {label} so far (cost / optimum)")
    style.add_legend(axes, entries)
    return figure
