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

sys.path.append(str(HERE.parent / "tests"))
from language_mutants import judge, mutant

VERDICTS = ["proved", "refuted", "undecided"]
#: The steps for one mutant. Every sound language that needs no lemma is proved within them.
BUDGET = 12_000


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
    random = Random(seed)
    with tempfile.TemporaryDirectory() as folder:
        name, goals = random.choice(list(properties(path).items()))
        return name, judge(mutant(path, folder, random), *goals, BUDGET)


def mutant_rows(pool, paths, count):
    paths = [path for path in paths if "subtype" not in path.read_text()]
    paths += [EXAMPLES / "stlc.mod", EXAMPLES / "systemf.mod"] * (len(paths) // 10)
    jobs = [(paths[seed % len(paths)], seed) for seed in range(count)]
    tally = Counter(pool.starmap(judge_mutant, jobs, 10))
    return ([name, *(tally[name, verdict] for verdict in VERDICTS)] for name in PROPERTIES)


if __name__ == "__main__":
    modules = sorted(Path(sys.argv[1]).glob("*.mod"))
    with Pool() as workers:
        if sys.argv[2:]:
            table(["mutants", *VERDICTS], mutant_rows(workers, modules, int(sys.argv[2])))
        else:
            columns = ["replayed by Abella", "median (s)", "longest (s)"]
            table([f"{len(modules)} languages", *VERDICTS, *columns], corpus_rows(workers, modules))
