"""A sweep on a real Dask scheduler and workers, started here on loopback ports."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from tests.scenarios.execution.test_whole_rows import with_plug_in
from tests.scenarios.support import Gated, small, timeless, wait_until
from tierbid.scenarios import RunStoppedError, run_scenario
from tierbid.scenarios.execution import cluster
from tierbid.solver import InputError

distributed = pytest.importorskip("distributed")


class Cluster(ExitStack):
    """Its processes work in a folder of their own, so they cannot see the scenario's files."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.workers = {}

    def start(self, *arguments):
        options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *options],
            cwd=self.folder,
            env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(self.folder)},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def start_scheduler(self):
        contact = self.folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", contact.name)
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]

    def start_workers(self, count):
        for _ in range(count):
            worker = self.start("worker", self.address, "--nthreads", "2", "--no-nanny")
            self.workers[worker.pid] = worker
        with distributed.Client(self.address) as client:
            client.wait_for_workers(count, timeout=120)


def test_a_cluster_from_its_start_to_its_loss(tmp_path, tmp_path_factory, monkeypatch):
    """One test, because the processes are slow to start and each step uses some of them up."""
    gated = Gated(tmp_path)
    run_scenario(gated.path, tmp_path / "fresh", jobs=1)
    with ThreadPoolExecutor(2) as thread, Cluster(tmp_path_factory.mktemp("cluster")) as dask:
        dask.start_scheduler()
        with monkeypatch.context() as patch:
            patch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.1)
            with pytest.raises(InputError, match="has no workers"):
                run_scenario(small(), scheduler=dask.address)

        dask.start_workers(2)
        with monkeypatch.context() as patch:
            patch.setattr(cluster, "build", lambda: "99.0")
            with pytest.raises(InputError, match=r"it has tierbid .* and this machine has 99\.0"):
                run_scenario(small(), scheduler=dask.address)

        namesakes = {size: with_plug_in(tmp_path / str(size), size) for size in (30, 40)}
        options = {"overrides": {"rounds": 100}, "scheduler": dask.address}
        runs = {
            size: thread.submit(run_scenario, path, **options) for size, path in namesakes.items()
        }
        for size, run in runs.items():
            assert run.result(timeout=120)["supply"].tolist() == [4 * size] * 800

        gated.set("hold-43")
        run = thread.submit(run_scenario, gated.path, gated.out, scheduler=dask.address)
        wait_until(lambda: gated.pids("holding") or run.done())
        dask.workers[gated.pids("holding")[0]].kill()
        gated.release("hold-43")
        assert not run.result(timeout=120).attrs["failures"]
        assert timeless(gated.out) == timeless(tmp_path / "fresh")

        for pid in gated.pids("holding"):
            gated.release(f"holding-{pid}")
        gated.set("hold-43")
        monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
        run = thread.submit(run_scenario, gated.path, tmp_path / "cut", scheduler=dask.address)
        wait_until(lambda: gated.pids("holding") or run.done())
        dask.scheduler.kill()
        with pytest.raises(RunStoppedError, match="lost the Dask scheduler"):
            run.result(timeout=120)
    gated.release("hold-43")
    run_scenario(gated.path, tmp_path / "cut", jobs=1)
    assert timeless(tmp_path / "cut") == timeless(tmp_path / "fresh")


def test_an_unreachable_scheduler_is_named_and_no_folder_is_made(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:  # ours, and not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            run_scenario(small(), tmp_path / "out", scheduler=address)
    assert not (tmp_path / "out").exists()


def test_without_dask_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"):
        cluster._connect("")
