"""Any text file gives the same text, however it was saved, or an error that names the line."""

import pytest

from tierbid import encodings as text
from tierbid.encodings import read_text
from tierbid.solver import InputError

WESTERN = 'name = "Müller’s Größe"\nprice = "5 €"\n'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "scenario.toml"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_give_the_same_text(path, encoding, line_end, caplog):
    path.write_bytes(WESTERN.replace("\n", line_end).encode(encoding))
    assert read_text(path) == WESTERN
    assert ("Windows-1252" in caplog.text) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Берёза", "cp1251"),
        ("Łódź", "cp1250"),
        ("桦木", "gbk"),
        ("白樺", "cp932"),
        ("자작", "cp949"),
    ],
)
def test_another_code_page_is_not_guessed_but_can_be_named(path, name, encoding):
    path.write_bytes(f'a = 1\nname = "{name}"\n'.encode(encoding))
    with pytest.raises(InputError, match=f"line 2: .*'{name}' in {encoding}"):
        read_text(path)
    assert name in read_text(path, encoding)


def test_a_stray_byte_does_not_turn_utf8_into_another_code_page(path):
    path.write_bytes("Müller\n".encode() + b"Zo\xeb\n")
    with pytest.raises(InputError, match="not UTF-8"):
        read_text(path)


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        (b"\xef\xbb\xbfa\n\xff", None, "line 2: this is not valid utf-8"),
        (b"\x89PNG\x01\x02\xff", None, "not a text file"),
        (b"a", "klingon", "not an encoding"),
        (b"a", "hex", "not an encoding"),
    ],
)
def test_what_cannot_be_decoded_is_an_input_error(path, data, encoding, message):
    path.write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(path, encoding)


def test_missing_files_folders_and_huge_files_are_input_errors(path):
    for unreadable in (path, path.parent):
        with pytest.raises(InputError, match="cannot read"):
            read_text(unreadable)
    with path.open("wb") as file:
        file.truncate(text.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 256 MB"):
        read_text(path)
