"""Results do not depend on where they ran."""

import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import Client, LocalCluster, Nanny

from automata.api import AutomataError, InputError, TileSet, Workers, build, discover
from automata.support import workers as module
from tests.helpers.oracles import ROOT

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
    assert stages == {"Finding the order", "Guessing modulo primes", "Proving", "Working out the fraction"}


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


def test_a_dask_client_is_used_and_left_open(cluster):
    with Client(cluster, set_as_default=False) as client:
        before = cluster.scheduler.n_tasks
        with Workers(scheduler=client) as workers:
            assert GRAPH.gf(workers=workers) == GRAPH.gf()
        assert cluster.scheduler.n_tasks > before
        assert client.status == "running"
    for wrong, cause in ((client, "closed"), (8786, "address or a Dask Client")):
        with pytest.raises(InputError, match=cause):
            Workers(scheduler=wrong)


def test_a_pool_on_windows_has_at_most_61_processes(monkeypatch):
    sizes = []
    monkeypatch.setattr(module, "_cores", lambda: 128)
    monkeypatch.setattr(module, "sys", type("Windows", (), {"platform": "win32"}))
    monkeypatch.setattr(
        "concurrent.futures.ProcessPoolExecutor", lambda size, *_: sizes.append(size) or ThreadPoolExecutor(1)
    )
    with Workers() as workers:
        assert list(module.spread(module.silent(workers), abs, [-1, -2], 100)) == [1, 2]
    assert sizes == [61]


def script(text, **environment):
    Path("script.py").write_text(text)
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    heed_ctrl_c = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    return subprocess.Popen([sys.executable, "script.py"], env=environment, **pipes, **heed_ctrl_c)


SPREADING = """
import multiprocessing
from automata.support.workers import Workers, spread

def work():
    with Workers(jobs=2) as workers:
        return list(spread(workers, abs, [-1, -2], 100))
"""


def test_workers_inside_a_pool():
    ending = "if __name__ == '__main__':\n    with multiprocessing.Pool(1) as pool:\n        print(pool.apply(work))"
    assert script(SPREADING + ending).communicate() == ("[1, 2]\n", "")


def test_a_script_with_no_guard():
    out, err = script(SPREADING + "print(work())").communicate()
    assert out == "[1, 2]\n"
    assert "__main__" in err
    assert "Traceback" not in err


def test_a_large_count_with_the_compiler_switched_off():
    text = "from automata.support import compiled\ncompiled._IMPORT_SECONDS = -1\nimport automata as a\n"
    text += "print(a.build(a.TileSet.from_displacements('-5..5')).count(200))"
    assert script(text, NUMBA_DISABLE_JIT="1").communicate() == (f"{GRAPH.count(200)}\n", "")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_call_that_python_cannot_interrupt(number):
    process = script("""
from flint import fmpz
from automata.support.files import write_files
from automata.support.signals import ending_promptly

def content():
    yield "half"
    semiprime = (fmpz(2) ** 521 - 1) * (fmpz(2) ** 9689 - 1)
    print("ready", flush=True)
    yield str(pow(fmpz(3), semiprime**1000, semiprime**20))

with ending_promptly():
    write_files({"out.txt": content()})
""")
    try:
        assert process.stdout.readline() == "ready\n"
        time.sleep(0.2)
        process.send_signal(number)
        assert process.communicate(timeout=20) == ("", "")
    finally:
        process.kill()
    assert process.returncode in (-number, -signal.SIGKILL)
    assert [path.name for path in Path().iterdir()] == ["script.py"]
