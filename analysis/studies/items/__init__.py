"""The study of many items: what buying each by itself loses, and what wins that back."""

from pathlib import Path

from tierbid.analysis.rows.run import Run
from tierbid.analysis.studies.definition import Findings, Study
from tierbid.analysis.studies.items import losses


def measure(runs: dict[str, Run], real: Path | None) -> Findings:
    """Compare each way to buy a bill with the joint optimum, by the terms and by the size."""
    by_terms, by_size = losses.bills_of(runs["items"]), losses.bills_of(runs["items_sellers"])
    terms = losses.losses_by(by_terms, [losses.TERMS])
    prices = losses.losses_by(by_terms, [losses.TERMS, losses.PRICES])
    sizes = losses.losses_by(by_size, [losses.SELLERS, losses.ITEMS])
    numbers = {
        "scenario": runs["items"].info.scenario,
        "terms": {name: loss for (name,), loss in terms.items()},
        "prices": prices,
        "sizes": sizes,
        "without_moves": runs["items"].of("bbr2 alone").groupby(losses.TERMS)["gap"].mean(),
        "example": losses.nuts_and_bolts(),
        "unproven": sum(losses.unproven(run) for run in runs.values()),
    }
    tables = {
        "terms": losses.loss_table("The mean loss by the kind of terms, %", ["terms"], terms),
        "sizes": losses.loss_table(
            "The mean loss under heavy freight, %", ["sellers", "items"], sizes
        ),
        "prices": losses.loss_table("The mean loss by the prices, %", ["terms", "prices"], prices),
        "bills": losses.bill_table("The bills by the kind of terms", ["terms"], terms),
        "sellers": losses.bill_table("The bills under heavy freight", ["sellers", "items"], sizes),
    }
    figures = {"terms": losses.draw_terms(by_terms), "sizes": losses.draw_sizes(by_size)}
    return Findings(numbers, tables, figures)


STUDY = Study(
    question="What does a buyer lose by buying each item separately?",
    presets={
        "items": {"replications": 4},
        "items_sellers": {"replications": 4, "sweep.buyer.items": [3, 10]},
    },
    measure=measure,
    trimmed={"items": {"sweep.buyer.items": [10]}},
)
