"""The cases that each step leaves. One that is missing, or that says too much, proves too much.

A case is shown as its hypotheses, its stuck equations, `|-` and its goal. `[<0]` marks a hypothesis
whose derivation is lower than that of the first premise, and `[=0]` one that is no higher.
"""

from trusted import scripts
from trusted.files import sequents, theory, trees
from trusted.notation import Printer, block, names, read, read_all, rows, show, theory_of
from trusted.scripts import View, claim, decide, destruct, detach, entry, have, strengthen

CLAUSES = r"""
n z.  n (s N) :- n N.  twin a b.  twin b a.  f (x\ s (G x)).  f t.  any A.
only a.  pair A B :- n A, n B.  cuts :- opaque !.
"""


def _cases(text, steps, blocks=""):
    """Start, and take the `steps`, each in the last case of the one before."""
    own = claim(text, blocks)
    rules, sequent = theory_of(CLAUSES, own.statement), sequents.before_start(own)
    found = sequents.cases(rules, own, sequent, trees.Start(), sequent.fresh)
    for step in steps:
        sequent = found[-1].sequent
        step = step(View(own, sequent)) if callable(step) else step
        found = sequents.cases(rules, own, sequent, step, sequent.fresh)
    return found


def _hypothesis(known, show, has_sizes):
    words = [f"for {show((name, ()))}," for name in known.names]
    words += [f"({show(clause)}) =>" for clause in known.assumed]
    words.append(show(known.formula))
    if known.size and has_sizes:
        words.append(f"[{'<' if known.size.is_smaller else '='}{known.size.premise}]")
    if known.is_assumed:
        words.append("[assumed]")
    return " ".join(words)


def _shown(case, has_sizes=False):
    show, sequent = Printer(), case.sequent
    known = [_hypothesis(known, show, has_sizes) for known in sequent.hypotheses.values()]
    known += [f"stuck {show((theory.EQUALS, sides))}" for sides in sequent.equations]
    return f"{' | '.join(known)} |- {show(sequent.goal)}".strip()


def start(text):
    return [_shown(case) for case in _cases(text, [])]


def split(text, blocks=""):
    return [_shown(case) for case in _cases(text, [scripts.split(0)], blocks)]


def sizes(text, positions, blocks=""):
    return [_shown(case, True) for case in _cases(text, map(scripts.split, positions), blocks)]


def after(text, step):
    return [_shown(case) for case in _cases(text, [step])]


def values(text):
    return [show(*case.sequent.values) for case in _cases(text, [scripts.split(0)])]


def sources(text, blocks=""):
    found = (case.source for case in _cases(text, [scripts.split(0)], blocks))
    return [source.location if isinstance(source, theory.Rule) else source for source in found]


def types(text, *values):
    sequent = _cases(text, [])[0].sequent._replace(values=tuple(map(read, values)))
    found, show = sequents.types_in(theory_of(""), sequent), Printer()
    return sorted(f"{variable.name} : {show(type_)}" for variable, type_ in found.items())


def numbers(text):
    """Those of the variables that are made, those of the hypotheses, and the next that is free."""
    before = sequents.before_start(claim(text))
    [case] = sequents.extensions(theory_of(""), claim(text), before, trees.Start(), before.fresh)
    sequent = case.case().sequent
    return [variable.number for variable in case.made], list(sequent.hypotheses), sequent.fresh


def _known(formula, new="", assumed=""):
    return sequents.Hypothesis(0, names(new), read_all(assumed), read(formula))


def are_same(first, second):
    return sequents.are_same(claim("g", "t #x T & t #x #y"), _known(*first), _known(*second))


ROWS = [
    # A premise is taken apart.
    *rows(
        start,
        ("p X, q X | r X ==> g X", ["p X | q X | r X |- g X"]),
        (r"forall x\ p x ~> q x ==> g", [r"forall (u\ p u ~> q u) Y |- g"]),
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
    # Under a name, a rule's variables may hold it. Each assumption has a case too.
    *rows(
        split,
        (r"pi x\ n (F x) ==> g F", [r"for #x, n z |- g (u\ z)", r"for #x, n (s (N #x)) | for #x, n (N #x) |- g (u\ s (N u))"]),
        (r"pi x\ n (s Y) ==> g Y", ["for #x, n (s Y) | for #x, n Y |- g Y"]),
        (r"pi x\ only (F x x) ==> g", [r"for #x, only (F #x #x) | stuck (u\ a) = (u\ F u u) |- g"]),
        ("n a => n (s X) ==> g", ["(n a) => n (s X) | (n a) => n X |- g"]),
        ("q a => q b => q X ==> g X", ["(q a) => (q b) => q a |- g a", "(q a) => (q b) => q b |- g b"]),
        (r"pi x\ (pi y\ q (s y) :- r y) => q (F x) ==> g", [r"for #x, (pi (u\ q (s u) :- r u)) => q (s (X #x)) | for #x, r (X #x) |- g"]),
    ),
    # Only what comes from a premise has a size, and only the conditions of a clause are smaller.
    *rows(
        sizes,
        ("n (s X) | p ==> g", [0], ["n (s X) [=0] | p [=1] | n X [<0] |- g"]),
        ("p | n (s (s X)) ==> g", [1, 2], ["p [=0] | n (s (s X)) [=1] | n (s X) [<1] | n X [<1] |- g"]),
        ("p ; fail ==> g", [0], ["p ; fail [=0] | p [=0] |- g"]),
        ("q X ==> g", [0, 3], "q T if n (s T)", ["q X [=0] | entry 0 X | q X [assumed] | n (s X) | n X |- g"]),
    ),
    # It has a case for each assumption of the world, which brings the rest of its block.
    *rows(
        split,
        ("t X Y ==> g", "p #x | t #x #y if q a | r a", ["t @p @p' | entry 0 @p @p' | p @p [assumed] | t @p @p' [assumed] | q a | r a |- g"]),
        ("t X Y ==> g", "t #x #x & t A B", ["t @p @p | entry 0 @p | t @p @p [assumed] |- g", "t X Y | entry 1 X Y | t X Y [assumed] |- g"]),
        ("q X ==> g", "q a | q b", ["q a | entry 0 | q a [assumed] | q b [assumed] |- g", "q b | entry 0 | q a [assumed] | q b [assumed] |- g"]),
        (r"pi x\ q (F x) ==> g F", "q #x", [r"for #x, q @p | entry 0 @p | q @p [assumed] |- g (u\ @p)"]),
        (r"pi x\ q (F x x) ==> g", "q a", [r"for #x, q (F #x #x) | entry 0 | q a [assumed] | stuck (u\ a) = (u\ F u u) |- g"]),
        ("t a ==> g", "t #x", []),
        (r"pi x\ q x ==> g", "q T", []),
    ),
    # The other steps
    *rows(
        after,
        ("p X ==> q X", scripts.apply(None, "s X"), ["p X | q (s X) |- q X"]),
        ("p X ==> g", scripts.apply("n X, t X Y", "#x | X", under=[entry("n #x", "#x")]), ["p X | for #x, (n #x) => n #x | for #x, t #x X |- g"]),
        ("A is X | B is X ==> g A B", scripts.same(0, 1), ["B is X | B is X |- g B B"]),
        ("p ==> g", scripts.DONE[0], []),
        (r"forall x\ p x ~> q x ==> g", detach(0, "a"), [r"forall (u\ p u ~> q u) Y | q a |- g"]),
        ("g", have(r"forall x\ p x ~> q x"), ["p Y |- q Y", r"forall (u\ p u ~> q u) Y |- g"]),
        ("p X", decide("X = a"), ["|- p a", "not (X = a) |- p X"]),
        ("ok a L", destruct("L"), ["|- ok a nil", "|- ok a (cons L L')"]),
        ("bit (F a b)", strengthen("F"), ["|- bit (F b)"]),
        ("bit (F a b)", strengthen("F", 1), ["|- bit (F a)"]),
    ),
    *rows(
        types,
        (r"pi x\ bit x => bit (F x), any (G x) | bit B | isb A => isb B ==> num N", ["A : bool", "B : bool", "F : bool -> bool", "G : _ -> _'", "N : nat"]),
        ("F a = tt | G tt = z ==> g", ["F : i -> bool", "G : bool -> nat"]),
        ("bit Z ==> g", "s Y", ["Y : i", "Z : bool"]),
        ("entry 0 (s X) (succ Y) ==> g", ["X : i", "Y : nat"]),
        ("bit X ==> num X", []),
    ),
    *rows(values, ("twin X Y ==> g", ["a | b", "b | a"])),
    *rows(
        sources,
        ("p ; q ==> g", [0, 1]),
        ("n X ==> g", "n #x", ["n z", "n (s N) :- n N", (block("n #x"), 0)]),
    ),
    *rows(
        numbers,
        (r"p A C B | pi x\ sigma y\ p x y ==> g", ([4, 5], [3, 6], 7)),
        ("p C | p A ==> g", ([], [3, 4], 5)),
        ("p A | p C ==> g", ([], [3, 4], 5)),
        ("p ==> g", ([], [0], 1)),
    ),
    *rows(
        are_same,
        (["A is X"], ["B is X"], True),
        (["A is X"], ["A is Y"], False),
        (["A is X"], ["B < X"], False),
        (["A < X"], ["B is X"], False),
        (["A < X"], ["B < X"], False),
        (["A #x is X", "#x"], ["B is X"], False),
        (["A is X"], ["B is X", "", "p"], False),
        (["entry 0 @p A"], ["entry 0 @p B"], True),
        (["entry 0 @p A"], ["entry 1 @q @p"], True),
        (["entry 0 @p A"], ["entry 0 @q A"], False),
        (["entry 0 @p @q"], ["entry 0 @q @p"], False),
        (["entry 0 @p A"], ["t 0 @p B"], False),
        (["t 0 @p A"], ["entry 0 @p B"], False),
        (["t 0 @p A"], ["t 0 @p B"], False),
    ),
]  # fmt: skip

HARMLESS = [
    # These save work, and the unifier comes to the same result.
    "_splits: atom[0] == predicate => True",
    "case: left != right => True",
    # This only makes the variables one after another.
    "by_local: count() => but_first(count())",
    "by_local: count() => but_last(count())",
    # These names are abstracted at once, so nothing sees their role.
    "extensions: Role.LOCAL => Role.UNIVERSAL",
    # Each constructor has a type, but mypy cannot tell.
    "_constructors: scheme is not None => True",
    # The result is never None here, but mypy cannot tell.
    "case: FAIL => False",
]
