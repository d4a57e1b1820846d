"""Runs each measurement in a process of its own, and prints Markdown tables."""

import importlib
import json
import os
import resource
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).parent
CORPORA = Path(os.environ.get("SUSPTYPE_SHARED", HERE.parent.parent / "shared")) / "corpora"
TIME_OUT = 20


def best(action, budget=1.5):
    """The least time of several runs, or that of one if it is long; and the last result."""
    times = []
    while len(times) < 30 and (sum(times) < budget or (len(times) < 3 and times[0] < budget)):
        result = None
        start = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - start)
    return min(times), result


def isolated(function, *args, pure=False, timeout=600):
    """Call `function` in a new process. Gives its `value` and peak `megabytes`, or a `failure`."""
    command = [sys.executable, __file__, function.__module__, function.__name__, json.dumps(args)]
    environment = {**os.environ, "SUSPTYPE_PURE": "1" if pure else "0"}
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, env=environment, timeout=timeout
        )
    except subprocess.TimeoutExpired:
        return {"failure": f"over {timeout} s"}
    if done.returncode:
        last = (done.stderr.strip().splitlines() or [f"signal {-done.returncode}"])[-1]
        if last.startswith("AssertionError"):
            raise SystemExit(f"wrong result from {function.__name__}{args}:\n{done.stderr}")
        return {"failure": last.partition(":")[0].rpartition(".")[2]}
    return json.loads(done.stdout.splitlines()[-1])


def command(*words, pure=False, expect=(0,), **options):
    """The least wall time of a whole command."""
    environment = {**os.environ, "SUSPTYPE_PURE": "1" if pure else "0"}
    words = [str(word) for word in words]
    seconds, done = best(
        lambda: subprocess.run(words, capture_output=True, text=True, env=environment, **options)
    )
    assert done.returncode in expect, (words[:3], done.stdout[-500:], done.stderr[-500:])
    return seconds


SUSPTYPE = Path(sys.executable).with_name("susptype")


def ms(outcome):
    seconds = outcome.get("failure") or outcome["value"] if isinstance(outcome, dict) else outcome
    if isinstance(seconds, str):
        return seconds
    return f"{seconds * 1000:,.0f}" if seconds >= 0.01 else f"{seconds * 1000:.2f}"


def table(header, rows):
    print(f"| {' | '.join(header)} |\n|{' --- |' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


if __name__ == "__main__":
    module, name, arguments = sys.argv[1:]
    value = getattr(importlib.import_module(module), name)(*json.loads(arguments))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(json.dumps({"value": value, "megabytes": peak}), flush=True)
    os._exit(0)  # a peer's deep terms may overflow the stack as they are freed
