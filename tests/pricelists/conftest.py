import pytest

from tierbid.solver import read_offers


@pytest.fixture
def read(tmp_path):
    """Read offers from text in which " / " stands for a line end."""

    def read(text, *item, **options):
        path = tmp_path / "quotes.csv"
        path.write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return read_offers(path, *item, **options)

    return read
