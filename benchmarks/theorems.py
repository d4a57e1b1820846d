"""Tests `prove` on random modules.

    python benchmarks/theorems.py [replay] MODULES [FIRST_SEED [KIND ...]]

It holds each verdict to the tests' own interpreter, with the prover's sampling of instances turned
off, and counts the accepted proofs that use each step. With `replay`, it has `abella` replay the
exported proofs instead. It writes a shrunk module to standard error for each false verdict, refused
proof or failed script, and then exits 1.
"""

import sys
from collections import Counter
from itertools import cycle
from unittest.mock import patch

from harness import HERE, table

from susptype.proofs.kernel import trees
from susptype.proofs.kernel.checker import Checker
from susptype.proofs.kernel.terms import Var

sys.path.append(str(HERE.parent / "tests"))
from helpers import unguarded_prover
from random_theorems import EXPORTED_KINDS, exported_case
from random_verdicts import MAKERS, judged, replayed, shrunk

VERDICTS = ["proved", "confirmed", "false", "refuted", "confirmed", "false", "undecided"]
EXPORTS = ["unproved", "declined", "replayed", "failed"]


def show(kind, seed, case, why):
    print(f"% {kind}, seed {seed}\n{case.signature or ''}{case.text}{why}\n", file=sys.stderr)


def faults(case):
    return [why for _, standing, why in judged(case) if standing in ("false", "refused")]


def features(group):
    """What the proofs of an accepted group use."""
    steps = [step for member in group for step in member.proof.steps()]
    measure = [part for part in group[0].measure if not isinstance(part, trees.Rank)]
    blocks = [block for member in group for block in member.claim.world]
    found = {
        "several members": len(group) > 1,
        "a lexicographic measure": len(measure) > 1,
        "a term in a measure": any(isinstance(part, Var) for part in measure),
        "a block": blocks,
        "a block of several atoms": any(len(block.assumed) > 1 for block in blocks),
        "a block with a fact": any(block.facts for block in blocks),
    }
    return {type(step).__name__ for step in steps} | {name for name in found if found[name]}


def try_verdicts(seeds, kinds):
    counts, used, accept = {kind: Counter() for kind in kinds or MAKERS}, Counter(), Checker.accept

    def counted(checker, group):
        accept(checker, group)
        used.update(features(group))

    for kind, seed in zip(cycle(list(counts)), seeds):
        case = MAKERS[kind](kind, seed)
        with patch.object(Checker, "accept", counted):
            found = judged(case)
        counts[kind].update(key for own in found for key in (own[0], own[:2]))
        if any(standing in ("false", "refused") for _, standing, _ in found):
            case = shrunk(case, faults)
            show(kind, seed, case, faults(case)[0])
    counts["all"] = sum(counts.values(), Counter())
    keys = [k for v in ("proved", "refuted") for k in (v, (v, "confirmed"), (v, "false"))]
    rows = ([kind, *(own[key] for key in [*keys, "undecided"])] for kind, own in counts.items())
    table(["theorems", *VERDICTS], rows)
    table(["what is used", "accepted groups"], used.most_common())
    wrong = [("proved", "false"), ("refuted", "false"), ("undecided", "refused")]
    return sum(counts["all"][key] for key in wrong)


def try_exports(seeds, kinds):
    counts, reasons = {kind: Counter() for kind in kinds or EXPORTED_KINDS}, Counter()
    for kind, seed in zip(cycle(list(counts)), seeds):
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
    words = sys.argv[1 + is_replay :]
    count, first, *_ = [*map(int, words[:2]), 0]
    with unguarded_prover():
        wrong = (try_exports if is_replay else try_verdicts)(range(first, first + count), words[2:])
    sys.exit(wrong > 0)
