"""Printed commands can be pasted."""

import pytest

from tierbid.scenarios.hints import command, quoted


def test_a_hint_starts_as_the_user_started_us(monkeypatch):
    monkeypatch.delenv("TIERBID_COMMAND", raising=False)
    monkeypatch.setattr("shutil.which", lambda name: name)
    assert command("replay", "out", "--round", 3) == "tierbid replay out --round 3"
    monkeypatch.setattr("shutil.which", lambda name: None)
    assert command("scenarios").endswith(" -m tierbid scenarios")
    monkeypatch.setenv("TIERBID_COMMAND", "python start.py")
    assert command("report", "out") == "python start.py report out"


@pytest.mark.parametrize(
    ("word", "posix", "windows"),
    [
        ("my runs", "'my runs'", '"my runs"'),
        (r"C:\runs\a", r"'C:\runs\a'", r"C:\runs\a"),
        ("C:\\my runs\\", "'C:\\my runs\\'", '"C:\\my runs\\\\"'),
        ("a&b", "'a&b'", '"a&b"'),
    ],
)
def test_each_shell_gets_its_own_quotes(word, posix, windows):
    assert (quoted(word, windows=False), quoted(word, windows=True)) == (posix, windows)
