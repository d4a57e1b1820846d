"""Proves public languages sound: `python benchmarks/soundness.py FOLDER [MUTANTS]`.

`FOLDER` is `generated` in Matteo Cimini's repository mcimini/TypeSoundnessCertifier. If `abella` is
on the path, it replays each proof. With `MUTANTS`, it holds the prover to `falsify` on that many
mutants of those languages and of the examples instead. What is not proved goes to standard error.
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from multiprocessing import Pool
from pathlib import Path
from random import Random

from faults import EXAMPLES, PROPERTIES
from harness import HERE, SUSPTYPE, table

import susptype as st

sys.path.append(str(HERE.parent / "tests"))
from language_mutants import judge, mutant

VERDICTS = ["proved", "refuted", "undecided"]
#: The limits for one mutant.
BUDGET, SECONDS = 6_000, 1


def properties(path):
    if path.parent == EXAMPLES:
        return PROPERTIES
    has_errors = re.search(r"type error\b", path.with_suffix(".sig").read_text())
    return {
        "preservation": ("typeOf M T, step M N", "typeOf N T"),
        "progress": ("typeOf M T", f"value M ; {'error M ; ' * bool(has_errors)}step M _"),
    }


def prove(path, name):
    """The exit status and the time of the whole command, and whether Abella replays the proof."""
    given, then = properties(path)[name]
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        words = [SUSPTYPE, "prove", path, "--given", given, "--then", then, "--abella", folder]
        status = subprocess.run(words, capture_output=True).returncode
        seconds, scripts = time.perf_counter() - start, list(Path(folder).glob("*.thm"))
        replay = scripts and shutil.which("abella") and ["abella", scripts[0].name]
        replays = (
            bool(replay) and not subprocess.run(replay, cwd=folder, capture_output=True).returncode
        )
    if status or (replay and not replays):
        print(f"{path.name}: {name}: exit status {status}, replays: {replays}", file=sys.stderr)
    return status, seconds, replays


def corpus_rows(pool, paths):
    for name in ("preservation", "progress"):
        statuses, times, replays = zip(
            *pool.starmap(prove, [(p, name) for p in paths], 1), strict=True
        )
        counts = [statuses.count(status) for status in (0, 1, 3)]
        yield [name, *counts, sum(replays), f"{statistics.median(times):.2f}", f"{max(times):.1f}"]


def judge_mutant(path, seed):
    """The property, the verdict, and whether `falsify` alone finds a refuted mutant in time."""
    random = Random(seed)
    with tempfile.TemporaryDirectory() as folder:
        name, goals = random.choice(list(properties(path).items()))
        module = mutant(path, folder, random)
        verdict = judge(module, *goals, BUDGET, SECONDS)
        is_found = verdict == "refuted" and st.falsify(module, *goals, seconds=5).status == 1
    if verdict == "refuted" and not is_found:
        print(f"{path.name}: seed {seed}: `falsify` misses it", file=sys.stderr)
    return name, verdict, is_found


def mutant_rows(pool, paths, count):
    paths = [path for path in paths if "subtype" not in path.read_text()]
    paths += [EXAMPLES / "stlc.mod", EXAMPLES / "systemf.mod"] * (len(paths) // 10)
    results = pool.starmap(judge_mutant, [(paths[n % len(paths)], n) for n in range(count)], 10)
    tally = Counter(result[:2] for result in results)
    found = Counter(name for name, _, is_found in results if is_found)
    return ([name, *(tally[name, v] for v in VERDICTS), found[name]] for name in PROPERTIES)


if __name__ == "__main__":
    modules = sorted(Path(sys.argv[1]).glob("*.mod"))
    with Pool() as workers:
        if sys.argv[2:]:
            table(
                ["mutants", *VERDICTS, "found by `falsify`"],
                mutant_rows(workers, modules, int(sys.argv[2])),
            )
        else:
            columns = ["replayed by Abella", "median (s)", "longest (s)"]
            table([f"{len(modules)} languages", *VERDICTS, *columns], corpus_rows(workers, modules))
