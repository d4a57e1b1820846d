"""Proves the theorems of whole languages: `python benchmarks/metatheory.py [FOLDER...]`.

The folders default to those in `languages`. A statement whose name starts with `l_` is a lemma.
What is not proved goes to standard error.
"""

import statistics
import sys
import time
from pathlib import Path

from harness import HERE, isolated, table

import susptype as st


def prove(path):
    start = time.perf_counter()
    verdicts = {result.name: bool(result) for result in st.prove(path)}
    return verdicts, time.perf_counter() - start


def row(folder):
    from metatheory import prove  # `isolated` needs a function that another process can import

    theorems, lemmas, times, sizes = [], [], [], []
    for path in sorted(folder.glob("*.mod")):
        outcome = isolated(prove, str(path))
        verdicts, seconds = outcome["value"]
        for name, is_proved in verdicts.items():
            (lemmas if name.startswith("l_") else theorems).append(is_proved)
            if not is_proved:
                print(f"{path.name}: {name} is not proved", file=sys.stderr)
        times.append(seconds)
        sizes.append(outcome["megabytes"])
    counts = [f"{sum(own)} of {len(own)}" for own in (theorems, lemmas)]
    figures = [f"{statistics.median(times):.1f}", f"{max(times):.0f}", f"{max(sizes):.0f}"]
    return [f"`{folder.name}`", len(times), *counts, *figures]


if __name__ == "__main__":
    folders = [*map(Path, sys.argv[1:])] or sorted((HERE / "languages").iterdir(), reverse=True)
    columns = ["files", "theorems", "lemmas", "median file (s)", "longest (s)", "most memory (MB)"]
    table(["folder", *columns], map(row, folders))
