import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from combinat import InputError, LimitError, avoid, family, verify
from proofs_check.exhaustive import runner

IMAGE_36 = 975354390


@pytest.mark.long
def test_a_killed_run_resumes_with_the_same_answer(tmp_path):
    arguments = ["verify", "image", "-k", "2", "-n", "36", "--workers", "1", "--memory", "2MB"]
    process = subprocess.Popen(
        [sys.executable, "-m", "combinat", *arguments, "--checkpoint", tmp_path]
    )
    file = tmp_path / "checkpoint.json"
    while process.poll() is None and not (
        file.exists() and json.loads(file.read_text())["words"] != "0"
    ):
        time.sleep(0.02)
    process.kill()
    assert process.wait() == -signal.SIGKILL
    saved = json.loads(file.read_text())
    assert saved["remaining"]

    reports = []
    result = verify(
        "image", avoid(), k=2, n=36, checkpoint=tmp_path, progress=lambda *r: reports.append(r)
    )
    assert (result.outputs, result.words_checked) == (IMAGE_36, 2**36)
    assert reports[0][0] >= int(saved["words"])
    assert reports[-1] == (2**36, 2**36)


def test_a_checkpoint_of_another_job_or_a_damaged_one_is_refused(tmp_path):
    first = verify("injective", family("H", 2), k=2, n=12, checkpoint=tmp_path)
    assert verify("injective", family("H", 2), k=2, n=12, checkpoint=tmp_path) == first
    file = tmp_path / "checkpoint.json"
    before = file.read_text()
    with pytest.raises(InputError, match="differs in n, patterns"):
        verify("injective", family("J", 2), k=2, n=13, checkpoint=tmp_path)
    assert file.read_text() == before
    for content in (
        before.replace('"outputs": "0"', '"outputs": "1"'),
        before[:50],
        "[]",
        '{"format": 2, "sha256": 0}',
    ):
        file.write_text(content)
        with pytest.raises(InputError, match=r"damaged|format"):
            verify("injective", family("H", 2), k=2, n=12, checkpoint=tmp_path)


def test_a_released_checkpoint_still_resumes(tmp_path):
    shutil.copy(Path(__file__).parent / "format-1" / "checkpoint.json", tmp_path)
    assert verify("image", avoid(), k=2, n=32, checkpoint=tmp_path).outputs == 106830690


@pytest.mark.long
def test_a_cluster_survives_a_killed_worker():
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        with Client(cluster) as client:
            victims = list(client.run(os.getpid).values())[:1]

        def kill_one_on_the_way(done, total):
            if victims and 0 < done < total:
                os.kill(victims.pop(), signal.SIGKILL)

        address = cluster.scheduler_address
        result = verify(
            "image", avoid(), k=2, n=35, scheduler=address, progress=kill_one_on_the_way
        )
    assert not victims
    assert result == verify("image", avoid(), k=2, n=35)


def test_two_runs_cannot_share_a_checkpoint(tmp_path):
    def second_run(done, total):
        verify("image", avoid(), k=2, n=8, checkpoint=tmp_path)

    with pytest.raises(InputError, match="another run"):
        verify("image", avoid(), k=2, n=8, checkpoint=tmp_path, progress=second_run)


def local_cluster(workers):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    return LocalCluster(n_workers=workers, processes=False, protocol="tcp://", **options)


def test_a_cluster_without_workers_is_named(monkeypatch):
    monkeypatch.setattr(runner, "_SECONDS_WITHOUT_WORKERS", 0)
    with local_cluster(0) as cluster, pytest.warns(UserWarning, match="no workers"):  # noqa: SIM117
        with pytest.raises(LimitError, match="no workers"):
            verify("image", avoid(), k=2, n=8, scheduler=cluster.scheduler_address)


def test_workers_that_cannot_run_the_job_are_named(monkeypatch):
    monkeypatch.setattr(runner, "run_shard", lambda *arguments: __import__("an_older_release"))
    with local_cluster(1) as cluster, pytest.raises(InputError, match="cannot run the job"):
        verify("image", avoid(), k=2, n=8, scheduler=cluster.scheduler_address)


def test_a_lost_scheduler_is_no_verdict():
    with local_cluster(1) as cluster, pytest.raises(LimitError, match="was lost"):
        address = cluster.scheduler_address
        verify("image", avoid(), k=2, n=30, scheduler=address, progress=lambda *_: cluster.close())
