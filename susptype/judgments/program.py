"""A module's clauses, made ready to prove some goals: linked, given their types, and indexed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from functools import partial
from typing import Protocol

from susptype.judgments.arithmetic import OVERLOADED
from susptype.judgments.assumed_types import with_run_time_types
from susptype.judgments.clause_index import ClauseIndex
from susptype.judgments.clauses import Clause, Origin, has_cut
from susptype.judgments.roles import atoms_of
from susptype.judgments.type_passing import TYPE_PREFIX, TypePassing, encode
from susptype.reduce.conversion import normalize
from susptype.reduce.values import WILDCARD
from susptype.support.errors import Location
from susptype.syntax.node import ANNOTATION, CONSTANT, VARIABLE, Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import bind_metas, constants_of, metas, nodes, transform
from susptype.typing.problem import Problem

_NUMBERS = frozenset([TypeCon("int"), TypeCon("real")])


class Notation(Protocol):
    """How the module reads and prints terms, for the built-ins that do."""

    def show(self, node: Node) -> str: ...

    def read(self, text: str) -> tuple[Term, Type]: ...


def is_private(name: str) -> bool:
    """Whether linking has renamed a constant, so that no text can spell it."""
    return " " in name and not name.startswith('"')


class Program:
    """`signature` is what the goals see. Its `local` constants stay out of answers, unless a goal
    names them. The clauses and the goals have all their type arguments.
    """

    def __init__(
        self,
        clauses: Sequence[Clause],
        goals: Sequence[Term],
        signature: Signature,
        local: set[str],
        modes: Mapping[str, list[bool]],
        notation: Notation,
    ) -> None:
        self.signature, self.notation = signature, notation
        #: What each built-in does, by the name that it has in this program.
        self.builtin = {name: name for name in signature.interpreted}
        self.modes = dict(modes)
        self._schemes = {n: t for n, t in signature.constants.items() if t.flags & VARIABLE}
        #: The clauses that each module imports, and the new names of the built-ins that it uses.
        imports: dict[Origin, list[Clause]] = {}
        self._aliases: dict[Origin, dict[str, str]] = {}
        own = self._link(clauses)
        while waiting := [origin for origin in self._aliases if origin not in imports]:
            imports |= {origin: self._link(origin.imports) for origin in waiting}
        every = [*own, *(clause for imported in imports.values() for clause in imported)]
        goals = [normalize(goal) for goal in goals]

        #: The built-in functions that work on integers and on reals.
        self.overloaded = {name for name, does in self.builtin.items() if does in OVERLOADED}
        self.types = TypePassing(every, goals, self._schemes, self.builtin, self.overloaded)
        self.index = self._index(own)
        self.imported = {origin: self._index(found) for origin, found in imports.items() if found}
        self.locations: list[Location] = [c.location for c in every if c.location is not None]

        used = constants_of(term for clause in every for term in clause.terms())
        self._private, self._local = set(filter(is_private, used)), local
        self.hidden = self._hidden_from(goals)
        shared = constants_of(term for clause in own for term in clause.terms())
        #: The hidden constants that come into being when a module's imports are assumed.
        self.brought = {
            origin: set(filter(is_private, constants_of(t for c in found for t in c.terms())))
            - shared
            for origin, found in imports.items()
        }
        terms = [*goals, *(term for clause in every for term in clause.terms())]
        #: Whether an overloaded function is used at a type that may be no number, as Elpi allows.
        self.overloads_freely = any(
            not _NUMBERS.issuperset(node.type_args)
            for term in terms
            for node in nodes(term, ANNOTATION)
            if isinstance(node, Const) and node.name in self.overloaded
        )
        self.has_wildcards = any(m.name.startswith(WILDCARD) for t in terms for m in metas(t))
        #: How every constant is written, so that no new name is taken for one.
        self.names = {name.partition(" ")[0] for name in (*used, *signature.constants)}
        self.has_cuts = "!" in used | constants_of(goals)
        #: Whether some cut is data, and so may turn up in any clause that calls a variable.
        self.passes_cuts = self.has_cuts and self._passes_cuts(every, goals)

    def _hidden_from(self, goals: Iterable[Term]) -> set[str]:
        return self._private | (self._local - constants_of(goals))

    def as_seen_by(self, *goals: Term) -> Program:
        """This program, hiding what it would if it were asked these goals alone."""
        if not self._local:
            return self
        program = copy(self)
        program.hidden = self._hidden_from(map(normalize, goals))
        return program

    def _link(self, clauses: Iterable[Clause]) -> list[Clause]:
        """`clauses`, with a new name for each built-in whose own the goals' module has taken."""
        linked = []
        for clause in clauses:
            origin = clause.origin
            if origin not in self._aliases:
                taken = origin.builtin - self.signature.interpreted
                aliases = self._aliases[origin] = {name: f"{name} built-in" for name in taken}
                self.builtin |= {alias: name for name, alias in aliases.items()}
                self._schemes |= {aliases.get(n, n): t for n, t in origin.schemes.items()}
                self.modes |= origin.modes
            aliases = self._aliases[origin]
            linked.append(clause.map(partial(_renamed, aliases), origin) if aliases else clause)
        return linked

    def _index(self, clauses: Iterable[Clause]) -> ClauseIndex:
        return ClauseIndex([self.types.clause(clause) for clause in clauses])

    def _passes_cuts(self, clauses: Sequence[Clause], goals: Sequence[Term]) -> bool:
        conditions = [*goals, *(term for clause in clauses for term, _ in clause.conditions)]
        atoms = (atom for goal in conditions for atom in atoms_of(goal, self.builtin))
        data = [*(clause.head for clause in clauses), *(a for atom in atoms for a in atom.args)]
        return any(map(has_cut, data))

    def runnable(self, goal: Term) -> Term:
        """A well-typed goal as the engine takes it, with the types that its constants carry."""
        if self.types.carried:
            problem = Problem(goal, self.signature, keep=True)
            goal = with_run_time_types(problem.solve(), self.signature)
        return self.types.goal(goal)

    def as_written(self, goal: Term) -> Term:
        """A goal as it runs, for a reader: with its types only where they cannot be inferred."""
        plain = self.types.plain(goal)
        if plain == goal:
            return plain
        is_typed = Problem(plain, self.signature).attempt() is not None
        if not is_typed or _same_but_for_types(self.runnable(plain), goal):
            return plain
        return self.types.annotated(goal)

    def read(self, text: str) -> tuple[Term, Term]:
        """The term that a text spells, and its type, both as the engine takes them."""
        term, type_ = self.notation.read(text)
        return self.types.goal(term), encode(type_, {})


def _same_but_for_types(first: Term, second: Term) -> bool:
    """Whether two goals that run differ only in the names of their type variables."""

    def numbered(goal: Term) -> Term:
        names = [meta.name for meta in metas(goal) if meta.name.startswith(TYPE_PREFIX)]
        return bind_metas(goal, names)

    return numbered(first) == numbered(second)


def _renamed(aliases: dict[str, str], term: Term) -> Term:
    def change(node: Node) -> Node:
        if isinstance(node, Const) and node.name in aliases:
            return Const(aliases[node.name], *node.type_args)
        return node

    return transform(term, change, CONSTANT)
