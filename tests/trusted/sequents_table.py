"""The cases that each step leaves. One that is missing, or that says too much, proves too much.

A case is shown as its hypotheses, its stuck equations, `|-` and its goal.
"""

from trusted.files import sequents, theory, trees
from trusted.notation import Printer, names, read, read_all, rows, show, statement, theory_of, world

CLAUSES = r"""
n z.  n (s N) :- n N.  twin a b.  twin b a.  f (x\ s (G x)).  f t.  any A.
pair A B :- n A, n B.  cuts :- opaque !.
"""


def _cases(text, induction, steps, shapes=""):
    """Start, and take the `steps`, each in the last case of the one before."""
    claim = theory.Claim(statement(text), world(shapes))
    rules, sequent = theory_of(CLAUSES, claim.statement), sequents.before_start(claim)
    found = sequents.cases(rules, claim, sequent, trees.Start(induction), sequent.fresh)
    for step in steps:
        sequent = found[-1].sequent
        found = sequents.cases(rules, claim, sequent, step(*sequent.hypotheses), sequent.fresh)
    return found


def _hypothesis(known, show):
    words = [f"for {show((name, ()))}," for name in known.names]
    words += [f"({show(clause)}) =>" for clause in known.assumed]
    words.append(show(known.formula))
    if known.size:
        words.append(f"[{known.size.name.lower()}]")
    if known.shape:
        words.append("[assumed]")
    return " ".join(words)


def _shown(case):
    show, sequent = Printer(), case.sequent
    known = [_hypothesis(known, show) for known in sequent.hypotheses.values()]
    known += [f"stuck {show((theory.EQUALS, sides))}" for sides in sequent.equations]
    return f"{' | '.join(known)} |- {show(sequent.goal)}".strip()


def _split(position):
    return lambda *numbers: trees.Split(numbers[position])


def start(text, induction=None):
    return [_shown(case) for case in _cases(text, induction, [])]


def split(text, induction=None, positions=(0,), shapes=""):
    return [_shown(case) for case in _cases(text, induction, map(_split, positions), shapes)]


def apply(text, lemma, values, new="", assumed=""):
    lemma = lemma and theory.Claim(statement(lemma), frozenset())
    step = trees.Apply(lemma, names(new), read_all(assumed), read_all(values), ())
    return [_shown(case) for case in _cases(text, None, [lambda *_: step])]


def same(text):
    return [_shown(case) for case in _cases(text, None, [trees.Same])]


def done(text):
    return _cases(text, None, [lambda *_: trees.Done(trees.Derivation(trees.By.FORM))])


def values(text):
    return [show(*case.sequent.values) for case in _cases(text, None, [_split(0)])]


def sources(text, shapes=""):
    found = (case.source for case in _cases(text, None, [_split(0)], shapes))
    return [getattr(source, "location", source) for source in found]


def numbers(text):
    """Those of the variables that are made, those of the hypotheses, and the next that is free."""
    claim = theory.Claim(statement(text), frozenset())
    before = sequents.before_start(claim)
    [case] = sequents.extensions(theory_of(""), claim, before, trees.Start(None), before.fresh)
    sequent = case.case().sequent
    return [variable.number for variable in case.made], list(sequent.hypotheses), sequent.fresh


def may_match(atom, other):
    return sequents.may_match(read(atom), read(other))


def _known(formula, shape="", new="", assumed=""):
    [shape] = world(shape) or [None]
    size = sequents.Size.UNKNOWN
    return sequents.Hypothesis(0, names(new), read_all(assumed), read(formula), size, shape)


def are_same(first, second):
    return sequents.are_same(_known(*first), _known(*second))


ROWS = [
    # A premise is taken apart.
    *rows(
        start,
        ("p X, q X | r X ==> g X", ["p X | q X | r X |- g X"]),
        ("p X | q X | r X ==> g", 1, ["p X | q X [equal] | r X |- g"]),
        ("true | opaque ! | p ; q ==> g", ["p ; q |- g"]),
        ("fail ==> g", []),
        (r"pi x\ pi y\ t y x ==> g", ["for #x, for #x', t #x' #x |- g"]),
        (r"sigma y\ pi x\ t y x ==> g", ["for #x, t Y #x |- g"]),
        (r"pi x\ sigma y\ t y x ==> g", ["for #x, t (Y #x) #x |- g"]),
        ("n a => p => n b => pair X X ==> g", ["(n a) => (n b) => pair X X |- g"]),
        ("not (n X) | not cuts | not (not p) | not moded ==> g", ["not (n X) |- g"]),
    ),
    # Its equations are solved, or kept.
    *rows(
        start,
        ("n X => n Y | X = a | Y = b ==> g X", ["(n a) => n b |- g a"]),
        ("X = a | X = b ==> g", []),
        (r"pi x\ F x = s x ==> g F", ["|- g s"]),
        (r"pi x\ F x x = x ==> g", [r"stuck (u\ F u u) = (u\ u) |- g"]),
    ),
    # Its arithmetic is done.
    *rows(
        start,
        ("X is 1 + 1 | Y is X + 1 ==> g Y", ["2 is 1 + 1 | 3 is 2 + 1 |- g 3"]),
        ("1 < 2 | X < 2 ==> g", ["1 < 2 | X < 2 |- g"]),
        ("2 < 1 ==> g", []),
        ("F a is 1 ==> g", ["F a is 1 | stuck F a = 1 |- g"]),
        (r"pi x\ F x x is 1 ==> g", [r"for #x, F #x #x is 1 | stuck (u\ F u u) = (u\ 1) |- g"]),
        (r"pi x\ F x is 1 ==> g F", [r"for #x, 1 is 1 |- g (u\ 1)"]),
    ),
    # A split has a case for each alternative, and for each rule that fits.
    *rows(
        split,
        ("X = a ; fail ; q X ==> g X", ["a = a ; fail ; q a |- g a", "X = a ; fail ; q X | q X |- g X"]),
        (r"pi x\ p x ; fail ==> g", ["for #x, p #x ; fail | for #x, p #x |- g"]),
        ("n X ==> g X", ["n z |- g z", "n (s N) | n N |- g (s N)"]),
        ("n (s N) ==> g N", ["n (s N) | n N |- g N"]),
        ("pair (s B) A ==> g", ["pair (s B) A | n (s B) | n A |- g"]),
        ("twin X X ==> g", []),
        ("f s ==> g", ["f s |- g"]),
        ("n X | F a = s X ==> g", ["n z | stuck F a = s z |- g", "n (s N) | n N | stuck F a = s (s N) |- g"]),
    ),
    # Only what comes from the premise of the induction is smaller.
    *rows(
        split,
        ("n (s X) ==> g", 0, ["n (s X) [equal] | n X [smaller] |- g"]),
        ("n (s X) | p ==> g", 1, ["n (s X) | p [equal] | n X |- g"]),
        ("n (s (s X)) ==> g", 0, (0, 1), ["n (s (s X)) [equal] | n (s X) [smaller] | n X [smaller] |- g"]),
    ),
    # It has a case for each shape of assumption in the world.
    *rows(
        split,
        ("t X Y Z ==> g", 0, (0,), "t 1 0 2 | t 1 | p 0 0 0", ["t @p Y @p' [equal] | t @p Y @p' [assumed] |- g"]),
        ("t X Y ==> g", None, (0,), "t 1 1 | t 0 0", ["t X Y | t X Y [assumed] |- g", "t @p @p | t @p @p [assumed] |- g"]),
        ("t a ==> g", None, (0,), "t 1", []),
    ),
    *rows(
        apply,
        ("p X ==> q X", None, "s X", ["p X | q (s X) |- q X"]),
        ("p X ==> g", "n X, t X Y", "#x | X", "#x", "n #x", ["p X | for #x, (n #x) => n #x | for #x, t #x X |- g"]),
    ),
    *rows(same, ("A is X | B is X ==> g A B", ["B is X | B is X |- g B B"])),
    *rows(done, ("p ==> g", [])),
    *rows(values, ("twin X Y ==> g", ["a | b", "b | a"])),
    *rows(
        sources,
        ("p ; q ==> g", [0, 1]),
        ("n X ==> g", "n 1", ["n z", "n (s N) :- n N", ("n", (1,))]),
    ),
    *rows(
        numbers,
        (r"p A C B | pi x\ sigma y\ p x y ==> g", ([4, 5], [3, 6], 7)),
        ("p C | p A ==> g", ([], [3, 4], 5)),
        ("p A | p C ==> g", ([], [3, 4], 5)),
        ("p ==> g", ([], [0], 1)),
    ),
    # An abstraction may be equal to a constant, by η.
    *rows(
        may_match,
        ("t a X", "t a b", True),
        ("t a b", "t a X", True),
        ("t a b", "t b b", False),
        ("t a a", "t a b", False),
        (r"f (x\ s (F x))", "f s", True),
        ("f s", r"f (x\ s (F x))", True),
    ),
    *rows(
        are_same,
        (["A is X"], ["B is X"], True),
        (["A is X"], ["A is Y"], False),
        (["A is X"], ["B < X"], False),
        (["A < X"], ["B is X"], False),
        (["A < X"], ["B < X"], False),
        (["A #x is X", "", "#x"], ["B is X"], False),
        (["A is X"], ["B is X", "", "", "p"], False),
        (["t @p A", "t 1 0"], ["t @p B", "t 1 0"], True),
        (["t @p A", "t 1 0"], ["t @q B", "t 1 0"], False),
        (["t @p A", "t 1 0"], ["t @p B"], False),
        (["t @p A", "t 1 0"], ["t @p @q", "t 1 2"], False),
        (["t a A", "t 0 0"], ["t a B", "t 0 0"], False),
        (["t @p A"], ["t @p B"], False),
    ),
]  # fmt: skip

HARMLESS = [
    # These save work, and the unifier comes to the same result.
    "_splits: may_match(rule.head, formula) => True",
    "case: left != right => True",
    # This makes one parameter more, which nothing uses.
    "_splits: {*shape.new} - {0} => {*shape.new}",
    # The result is never None here, but mypy cannot tell.
    "case: FAIL => False",
]
