from . import agents, analysis, buying, pricelists, scenarios, solver
from .agents import Market
from .analysis import plot, summary
from .scenarios import load_run, run_scenario
from .solver import Offer, clear

__version__: str

__all__ = [
    "Market",
    "Offer",
    "agents",
    "analysis",
    "buying",
    "clear",
    "load_run",
    "plot",
    "pricelists",
    "run_scenario",
    "scenarios",
    "solver",
    "summary",
]
