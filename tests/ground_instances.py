"""Holds a verdict on a theorem to what `small_prolog` finds at the theorem's ground instances."""

from collections import Counter
from contextlib import suppress
from functools import cache, lru_cache
from itertools import islice, product
from random import Random

from small_prolog import (
    IllTyped,
    Search,
    Typing,
    Unknown,
    Unsure,
    applied,
    heads,
    is_variable,
    leaf,
    parse,
    replaced,
    resolved,
    shown,
    type_of_text,
)

#: What is tried for a type that a theorem leaves open. No program declares `other`.
OPEN_TYPES = ["t", "u", "int", "list t", "other"]
#: How many instances are drawn at each choice of types, and how many the premises are asked for.
DRAWN, ASKED = 30, 8
#: A trial ends when the interpreter has been unsure at more instances than this.
PATIENCE = 3


def names_in(syntax, bound=()):
    """The free names of a text as it was written, before any redex is reduced."""
    if isinstance(syntax, str):
        return [] if syntax in bound else [syntax]
    tag, left, right = syntax
    if tag == "type":
        return []
    if tag == "lam":
        return names_in(right, (*bound, left))
    return names_in(left, bound) + (names_in(right, bound) if tag == "app" else [])


def parameters(type_):
    found = []
    while (type_ := resolved(type_))[0] == "->":
        found.append(shown(type_[1][0]))
        type_ = type_[1][1]
    return found, shown(type_)


def operands(syntax, operator):
    """The two sides of `syntax` if it is an application of `operator`, and otherwise None."""
    if syntax[0] == "app" and syntax[1][:2] == ("app", operator):
        return syntax[1][2], syntax[2]
    return None


def premises_in(syntax):
    sides = operands(syntax, ",")
    return [part for side in sides for part in premises_in(side)] if sides else [syntax]


def variables_in(syntax):
    return [name for name in dict.fromkeys(names_in(syntax)) if is_variable(name) and name != "_"]


@lru_cache(1)
def small_terms(program, closed):
    """A function from a type, a size and the bound variables to the texts of such terms.

    Each kind has a new constant too, unless it is `closed`.
    """
    constructors = [
        (name, *parameters(type_of_text(type_, {}))) for name, type_ in program.constants.items()
    ]

    @cache
    def terms(type_, size, bound=()):
        head, args = type_of_text(parse(type_), {})
        if head == "->":
            inner = (*bound, (f"x{len(bound)}", shown(args[0])))
            return [f"({inner[-1][0]}\\ {body})" for body in terms(shown(args[1]), size, inner)]
        own = [(name, [], of) for name, of in bound] + constructors
        if head == "list":
            own += [("nil", [], type_), ("::", [shown(args[0]), type_], type_)]
        elif head not in closed:
            own.append(("0" if head == "int" else f"new_{head}", [], type_))
        if head == "int":
            own.append(("7", [], type_))
        found = []
        for name, needs, result in own:
            for sizes in product(range(1, size), repeat=len(needs)) if result == type_ else ():
                if sum(sizes) == size - 1:
                    choices = (terms(n, s, bound) for n, s in zip(needs, sizes, strict=True))
                    found += (shown((name, tuple(map(leaf, own)))) for own in product(*choices))
        return found

    return terms


@cache
def value_of(text):
    return Search(None).built(parse(text), {})


class Theorem:
    """Its universal variables are written before its colon, or in its premises.

    But a variable that is written in one implication, and nowhere else, is that implication's own.
    """

    def __init__(self, program, name, texts=None, closed=()):
        """The `texts` of values for its variables narrow its types, or raise `IllTyped`."""
        self._program, self._typing = program, Typing(program.constants)
        self._closed = frozenset(closed)
        whole = self._typing.check(program.theorems[name], leaf("o"))
        given, self._then = operands(whole, "==>") or ("true", whole)
        implications = [part for part in premises_in(given) if operands(part, "==>")]
        self._implications = [operands(part, "==>") for part in implications]
        self._given = given
        if implications:
            self._given = "true"
            for part in reversed(premises_in(given)):
                if part not in implications:
                    self._given = applied(",", part, self._given)
        self._names = {id(goal): set(names_in(goal)) for goal in (self._given, self._then)}
        self._named = set(names_in(program.theorems[name]))
        places = Counter(v for part in (*implications, self._then) for v in variables_in(part))
        shared = [variable for variable in places if places[variable] > 1]
        written = dict.fromkeys([*variables_in(self._given), *shared, *program.declared[name]])
        self.universal = [name for name in written if name in self._typing.free]
        self._existential = [name for name in self._typing.free if name not in written]
        self._values = {
            name: Search(None).built(self._typing.check(parse(text), self._typing.free[name]), {})
            for name, text in (texts or {}).items()
        }

    def _type_choices(self):
        unknowns = self._typing.open_types()
        types = [type_of_text(parse(text), {}) for text in OPEN_TYPES]
        for choice in islice(product(types, repeat=len(unknowns)), 125):
            yield dict(zip(unknowns, choice, strict=True))

    def _succeeds(self, goal, values, visible):
        """True, False or None. A hidden constant may be in an answer if the goal names it."""
        names = self._names[id(goal)]
        named = {head for name in names if name in values for head in heads(values[name])}
        search = Search(self._program, self._program.hidden - {*names, *named, *visible})
        unknowns = {name: leaf(Unknown(0)) for name in self._existential}
        with suppress(Unsure, RecursionError):
            return any(True for _ in search.answers(search.built(goal, values | unknowns)))
        return None

    def _implies(self, given, then, values):
        """True, False or None. The program must have no `not`, and hide nothing.

        Then a conclusion that holds with a new constant in each gap of an answer holds at them all.
        """
        own = {name: leaf(Unknown(0)) for name in variables_in(given) if name not in values}
        search, verdict = Search(self._program), True
        with suppress(Unsure, RecursionError):
            for _ in search.answers(search.built(given, values | own)):
                gaps = {h for value in own.values() for h in heads(value) if isinstance(h, Unknown)}
                frozen = {gap: leaf(f"gap_{number}") for number, gap in enumerate(gaps)}
                answer = {name: replaced(value, frozen) for name, value in own.items()}
                witnesses = {name: leaf(Unknown(0)) for name in variables_in(then)}
                inner = Search(self._program)
                goal = inner.built(then, witnesses | values | answer)
                if not any(True for _ in inner.answers(goal)):
                    if not gaps:
                        return False
                    verdict = None
            return verdict
        return None

    def outcome(self, values, visible=()):
        """At one instance: "holds", "fails", "unsure", or "vacuous" if the premises fail."""
        premises = self._succeeds(self._given, values, visible)
        for sides in self._implications:
            premises = premises and self._implies(*sides, values)
        if not premises:
            return "unsure" if premises is None else "vacuous"
        return {True: "holds", False: "fails", None: "unsure"}[
            self._succeeds(self._then, values, visible)
        ]

    def _instances(self, types, random):
        """Small terms at random, and the answers to the premises with small terms in their gaps."""
        terms, search = small_terms(self._program, self._closed), Search(self._program)
        own = {name: shown(replaced(self._typing.free[name], types)) for name in self.universal}

        def drawn(type_):
            texts = terms(type_, random.choice([1, 1, 2, 3])) or terms(type_, 1)
            return value_of(random.choice(texts or ["unheard_of"]))

        found = []
        unknowns = {name: leaf(Unknown(0)) for name in own}
        with suppress(Unsure, RecursionError):
            for _ in islice(search.answers(search.built(self._given, unknowns | types)), ASKED):
                found += filter(None, [self._filled(unknowns, own, drawn) for _ in range(2)])
        found += [{name: drawn(own[name]) for name in own} for _ in range(DRAWN if own else 1)]
        return {tuple(map(shown, values.values())): values for values in found}.values()

    def _filled(self, answer, types, drawn):
        gaps = [h for value in answer.values() for h in heads(value) if isinstance(h, Unknown)]
        names = {gap: f"G{number}" for number, gap in enumerate(dict.fromkeys(gaps))}
        typing, marks = Typing(self._program.constants), {g: leaf(n) for g, n in names.items()}
        texts = {name: parse(shown(replaced(value, marks))) for name, value in answer.items()}
        for name, text in texts.items():
            typing.check(text, type_of_text(parse(types[name]), {}))
        if typing.open_types():
            return None
        fillings = {name: drawn(shown(typing.free[name])) for name in names.values()}
        return {name: Search(None).built(text, fillings) for name, text in texts.items()}

    def trial(self):
        """The texts of a counterexample or else None, and at how many instances it held."""
        held, unsure, random = 0, 0, Random(0)
        choices = list(self._type_choices())
        for types in random.sample(choices, min(len(choices), len(OPEN_TYPES))):
            for values in self._instances(types, random):
                outcome = self.outcome(values | types)
                if outcome == "fails":
                    return {name: shown(value) for name, value in values.items()}, held
                held += outcome == "holds"
                unsure += outcome == "unsure"
                if unsure > PATIENCE:
                    return None, held
        return None, held

    def outcomes(self):
        """At the values that it was given. Its own text may reveal a hidden constant to both sides."""
        return {
            self.outcome(self._values | types, visible)
            for types in self._type_choices()
            for visible in ((), self._named)
        }


def judge_proof(program, name, closed=()):
    """A word for how "proved" stands, which is "false" if it is wrong, and the reason for that.

    The verdict says that the `closed` kinds must gain no constant.
    """
    counterexample, held = Theorem(program, name, closed=closed).trial()
    if counterexample is not None:
        return "false", f"it is proved, but fails at {counterexample}"
    return "confirmed" if held else "untested", ""


def judge_refutation(program, name, texts):
    """The same for "refuted", with these `texts` as the counterexample."""
    universal = Theorem(program, name).universal
    if set(texts) - set(universal):
        return "false", f"the counterexample {texts} fixes a variable that is not universal"
    try:
        # A variable that has no value must not matter, so it gets a new constant.
        values = {variable: f"any_{variable}" for variable in universal} | texts
        outcomes = Theorem(program, name, values).outcomes()
    except IllTyped:
        return "false", f"the counterexample {texts} is ill typed"
    if outcomes & {"fails", "unsure"}:
        return "confirmed" if "fails" in outcomes else "untested", ""
    return "false", f"it is refuted at {texts}, where it is {' or '.join(sorted(outcomes))}"
