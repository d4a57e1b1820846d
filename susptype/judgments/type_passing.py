"""Types at run time: which type arguments can matter, and how they travel as terms.

λProlog selects clauses by type, so `sort (X : int) "number".` must not match `sort "x" S`. The
engine knows nothing of types. Instead, each type argument that can matter becomes an ordinary
first-order argument, and the clause runs as `sort int X "number"`.

A type argument can matter in these cases alone:

- It is a constructor's, and the constructor's result type does not determine it.
- It is a predicate's, and that predicate is assumed or passed as data.
- It is a predicate's, and some clause specialises it, repeats it, or hands it to a place where
  it matters.

So a monomorphic program carries no types, and neither does a parametric one such as `append`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from susptype.judgments.assumed_types import is_own, quantify_own
from susptype.judgments.clauses import Clause
from susptype.judgments.roles import Role, atoms_of
from susptype.judgments.unfolding import ascribed
from susptype.syntax.node import ANNOTATION, CONSTANT, Node
from susptype.syntax.shapes import apply, spine, split_arrows
from susptype.syntax.terms import App, Const, Lam, Meta, Term, index
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import (
    Recursion,
    erase_types,
    fold,
    nodes,
    rebuild,
    run,
    substitute_types,
    transform,
    type_variables,
)

#: A constant, and the number of one of its type arguments.
Slot = tuple[str, int]

_PROP, _ANY = TypeCon("o"), TypeVar("_")
#: Starts the name of a type in its run-time form. No text can spell such a name.
TYPE_PREFIX = "type "


def _instances(terms: Iterable[Term]) -> list[Const]:
    found = (node for term in terms for node in nodes(term, ANNOTATION))
    return [node for node in found if isinstance(node, Const) and node.type_args]


class Needs:
    """Finds the type arguments that matter in goals, and in terms that are data."""

    def __init__(
        self, schemes: Mapping[str, Type], builtin: Mapping[str, str], overloaded: Container[str]
    ) -> None:
        self.schemes, self._builtin, self._overloaded = schemes, builtin, overloaded

    def of_data(self, terms: Iterable[Term]) -> Iterator[Slot]:
        for constant in _instances(terms):
            scheme = self.schemes[constant.name]
            target = split_arrows(scheme)[1]
            # A result of any type may be a function, whose arguments then hide their types.
            is_open = isinstance(target, TypeVar) and constant.name not in self._overloaded
            shown = set() if is_open else set(type_variables(target))
            for number, name in enumerate(type_variables(scheme)):
                if name not in shown:
                    yield constant.name, number

    def of_goal(self, goal: Term) -> Iterator[Slot]:
        for atom in atoms_of(goal, self._builtin):
            if isinstance(head := atom.head, Const) and (
                atom.role is Role.ASSUMED or self._builtin.get(head.name) == "string_to_term"
            ):
                yield from ((head.name, number) for number in range(len(head.type_args)))
            yield from self.of_data(atom.args)


class TypePassing:
    """The type arguments that one program carries: those that its clauses need, and the slots that
    are `asked` for by its goals."""

    def __init__(self, clauses: Sequence[Clause], needs: Needs, asked: Iterable[Slot]) -> None:
        self._needs, self._schemes = needs, needs.schemes
        self.needed = set(asked)
        #: For each slot, those that matter if it does.
        self._feeds: dict[Slot, list[Slot]] = {}
        typed = [c for c in clauses if any(term.flags & ANNOTATION for term in c.terms())]
        for clause in typed:
            self._note_clause(clause)
        todo = list(self.needed)
        while todo:
            reached = set(self._feeds.pop(todo.pop(), ())) - self.needed
            self.needed |= reached
            todo += reached
        #: For each constant that carries any, the numbers of the type arguments that it carries.
        self.carried: dict[str, list[int]] = {}
        for name, number in sorted(self.needed):
            self.carried.setdefault(name, []).append(number)
        constants = _instances(term for clause in typed for term in clause.terms())
        #: The types that the clauses carry, and so may tell from others.
        self.written = list(dict.fromkeys(t for c in constants for t in self._kept(c)))

    def _note_clause(self, clause: Clause) -> None:
        predicate, args = spine(clause.head)
        self.needed.update(self._needs.of_data(args))
        for condition, _ in clause.conditions:
            self.needed.update(self._needs.of_goal(condition))
        if not (isinstance(predicate, Const) and predicate.type_args):
            return
        if split_arrows(self._schemes[predicate.name])[1] != _PROP:
            self.needed.update(self._needs.of_data([predicate]))
        repeats = Counter(predicate.type_args)
        own: dict[str, Slot] = {}
        for number, type_ in enumerate(predicate.type_args):
            if isinstance(type_, TypeVar) and repeats[type_] == 1:
                own[type_.name] = (predicate.name, number)
            else:
                self.needed.add((predicate.name, number))
        for constant in _instances(clause.terms()):
            for number, type_ in enumerate(constant.type_args):
                fed = [own[name] for name in type_variables(type_) if name in own]
                self._feeds.setdefault((constant.name, number), []).extend(fed)

    def _kept(self, constant: Const) -> list[Type]:
        return [constant.type_args[number] for number in self.carried.get(constant.name, ())]

    def goal(self, term: Term) -> Term:
        """`term` as it runs. Its type variables become unknowns."""

        def change(node: Node) -> Node:
            if isinstance(node, Const) and node.type_args:
                return apply(Const(node.name), [encode(type_, {}) for type_ in self._kept(node)])
            return node

        term = transform(term, change, ANNOTATION)
        return quantify_own(term) if self.carried else term

    def clause(self, clause: Clause) -> Clause:
        """`clause` as it runs. Its type variables become its outermost variables."""
        kept = [type_ for constant in _instances(clause.terms()) for type_ in self._kept(constant)]
        if not kept:
            has_types = any(term.flags & ANNOTATION for term in clause.terms())
            return clause.map(erase_types, clause.origin) if has_types else clause
        names = [name for name in type_variables(TypeCon("", *kept)) if not is_own(name)]

        def visit(node: Node, depth: int) -> Recursion[Node]:
            if isinstance(node, Const):
                values: dict[str, Term] = {v: index(depth + n) for n, v in enumerate(names, 1)}
                return apply(Const(node.name), [encode(t, values) for t in self._kept(node)])
            children = []
            for child in node.children():
                inside = depth + isinstance(node, Lam)
                children.append((yield visit(child, inside)) if child.flags & ANNOTATION else child)
            return rebuild(node, children)

        def change(term: Term, count: int) -> Term:
            result = run(visit(term, count))
            assert isinstance(result, Term)
            return quantify_own(result)

        conditions = [(change(term, n), n + len(names)) for term, n in clause.conditions]
        head, count = change(clause.head, clause.variables), clause.variables + len(names)
        written = [*(TYPE_PREFIX + name for name in reversed(names)), *clause.names]
        return Clause(count, head, conditions, clause.location, clause.origin, written)

    def plain(self, term: Term) -> Term:
        """A term that has run, without the types that it carried."""

        def change(node: Node) -> Node:
            if isinstance(node, App) and isinstance(node.fun, Const):
                name, dropped = node.fun.name, node.fun.type_args
                if len(dropped) < len(self.carried.get(name, ())):
                    return Const(name, *dropped, _PROP)  # each stand-in counts a dropped argument
            return node

        return erase_types(transform(term, change, CONSTANT)) if self.carried else term

    def annotated(self, term: Term) -> Term:
        """A term that has run, in which a constant that carried a known type is given its type."""

        def change(node: Node) -> Node:
            if not isinstance(node, App):
                return node
            head, args = spine(node)
            if not isinstance(head, Const) or len(args) != len(self.carried.get(head.name, ())):
                return node
            types = [_decoded(arg) for arg in args]
            if all(isinstance(type_, TypeVar) for type_ in types):
                return head
            scheme = self._schemes[head.name]
            names = type_variables(scheme)
            values: dict[str, Type] = dict.fromkeys(names, _ANY)
            values |= {names[n]: t for n, t in zip(self.carried[head.name], types, strict=True)}
            return ascribed(head, substitute_types(scheme, values))

        return transform(term, change, CONSTANT)


def _decoded(term: Term) -> Type:
    """The type that `encode` gives this term for, with `_` for each of its variables."""

    def visit(term: Term) -> Recursion[Type]:
        head, args = spine(term)
        if not isinstance(head, Const) or not head.name.startswith(TYPE_PREFIX):
            return _ANY
        parts = []
        for arg in args:
            parts.append((yield visit(arg)))
        name = head.name.removeprefix(TYPE_PREFIX)
        return Arrow(*parts) if name == "->" else TypeCon(name, *parts)

    return run(visit(term))


def encode(type_: Type, variables: Mapping[str, Term]) -> Term:
    """A type as a first-order term. A variable that has no value becomes a meta variable."""

    def combine(node: Node, parts: list[Term]) -> Term:
        if isinstance(node, TypeVar):
            return variables.get(node.name) or Meta(TYPE_PREFIX + node.name)
        assert isinstance(node, Arrow | TypeCon)
        name = node.name if isinstance(node, TypeCon) else "->"
        return apply(Const(TYPE_PREFIX + name), parts)

    return fold(type_, combine)
