import os
import signal

import susptype as st
from susptype.laws.cluster import dask_executor

from helpers import optional_module, thorough

distributed = optional_module("distributed")
SEARCH = {"laws": ["subject-reduction"], "size": 9, "samples": 40}


@thorough
def test_a_cluster_gives_the_same_report_though_a_worker_is_lost(cli):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, silence_logs=50, **options) as cluster:
        lost = []

        def kill_one_midway(done, total):
            if done >= total // 2 and not lost:
                lost.append(next(iter(cluster.workers.values())).process.process.pid)
                os.kill(lost[0], signal.SIGKILL)

        with dask_executor(cluster.scheduler_address) as executor:
            report = st.validate(executor=executor, progress=kill_one_midway, **SEARCH)
        wrong = ("validate", "--rules", "examples/rules/collapse_wrong.py", "--first", "--json")
        assert cli(*wrong, "--scheduler", cluster.scheduler_address).json == cli(*wrong).json
    assert lost and report and vars(report) == vars(st.validate(**SEARCH))
