import pandas as pd
import pytest

from tierbid.cli.terminal import print_table


@pytest.mark.parametrize("columns", [20, 48, 200])
def test_a_terminal_table_keeps_every_word_whole(columns, monkeypatch, capsys):
    """No number is split or cut to fit a narrow terminal, and no name is read as markup."""
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", str(columns))
    cells = {
        "name": "[bold]:smile:",
        "mean gap": "100.56 (101.96)",
        "worst": "1,234,567 (0.1 to 0.3)",
    }
    print_table(pd.DataFrame([cells]))
    printed = capsys.readouterr().out
    assert all(word in printed for cell in cells.values() for word in cell.split())
    assert (cells["worst"] in printed) == (columns == 200)
