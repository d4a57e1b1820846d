"""Holds the reader of Python to `validate`: `python benchmarks/function_mutation.py MUTANTS`.

It stops at the first rule that is proved and has a counterexample, or whose refutation `validate`
does not confirm. A mutant counts as refuted if one of its rules is, and as proved if all are.
"""

import sys
import time
from collections import Counter
from random import Random

from harness import HERE, table

sys.path.append(str(HERE.parent / "tests"))
from function_mutants import judge, mutant

VERDICTS = ["proved", "refuted", "undecided"]

if __name__ == "__main__":
    random, seen, counts = Random(0), set(), Counter()
    while len(seen) < int(sys.argv[1]):
        text, calculus, rules, originals = mutant(random)
        if text not in seen:
            seen.add(text)
            verdict, checked = judge(text, calculus, rules, originals)
            counts += checked + Counter([("a rule" if originals else "a typing rule", verdict)])
    rows = [[kind, *(counts[kind, v] for v in VERDICTS)] for kind in ("a rule", "a typing rule")]
    rows.append(["all their rules, one by one", *(counts[f"rules {v}"] for v in VERDICTS)])
    table(["mutants of", *VERDICTS], rows)
    print(f"{counts['searches cut short']} searches ended at a node that could not be built")
    print(f"validate examined {counts['expressions']:,} expressions; {time.process_time():.0f} s")
