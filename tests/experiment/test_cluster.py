"""A real scheduler and two worker processes, all on the loopback interface."""

import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import pytest
from distributed import Client

from mosescompat.errors import InputError, UserError
from mosescompat.experiment import cluster as cluster_module
from mosescompat.experiment import cluster_watch
from mosescompat.experiment.cluster import open_workers
from mosescompat.experiment.settings import TrainingSettings
from mosescompat.experiment.training import train
from mosescompat.formats.reading import map_file

SMALL_SHARDS = TrainingSettings("phrase", iterations=1, n_best=10, lm_order=3, memory=1 << 23)
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster(NamedTuple):
    address: str
    workers: list[subprocess.Popen]
    client: Client


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, tool_environment):
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:

        def start(program, *arguments, **variables):
            command = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *arguments]
            log = stack.enter_context(open(folder / "log", "a"))
            environment = tool_environment | variables
            process = subprocess.Popen(command, cwd=folder, env=environment, stderr=log)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        (folder / "bare").mkdir()  # the scheduler must do without the package
        (folder / "bare/mosescompat.py").write_text("raise ModuleNotFoundError")
        start("dask_scheduler", "--port=0", "--scheduler-file=contact", PYTHONPATH="bare")
        options = ["--scheduler-file=contact", "--nthreads=1", "--no-nanny", "--local-directory=."]
        workers = [start("dask_worker", *options) for _ in range(2)]
        for _ in range(1200):
            if (folder / "contact").exists():
                break
            time.sleep(0.1)
        assert (folder / "contact").exists(), (folder / "log").read_text()
        with Client(scheduler_file=folder / "contact", set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield Cluster(client.scheduler.address, workers, client)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize("system", ["phrase", "string-to-tree"])
def test_the_cluster_gives_the_local_system(cluster, data, tmp_path, tool, system):
    settings = replace(SMALL_SHARDS, system=system)
    train(data, tmp_path / "local", settings)
    train(data, tmp_path / "cluster", replace(settings, scheduler=cluster.address))
    assert contents(tmp_path / "cluster") == contents(tmp_path / "local")

    translate = partial(tool, "mosescompat", "translate", "local", stdin=data.dev[0].read_text())
    assert translate("--scheduler", cluster.address).stdout == translate().stdout


def test_a_fault_on_a_worker_comes_back_with_its_place(cluster, tmp_path):
    with open_workers(cluster.address, None) as workers, pytest.raises(InputError, match="absent"):
        list(workers.map(map_file, [tmp_path / "absent"]))
    assert pickle.loads(pickle.dumps(InputError("file", 3, "cause"))).line == 3


@contextmanager
def on_workers(cluster, change, undo):
    """Runs statements in each worker's process."""
    prelude = "import sys, distributed; (worker,) = distributed.Worker._instances\n"
    cluster.client.run(exec, prelude + change, {})
    try:
        yield
    finally:
        cluster.client.run(exec, prelude + undo, {})


def until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


def test_a_worker_without_the_package_is_named(cluster):
    hide = """if True:
        worker.hidden = {k: v for k, v in sys.modules.items() if k.startswith("mosescompat")}
        for name in worker.hidden: del sys.modules[name]
        sys.modules["mosescompat"] = None"""
    with (
        on_workers(cluster, hide, "del sys.modules['mosescompat']; sys.modules |= worker.hidden"),
        open_workers(cluster.address, None) as workers,
        pytest.raises(UserError, match=r"worker at tcp://127.*install mosescompat"),
    ):
        list(workers.map(abs, [1]))


def test_a_worker_of_another_version_is_named(cluster, monkeypatch):
    monkeypatch.setattr(cluster_module, "_release", lambda: "99")
    with (
        open_workers(cluster.address, None) as workers,
        pytest.raises(UserError, match=r"worker at tcp://127.*install 99 there"),
    ):
        list(workers.map(abs, [1]))


@contextmanager
def paused(cluster):
    setting = "worker.memory_manager.memory_pause_fraction"
    with on_workers(cluster, f"{setting} = 1e-9", f"{setting} = 0.8"):
        states = partial(cluster.client.sync, cluster.client.scheduler.identity)
        until(lambda: {each["status"] for each in states()["workers"].values()} == {"paused"})
        yield


@contextmanager
def frozen(pids):
    try:
        for pid in pids:
            os.kill(pid, signal.SIGSTOP)
        yield
    finally:
        for pid in pids:
            os.kill(pid, signal.SIGCONT)


@pytest.mark.parametrize(
    ("trouble", "warning"),
    [
        (paused, r"worker at tcp://127.* paused, near its memory limit"),
        (
            lambda cluster: frozen([each.pid for each in cluster.workers]),
            r"worker at .* not answer",
        ),
        (lambda cluster: frozen([cluster.client.run_on_scheduler(os.getpid)]), "scheduler at"),
    ],
    ids=["paused workers", "frozen workers", "frozen scheduler"],
)
def test_a_wait_is_explained_and_then_ends(cluster, caplog, monkeypatch, trouble, warning):
    monkeypatch.setattr(cluster_watch, "_LOOK_SECONDS", 0.05)
    monkeypatch.setattr(cluster_watch, "_SILENT_SECONDS", 0.7)
    with open_workers(cluster.address, None) as workers, ThreadPoolExecutor() as beside:
        with trouble(cluster):
            results = beside.submit(lambda: list(workers.map(abs, [-1])))
            until(lambda: re.search(warning, caplog.text))
        assert results.result() == [1]


def test_workers_free_a_model_when_its_run_ends(cluster, tmp_path):
    """The model here is a folder that removes itself."""
    with open_workers(cluster.address, None) as workers:
        model = workers.share(partial(tempfile.TemporaryDirectory, dir=tmp_path))
        assert (
            list(workers.map(partial(eval, "bool(model())"), [{"model": model}] * 6)) == [True] * 6
        )
        assert 1 <= len(list(tmp_path.iterdir())) <= len(cluster.workers)
    until(lambda: not any(tmp_path.iterdir()))


def test_a_killed_worker_changes_nothing(cluster, data, tmp_path, monkeypatch):
    """The last test to use the cluster. The worker dies with shards of scoring in its queue."""
    data, settings = replace(data, dev=()), replace(SMALL_SHARDS, system="hiero")
    train(data, tmp_path / "local", replace(settings, memory=1 << 26))
    victim, result = cluster.workers[0], cluster_module._Cluster._result

    def result_then_kill(self, future):
        value = result(self, future)
        if hasattr(value, "count_of_counts"):
            victim.kill()
        return value

    monkeypatch.setattr(cluster_module._Cluster, "_result", result_then_kill)
    train(data, tmp_path / "cluster", replace(settings, scheduler=cluster.address))
    assert victim.poll() == -9
    assert contents(tmp_path / "cluster") == contents(tmp_path / "local")


def test_the_default_does_not_import_dask(data, tool):
    script = f"""if True:
        import sys
        from mosescompat.cli.train import main
        main(["--system=phrase", "--output=x", "--source={data.source}", "--target={data.target}",
              "--alignment={data.alignment}"])
        assert not {{"dask", "distributed", "sacremoses", "nltk"}} & set(sys.modules)"""
    tool(sys.executable, "-c", script)
