"""Proves public languages sound: `python benchmarks/soundness.py FOLDER [MUTANTS | falsify]`.

`FOLDER` is `generated` in Matteo Cimini's repository mcimini/TypeSoundnessCertifier. If `abella` is
on the path, it replays each proof. With `MUTANTS`, it holds the prover to `falsify` on that many
mutants of those languages and of the examples instead. With `falsify`, it looks for false
alarms on the languages as they are. What is not proved, or not found, goes to standard error.
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from multiprocessing import Pool
from pathlib import Path
from random import Random

from faults import EXAMPLES, PROPERTIES
from harness import HERE, SUSPTYPE, table

import susptype as st

sys.path.append(str(HERE.parent / "tests"))
from language_mutants import judge, mutant

VERDICTS = ["proved", "refuted", "undecided"]
OUTCOMES = ["has instances", "shown to have none", "none found", "false alarm"]
#: The limits for one mutant.
BUDGET, SECONDS = 6_000, 1


def properties(path):
    if path.parent == EXAMPLES:
        return PROPERTIES
    has_errors = re.search(r"type error\b", path.with_suffix(".sig").read_text())
    progress = "value M ; error M ; step M _" if has_errors else "value M ; step M _"
    return {
        "preservation": ("typeOf M T, step M N", "typeOf N T"),
        "progress": ("typeOf M T", progress),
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
    """The property, and the verdict on it."""
    random = Random(seed)
    with tempfile.TemporaryDirectory() as folder:
        name, goals = random.choice(list(properties(path).items()))
        return name, judge(mutant(path, folder, random), *goals, BUDGET, SECONDS)


def mutant_rows(results):
    for name in PROPERTIES:
        yield [name, *(results.count((name, verdict)) for verdict in VERDICTS)]


def mutant_jobs(paths, count):
    paths = [path for path in paths if "subtype" not in path.read_text()]
    paths += [EXAMPLES / "stlc.mod", EXAMPLES / "systemf.mod"] * (len(paths) // 10)
    return [(paths[n % len(paths)], n) for n in range(count)]


def try_sound(path, name):
    """What `falsify` makes of a sound language in its first seconds."""
    module, goals = st.load(path), properties(path)[name]
    for seconds in (1, 5):
        result = st.falsify(module, *goals, seconds=seconds)
        if result.instances:
            return "false alarm" if result.status == 1 else "has instances"
    print(f"{path.name}: {name}: {result.reason}", file=sys.stderr)
    return "shown to have none" if result.reason == "the premises have no proof" else "none found"


def sound_rows(pool, paths):
    for name in ("preservation", "progress"):
        outcomes = pool.starmap(try_sound, [(path, name) for path in paths], 1)
        yield [name, *map(outcomes.count, OUTCOMES)]


if __name__ == "__main__":
    modules = sorted(Path(sys.argv[1]).glob("*.mod"))
    with Pool() as workers:
        if sys.argv[2:] == ["falsify"]:
            table([f"{len(modules)} languages", *OUTCOMES], sound_rows(workers, modules))
        elif sys.argv[2:]:
            judged = workers.starmap(judge_mutant, mutant_jobs(modules, int(sys.argv[2])), 10)
            table(["mutants", *VERDICTS], mutant_rows(judged))
        else:
            columns = ["replayed by Abella", "median (s)", "longest (s)"]
            table([f"{len(modules)} languages", *VERDICTS, *columns], corpus_rows(workers, modules))
