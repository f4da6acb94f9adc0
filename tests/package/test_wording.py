"""A message names an argument as its reader would type it."""

import pytest

from tierbid.wording import argument, arguments_as_flags, counted, did_you_mean


@pytest.mark.parametrize(
    ("value", "in_python", "in_a_command"),
    [
        (None, "max_share", "--max-share"),
        (3, "max_share=3", "--max-share 3"),
        (True, "max_share=True", "--max-share"),
        ("a b", 'max_share="a b"', '--max-share "a b"'),
        (["a", "b c"], 'max_share=["a", "b c"]', '--max-share a --max-share "b c"'),
        ({"B": 21}, 'max_share={"B": 21}', "--max-share B=21"),
    ],
)
def test_an_argument_is_a_flag_only_in_a_command_that_has_it(value, in_python, in_a_command):
    with arguments_as_flags({"max_share": "--max-share"}):
        assert argument("max_share", value) == in_a_command
    with arguments_as_flags({"seed": "--seed"}):
        assert argument("max_share", value) == in_python
    assert argument("max_share", value) == in_python


def test_counts_and_suggestions():
    assert [counted(1, "row"), counted(2400, "row")] == ["1 row", "2,400 rows"]
    assert counted(0, "index", "indices") == "0 indices"
    assert did_you_mean("ALDR", ["Alder", "Birch"]) == " Did you mean Alder?"
    assert did_you_mean("Spruce", ["Alder", "Birch"]) == ""
