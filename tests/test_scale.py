"""Processes, clusters, lost workers and resuming give the same tables."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import bristolbay as bb

RULE = """
import multiprocessing, os, pathlib
import bristolbay as bb

@bb.vectorised
def mine(view, hours=10):
    fuse = pathlib.Path({fuse!r})
    if view.day == 20 and multiprocessing.parent_process() and fuse.exists():
        fuse.unlink(missing_ok=True)
        os._exit(1)
    stock = view.stocks["Alder"]
    return {{"Inlet": hours * (stock.count > stock.target)}}
"""


@pytest.fixture
def sweep(tmp_path):
    (tmp_path / "my.py").write_text(RULE.format(fuse=str(tmp_path / "fuse")))

    def run(scenario="two-rivers", **options):
        rule, vary = f"{tmp_path / 'my.py'}:mine", {"rule.hours": [6, 12, 18]}
        return bb.sweep(scenario, rule=rule, vary=vary, replicates=2100, **options).summary

    return run


def assert_same(*tables):
    for table in tables[1:]:
        pd.testing.assert_frame_equal(tables[0], table, check_exact=True)


def test_two_processes_even_if_one_is_lost(sweep, tmp_path):
    (tmp_path / "fuse").touch()
    assert_same(sweep(workers=1), sweep(workers=2))
    assert not (tmp_path / "fuse").exists()


def test_a_dask_cluster_even_if_a_worker_is_lost(sweep, tmp_path):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "fuse").touch()
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert_same(sweep(workers=1), sweep(scheduler=cluster.scheduler_address))
    assert not (tmp_path / "fuse").exists()


def test_a_script_or_notebook_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "import bristolbay as bb\n"
        "print('started')\n"
        "HOURS = 9\n"
        "def mine(view):\n"
        "    return {'Inlet': HOURS}\n"
        "size = {'rule': mine, 'replicates': 300}\n"
        "one, two = (bb.compare('two-rivers', workers=n, **size) for n in (1, 2))\n"
        "print(one.summary.equals(two.summary))\n"
    )
    ran = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert ran.stdout.split() == ["started", "True"], ran.stderr


def stop_halfway(done, in_all):
    if done >= in_all / 2:
        raise KeyboardInterrupt


def test_an_interrupted_run_resumes_unless_something_changed(sweep, tmp_path):
    folder, work = tmp_path / "blocks", []
    with pytest.raises(KeyboardInterrupt):
        sweep(workers=1, checkpoint=folder, progress=stop_halfway)
    resumed = sweep(workers=1, checkpoint=folder, progress=lambda _, in_all: work.append(in_all))
    assert_same(sweep(workers=1), resumed)
    assert work[0] < 3 * 2100

    with pytest.raises(bb.InputError, match="the scenario has changed"):
        sweep(bb.scenario("two-rivers", {"noise.forecast": 0.3}), checkpoint=folder)
    with pytest.raises(bb.InputError, match="the size or seed has changed"):
        sweep(checkpoint=folder, seed=2)
    (tmp_path / "my.py").write_text(
        (tmp_path / "my.py").read_text().replace("stock.target", "stock.goal")
    )
    with pytest.raises(bb.InputError, match="the rule has changed"):
        sweep(checkpoint=folder)


def test_a_format_1_block_opens():
    from bristolbay.scenarios.checkpoint import read_block

    block = read_block(Path(__file__).parent / "fixtures" / "block-1.parquet")
    assert block["catch"].tolist() == [[1.5, 2.5], [3.5, 4.5]]


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("blow", ["SIGINT", "SIGKILL"])
def test_a_stopped_command_leaves_no_results_and_resumes(blow, tmp_path):
    out = tmp_path / "out"
    command = [sys.executable, "-m", "bristolbay", "compare", "two-rivers", "--rule", "in-river"]
    command += ["--replicates", "30000", "--workers", "2", "--out", str(out)]
    running = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
    while not list(out.glob(".checkpoint/block-*")) and running.poll() is None:
        time.sleep(0.01)
    os.killpg(running.pid, getattr(signal, blow))
    assert "Traceback" not in running.communicate()[1]
    assert running.returncode != 0
    assert not list(out.glob("[!.]*"))

    subprocess.run(command, check=True, capture_output=True)
    whole = bb.compare("two-rivers", rule="in-river", replicates=30000, workers=1).summary
    assert (out / "summary.csv").read_text() == whole.to_csv(index=False)
    assert not list(tmp_path.rglob(".*"))
