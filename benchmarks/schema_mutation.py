"""Holds the schema prover to `validate`: `python benchmarks/schema_mutation.py MUTANTS`.

It stops at the first mutant that is proved and has a counterexample, or whose refutation does not
replay. Each undecided mutant that has instances goes to standard error.
"""

import sys
from collections import Counter

from harness import HERE, table

sys.path.append(str(HERE.parent / "tests"))
from schema_mutants import judge

COLUMNS = ["proved", "refuted", "no instance", "undecided"]

if __name__ == "__main__":
    counts = Counter()
    for seed in range(int(sys.argv[1])):
        result = judge(seed, thoroughly=True)
        is_empty = result.verdict == "undecided" and not any(
            "fails" in x for x in result.explanation
        )
        counts["no instance" if is_empty else result.verdict] += 1
        if result.verdict == "undecided" and not is_empty:
            print(f"{result.statement}\n  {result.reason}", file=sys.stderr)
    table(["mutants", *COLUMNS], [[counts.total(), *(counts[column] for column in COLUMNS)]])
