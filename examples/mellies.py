"""Melliès's infinite reduction of a well-typed term, in λσ and in ΛCCL.

It starts from a λ-term, whose first β-step makes the first substitution. Each round then
starts from the redex `(\\. a) b` under a substitution that holds a copy of it. It contracts the
one, and brings the copy under a larger substitution of the same kind.
"""

from walker import Position, Walker

from susptype.calculi import CALCULI

ROUNDS = 4
START = r"(\. (\. a') b') ((\. a) b)"
#: For each calculus: its names for six rules, and the slot of a pair's term.
SETTINGS = {
    "sigma": ("App Abs Beta Clos Map Ass", 0),
    "ccl": ("DApply DLambda Beta AssC DE AssE", 1),
}


def follow(name: str) -> None:
    rules, term_slot = SETTINGS[name]
    app, abs_, beta, clos, map_, ass = rules.split()
    walker = Walker(CALCULI[name], START)
    print(f"{CALCULI[name].title}: {walker.term}  :  {walker.typing.result}")
    here: Position = ()
    walker.move(beta, here)
    for number in range(ROUNDS):
        for rule, below in (app, ()), (abs_, (0,)), (beta, ()), (clos, ()), (map_, (1,)):
            walker.move(rule, here + below)
        here += (1, 1 - term_slot)
        walker.move(ass, here)
        for _ in range(number):  # dig down to the copy
            walker.move(ass, here)
            walker.move(map_, (*here, 1))
            walker.move(clos, (*here, 1, term_slot))
            here += (1, term_slot, 1)
        walker.move(map_, here)
        here += (term_slot,)
        redex, substitution = walker.at(here).children()
        print(f"  after {walker.count:2} steps, {redex} is under {substitution.size} nodes")


if __name__ == "__main__":
    for name in SETTINGS:
        follow(name)
