"""What the parts of a proof say of themselves."""

from trusted.files import trees
from trusted.notation import block, names, read_all, rows, show
from trusted.scripts import FORM, By, Derivation, claim, form

FIRST, SECOND, THIRD = (Derivation(By.HYPOTHESIS, number) for number in (1, 2, 3))
ENTRIES = (
    trees.Entry(block("t #x #y | of #x T"), names("#a #b"), read_all("s a"), (FIRST, SECOND)),
    trees.Entry(block("p #x"), names("#c"), (), (THIRD,)),
)
USE = trees.Apply(claim("g"), names("#d"), ENTRIES, (), (FIRST, FORM))


def context():
    return show(*((name, ()) for name in USE.names), *USE.assumed)


def cited(step):
    return list(trees.cited(step))


def steps():
    def proof(number, *cases):
        return trees.Proof(trees.Split(number), 0, cases)

    return [step.hypothesis for step in proof(0, proof(1, proof(2)), proof(3)).steps()]


ROWS = [
    *rows(context, ("#d | #a | #b | #c | t #a #b | of #a (s a) | p #c",)),
    *rows(
        cited,
        (trees.Start(), []),
        (trees.Split(4), [4]),
        (trees.Same(4, 5), [4, 5]),
        (trees.Done(form(FIRST, form(SECOND))), [1, 2]),
        (trees.Absurd(4, FIRST), [4, 1]),
        (trees.Detach(4, (), FIRST), [4, 1]),
        (USE, [1, 2, 3, 1]),
    ),
    *rows(steps, ([0, 1, 2, 3],)),
]

HARMLESS = []
