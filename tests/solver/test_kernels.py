"""Kernels give the same answers interpreted, and survive a damaged cache."""

import os
import subprocess
import sys
from collections import deque
from contextvars import copy_context
from importlib import import_module
from time import perf_counter
from types import SimpleNamespace

import numpy as np
import pytest
from numba.core.caching import Cache
from numba.core.dispatcher import Dispatcher
from numba.core.registry import cpu_target

from tests.solver.test_against_oracles import KINDS, PATHS, markets
from tierbid.solver import METHODS, Offer, audit, book, clear, kernels, request
from tierbid.solver.exact import search
from tierbid.solver.kernels import compiling
from tierbid.solver.methods import bbr, lemmas, tree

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
    monkeypatch.setattr(kernels, "_REUSED_SIZE", -1)  # so that no array is longer than was asked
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


def test_the_commands_help_loads_no_numpy():
    code = "import sys; sys.modules['numpy'] = None; sys.argv[1:] = ['--help']\n"
    assert "Usage" in python(code + "from tierbid.cli.main import main; main()").stdout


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


def test_a_kernels_cache_key_follows_its_helpers_and_their_constants(monkeypatch):
    def key(call):
        return repr(list(compiling._ingredients(call.__wrapped__, set())))

    before = key(bbr._resume), key(book._read)
    monkeypatch.setattr(tree, "LEMMA_2", 5)
    changed_constant = key(bbr._resume)
    monkeypatch.setattr(lemmas.lemma_3, "__code__", lemmas.lemma_4.__code__)
    assert len({before[0], changed_constant, key(bbr._resume)}) == 3
    assert key(book._read) == before[1]


def test_a_second_process_compiles_into_the_cache(tmp_path, monkeypatch):
    (tmp_path / "doubling.py").write_text(
        "from tierbid.solver.kernels import kernel\n"
        "@kernel(int, rare=True)\n"
        "def double(number): return 2 * number\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(compiling, "_can_share", lambda queue: True)
    double = import_module("doubling").double
    added = kernels.KERNELS[-1]
    with compiling._assisted(deque([added])):
        pass
    assert added.native is None and compiling._build_of(added).is_cached()
    assert double(21) == 42


def take_away(name, monkeypatch):
    """As a later numba would: its own code goes on working."""
    cpu_target.target_context.refresh()  # numba's modules have now imported what they need
    if name in compiling._OPTIONS:  # numba refuses an option that it does not know
        options = {f"old_{k}" if k == name else k: v for k, v in compiling._OPTIONS.items()}
        monkeypatch.setattr(compiling, "_OPTIONS", options)
    elif name == "_load_overload":
        monkeypatch.setattr(Cache, "load_overload", Cache._load_overload)
        monkeypatch.delattr(Cache, name)
    elif name == "stats":
        monkeypatch.delattr(Dispatcher, name)
    else:
        module, _, name = name.rpartition(".")
        monkeypatch.setitem(
            sys.modules, module, rest := SimpleNamespace(**vars(sys.modules[module]))
        )
        delattr(rest, name)


@pytest.mark.parametrize(
    "gone",
    [
        "numba.core.runtime.rtsys",
        "numba.core.compiler_lock.global_compiler_lock",
        "numba.core.cpu.CPUTargetOptions",
        *("stats", "_load_overload", "_nrt", "no_cfunc_wrapper", "no_rewrites"),
    ],
)
def test_kernels_work_without_what_numba_does_not_document(gone, tmp_path, monkeypatch):
    name = f"without_{gone.rpartition('.')[2]}"
    (tmp_path / f"{name}.py").write_text(
        "from tierbid.solver.kernels import INTEGERS, compiled, kernel\n"
        "@compiled\n"
        "def last(numbers): return numbers[len(numbers) - 1]\n"
        "@kernel(INTEGERS, rare=True)\n"
        "def half_of_last(numbers): return last(numbers[1:]) // 2\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    for module in kernels, compiling:
        monkeypatch.setattr(module, "KERNELS", [])
    monkeypatch.setattr(compiling, "_options", compiling._options.__wrapped__)
    take_away(gone, monkeypatch)
    half_of_last = import_module(name).half_of_last
    assert half_of_last(np.array([1, 2, 42])) == 21
    later_start = compiling._Build(kernels.KERNELS[0])
    assert later_start.is_cached() != (gone == "stats")
    assert later_start.machine_code()(np.array([1, 8])) == 4


def test_compiling_counts_neither_as_a_methods_time_nor_against_its_limit(monkeypatch):
    offers, demand = next(m for m in markets(50, 40, 3000, "lots") if clear(*m).nodes > 1000)
    expected, build, hours = clear(offers, demand), compiling.build, []
    monkeypatch.setattr(request, "perf_counter", lambda: perf_counter() + 3600 * len(hours))
    monkeypatch.setattr(compiling, "build", lambda needed: hours.append(build(needed)))
    for each in kernels.KERNELS:
        monkeypatch.setattr(each, "native", None)
    award = copy_context().run(clear, offers, demand)
    assert len(hours) > 3 and award == expected and award.seconds < 3600


def test_an_interpreted_kernel_refuses_an_array_that_machine_code_would_misread():
    opened = book.open_book([Offer(name, [(0, 3)]) for name in "ABC"], 5)
    orders = np.zeros(6, np.int64)[::2]
    with pytest.raises(TypeError, match="contiguous"):
        interpreted(lambda: audit.fault_in(opened.rows, orders, 5, False, 15, 0))
