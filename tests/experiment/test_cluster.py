"""A real scheduler and two worker processes, all on the loopback interface."""

import pickle
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import pytest
from distributed import Client

from mosescompat.errors import InputError
from mosescompat.experiment import cluster as cluster_module
from mosescompat.experiment.cluster import open_workers
from mosescompat.experiment.settings import TrainingSettings
from mosescompat.experiment.training import train
from mosescompat.formats.reading import map_file

SMALL_SHARDS = TrainingSettings("phrase", iterations=1, n_best=10, lm_order=3, memory=1 << 23)
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster(NamedTuple):
    address: str
    workers: list[subprocess.Popen]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, tool_environment):
    folder = tmp_path_factory.mktemp("cluster")
    with ExitStack() as stack:

        def start(program, *arguments):
            command = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *arguments]
            log = stack.enter_context(open(folder / "log", "a"))
            process = subprocess.Popen(command, cwd=folder, env=tool_environment, stderr=log)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start("dask_scheduler", "--port=0", "--scheduler-file=contact")
        options = ["--scheduler-file=contact", "--nthreads=1", "--no-nanny", "--local-directory=."]
        workers = [start("dask_worker", *options) for _ in range(2)]
        for _ in range(1200):
            if (folder / "contact").exists():
                break
            time.sleep(0.1)
        assert (folder / "contact").exists(), (folder / "log").read_text()
        with Client(scheduler_file=folder / "contact", set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            address = client.scheduler.address
        yield Cluster(address, workers)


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
