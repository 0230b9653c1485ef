"""Real processes, a real scheduler and real workers, all started here and all on loopback."""

import json
import os
import pickle
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from multiprocessing import active_children

import pandas as pd
import psutil
import pytest
from distributed import Client

import regions
from regions.io.dataset import write_dataset
from regions.studies.sweep import workers
from regions.studies.sweep.compute import sweep
from regions.studies.sweep.tasks import solve
from regions.studies.sweep.toml import read_sweep
from tests.builders import grid

NETWORK = grid(5, 6)
SWEEP = """
datasets = ["grid"]
starts = [{outbreak = "a07:200"}, {even = 500, name = "=even"}]
gammas = ["1x", 900]
seeds = [0, 1, 2, 3, 4, 5]
effort = 0.1
"""
TASKS = 24


def project(folder, text=SWEEP, network=NETWORK):
    write_dataset(network, folder / "grid")
    (folder / "sweep.toml").write_text(text)
    return folder / "sweep.toml"


def contents(out):
    paths = [out / "results.csv", out / "summary.json", *out.glob("divisions/*")]
    return {path.name: path.read_bytes() for path in paths}


def finished(out):
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in out.glob("finished/[!.]*.json")}


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


@contextmanager
def started(*arguments):
    process = subprocess.Popen([sys.executable, "-m", *map(str, arguments)], stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def scheduler(folder):
    """Yields its process, its address and a function that starts a worker."""
    # Even without a dashboard, each process serves its health over HTTP.
    private = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    file = folder / "scheduler.json"
    with started("dask", "scheduler", *private, "--port", 0, "--scheduler-file", file) as process:
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        alone = ["--nthreads", 1, "--no-nanny", "--death-timeout", 60, "--local-directory", folder]
        yield process, address, lambda: started("dask", "worker", address, *private, *alone)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return project(tmp_path_factory.mktemp("sweep"))


@pytest.fixture(scope="module")
def reference(cli, file):
    cli("sweep", file, "--out", file.parent / "out", "--workers", 1)
    return file.parent / "out"


def test_each_row_is_what_optimise_gives(reference):
    table = pd.read_csv(reference / "results.csv", converters=dict.fromkeys(["movements", "infections", "gain"], float))
    assert len(table) == TASKS and table["error"].isna().all()
    starts = {"outbreak a07:200": regions.Outbreak.concentrated("a07", 200), "'=even": regions.Outbreak.even(500)}
    for row in table[::5].itertuples():
        best = regions.optimise(regions.Problem(NETWORK, starts[row.start]), row.given_gamma, effort=0.1, seed=row.seed)
        assert (row.movements, row.infections, row.gain) == (best.movements, best.infections, best.gain)
        assert regions.read_division(reference / "divisions" / f"{row.division}.csv", NETWORK) == best.division


def test_a_killed_sweep_resumes_without_redoing_or_losing_work(cli, file, reference, tmp_path):
    with started("regions", "sweep", file, "--out", tmp_path, "--workers", 1) as process:
        wait_for(lambda: len(finished(tmp_path)) >= 3 or process.poll() is not None)
        children = psutil.Process(process.pid).children()
    before = finished(tmp_path)
    assert 3 <= len(before) < TASKS and not (tmp_path / "results.csv").exists()

    def alive(child):
        with suppress(psutil.NoSuchProcess):
            return child.status() != psutil.STATUS_ZOMBIE

    assert children
    wait_for(lambda: not any(map(alive, children)))
    assert f"{len(before)} finished earlier" in cli("sweep", file, "--out", tmp_path, "--workers", 2).stderr
    assert before.items() < finished(tmp_path).items()
    assert contents(tmp_path) == contents(reference)


def test_a_killed_local_worker_costs_only_time(file, reference, tmp_path):
    others = set(active_children())

    def kill_once(share):
        if share == 3 / TASKS:
            (worker,) = set(active_children()) - others
            worker.kill()

    with pytest.warns(regions.RegionsWarning, match="A worker died"):
        sweep(file, tmp_path, workers=1, announce=print, progress=kill_once)
    assert contents(tmp_path) == contents(reference)
    assert set(active_children()) <= others


def test_dask_survives_a_killed_worker_and_reports_a_killed_scheduler(file, reference, tmp_path):
    out = tmp_path / "out"
    with scheduler(tmp_path) as (server, address, worker), worker() as first, worker(), Client(address) as client:
        client.wait_for_workers(2, timeout=300)
        doomed = next(name for name, pid in client.run(os.getpid).items() if pid == first.pid)

        def kill_when_busy(_):
            if first.poll() is None and client.processing()[doomed]:
                first.kill()
                first.wait()

        sweep(file, out, scheduler=address, announce=print, progress=kill_when_busy)
        assert first.poll() is not None
        assert contents(out) == contents(reference)

        client.close()
        with pytest.raises(regions.RegionsError, match=r"connection with the scheduler .* was lost"):
            sweep(file, tmp_path / "cut", scheduler=address, announce=print, progress=lambda _: server.kill())
    assert 0 < len(finished(tmp_path / "cut")) < TASKS


def test_a_worker_without_regions_is_named_before_any_work(cli, file, tmp_path):
    with scheduler(tmp_path) as (_, address, worker), worker(), Client(address) as client:
        client.wait_for_workers(1, timeout=300)
        (name,) = client.run(exec, "import sys; sys.modules['regions'] = None", {})
        assert f"version of it: {name}" in cli("sweep", file, "--out", tmp_path, "--scheduler", address, code=2).stderr


def test_an_absent_scheduler_is_named(cli, file, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert f"answers at {address}" in cli("sweep", file, "--out", tmp_path, "--scheduler", address, code=2).stderr
    assert "answers at" in cli("sweep", file, "--out", tmp_path, "--scheduler", "tcp://127.0.0.1:port", code=2).stderr
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install" in cli("sweep", file, "--out", tmp_path, "--scheduler", address, code=2).stderr


class Deadly:
    def __reduce__(self):
        return os._exit, (1,)


@pytest.mark.filterwarnings("ignore:A worker died")
def test_a_task_that_kills_its_workers_stops_no_other(file, monkeypatch):
    monkeypatch.setattr(workers, "ATTEMPTS", 2)
    good = read_sweep(file).tasks[0]
    bad = replace(good, scenario=replace(good.scenario, parcel=pickle.dumps(Deadly())))
    outcomes = dict(workers.run_locally([bad, good], 1))
    assert "died" in outcomes[bad]["error"] and "figures" in outcomes[good]


def test_a_worker_with_other_code_refuses(file):
    assert "another version" in solve(read_sweep(file).tasks[0].scenario.parcel, 1.0, 0, "other")["error"]


@pytest.fixture
def solved(monkeypatch):
    """Runs tasks in this process, and lists them."""
    tasks = []

    def run_here(waiting, _):
        for task in waiting:
            tasks.append(task)
            yield task, solve(task.scenario.parcel, *task.arguments)

    monkeypatch.setattr("regions.studies.sweep.compute.run_locally", run_here)
    return tasks


SMALL = 'datasets = "grid"\nstarts = {outbreak = "a01"}\ngammas = "1x"\n'
TINY = grid(2, 3)


@pytest.mark.filterwarnings("ignore:.*held earlier output")
@pytest.mark.parametrize(
    ("text", "network"),
    [
        (SMALL, replace(TINY, flows=2 * TINY.flows)),
        (SMALL, replace(TINY, population=TINY.population + 1)),
        (SMALL, replace(TINY, boundaries=TINY.boundaries[[1, 0, 2, 3, 4, 5]])),
        (SMALL + "effort = 2", TINY),
        (SMALL + "horizon = 20", TINY),
        (SMALL + 'method = "louvain"', TINY),
        (SMALL + '[parameters]\ntested_fraction = "1/10"', TINY),
        (SMALL + '[constraints]\napart = [["a04", "a05"]]', TINY),
        (SMALL + '[constraints]\nunits = "band"', TINY),
        (SMALL + "[constraints]\ncontiguous = false", TINY),
    ],
)
def test_changed_inputs_are_noticed_and_never_mixed_with_old_results(cli, solved, tmp_path, text, network):
    cli("sweep", project(tmp_path, SMALL, TINY), "--out", tmp_path / "out")
    assert "changed since" in cli("sweep", project(tmp_path, text, network), "--out", tmp_path / "out").stderr
    cli("sweep", tmp_path / "sweep.toml", "--out", tmp_path / "fresh")
    assert len(solved) == 3 and contents(tmp_path / "out") == contents(tmp_path / "fresh")


def test_only_new_and_damaged_tasks_run(cli, solved, tmp_path):
    file, out = project(tmp_path, SMALL + "seeds = [0, 1]", TINY), tmp_path / "out"
    cli("sweep", file, "--out", out)
    (out / "finished" / f"{solved[1].key}.json").write_text('{"task": ')
    header, *rows = (tmp_path / "grid" / "flows.csv").read_text().splitlines()
    (tmp_path / "grid" / "flows.csv").write_text("\n".join([header, *reversed(rows)]))
    file.write_text(SMALL + "seeds = [2, 1, 0]", encoding="utf-16")
    assert "changed" not in cli("sweep", file, "--out", out).stderr
    assert [task.seed for task in solved] == [0, 1, 2, 1]


def test_a_failed_task_loses_no_other_and_is_tried_again(cli, solved, tmp_path):
    write_dataset(NETWORK, tmp_path / "large")
    file = project(tmp_path, SMALL.replace('"grid"', '["large", "grid"]') + 'method = "exact"', TINY)
    for _ in range(2):
        assert "1 of 2 tasks failed" in cli("sweep", file, "--out", tmp_path / "out", code=2).stderr
    assert [task.scenario.dataset for task in solved] == ["large", "grid", "large"]
    table = pd.read_csv(tmp_path / "out" / "results.csv")
    assert list(table["error"].isna()) == list(table["gain"].notna()) == [False, True]


def test_a_start_can_be_for_some_data_sets(data, tmp_path):
    (tmp_path / "sweep.toml").write_text(f"""
        datasets = ['{data}/nl2018', '{data}/nl-provinces']
        gammas = 1000
        [[starts]]
        cases_on = 2020-03-20
        [[starts]]
        state = '{data}/nl2018/states/even.csv'
        name = "own"
        datasets = "nl2018"
    """)
    with pytest.warns(regions.RegionsWarning):
        read = read_sweep(tmp_path / "sweep.toml")
    pairs = [(task.scenario.dataset, task.scenario.start) for task in read.tasks]
    assert pairs == [("nl2018", "cases_on 2020-03-20"), ("nl2018", "own"), ("nl-provinces", "cases_on 2020-03-20")]
    assert f"{data}/nl2018/states/even.csv" in read.inputs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("datasets = [", "not valid TOML"),
        ("", "no datasets"),
        ("datasets = " + "[" * 2000 + "]" * 2000, "nested too deeply"),
        (SMALL + "seed = [1]", "Did you mean 'seeds'"),
        (SMALL + "seeds = [1, 1]", "1 comes twice"),
        (SMALL + "seeds = [-1]", "seed is -1"),
        (SMALL + "seeds = [true]", "seeds holds True"),
        (SMALL + f"seeds = {list(range(100_001))}", "over the limit"),
        (SMALL + "effort = nan", "effort is nan"),
        (SMALL + 'method = "best"', "Unknown method"),
        (SMALL + "[parameters]\nlatent = 3", "parameters: Unknown parameter 'latent'"),
        (SMALL + "[constraints]\nseeds = [1]", "belongs at the top"),
        (SMALL + '[constraints]\napart = ["a01", "a02"]', "a list of areas in a list"),
        (SMALL + "[constraints]\nmax_population = 5", "No division can meet"),
        (SMALL.replace("a01", "a99"), "start 1 on grid: Unknown area 'a99'"),
        (SMALL.replace('"a01"', '"a01", even = 5'), "different starts"),
        (SMALL.replace('"a01"', '"a01", datasets = "x"'), "'x' is not one of the datasets"),
        (SMALL.replace('"1x"', '"much"'), "gamma is 'much'"),
        (SMALL.replace('"grid"', '"gird"'), "does not exist"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_bad_file_is_refused_before_any_work(cli, tmp_path, text, message):
    printed = cli("sweep", project(tmp_path, text, TINY), "--out", tmp_path / "out", code=2).stderr
    assert message in printed and "sweep.toml" in printed
    assert not (tmp_path / "out").exists()
