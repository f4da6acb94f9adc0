"""`tierbid check`: what was read, and each fault and breach at its line."""

from tests.cli.buyer import LISTS, rows_of, tierbid
from tests.outside import DISTRIBUTORS, needs_cases


def test_it_shows_how_the_file_was_read():
    status, out, _ = tierbid("check", LISTS / "decimal_comma.csv")
    assert status == 0
    assert "cp1252 text, separated by semicolons" in out
    assert "Stock capacity" in rows_of(out)
    ladder = "2 Alder 1500 1+ at 0.419, 100+ at 0.35, 1000+ at 0.281"
    assert {"Decimal mark: ','", "Currency: EUR", ladder} <= set(rows_of(out))


def test_breaches_have_their_line_and_reading(tmp_path):
    path = tmp_path / "q.csv"
    path.write_text("seller,qty,price\nA,50,6\nA,1,5\nB,10,9\nB,20,8\nB,30,1\nC,1,2\nC,2,1.5\n")
    rows = rows_of(tierbid("check", path).out)
    assert [row for row in rows if " rises from " in row or ", but " in row] == [
        "2 A the price rises from 5 to 6 at 50",
        "5 B strict 20 cost 160, but 19 cost 171",
        "6 B strict, breakpoints 30 cost 30, but 29 cost 232",
    ]


def test_every_faulty_offer_is_listed_beside_the_good_ones(tmp_path):
    path = tmp_path / "q.csv"
    path.write_text("seller,price,stock\nA,0,9\nB,2,9\nC,2,1.5\n")
    status, out, err = tierbid("check", path)
    assert status == 2
    assert "3 B 9 1+ at 2" in rows_of(out)
    assert "line 2" in err and "line 4" in err


def test_long_lists_are_cut_short_unless_all_is_asked_for(tmp_path):
    path = tmp_path / "q.csv"
    path.write_text("seller,price,stock\n" + "".join(f"S{n},2,9\n" for n in range(60)))
    assert "10 more; --all" in tierbid("check", path).out
    assert "S59" in tierbid("check", path, "--all").out


@needs_cases
def test_real_lists_read_as_they_are():
    status, out, err = tierbid("check", DISTRIBUTORS / "offers.csv")
    assert (status, err) == (0, "")
    assert "1,440 offers for 264 items, with 0 errors" in out
    # A third price rises too, but at a break above the seller's stock.
    assert "never rises with quantity) is broken by 2 offers" in out
