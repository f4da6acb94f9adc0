"""Ready-made values for the dashboard's fields, as the text that one would type."""

from typing import Any

from tierbid.scenarios import inline
from tierbid.solver import METHODS

STAGED = {
    "descending": {"buyer.stages": "1000"},
    "best_offer": {"buyer.stages": "20", "buyer.reveals": "offers"},
}
"""The strategies that revise their offers, and the buyer's rules that come with choosing one."""


def shapes(low: float, high: float) -> dict[str, str]:
    """Distributions that all lie about between `low` and `high`."""

    def at(share: float) -> float:
        value = low + share * (high - low)
        return round(value) if isinstance(low + high, int) else round(value, 6)

    mean, sd = at(0.5), round((high - low) / 4, 6)
    camps = [[low, at(0.1)], [at(0.9), high]]
    gamma = {"a": 4, "loc": low, "scale": sd / 2}
    settings: dict[str, Any] = {
        "uniform": [low, high],
        "normal": {"distribution": "normal", "mean": mean, "sd": sd},
        "lognormal": {"distribution": "lognormal", "mean": mean, "sd": sd},
        "pareto": {"distribution": "pareto", "mean": mean, "sd": sd},
        "two camps": {"distribution": "mixture", "parts": camps, "weights": [1, 1]},
        "a few values": {"distribution": "empirical", "values": [low, at(0.25), high]},
        "gamma": {"distribution": "scipy.gamma", **gamma},
    }
    return {name: inline(setting) for name, setting in settings.items()}


def comparisons() -> dict[str, str]:
    """Methods and variants to run beside the one that decides."""
    variants: dict[str, dict[str, Any]] = {
        "BBR-2, coarse and fine": {"coarse": {"theta": 2}, "fine": {"theta": "auto"}},
        "BBR-2, both orders": {"given order": {"order": "given"}, "sorted": {}},
        "BBR-2, both picks": {"first": {"pick": "first"}, "best": {"pick": "best"}},
    }
    lists: dict[str, Any] = {"nothing": []} | {name: [name] for name in METHODS}
    for name, options in variants.items():
        lists[name] = [{"label": label, "method": "bbr2"} | own for label, own in options.items()]
    return {name: inline(methods) for name, methods in lists.items()}
