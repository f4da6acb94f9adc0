"""A file that we write is whole, or as it was."""

import os

import pytest

from tierbid.files import write_file


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    def blocks():
        yield b"half"
        raise OSError(28, "No space left on device")

    (tmp_path / "order.csv").write_bytes(b"old")
    with pytest.raises(OSError, match="No space"):
        write_file(tmp_path / "order.csv", blocks())
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"order.csv": b"old"}


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_link_keeps_its_target_and_a_file_its_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_bytes(b"old")
    real.chmod(0o600)
    link.symlink_to(real)
    write_file(link, [b"new"])
    assert link.is_symlink()
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == (b"new", 0o600)
