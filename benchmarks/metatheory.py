"""Proves the theorems of whole languages: `python benchmarks/metatheory.py [FOLDER...]`.

The folders default to those in `languages`. A statement whose name starts with `l_` is a lemma.
Each file is proved with its lemmas, and then without them. What is not proved goes to standard
error.
"""

import json
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from harness import HERE, table

LEMMA = re.compile(r"^%! (?:theorem|lemma|and) l_.*\n?", re.MULTILINE)


class Run(NamedTuple):
    theorems: list
    lemmas: list
    found: int
    #: The lines of the script for Abella that are neither blank nor comments.
    lines: int
    seconds: float


def prove(name, text):
    with TemporaryDirectory() as folder:
        Path(folder, name).write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "susptype", "prove", name, "--json", "--abella", "out"]
        start = time.perf_counter()
        output = subprocess.run(command, cwd=folder, capture_output=True, check=False).stdout
        seconds, results = time.perf_counter() - start, json.loads(output)["results"]
        script = "".join(path.read_text(encoding="utf-8") for path in Path(folder).glob("*/*.thm"))
    theorems, lemmas = [], []
    for result in results:
        is_proved = result["verdict"] == "proved"
        (lemmas if result["name"].startswith("l_") else theorems).append(is_proved)
        if not is_proved:
            print(
                f"{name}: {result['name']} is {result['verdict']}: {result['reason']}",
                file=sys.stderr,
            )
    found = sum(len(result["lemmas"]) for result in results if result["verdict"] == "proved")
    lines = sum(line.strip()[:1] not in ("", "%") for line in script.splitlines())
    return Run(theorems, lemmas, found, lines, seconds)


def row(folder, has_lemmas):
    print(f"{folder.name}, {'with' if has_lemmas else 'without'} its lemmas", file=sys.stderr)
    runs = []
    for path in sorted(folder.glob("*.mod")):
        text = path.read_text(encoding="utf-8")
        alone = LEMMA.sub("", text).replace("%! and ", "%! theorem ")
        runs.append(prove(path.name, text if has_lemmas else alone))
    theorems, lemmas = ([v for run in runs for v in run[part]] for part in (0, 1))
    times = [run.seconds for run in runs]
    return [
        f"`{folder.name}`, {len(runs)} files",
        f"{sum(lemmas)} of {len(lemmas)}" if has_lemmas else "removed",
        f"{sum(theorems)} of {len(theorems)}",
        sum(run.found for run in runs),
        f"{sum(run.lines for run in runs):,}",
        f"{statistics.median(times):.1f}",
        f"{max(times):.0f}",
    ]


if __name__ == "__main__":
    folders = [*map(Path, sys.argv[1:])] or sorted((HERE / "languages").iterdir(), reverse=True)
    columns = [
        "stated lemmas",
        "theorems",
        "lemmas found",
        "lines of Abella",
        "median file (s)",
        "longest (s)",
    ]
    table(["folder", *columns], (row(own, has) for own in folders for has in (True, False)))
