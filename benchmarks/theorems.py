"""Tests `prove` on random modules: `python benchmarks/theorems.py [replay] MODULES [FIRST_SEED]`.

It holds each verdict to the tests' own interpreter, with the prover's sampling of instances turned
off. With `replay`, it has `abella` replay the exported proofs instead. It writes a shrunk module
to standard error for each false verdict or failed script, and then exits 1.
"""

import sys
from collections import Counter
from itertools import cycle

from harness import HERE, table

sys.path.append(str(HERE.parent / "tests"))
from helpers import unguarded_prover
from random_theorems import EXPORTED_KINDS, KINDS, exported_case, random_case
from random_verdicts import judged, replayed, shrunk

VERDICTS = ["proved", "confirmed", "false", "refuted", "confirmed", "false", "undecided"]
EXPORTS = ["unproved", "declined", "replayed", "failed"]


def show(kind, seed, case, why):
    print(f"% {kind}, seed {seed}\n{case.signature or ''}{case.text}{why}\n", file=sys.stderr)


def faults(case):
    return [why for _, standing, why in judged(case) if standing == "false"]


def try_verdicts(seeds):
    counts = {kind: Counter() for kind in KINDS}
    for kind, seed in zip(cycle(KINDS), seeds):
        case = random_case(kind, seed)
        found = judged(case)
        counts[kind].update(key for own in found for key in (own[0], own[:2]))
        if any(standing == "false" for _, standing, _ in found):
            case = shrunk(case, faults)
            show(kind, seed, case, faults(case)[0])
    counts["all"] = sum(counts.values(), Counter())
    keys = [k for v in ("proved", "refuted") for k in (v, (v, "confirmed"), (v, "false"))]
    rows = ([kind, *(own[key] for key in [*keys, "undecided"])] for kind, own in counts.items())
    table(["theorems", *VERDICTS], rows)
    return counts["all"]["proved", "false"] + counts["all"]["refuted", "false"]


def try_exports(seeds):
    counts, reasons = {kind: Counter() for kind in EXPORTED_KINDS}, Counter()
    for kind, seed in zip(cycle(EXPORTED_KINDS), seeds):
        case = exported_case(kind, seed)
        proved, outcome, why = replayed(case)
        counts[kind][outcome] += 1
        if outcome == "replayed":
            counts[kind]["theorems"] += proved
        elif outcome == "declined":
            reasons[why] += 1
        elif outcome == "failed":
            case = shrunk(case, lambda smaller: replayed(smaller)[1] == "failed")
            show(kind, seed, case, replayed(case)[2])
    counts["all"] = sum(counts.values(), Counter())
    rows = ([kind, *(own[key] for key in [*EXPORTS, "theorems"])] for kind, own in counts.items())
    table(["modules", *EXPORTS, "theorems replayed"], rows)
    table(["declined because", "modules"], reasons.most_common())
    return counts["all"]["failed"]


if __name__ == "__main__":
    is_replay = sys.argv[1] == "replay"
    count, first, *_ = [*map(int, sys.argv[1 + is_replay :]), 0]
    with unguarded_prover():
        wrong = (try_exports if is_replay else try_verdicts)(range(first, first + count))
    sys.exit(wrong > 0)
