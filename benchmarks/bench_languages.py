"""`falsify` with its defaults, on seeded faults and on the sound languages."""

import statistics
import tempfile
import time
from multiprocessing import Pool
from pathlib import Path

from faults import EXAMPLES, FAULTS, PROPERTIES, SEEDED, harder_faults, seeded, with_harder_fault
from harness import table

import susptype as st

SEEDS = range(3)


def timed(module, given, then, seed=0):
    start = time.perf_counter()
    result = st.falsify(module, given, then, seed=seed)
    return result, time.perf_counter() - start


def example_fault(fault, seed):
    language, _, property_, right, wrong = fault
    with tempfile.TemporaryDirectory() as folder:
        module = st.load(seeded(Path(folder), language, right, wrong))
    result, seconds = timed(module, *PROPERTIES[property_], seed)
    return f"`examples/{language}.mod`", result.status == 1, seconds, None


def harder_fault(fault, seed):
    with tempfile.TemporaryDirectory() as folder:
        module = st.load(with_harder_fault(Path(folder), fault))
    result, seconds = timed(module, **fault["properties"][0], seed=seed)
    first = next(iter((result.counterexample or {}).values()), None)
    is_small = first is not None and first.size <= module.judgments().read(fault["known"])[0].size
    return f"`{fault['family']}`", result.status == 1, seconds, is_small


def sound(path, given, then):
    result, seconds = timed(st.load(path), given, then)
    assert result, (path, then)
    return [f"`{path.name}`", f"`{then}`", f"{result.instances:,}", f"{seconds:.1f}"]


def fault_rows(runs):
    for family in dict.fromkeys(run[0] for run in runs):
        _, found, times, small = zip(*(run for run in runs if run[0] == family), strict=True)
        spread = [f"{statistics.median(times):.1f}", f"{max(times):.1f}"]
        yield [
            family,
            f"{sum(found)} of {len(found)}",
            *spread,
            "" if None in small else sum(small),
        ]


def main():
    goals = {SEEDED / f"{f['family']}.mod": f["properties"][0].values() for f in harder_faults()}
    goals[EXAMPLES / "stlc.mod"] = PROPERTIES["preservation"]
    with Pool() as pool:
        runs = pool.starmap(example_fault, [(f, s) for f in FAULTS for s in SEEDS], 1)
        runs += pool.starmap(harder_fault, [(f, s) for f in harder_faults() for s in SEEDS], 1)
        header = ["language", "found", "median (s)", "longest (s)", "as small as the known one"]
        table(header, fault_rows(runs))
        rows = pool.starmap(sound, [(path, *own) for path, own in goals.items()], 1)
        table(["sound language", "conclusion", "instances, all holding", "seconds"], rows)
