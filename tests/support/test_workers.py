"""Results do not depend on where they ran."""

import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from distributed import LocalCluster, Nanny

from automata.api import AutomataError, InputError, TileSet, Workers, build, discover
from automata.support import workers as module

GRAPH = build(TileSet.from_displacements("-5..5"))
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
SEARCH = {"teeth": "1..4", "within": "-2..3"}


def test_local_processes(monkeypatch):
    monkeypatch.setattr(module, "_WORTH_A_POOL_SECONDS", 0)
    with Workers(jobs=2) as workers:
        assert GRAPH.gf(workers=workers) == GRAPH.gf()
        assert discover(**SEARCH, workers=workers) == discover(**SEARCH)
        assert workers._pool is not None


def test_any_executor_and_progress():
    stages = set()
    with ThreadPoolExecutor(2) as executor:
        workers = Workers(executor=executor, progress=lambda stage, done, total: stages.add(stage))
        assert GRAPH.gf(workers=workers) == GRAPH.gf()
    assert stages == {"Finding the order", "Guessing modulo primes", "Proving"}


def test_a_failing_worker_is_reported():
    with ThreadPoolExecutor(1, initializer=lambda: 1 / 0) as executor, pytest.raises(AutomataError, match="--jobs 1"):
        GRAPH.gf(workers=Workers(executor=executor))


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, threads_per_worker=1, worker_class=Nanny, silence_logs=50, **LOOPBACK) as local:
        yield local


def test_a_dask_cluster(cluster, cli):
    for line in ("gf --W -5..5", "discover --teeth 1..4 --within -2..3"):
        before = cluster.scheduler.n_tasks
        assert cli(line, "--scheduler", cluster.scheduler_address)[:2] == cli(line)[:2]
        assert cluster.scheduler.n_tasks > before


def test_the_loss_of_a_worker(cluster):
    """The worker is killed once the first result is in, while the other batches are still out."""
    victims = [cluster.workers[0].pid]

    def kill(stage, done, total):
        if victims and done < total:
            os.kill(victims.pop(), signal.SIGKILL)

    search = {"teeth": "1..6", "within": "-3..6"}
    with Workers(scheduler=cluster.scheduler_address, progress=kill) as workers:
        assert discover(**search, workers=workers) == discover(**search)
        assert GRAPH.gf(workers=workers) == GRAPH.gf()
    assert not victims


def test_a_cluster_without_workers():
    with LocalCluster(n_workers=0, **LOOPBACK) as empty, pytest.raises(InputError, match="dask worker"):
        Workers(scheduler=empty.scheduler_address)


def test_a_malformed_address():
    with pytest.raises(InputError, match="unknown address scheme"):
        Workers(scheduler="pigeon://127.0.0.1:1")


@pytest.mark.parametrize(
    ("scheme", "setting", "mend"),
    [("tls", {}, "ca-file"), ("tcp", {"DASK_DISTRIBUTED__COMM__REQUIRE_ENCRYPTION": "True"}, "tls://")],
)
def test_encryption_that_is_not_set_up(spawn, scheme, setting, mend):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        process = spawn(f"gf --W -1..1 --scheduler {scheme}://127.0.0.1:{listener.getsockname()[1]}", setting)
        out, err = process.communicate()
    assert (process.returncode, out, len(err.splitlines())) == (2, "", 1)
    assert mend in err


def test_a_checkpoint_is_shared_by_a_cluster_and_this_machine(cluster, cli):
    line = "gf --W -6..6 --format pari --checkpoint primes"
    first, second = cli(line, "--scheduler", cluster.scheduler_address), cli(line)
    assert first[:2] == second[:2] == cli("gf --W -6..6 --format pari")[:2]
    assert "Resuming" not in first.err and "Resuming from" in second.err
