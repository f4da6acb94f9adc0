import pytest

from tierbid.scenarios import run_scenario

SMALL = {
    "name": "small",
    "seed": 3,
    "rounds": 4,
    "replications": 3,
    "sellers": {"count": 8, "tiers": 4, "capacity": [50, 150], "assumption_2": "breakpoints"},
    "buyer": {"demand": 200, "method": "bbr2", "theta": 0.2, "compare": ["greedy"]},
}


@pytest.fixture(scope="session")
def make_run(tmp_path_factory):
    """Run a small scenario, with some tables merged into its own, and give the folder."""

    def make(**changes):
        merged = {
            key: SMALL[key] | value if key in ("sellers", "buyer") else value
            for key, value in changes.items()
        }
        folder = tmp_path_factory.mktemp("a run")
        run_scenario(SMALL | merged, folder, jobs=1)
        return folder

    return make


@pytest.fixture(scope="session")
def grid_run(make_run):
    return make_run(
        name="<b>$x_1$",
        description="<script>alert(1)</script>",
        sweep={"buyer.demand": [120, 200, 400], "sellers.name": ["<b>$x_1$", r"_$\frac$"]},
    )


@pytest.fixture(scope="session")
def camps_run(make_run):
    """Two named cases, and two variants of one method."""
    cases = [{"label": "narrow", "value": [7, 8]}, {"label": "50% & _wide_", "value": [4, 12]}]
    coarse = {"label": "coarse", "method": "bbr2", "theta": 5}
    return make_run(buyer={"compare": [coarse]}, sweep={"sellers.best_price": cases})


@pytest.fixture(autouse=True)
def _commands_start_with_tierbid(monkeypatch):
    """Whether or not it is on the PATH."""
    monkeypatch.setenv("TIERBID_COMMAND", "tierbid")
