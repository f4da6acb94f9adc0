"""Why does BBR-2 lose, and when? The law of the shortfall, on drawn markets and real ladders."""

from tierbid.analysis.studies.definition import Study
from tierbid.analysis.studies.distributions.real_ladders import read_purchases
from tierbid.analysis.studies.distributions.risk import measure

STUDY = Study(
    question="Why does BBR-2 lose, and when?",
    presets={
        "distributions_mixed": {"sample.points": 256},
        "distributions_even": {"sample.points": 128},
        "distributions_paper_size": {"replications": 4},
        "distributions_growth": {"replications": 4, "rounds": 25},
        "distributions_no_room": {"replications": 4, "rounds": 5},
    },
    measure=measure,
    fixed=(
        *("buyer.theta", "buyer.pick", "buyer.order", "buyer.overbuy", "buyer.demand_share"),
        *("sellers.file", "sellers.fixed_cost", "sellers.order_multiple", "sellers.pricing"),
    ),
    check_real=read_purchases,
)
