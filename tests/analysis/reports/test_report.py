import base64
import html
import re
import shlex
import shutil
import subprocess

import pytest
from typer.testing import CliRunner

from tierbid.analysis import summary
from tierbid.analysis.questions.question import Question
from tierbid.analysis.reports import report
from tierbid.analysis.reports.headlines import headlines
from tierbid.analysis.reports.report import write_report
from tierbid.analysis.rows.run import open_run
from tierbid.analysis.tables.failure_tables import worst_table
from tierbid.analysis.tables.latex import MOST_LINES, escape, latex
from tierbid.analysis.tables.text_table import Table
from tierbid.cli.main import app
from tierbid.solver import InputError

CALLS = []


def page_of(folder):
    return write_report(folder).read_text("utf-8")


def figures_in(text):
    return [base64.b64decode(data).decode() for data in re.findall(r"base64,([^\"]+)", text)]


def fails(offers, demand):
    raise RuntimeError("<i>no</i>")


def prices(rng, size):
    CALLS.append(size)
    return rng.uniform(7, 8, size)


def test_the_page_is_self_contained_and_shows_names_as_typed(grid_run):
    """No name becomes HTML or mathtext, and nothing is loaded from elsewhere."""
    text = page_of(grid_run)
    assert "<h1>&lt;b&gt;$x_1$</h1>" in text
    assert "<b>" not in text
    assert "<script" not in text
    assert all(source.startswith("data:") for source in re.findall(r'(?:src|href)="(.*?)"', text))
    assert ">&lt;b&gt;$x_1$</text>" in "".join(figures_in(text))
    assert "&lt;b&gt;$x_1$ (96 offers)" in figures_in(text)[-1]
    assert shlex.join(["tierbid", "verify", str(grid_run)]) in html.unescape(text)


def test_markdown_tables_show_names_as_typed(grid_run, tmp_path):
    """On a code host, neither the tag nor the formula may be rendered."""
    text = write_report(grid_run, tmp_path / "tables.md").read_text("utf-8")
    assert r"| \<b>\$x_1\$ |" in text


def test_the_worst_rounds_command_explains_that_round(camps_run):
    """Also for a variant that does not decide."""
    rows = open_run(camps_run).of("coarse")
    line = worst_table(open_run(camps_run)).frame.query("Method == 'coarse'").iloc[0]
    explained = CliRunner().invoke(app, shlex.split(line["Command"])[1:])
    cost = rows.loc[rows["gap"].idxmax(), "cost"]
    assert f"pays {cost:.2f} " in explained.stdout
    assert line["Gap (%)"] == f"{rows['gap'].max():.3f}"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rounds": 1, "replications": 1, "buyer": {"compare": []}}, "1 round in all"),
        ({"sweep": {"buyer.demand": [10**6, 10**7]}}, "Lower buyer.demand, add sellers"),
        ({"buyer": {"method": "astar", "compare": [], "node_limit": 1}}, "node_limit</td>"),
        ({"buyer": {"method": f"{__name__}:fails"}}, "&lt;i&gt;no&lt;/i&gt;"),
    ],
    ids=["one row", "infeasible", "stopped", "failed"],
)
@pytest.mark.filterwarnings("ignore:.*failed")
def test_a_run_with_little_to_show_still_gets_a_sensible_report(
    make_run, monkeypatch, changes, words
):
    """The page says what happened, and no blank is printed as nan."""
    monkeypatch.setattr(report, "_embedded", lambda figure: "data:")  # the overview renders them
    folder = make_run(**changes)
    text = page_of(folder)
    assert words in text
    assert 'alt="The offers that were drawn"' in text
    assert not re.search(r"\b(nan|inf|None)\b", text)
    assert headlines(folder).write_overview().read_bytes().startswith(b"\x89PNG")


def test_a_report_runs_no_plug_in(make_run, monkeypatch):
    monkeypatch.setattr(report, "usual_charts", lambda *_: [])
    folder = make_run(sellers={"best_price": {"distribution": f"{__name__}:prices"}})
    CALLS.clear()
    text = html.unescape(page_of(folder))
    assert not CALLS
    assert shlex.join(["tierbid", "preview", str(folder)]) in text


def test_two_runs_are_paired_where_their_cases_meet(grid_run, make_run, tmp_path):
    """The second run does not sweep the demand; its 200 meets the first run's 200."""
    other = make_run(buyer={"theta": 5}, sweep={"sellers.name": ["<b>$x_1$"]})
    first = summary(grid_run).query("`buyer.demand` == 200 and label == 'bbr2'").iloc[0]
    second = summary([grid_run, other]).iloc[-2]
    assert (second["run"], second["against"], second["pairs"]) == (other.name, grid_run.name, 12)
    assert second["difference"] == pytest.approx(second["mean_gap"] - first["mean_gap"])
    assert second["difference"] != 0
    out = tmp_path / "both.md"
    words = ["report", grid_run, other, "--out", out, "--table", "differ"]
    assert CliRunner().invoke(app, list(map(str, words))).stdout == f"{out}\n"
    text = out.read_text("utf-8")
    assert "| buyer.theta | 0.2 | 5 |" in text
    assert f"| BBR-2 | 12 | † {second['difference']:+.3f} (" in text
    assert "## Summary" not in text


def test_latex_has_the_summarys_numbers_and_escaped_names(camps_run, tmp_path):
    text = write_report(camps_run, tmp_path / "t.tex", tables=["summary"]).read_text("utf-8")
    line = summary(camps_run).iloc[-1]
    assert rf"50\% \& \_wide\_ & coarse & $^\dagger$ {line['mean_gap']:.3f}" in text
    assert text.count(r"\begin{table}") == 1


def test_latex_reads_no_text_as_a_command():
    assert (
        escape(r"\input{a}~^#")
        == r"\textbackslash{}input\{a\}\textasciitilde{}\textasciicircum{}\#"
    )
    assert escape("[1]\n\n*--λ<") == r"{[}1{]} {*}-{}-$\lambda$$<$"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize("packages", ["", r"\usepackage{booktabs,graphicx}"])
def test_latex_compiles(tmp_path, packages):
    names = ["[a]", "*b", "".join(map(chr, range(37, 127))), "(c) " * 20, "θ ≤ 2 − “é” #!"]
    lines = [{"θ_%": name, "gap": "-0.5 (-1 to 2)"} for name in names * (MOST_LINES // 4)]
    (tmp_path / "t.tex").write_text(latex([Table.of("A & B", lines, "100%")], "#}"), "utf-8")
    paper = rf"\documentclass{{article}}{packages}\begin{{document}}\input{{t}}\end{{document}}"
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "paper"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout.decode(errors="replace")
    assert "tab:a-b" in (tmp_path / "paper.aux").read_text()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("rounds.csv", {}, r"must end in \.html"),
        ("a.tex", {"tables": ["sumary"]}, "They are: Summary; Paired"),
        ("a.html", {"tables": ["summary"]}, "tables chooses"),
        ("a.md", {"question": Question(by="demnd")}, "Did you mean demand"),
        ("a.tex", {"columns": ["p98"]}, "Choose among: rounds, mean, optimal"),
        ("a.tex", {"digits": -1}, "give 0 to 12"),
    ],
)
def test_wrong_report_options_are_explained(grid_run, name, options, message):
    with pytest.raises(InputError, match=message):
        write_report(grid_run, grid_run / name, **options)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_by_default_every_table_fits_a_column_at_normal_size(grid_run, tmp_path):
    """Without graphicx nothing is shrunk, so a table that is too wide overruns its line."""
    text = write_report(grid_run, tmp_path / "t.tex").read_text("utf-8")
    assert "table*" not in text
    paper = r"\documentclass[twocolumn]{article}\begin{document}\input{t}\end{document}"
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "paper"]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout.decode()
    assert not re.search(r"Overfull \\hbox.*\n *\[\]", log)


def test_the_table_that_was_asked_for_comes_first_and_none_is_empty(grid_run, camps_run, tmp_path):
    question = Question(stat="over:90", by="method")
    text = write_report([grid_run, camps_run], tmp_path / "t.md", question).read_text("utf-8")
    assert re.findall("## (.*)", text)[:2] == ["Summary", "Settings that differ"]
    assert "weak spot" not in text.lower()
    text = write_report(grid_run, tmp_path / "t.tex", question, tables=["weak"]).read_text("utf-8")
    assert r"% BBR-2 has no weak spot to show. No rounds were over 90\% off." in text
    assert r"\begin{table" not in text
