import multiprocessing
import pickle
import socket
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import quayquake as qq
from quayquake._base import runtime
from quayquake.study import executors, plan
from quayquake.study.run import run_study
from studies import contents, long_study, parts, records, study, witnessed


@pytest.fixture(autouse=True)
def _narrowest_set():
    """Workers would choose the widest set if the manifest did not bind them."""
    with runtime.using_instruction_set("baseline"):
        yield


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    with runtime.using_instruction_set("baseline"):
        return contents(run_study(witnessed(folder)[0], folder / "out").path)


def assert_sent_once_and_bound(witness):
    arrived = [pid for pid, _ in witness.seen("arrived")]
    assert len(arrived) == len(set(arrived)) > 0
    assert {isa for _, isa in witness.seen("used")} == {"baseline"}


class Distant(Executor):
    """One worker behind a wire, which cannot see the study's folder unless `near`."""

    _max_workers = 1

    def __init__(self, near):
        self.near, self.sent = near, []

    def submit(self, function, /, *args):
        self.sent.append(len(message := pickle.dumps((function, args))))
        function, (token, index, source) = pickle.loads(message)
        if not self.near and isinstance(source, str):
            source += ".elsewhere"
        future = Future()
        future.set_result(function(token, index, source))
        return future


def test_a_pool_of_threads(local, tmp_path):
    with ThreadPoolExecutor(3) as pool:
        run_study(witnessed(tmp_path)[0], tmp_path / "out", executor=pool)
        assert pool.submit(int).result() == 0
    assert contents(tmp_path / "out") == local


def test_a_pool_of_spawned_processes_and_then_the_death_of_one(local, tmp_path):
    found, witness = witnessed(tmp_path)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        run_study(found, tmp_path / "out", executor=pool)
        assert_sent_once_and_bound(witness)
        with pytest.warns(RuntimeWarning, match="local threads do the rest"):
            run_study(witnessed(tmp_path, fatal=True)[0], tmp_path / "broken", executor=pool)
    assert contents(tmp_path / "out") == contents(tmp_path / "broken") == local


@pytest.mark.parametrize("near", [True, False])
def test_tasks_do_not_carry_the_records(tmp_path, near):
    found, pool = long_study(records=records(length=20_000), samples=50), Distant(near)
    run_study(found, tmp_path / "out", executor=pool)
    assert sum(size > 1000 for size in pool.sent) == (0 if near else 1)
    assert contents(tmp_path / "out") == contents(run_study(found, tmp_path / "local").path)


def test_a_worker_loads_no_file_but_the_one_that_the_run_wrote(tmp_path):
    (tmp_path / "other").write_bytes(pickle.dumps("something else"))
    assert executors.remote_part("0" * 64, 0, str(tmp_path / "other")) is None


def test_a_worker_that_could_give_other_numbers_says_so(tmp_path, monkeypatch):
    class Odd(Distant):
        def submit(self, *args):
            with monkeypatch.context() as patch:
                patch.setattr(*self.change)
                return super().submit(*args)

    pool = Odd(near=True)
    for pool.change, message in [
        ((runtime, "_SUPPORTED", ("sve",)), "baseline, and a worker runs only sve"),
        ((plan, "__version__", "9.9"), "a worker has 9.9"),
    ]:
        with pytest.raises(qq.InputError, match=message):
            run_study(study(), tmp_path, executor=pool)
    assert not parts(tmp_path)


def test_a_filter_that_cannot_travel_runs_on_threads_only(tmp_path):
    found = study(formula=qq.Formula.named("gravity").replace(filter=lambda f: 1 / (1 + f)))
    with pytest.raises(qq.InputError, match="cannot be sent to other processes"):
        run_study(found, tmp_path, executor=Distant(near=True))
    assert run_study(found, tmp_path).complete


@pytest.fixture(scope="module")
def cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    ) as cluster:  # fmt: skip
        yield cluster


def test_dask_by_address_by_client_and_by_executor(local, tmp_path, cluster):
    found, witness = witnessed(tmp_path)
    run_study(found, tmp_path / "address", scheduler=cluster.scheduler_address)
    assert_sent_once_and_bound(witness)
    assert len(witness.seen("arrived")) == 2
    with cluster.get_client() as client:
        run_study(found, tmp_path / "client", executor=client)
        run_study(found, tmp_path / "executor", executor=client.get_executor())
    assert all(contents(tmp_path / name) == local for name in ("address", "client", "executor"))
    assert not [name for name in cluster.scheduler.worker_plugins if "quayquake" in name]


def test_dask_with_a_worker_killed_at_work(local, tmp_path, cluster):
    found, witness = witnessed(tmp_path, fatal=True)
    run_study(found, tmp_path / "out", scheduler=cluster.scheduler_address)
    assert (tmp_path / "killed").exists()
    assert contents(tmp_path / "out") == local
    assert_sent_once_and_bound(witness)
    # The cluster cannot close cleanly while the worker is being replaced.
    end = time.monotonic() + 60
    while len(cluster.scheduler.workers) < 2 and time.monotonic() < end:
        time.sleep(0.05)


def test_an_address_with_no_scheduler_is_named(tmp_path, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("quayquake.study.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(qq.InputError, match=f"no Dask scheduler answers at '{address}'"):
            run_study(study(), tmp_path / "out", scheduler=address)
    assert not list(tmp_path.iterdir())
