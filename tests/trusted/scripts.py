"""How the tables write proofs, honest or forged, and how they give them to the checker."""

from functools import cache, partial
from typing import NamedTuple

from trusted.files import checker, derivations, sequents, terms, theory, trees
from trusted.notation import Row, block, names, read, read_all, statement, theory_of, world

Role, Var, By, Derivation = terms.Role, terms.Var, trees.By, trees.Derivation
Done = trees.Done

CLAUSES = r"""
p a.
n a.  n (s X) :- n X.
other X :- not (X = a).
deep (lam F) :- pi x\ q x => deep (F x).
loop X :- r X => loop X.  loop X :- loop X.  loop X :- r X.
of (lam F) a :- pi x\ of x a => of x b => of (F x) a.
u X.  isb X.  any X.  eq X X.  bit tt.  bit ff.  ok X nil.  e X.
two :- not (X = Y), u X, u Y.
odd :- not (B = tt), not (B = ff).
"""


class Beginning(NamedTuple):
    measure: tuple


def on(*parts):
    """Start an induction. A part is a premise's number, a variable, or a rank such as "=1"."""

    def part(word):
        if isinstance(word, int):
            return word
        return trees.Rank(int(word[1:])) if word[0] == "=" else read(word)[0]

    return Beginning(tuple(map(part, parts)))


def claim(text, blocks=""):
    return theory.Claim(statement(text), world(blocks) if isinstance(blocks, str) else blocks)


class Case(NamedTuple):
    """A script is a step, or a function from a `View` to one, and then a script for each case."""

    statement: str
    script: list
    #: The blocks of the claim's world.
    world: str | tuple = ""
    #: The proofs that the checker is given first.
    lemmas: tuple = ()
    #: The other members of its group.
    others: tuple = ()
    #: A change to the claim and the proof, which a script cannot express.
    alter: object = None
    clauses: str = CLAUSES
    #: How many numbers each step leaves free for the names that the script makes up.
    gap: int = 1000

    @property
    def claim(self):
        return claim(self.statement, self.world)

    def theory(self):
        cases = [case for first in (*self.lemmas, self) for case in (first, *first.others)]
        return theory_of(self.clauses, *(case.claim.statement for case in cases))

    def member(self, rules):
        """The claim and its proof, built with no regard for what is allowed."""
        own, first = self.claim, self.script[0]

        def build(script, sequent):
            step, *rest = script
            step = step(View(own, sequent)) if callable(step) else step
            step = trees.Start() if isinstance(step, Beginning) else step
            fresh = sequent.fresh + self.gap
            found = sequents.cases(rules, own, sequent, step, fresh) if rest else []
            proofs = (build(part, case.sequent) for part, case in zip(rest, found, strict=True))
            return trees.Proof(step, fresh, tuple(proofs))

        proof = build(self.script, sequents.before_start(own))
        own, proof = self.alter(own, proof) if self.alter else (own, proof)
        return trees.Member(own, first.measure if isinstance(first, Beginning) else (), proof)

    def replay(self):
        """A function that gives the proofs, which are built only once, to a new checker."""

        @cache
        def groups():
            rules, firsts = self.theory(), (*self.lemmas, self)
            return [[case.member(rules) for case in (first, *first.others)] for first in firsts]

        def replay():
            judge = checker.Checker(self.theory())
            for group in groups():
                judge.accept(group)
            return [judge.accepted[member.claim] for member in group]

        return replay


class Forgery(NamedTuple):
    #: Some words of the checker's refusal.
    problem: str
    case: Case


def forged(problem, *args, **options):
    return Forgery(problem, Case(*args, **options))


class View:
    """A sequent, whose hypotheses are named by their positions."""

    def __init__(self, claim, sequent):
        self.claim = claim
        self.known, self.values = list(sequent.hypotheses.values()), sequent.values

    def __getitem__(self, position):
        return self.known[position].number

    def use(self, position, at="", *parts):
        return Derivation(By.HYPOTHESIS, self[position], self.terms(at), parts)

    def arg(self, position):
        return self.known[position].formula[1][0]

    def term(self, text):
        """In `text`, `P` and `Q` are the first arguments of the last two hypotheses."""
        head, args = read(text) if isinstance(text, str) else text
        args = tuple(map(self.term, args))
        if head in names("P Q"):
            head, own = self.arg(-1 if head.name == "Q" else -2)
            return (head, own + args)
        return (head, args)

    def terms(self, text):
        return tuple(map(self.term, read_all(text)))


def form(*parts, side=0):
    return Derivation(By.FORM, side, (), parts)


FORM, DONE = form(), [Done(form())]


def given(term, part=FORM):
    """The name of a `pi`, or the witness of a `sigma`."""
    return Derivation(By.FORM, 0, (read(term) if isinstance(term, str) else term,), (part,))


def rule(number, at="", body=FORM):
    return Derivation(By.RULE, number, read_all(at), (body,))


def assumed(number=0, at="", *parts):
    return Derivation(By.ASSUMPTION, number, read_all(at), parts)


def then(*script):
    """Start with no induction, and go on by a script."""
    return [on(), list(script)]


def direct(derive):
    return then(lambda h: Done(derive(h) if callable(derive) else derive))


def split(position):
    return lambda h: trees.Split(h[position])


def same(first, second):
    return lambda h: trees.Same(h[first], h[second])


def absurd(position, derive):
    return lambda h: trees.Absurd(h[position], derive(h) if callable(derive) else derive)


def use(position, at="", *parts):
    return lambda h: h.use(position, at, *(part(h) if callable(part) else part for part in parts))


BY_LAST = [lambda h: Done(h.use(-1))]


def _derived(h, derivations):
    return tuple(derive(h) if callable(derive) else derive for derive in derivations)


def entry(text, new="", values="", *facts):
    own = block(text)
    return lambda h: trees.Entry(own, names(new), h.terms(values), _derived(h, facts))


def apply(used, values, *premises, new="", under=()):
    """Use a lemma's `Case`, the text of another member, or if `used` is None, the claim itself."""

    def step(h):
        other = claim(used, h.claim.world) if isinstance(used, str) else used and used.claim
        bare = names(new) if isinstance(new, str) else new
        entries = _derived(h, under)
        return trees.Apply(other or h.claim, bare, entries, h.terms(values), _derived(h, premises))

    return step


def detach(position, values, premise=FORM):
    return lambda h: trees.Detach(h[position], h.terms(values), *_derived(h, [premise]))


def have(text):
    return trees.Have(read(text))


def decide(text):
    return lambda h: trees.Decide(h.term(text))


def destruct(text):
    return lambda h: trees.Destruct(h.term(text)[0])


def strengthen(text, position=0):
    return lambda h: trees.Strengthen(h.term(text)[0], position)


def is_accepted(replay):
    try:
        replay()
    except derivations.Refused:
        return False
    return True


def proof_rows(honest, forgeries, malformed):
    def row(name, case, right, is_malformed=False):
        return Row(name, partial(is_accepted, case.replay()), right, is_malformed)

    return [
        *(row(name, case, True) for name, case in honest.items()),
        *(row(name, forgery.case, False) for name, forgery in forgeries.items()),
        *(row(name, forgery.case, False, is_malformed=True) for name, forgery in malformed.items()),
    ]
