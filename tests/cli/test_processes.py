"""The pool of worker processes."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from susptype.support import processes

BUSY = """
import multiprocessing, os, sys
from susptype.support.processes import process_pool

def spin():
    os.write(1, b"%d\\n" % os.getpid())
    while True:
        pass

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv[1])
    with process_pool(2) as pool:
        [pool.submit(spin), pool.submit(spin)][0].result()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs fork")
@pytest.mark.parametrize(
    ("method", "end"), [("fork", "terminate"), ("fork", "kill"), ("spawn", "kill")]
)
def test_workers_end_with_their_parent(write, method, end):
    command = [sys.executable, write("busy.py", BUSY), method]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        workers = [int(parent.stdout.readline()) for _ in range(2)]
        getattr(parent, end)()
        try:
            assert parent.communicate(timeout=30)[0] == b""  # a worker would keep the pipe open
        except subprocess.TimeoutExpired:
            for worker in workers:
                with suppress(ProcessLookupError):
                    os.kill(worker, signal.SIGKILL)
            raise


def test_windows_gets_no_more_processes_than_it_allows(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")  # Python's own pool then refuses more than 61
        with processes.process_pool(62) as pool:
            assert pool._max_workers == 61
