"""`falsify` on mutants of whole languages: `python benchmarks/falsifying.py [EACH [JOBS]]`.

It makes `EACH` one-slip mutants of each language in `languages/textbook`. One is faulty if any of
its theorems is refuted: by a short run of `prove`, by `falsify`, or by `falsify` with ten times its
budget at another seed. `falsify` is not given the lemmas. What it misses goes to standard error.
"""

import statistics
import sys
import tempfile
import time
from multiprocessing import Pool
from random import Random

from harness import HERE, table

import susptype as st
from susptype.questions.falsify import Trial
from susptype.support.limits import FALSIFY_BUDGET, FALSIFY_SECONDS

sys.path.append(str(HERE.parent / "tests"))
from language_mutants import any_mutant

#: The limits of `prove`, which spares the longer searches the theorems that still hold.
BUDGET, SECONDS = 15_000, 2


def judge(path, number):
    """What is known of a mutant, the exit status of `falsify`, and the time of its last search."""
    with tempfile.TemporaryDirectory() as folder:
        module, slip = any_mutant(path, folder, Random(f"{number} of {path.stem}"))
        verdicts = {r.name: r.verdict for r in st.prove(module, budget=BUDGET, seconds=SECONDS)}
        judgments = module.judgments()
    theorems = [own for own in judgments.theorems() if not own.name.startswith("l_")]
    doubtful = [own for own in theorems if verdicts[own.name] != "proved"]
    doubtful.sort(key=lambda own: verdicts[own.name] != "refuted")
    is_refuted = any(verdicts[own.name] == "refuted" for own in doubtful)

    def status(theorem, times=1, seed=0):
        limits = times * FALSIFY_BUDGET, seed, times * FALSIFY_SECONDS, 1
        return Trial(judgments, theorem, *limits, theorems[: theorems.index(theorem)]).run().status

    worst = 0
    for theorem in doubtful:
        start = time.process_time()
        worst = max(worst, own := status(theorem))
        if own == 1:
            return "faulty", 1, time.process_time() - start, is_refuted
    if is_refuted or any(status(theorem, 10, 1) == 1 for theorem in doubtful):
        print(f"{path.name} {number}: {slip}, and `falsify` exits {worst}", file=sys.stderr)
        return "faulty", worst, None, is_refuted
    return "not refuted" if doubtful else "proved", worst, None, False


def row(results):
    kinds = [result[0] for result in results]
    faulty = [result for result in results if result[0] == "faulty"]
    statuses = [result[1] for result in faulty]
    times = [result[2] for result in faulty if result[1] == 1]
    refuted = [result[1] for result in faulty if result[3]]
    return [
        len(results),
        *map(kinds.count, ("proved", "not refuted", "faulty")),
        *map(statuses.count, (1, 3, 0)),
        f"{refuted.count(1)} of {len(refuted)}",
        f"{statistics.median(times):.2f}",
    ]


if __name__ == "__main__":
    each, jobs = [*map(int, sys.argv[1:]), None, None][:2]
    paths = sorted((HERE / "languages" / "textbook").glob("*.mod"))
    with Pool(jobs) as pool:
        judged = pool.starmap(judge, [(p, n) for n in range(each or 8) for p in paths], 1)
    outcomes = ["found", "undecided", "passed", "found of those that `prove` refutes", "median (s)"]
    table(["mutants", "proved", "not refuted", "faulty", *outcomes], [row(judged)])
