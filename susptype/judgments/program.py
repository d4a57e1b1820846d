"""A module's clauses, made ready to prove some goals: linked, given their types, and indexed.

What no goal affects is worked out once, in `Linked`, and never changed. A `Program` adds what
depends on its goals, in a time that does not grow with the number of clauses. The exception is a
goal that makes a constant carry a type which the clauses alone would not. All the clauses are then
indexed anew, and the last few such indexes are kept.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from copy import copy
from functools import lru_cache, partial
from typing import NamedTuple, Protocol

from susptype.judgments.arithmetic import OVERLOADED
from susptype.judgments.assumed_types import with_run_time_types
from susptype.judgments.clause_index import ClauseIndex
from susptype.judgments.clauses import Clause, Origin, has_cut, reduced
from susptype.judgments.roles import atoms_of
from susptype.judgments.type_passing import TYPE_PREFIX, Needs, Slot, TypePassing, encode
from susptype.reduce.values import WILDCARD
from susptype.support.errors import Location
from susptype.syntax.node import ANNOTATION, CONSTANT, VARIABLE, Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import bind_metas, constants_of, metas, nodes, transform
from susptype.typing.problem import Problem

_NUMBERS = frozenset([TypeCon("int"), TypeCon("real")])
#: How many indexes are kept for goals that need more types than the clauses do.
_KEPT = 16


class Notation(Protocol):
    """How the module reads and prints terms, for the built-ins that do."""

    def show(self, node: Node) -> str: ...

    def read(self, text: str) -> tuple[Term, Type]: ...


def is_private(name: str) -> bool:
    """Whether linking has renamed a constant, so that no text can spell it."""
    return " " in name and not name.startswith('"')


class _Indexed(NamedTuple):
    """A module's `own` clauses and those that are `imported`, carrying these `types`."""

    types: TypePassing
    own: ClauseIndex
    imported: dict[Origin, ClauseIndex]


def _indexed(
    own: list[Clause], imports: dict[Origin, list[Clause]], needs: Needs, asked: frozenset[Slot]
) -> _Indexed:
    types = TypePassing([*own, *(c for found in imports.values() for c in found)], needs, asked)
    imported = {o: ClauseIndex(map(types.clause, found)) for o, found in imports.items() if found}
    return _Indexed(types, ClauseIndex(map(types.clause, own)), imported)


def _terms_of(clauses: Iterable[Clause]) -> list[Term]:
    return [term for clause in clauses for term in clause.terms()]


def _has_wildcards(terms: Iterable[Term]) -> bool:
    return any(meta.name.startswith(WILDCARD) for term in terms for meta in metas(term))


class Linked:
    """A module's clauses, which have all their type arguments, and all that no goal affects.

    `signature` is what goals see. Its `local` constants stay out of answers, unless a goal names
    them. The attributes are explained in `Program`.
    """

    def __init__(
        self,
        clauses: Sequence[Clause],
        signature: Signature,
        local: set[str],
        modes: Mapping[str, list[bool]],
    ) -> None:
        self.signature = signature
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
        self.locations = [c.location for c in every if c.location is not None]

        self.overloaded = {name for name, does in self.builtin.items() if does in OVERLOADED}
        self._needs = Needs(self._schemes, self.builtin, self.overloaded)
        self._least = _indexed(own, imports, self._needs, frozenset())
        self._with_more = lru_cache(_KEPT)(partial(_indexed, own, imports, self._needs))

        terms = _terms_of(every)
        used, shared = constants_of(terms), constants_of(_terms_of(own))
        self.local = frozenset(local)
        self._private = frozenset(filter(is_private, used))
        self._hidden = self._private | self.local
        self.brought = {
            origin: set(filter(is_private, constants_of(_terms_of(found)))) - shared
            for origin, found in imports.items()
        }
        self.names = frozenset(name.partition(" ")[0] for name in (*used, *signature.constants))
        self.overloads_freely = self.has_free_overloads(terms)
        self.has_wildcards = _has_wildcards(terms)
        self.has_cuts = "!" in used
        conditions = [term for clause in every for term, _ in clause.conditions]
        self.passes_cuts = self.has_cuts and (
            any(has_cut(clause.head) for clause in every) or self.has_cut_as_data(conditions)
        )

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

    def indexed_for(self, goals: Iterable[Term]) -> _Indexed:
        typed = (goal for goal in goals if goal.flags & ANNOTATION)
        needed = frozenset(slot for goal in typed for slot in self._needs.of_goal(goal))
        more = needed - self._least.types.needed
        return self._with_more(more) if more else self._least

    def hidden_from(self, goals: Iterable[Term]) -> frozenset[str]:
        named = self.local and (constants_of(goals) & self.local) - self._private
        return self._hidden - named if named else self._hidden

    def has_free_overloads(self, terms: Iterable[Term]) -> bool:
        return any(
            not _NUMBERS.issuperset(node.type_args)
            for term in terms
            for node in nodes(term, ANNOTATION)
            if isinstance(node, Const) and node.name in self.overloaded
        )

    def has_cut_as_data(self, goals: Iterable[Term]) -> bool:
        atoms = (atom for goal in goals for atom in atoms_of(goal, self.builtin))
        return any(has_cut(arg) for atom in atoms for arg in atom.args)


class Program:
    """Some clauses, ready for `goals`, which have all their type arguments.

    Its tables are shared with other programs. To change one, replace it in a copy of the program.
    """

    def __init__(self, linked: Linked, goals: Sequence[Term], notation: Notation) -> None:
        goals = [reduced(goal) for goal in goals]
        self._linked, self.signature, self.notation = linked, linked.signature, notation
        #: What each built-in does, by the name that it has in this program.
        self.builtin = linked.builtin
        self.modes = linked.modes
        #: The built-in functions that work on integers and on reals.
        self.overloaded = linked.overloaded
        self.types, self.index, self.imported = linked.indexed_for(goals)
        self.locations: list[Location] = linked.locations
        #: The constants that stay out of answers.
        self.hidden: Set[str] = linked.hidden_from(goals)
        #: The hidden constants that come into being when a module's imports are assumed.
        self.brought = linked.brought
        #: Whether an overloaded function is used at a type that may be no number, as Elpi allows.
        self.overloads_freely = linked.overloads_freely or linked.has_free_overloads(goals)
        self.has_wildcards = linked.has_wildcards or _has_wildcards(goals)
        #: How every constant is written, so that no new name is taken for one.
        self.names = linked.names
        cuts = any(map(has_cut, goals))
        self.has_cuts = linked.has_cuts or cuts
        #: Whether some cut is data, and so may turn up in any clause that calls a variable.
        self.passes_cuts = linked.passes_cuts or (cuts and linked.has_cut_as_data(goals))

    def as_seen_by(self, *goals: Term) -> Program:
        """This program, hiding what it would if it were asked these goals alone."""
        if not self._linked.local:
            return self
        program = copy(self)
        program.hidden = self._linked.hidden_from(map(reduced, goals))
        return program

    def clauses_for(self, predicate: str) -> list[Clause]:
        indexes = [self.index, *self.imported.values()]
        return [clause for index in indexes for clause in index.of(predicate)]

    def reached_from(self, names: Iterable[str]) -> set[str]:
        """These constants, those in the conditions of their clauses, and so on."""
        reached = set(names)
        todo = list(reached)
        while todo:
            clauses = self.clauses_for(todo.pop())
            new = constants_of(goal for c in clauses for goal, _ in c.conditions) - reached
            reached |= new
            todo += new
        return reached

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
