"""Our figures neither depend on the user's Matplotlib settings nor change them."""

import os
import subprocess
import sys
from io import BytesIO

import matplotlib as mpl

from tierbid.analysis import plot
from tierbid.analysis.figures.saving import render

THEIRS = {
    "text.usetex": True,
    "font.size": 30,
    "axes.facecolor": "black",
    "xtick.color": "red",
    "savefig.bbox": "tight",
    "figure.autolayout": True,
}


def test_a_users_settings_change_nothing_and_are_kept(camps_run):
    plain = render(plot(camps_run, x="best_price"), "svg")
    with mpl.rc_context(THEIRS):
        before = dict.copy(mpl.rcParams)
        figure = plot(camps_run, x="best_price")
        assert render(figure, "svg") == plain
        figure.savefig(BytesIO(), format="pdf")  # as the user would
        assert not any(text.get_usetex() for text in figure.findobj(mpl.text.Text))
        assert figure._repr_png_().startswith(b"\x89PNG")
        assert dict.copy(mpl.rcParams) == before


def test_a_backend_that_is_not_installed_does_no_harm_and_one_auction_loads_little():
    """`clear --plot` must start quickly, also from a notebook."""
    code = """
import os, sys, tierbid.analysis
assert "matplotlib" not in sys.modules
from tierbid.analysis.figures import auction, saving, style
assert saving.render(style.new_figure()[0], "png", 10)
print({"pandas", "mesa", "matplotlib.pyplot"} & set(sys.modules), os.environ["MPLBACKEND"])
"""
    backend = "not_installed_here"  # fails as the notebook's does where that is absent
    environment = os.environ | {"MPLBACKEND": backend}
    printed = subprocess.check_output([sys.executable, "-c", code], text=True, env=environment)
    assert printed.split() == ["set()", backend]
