"""Runs random λProlog programs here, in Elpi and in Teyjus.

`python benchmarks/differential.py PROGRAMS` needs `elpi`, `tjcc`, `tjlink` and `tjsim`. It prints
a row for each sort of program, and exits 1 if some goal's answers differ from both oracles'.
"""

import sys
import tempfile
from collections import Counter

from harness import HERE, table

sys.path.append(str(HERE.parent / "tests"))
from programs import PREDICATES, elpi_answers, our_answers, teyjus_answers, write_program

COLUMNS = [
    "goals",
    "in a program with a cut inside `not`",
    "with an answer",
    "as in Elpi",
    "as in Teyjus",
    "as in neither",
]


def tally(programs, plain):
    counts = Counter()
    for seed in range(programs):
        with tempfile.TemporaryDirectory() as folder:
            has_cut = write_program(folder, seed, plain)
            by_elpi = elpi_answers(folder) if plain else [None] * PREDICATES
            results = our_answers(folder), by_elpi, teyjus_answers(folder)
        for number, (ours, elpi, teyjus) in enumerate(zip(*results, strict=True)):
            neither = ours not in (elpi, teyjus)
            facts = [True, has_cut, bool(ours), ours == elpi, ours == teyjus, neither]
            counts.update(dict(zip(COLUMNS, facts, strict=True)))
            if neither:
                print(f"seed {seed}, p{number}: {ours=} {elpi=} {teyjus=}", file=sys.stderr)
    return [counts[column] for column in COLUMNS]


if __name__ == "__main__":
    programs = int(sys.argv[1])
    rows = [["plain", *tally(programs, True)], ["types and hiding", *tally(programs, False)]]
    table(["programs", *COLUMNS], rows)
    sys.exit(any(row[-1] for row in rows))
