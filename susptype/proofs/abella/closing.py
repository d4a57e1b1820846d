"""Abella's `Close`, by which a function ignores an argument for which its result has no place.

Abella has its own account of which types can be inside which. It has an arc from the result of each
argument to that of the function, in the type of each constant. Once a type is closed, no variable
of it depends on a name whose type has no path to it. That holds for the rest of the script.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from susptype.proofs.abella.goals import outside_arguments
from susptype.proofs.abella.notation import Notation, instance_of, type_from, with_types
from susptype.proofs.abella.phrases import Phrase
from susptype.proofs.kernel.sequents import Sequent, types_in
from susptype.proofs.kernel.terms import Expr, Role, Var, abstract, leaf, raised, variables
from susptype.proofs.kernel.theory import Theory
from susptype.proofs.kernel.trees import Strengthen
from susptype.proofs.kernel.types import domains_of, kind_of
from susptype.support.errors import Unsupported
from susptype.syntax.shapes import split_arrows
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import nodes, type_variables

_POLYMORPHIC = "Abella cannot close the types, since a function is polymorphic"
_CONS = Arrow(TypeVar("A"), TypeCon("list", TypeVar("A")))
_MOST_TYPES = 1_000


def _arcs(types: Iterable[Type]) -> Iterator[tuple[Type, Type]]:
    for arrow in (node for type_ in types for node in nodes(type_) if isinstance(node, Arrow)):
        domains, target = split_arrows(arrow)
        yield split_arrows(domains[0])[1], target


class Closing:
    def __init__(self, theory: Theory, notation: Notation, script: list[str]) -> None:
        self._theory, self._notation, self._script = theory, notation, script
        self._place: int | None = None
        #: Whether the proofs need a path from one type to another, or need there to be none.
        self._paths: dict[tuple[Type, Type, bool], None] = {}

    @property
    def has_started(self) -> bool:
        return self._place is not None

    def start(self) -> None:
        """Keep a place in the script for the command, which `finish` writes."""
        if self._place is None:
            self._place = len(self._script)
            self._script.append("")
            self._notation.met.clear()

    def independence(self, phrase: Phrase, sequent: Sequent, step: Strengthen) -> str:
        """A formula that is plainly true, and by whose cases the function loses its argument."""
        domains, target = domains_of(types_in(self._theory, sequent)[step.variable])
        source = domains_of(domains[step.position])[1]
        self._paths[type_from(source), type_from(target), False] = None
        goals = self._notation.goals
        *others, name = (goals.name() for _ in range(step.position + 1))
        result = goals.name(Role.UNIVERSAL)
        binders = f"nabla {phrase.bind(name)}, exists {phrase.bind(result)}"
        function = abstract(others, raised(step.variable, [*others, name]))
        return phrase.finished(f"{binders}, {phrase.equation(function, leaf(result))}")

    def seen(
        self, sequent: Sequent, names: Sequence[Var], terms: Sequence[Expr]
    ) -> tuple[list[Var], list[Strengthen]]:
        """The `names` that Abella surely has in `terms`, and the steps that take away the others.

        It may or may not have dropped an argument for which a function's result has no place.
        """
        used = [name for name in names if name in variables(*terms)]
        outside = {head for head, _ in outside_arguments(terms)}
        if not self.has_started or outside.issuperset(used):
            return used, []
        types, steps, todo = types_in(self._theory, sequent), [], list(terms)
        hidden, seen = set(used) - outside, set(outside)
        while todo:
            head, args = todo.pop()
            seen.add(head)
            if not isinstance(head, Var) or head.role is Role.LOCAL:
                todo += args
                continue
            for position, arg in enumerate(args):
                if hidden.isdisjoint(variables(arg)):
                    continue
                if head not in types:
                    raise Unsupported(_POLYMORPHIC)
                domains, target = domains_of(types[head])
                source = domains_of(domains[position])[1]
                if self._theory.kinds.may_hold(target, kind_of(source)) or not kind_of(source):
                    self._paths[type_from(source), type_from(target), True] = None
                    todo.append(arg)
                else:
                    steps.append(Strengthen(head, position))
        return [name for name in used if name in seen], list(dict.fromkeys(steps))

    def _inside(self, types: Iterable[Type], arcs: list[tuple[Type, Type]]) -> list[Type]:
        found = list(dict.fromkeys(types))
        for type_ in found:
            for source, target in arcs:
                if (values := instance_of(target, type_)) is not None:
                    if not set(type_variables(source)) <= set(type_variables(target)):
                        raise Unsupported(_POLYMORPHIC)
                    if (own := with_types(source, values.__getitem__)) not in found:
                        found.append(own)
            if (
                isinstance(type_, Arrow)
                or len(found) > _MOST_TYPES
                or type_.size > _MOST_TYPES // 10
            ):
                raise Unsupported(_POLYMORPHIC)
        return found

    def finish(self) -> None:
        """Close every type that the files have, since an open one might be inside any other."""
        if self._place is None:
            return
        declared = self._notation.declared_types()
        met = [*self._notation.met, *self._notation.met_in_clauses]
        arcs = list(dict.fromkeys(_arcs([_CONS, *declared])))
        if any(isinstance(target, TypeVar) for _, target in arcs):
            raise Unsupported(_POLYMORPHIC)
        if any(
            (type_variables(s) and t != TypeCon("o")) or type_variables(t) for s, t in _arcs(met)
        ):
            raise Unsupported(_POLYMORPHIC)
        every = (node for type_ in (*declared, *met) for node in nodes(type_))
        ground = [
            t for t in every if isinstance(t, TypeCon) and t.name != "o" and not type_variables(t)
        ]
        closed = self._inside(ground, arcs)
        has_formulas = TypeCon("o") in closed or any(s == TypeCon("o") for s, _ in _arcs(met))
        if has_formulas or any(
            type_variables(Arrow(source, target))
            or (source in self._inside([target], arcs)) != is_needed
            for source, target, is_needed in self._paths
        ):
            raise Unsupported("Abella has another view of which types can be inside which")
        texts = (self._notation.type(type_, {}) for type_ in closed)
        self._script[self._place] = f"Close {', '.join(texts)}."
