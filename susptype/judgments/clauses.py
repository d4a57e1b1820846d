"""Hereditary Harrop clauses, taken apart into a head and conditions."""

from __future__ import annotations

from collections.abc import Callable, Container, Sequence
from typing import Any, Final

from susptype.judgments.heads import UNSET, Pattern
from susptype.reduce.conversion import normalize
from susptype.reduce.values import WILDCARD, Frame, Value, look_up
from susptype.support.errors import Location, NotAClause
from susptype.syntax.node import CONSTANT, REDEX, SUSPENSION, Node
from susptype.syntax.shapes import spine
from susptype.syntax.terms import NIL, App, Cons, Const, Env, Lam, Meta, Susp, Term, index
from susptype.syntax.types import Type
from susptype.syntax.walk import bind_metas, constants_of, metas, nodes, preorder


class Origin:
    """What the clauses of one module share: what their names mean there, and what they import."""

    def __init__(
        self,
        builtin: frozenset[str],
        schemes: dict[str, Type],
        modes: dict[str, list[bool]],
        imports: list[Clause],
    ) -> None:
        #: The names that are built in. Another module may have declared them for itself.
        self.builtin: Final = builtin
        #: The declared types of the polymorphic constants.
        self.schemes: Final = schemes
        #: For a predicate with a mode: whether each argument is an input, and so only matched.
        self.modes: Final = modes
        #: The clauses that are assumed while the body of one of this module's clauses runs.
        self.imports: Final = imports

    def __reduce__(self) -> tuple[Any, ...]:
        return Origin, (self.builtin, self.schemes, self.modes, self.imports)


_NOWHERE: Final = Origin(frozenset(), {}, {}, [])


class Clause:
    """For all of `variables` unknowns, `head` holds if each of `conditions` does.

    The unknowns are de Bruijn indices. A condition comes with how many of them it sits under.
    In a module's clause every polymorphic constant has its type arguments, whose variables are
    quantified too.
    """

    def __init__(
        self,
        variables: int,
        head: Term,
        conditions: list[tuple[Term, int]],
        location: Location | None,
        origin: Origin = _NOWHERE,
        names: Sequence[str] = (),
    ) -> None:
        self.variables: Final = variables
        #: How the outermost unknowns are written.
        self.names: Final = names
        self.head: Final = head
        self.conditions: Final = conditions
        self.location: Final = location
        self.origin: Final = origin
        symbol, args = spine(head)
        self.symbol: Final = symbol
        #: The predicate's name, or "" where the head is a variable of an assumed clause.
        self.predicate: Final = symbol.name if isinstance(symbol, Const) else ""
        #: For each argument, the constant at its head, or "": what clauses are indexed on.
        self.keys: Final = [_key(arg) for arg in args]
        #: The places after the first that have a key.
        self.keyed: Final = [place for place in range(1, len(args)) if self.keys[place]]
        self.cuts: Final = any([has_cut(condition) for condition, _ in conditions])
        self._prepared: Prepared | None = None

    def prepared(self) -> Prepared:
        if self._prepared is None:
            self._prepared = Prepared(self)
        return self._prepared

    def terms(self) -> list[Term]:
        return [self.head, *[condition for condition, _ in self.conditions]]

    def map(self, change: Callable[[Term], Term], origin: Origin) -> Clause:
        """This clause with `change` applied to its terms."""
        conditions = [(change(term), count) for term, count in self.conditions]
        head = change(self.head)
        return Clause(self.variables, head, conditions, self.location, origin, self.names)

    def __reduce__(self) -> tuple[Any, ...]:
        place = (self.location, self.origin)
        return Clause, (self.variables, self.head, self.conditions, *place, self.names)


class Call:
    """A conjunct of a clause's conditions, which stands under the first `variables` of its slots.

    If it has a constant at its head, that is the `predicate`, and otherwise this is "". The
    conjunct that follows it is the `next`.
    """

    def __init__(self, term: Term, variables: int, next_: Call | None) -> None:
        self.term: Final = term
        self.variables: Final = variables
        self.next: Final = next_
        self.predicate: Final = _key(term)
        self.args: Final = spine(term)[1]
        self._patterns: list[Pattern] | None = None
        self._parts: Final[list[Call | None]] = [None] * len(self.args)
        self._assumed: _Assumed | None = None

    def patterns(self) -> list[Pattern]:
        """Those of its arguments."""
        if self._patterns is None:
            self._patterns = [Pattern(arg, self.variables) for arg in self.args]
        return self._patterns

    def part(self, number: int) -> Call:
        """The first conjunct of a connective's argument. That of a quantifier has one more slot."""
        part = self._parts[number]
        if part is None:
            arg = self.args[number]
            goal = (arg.body, self.variables + 1) if isinstance(arg, Lam) else (arg, self.variables)
            part = self._parts[number] = _calls_of([goal], False)[-1]
        return part

    def assumed(self, number: int, builtin: dict[str, str]) -> list[Clause] | None:
        """The clauses of an implication's argument `number`, if its text alone tells them."""
        assumed = self._assumed
        if assumed is None or assumed.builtin is not builtin:
            assumed = self._assumed = _Assumed(self.args[number], builtin)
        return assumed.clauses


class _Assumed:
    """There are no `clauses` if the formula is faulty, or if a variable stands for some."""

    def __init__(self, formula: Term, builtin: dict[str, str]) -> None:
        self.builtin: Final = builtin
        self.clauses: list[Clause] | None = None
        try:
            clauses = split(formula, 0, builtin)
        except NotAClause:
            return
        if all([clause.predicate for clause in clauses]):
            self.clauses = clauses


def _calls_of(goals: list[tuple[Term, int]], splits_ampersand: bool) -> list[Call]:
    """The conjuncts of some goals under so many variables each, from the last to the first.

    A language may declare `&` for itself, so that is split only where it is known to be built in.
    """
    calls: list[Call] = []
    while goals:
        term, variables = goals.pop()
        call = Call(term, variables, calls[-1] if calls else None)
        joins = call.predicate == "," or (call.predicate == "&" and splits_ampersand)
        if joins and len(call.args) == 2:
            goals.extend([(part, variables) for part in call.args])
        else:
            calls.append(call)
    return calls


class Prepared:
    """A clause as the engine runs it: its `head`'s arguments, and its `calls`, from the last on.

    An assumed clause may use the `outer` variables around it. Their slots come before its own.
    """

    def __init__(self, clause: Clause) -> None:
        parts = [(clause.head, clause.variables), *clause.conditions]
        outer = max([0, *[term.scope - count for term, count in parts]])
        self.outer: Final = outer
        self.variables: Final = outer + clause.variables
        self.head: Final = [Pattern(arg, self.variables, 1) for arg in spine(clause.head)[1]]
        goals = [(term, outer + count) for term, count in clause.conditions]
        self.calls: Final = _calls_of(goals, "&" in clause.origin.builtin)
        self.first: Final = self.calls[-1] if self.calls else None
        #: Whether it may call its own predicate directly, or through a connective.
        self.is_recursive: Final = clause.predicate in constants_of([c.term for c in self.calls])

    def slots_under(self, env: Frame) -> list[Value]:
        """New slots, in which the outer variables have the values that they have in `env`."""
        slots = [UNSET] * self.variables
        for slot in range(self.outer):
            slots[slot] = look_up(env, self.outer - slot)
        return slots


def _key(term: Term) -> str:
    while isinstance(term, App):
        term = term.fun
    return term.name if isinstance(term, Const) else ""


def has_cut(term: Node) -> bool:
    return any([isinstance(node, Const) and node.name == "!" for node in nodes(term, CONSTANT)])


def _sides(term: Term) -> list[Term]:
    args = spine(term)[1]
    return args if _key(term) in (",", "&") and len(args) == 2 else []


def conjuncts_of(goal: Term) -> list[Term]:
    return [term for term in preorder(goal, _sides) if not _sides(term)]


def conjunction_of(goals: Sequence[Term]) -> Term:
    whole = goals[-1]
    for goal in reversed(goals[:-1]):
        whole = App(App(Const(","), goal), whole)
    return whole


def equation_of(left: Term, right: Term) -> Term:
    return App(App(Const("="), left), right)


def body_of(predicate: Term) -> Term:
    """What a quantifier's argument says of the variable `#1`."""
    if isinstance(predicate, Lam):
        return predicate.body
    return App(under_one(predicate), index(1))


def reduced(term: Term) -> Term:
    """The β-normal form, at no cost for a term that is one already."""
    return normalize(term) if term.flags & (REDEX | SUSPENSION) else term


def under_one(term: Term) -> Term:
    """`term` as it is written under one more binder."""
    return normalize(Susp(term, 0, 1, NIL))


def opened(clause: Clause) -> tuple[Term, list[Term]]:
    """The head of `clause` and the conjuncts of its conditions, with its variables by name."""
    names = list(clause.names[: clause.variables])
    number = 0
    while len(names) < clause.variables:  # these were bound by `pi`, and their names are not kept
        number += 1
        if f"X{number}" not in names:
            names.append(f"X{number}")
    env: Env = NIL
    envs = [env]
    for name in names:
        env = Cons(Meta(name or "_"), 0, env)
        envs.append(env)
    head = normalize(Susp(clause.head, clause.variables, 0, env))
    conditions = [normalize(Susp(term, count, 0, envs[count])) for term, count in clause.conditions]
    return head, [conjunct for term in conditions for conjunct in conjuncts_of(term)]


def split(
    term: Term,
    variables: int,
    builtin: Container[str],
    location: Location | None = None,
    origin: Origin = _NOWHERE,
    names: Sequence[str] = (),
) -> list[Clause]:
    """The clauses that a β-normal formula stands for, under `variables` unknowns."""
    clauses: list[Clause] = []
    todo: list[tuple[Term, int, list[tuple[Term, int]]]] = [(term, variables, [])]
    while todo:
        term, count, conditions = todo.pop()
        head, args = spine(term)
        name = head.name if isinstance(head, Const) and head.name in builtin else ""
        if name in (",", "&") and len(args) == 2:
            todo.extend([(args[1], count, conditions), (args[0], count, conditions)])
        elif name in (":-", "=>") and len(args) == 2:
            conclusion, condition = (args[1], args[0]) if name == "=>" else (args[0], args[1])
            todo.append((conclusion, count, [(condition, count), *conditions]))
        elif name == "pi" and args:
            todo.append((body_of(args[-1]), count + 1, conditions))
        elif name:
            forms = {";": "a disjunction", "sigma": "an existential"}
            what = forms.get(name, f"the built-in `{name.partition(' ')[0]}`")
            raise NotAClause(f"{what} cannot be the head of a clause")
        elif not isinstance(head, Const) and 0 < head.scope <= count:
            raise NotAClause("the head of a clause must be a constant, not a variable")
        else:
            clauses.append(Clause(count, term, conditions, location, origin, names))
    return clauses


def clauses_of(term: Term, origin: Origin, location: Location | None) -> list[Clause]:
    """The clauses of a closed formula, whose meta variables are quantified."""
    term = reduced(term)
    every = [meta.name for meta in metas(term)]
    names = [name for name in every if not name.startswith(WILDCARD)]
    if len(names) < len(every):
        names.append("")  # a wildcard takes its level from the clause's unknowns, so there is one
    return split(bind_metas(term, names), len(names), origin.builtin, location, origin, names)
