"""Kernels give the same answers interpreted, and survive a damaged cache."""

import os
import subprocess
import sys

import pytest

from tests.solver.test_against_oracles import KINDS, PATHS, markets
from tierbid.solver import METHODS, clear, kernels
from tierbid.solver.exact import search

OPEN_A_BOOK = """
from tierbid.solver import Offer
from tierbid.solver.book import open_book
print(open_book([Offer("A", [(0, 3)])], 5).dearest)
"""


def python(code, **variables):
    command, variables = [sys.executable, "-c", code], os.environ | variables
    return subprocess.run(command, env=variables, capture_output=True, text=True, check=True)


def interpreted(job):
    return kernels.without_compiling_if_quick(lambda: (kernels.is_interpreting(), job()))


@pytest.mark.parametrize("method", METHODS)
def test_interpreted_kernels_give_the_same_award(method, monkeypatch):
    monkeypatch.setattr(kernels, "_WITHOUT_NUMBA_SECONDS", 1000)
    for offers, demand in markets(40, 5, 30, "fixed", "incremental", "minimums", "twins"):
        award = clear(offers, demand, method)
        assert interpreted(lambda: clear(offers, demand, method)) == (True, award)  # noqa: B023


@pytest.mark.parametrize("path", PATHS)
def test_exact_never_reads_outside_an_array(path, monkeypatch):
    """Compiled code would not notice."""
    monkeypatch.setattr(kernels, "_WITHOUT_NUMBA_SECONDS", 1000)
    for name, value in PATHS[path].items():
        monkeypatch.setattr(search, name, value)
    for index, (offers, demand) in enumerate(markets(60, 7, 40, *KINDS, "packs", "flat")):
        award = clear(offers, demand, overbuy=index % 2)
        assert interpreted(lambda: clear(offers, demand, overbuy=index % 2))[1] == award  # noqa: B023


def test_a_job_that_is_not_quick_is_done_again_compiled(monkeypatch):
    monkeypatch.setattr(kernels, "_WITHOUT_NUMBA_SECONDS", 0)
    offers, demand = next(markets(1, 5, 30))
    assert interpreted(lambda: clear(offers, demand)) == (False, clear(offers, demand))


def test_numba_disable_jit_runs_plain_python():
    done = python(OPEN_A_BOOK + "import sys; print('numba' in sys.modules)", NUMBA_DISABLE_JIT="1")
    assert done.stdout.split() == ["15", "False"]


def test_a_damaged_cache_is_rebuilt(tmp_path):
    def compiles():
        done = python(OPEN_A_BOOK, NUMBA_CACHE_DIR=str(tmp_path))
        assert done.stdout == "15\n"
        return "Compiling" in done.stderr

    assert compiles()
    for path in tmp_path.rglob("*.nbc"):
        data = path.read_bytes()
        path.write_bytes(data[:500] + bytes(900) + data[1400:])
    assert compiles() and not compiles()
