"""Predicates that list a type's constructors, and lemmas that a judgment keeps them.

Abella has no induction on terms, and no cases of them. So a theorem whose proof splits a number `N`
has the guard `wf_nat N` as a premise. A guard holds of every closed term. It goes into all the
arguments that can hold a term of a kind that is split, but not under a binder.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import count
from typing import Final, NamedTuple

from susptype.proofs.abella.notation import Notation, instance_of, type_from, with_types
from susptype.proofs.abella.phrases import Phrase
from susptype.proofs.kernel.sequents import Sequent, types_in
from susptype.proofs.kernel.terms import Expr, Role, Var, leaf
from susptype.proofs.kernel.theory import Claim, Theory
from susptype.support.errors import Unsupported
from susptype.syntax.node import Node
from susptype.syntax.shapes import split_arrows
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import nodes, type_variables
from susptype.typing.solver import instantiate

#: A shape is a type in which every variable is this one. It stands for terms that are not guarded.
_ANY: Final = TypeVar("any")
_MOST_SHAPES = 1_000


class Guard(NamedTuple):
    variable: Var
    shape: Type


class Piece(NamedTuple):
    """A part of a term, and the hypothesis of each `case` that leads to its guard, by number."""

    term: Expr
    shape: Type
    path: tuple[int, ...]


def types_of(theory: Theory, claim: Claim) -> dict[Var, Expr]:
    statement = claim.statement
    return types_in(theory, Sequent({}, (), statement.conclusion, statement.premises, 0))


def _shape(type_: Type) -> Type:
    return with_types(type_, lambda name: _ANY)


def _apart(shape: Type) -> Type:
    numbers = count()
    return with_types(shape, lambda name: TypeVar(f"A{next(numbers)}"))


class Guards:
    """Adds each definition to `script` when it is first asked for."""

    def __init__(
        self,
        theory: Theory,
        notation: Notation,
        script: list[str],
        split: Collection[str],
        highest_rank: int,
    ) -> None:
        self._theory, self._notation, self._script = theory, notation, script
        self._split, self._highest_rank = set(split), highest_rank
        self._names: dict[Type, str] = {}
        self._kinds: dict[str, tuple[str, ...]] = {}
        self._has_ranks = False

    def rank(self, value: int) -> str:
        """A formula that always holds, and whose derivation is as high as `value`."""
        if not self._has_ranks:
            self._has_ranks, every = True, range(self._highest_rank + 1)
            clauses = "; ".join(["rank0", *(f"rank{n} := rank{n - 1}" for n in every[1:])])
            self._script.append(
                "% By an induction on its rank, a theorem uses a lower one at the same size.\n"
                f"Define {', '.join(f'rank{n} : prop' for n in every)} by {clauses}."
            )
        return f"rank{value}"

    def is_guarded(self, type_: Node) -> bool:
        if not (self._split and isinstance(type_, TypeCon)):
            return False
        inside = self._theory.kinds.inside.get(type_.name, ())
        holds_one = not self._split.isdisjoint([type_.name, *inside])
        return (holds_one or any(map(self.is_guarded, type_.args))) and bool(
            self._constructors(type_)
        )

    def guards_for(self, claim: Claim) -> list[Guard]:
        """Those that the variables of `claim` can have."""
        types = types_of(self._theory, claim)
        own = [
            Guard(v, _shape(type_from(types[v]))) for v in claim.statement.variables if v in types
        ]
        return [guard for guard in own if self.is_guarded(guard.shape)]

    def _constructors(self, shape: Type) -> tuple[str, ...]:
        assert isinstance(shape, TypeCon)
        if shape.name not in self._kinds:
            own = self._notation.constructors(shape.name)
            # A kind that is never split needs no closed term, but each constant must be of it at
            # all arguments.
            general = _apart(TypeCon(shape.name, *(_ANY for _ in shape.args)))
            targets = (split_arrows(type_)[1] for type_ in own.values())
            is_regular = all(instance_of(target, general) is not None for target in targets)
            others = tuple(own) if is_regular and shape.name in self._theory.kinds.inside else ()
            self._kinds[shape.name] = self._theory.kinds.constructors.get(shape.name, others)
        return self._kinds[shape.name]

    def _arguments(self, shape: Type, constructor: str) -> dict[int, Type]:
        """The shapes of the arguments that are guarded, by their positions."""
        domains, target = split_arrows(self._notation.type_of(constructor))
        values = instance_of(target, shape) or {}
        own = (with_types(domain, lambda name: values.get(name, _ANY)) for domain in domains)
        return {position: type_ for position, type_ in enumerate(own) if self.is_guarded(type_)}

    def is_built(self, term: Expr, shape: Type) -> bool:
        return term[0] in self._constructors(shape)

    def pieces(self, term: Expr, shape: Type) -> Iterator[Piece]:
        """`term`, and the parts of it whose guards follow from its own, each before its parts."""
        todo = [Piece(term, shape, ())]
        while todo:
            term, shape, path = piece = todo.pop()
            yield piece
            if self.is_built(term, shape):
                arguments = enumerate(self._arguments(shape, str(term[0])).items())
                todo += [Piece(term[1][p], own, (*path, n)) for n, (p, own) in arguments][::-1]

    def leaves(self, term: Expr, shape: Type) -> dict[tuple[Expr, Type], Piece]:
        """The pieces from whose guards that of `term` follows."""
        found = (p for p in self.pieces(term, shape) if not self.is_built(p.term, p.shape))
        return {(piece.term, piece.shape): piece for piece in found}

    def _below(self, shape: Type) -> list[Type]:
        found = [shape]
        for own in found:
            for name in self._constructors(own):
                found += (
                    s for s in dict.fromkeys(self._arguments(own, name).values()) if s not in found
                )
            if len(found) > _MOST_SHAPES or own.size > _MOST_SHAPES // 10:
                raise Unsupported("the proof splits a term whose parts have ever larger types")
        return found

    def defined_with(self, shape: Type) -> list[Type]:
        """The shapes that can hold `shape`, and be held by it. An induction goes through these."""
        return [own for own in self._below(shape) if shape in self._below(own)]

    def name(self, shape: Type) -> str:
        if shape in self._names:
            return self._names[shape]
        together = self.defined_with(shape)
        if len(together) > 1 and any(map(type_variables, together)):
            raise Unsupported("the proof splits a term of polymorphic types that hold each other")
        for own in together:
            kinds = (node.name for node in nodes(own) if isinstance(node, TypeCon))
            name = "_".join(["wf", *map(self._notation.kind, kinds)])
            while name in self._names.values():
                name += "'"
            self._names[own] = name
        clauses = [self._clause(own, name) for own in together for name in self._constructors(own)]
        types = (
            f"{self._names[s]} : ({self._notation.type(_apart(s), {})}) -> prop" for s in together
        )
        self._script.append(
            "% This holds of every closed term. Abella takes cases on it in place of the term.\n"
            f"Define {', '.join(types)} by\n  " + ";\n  ".join(clauses) + "."
        )
        return self._names[shape]

    def _clause(self, shape: Type, constructor: str) -> str:
        domains, _ = split_arrows(self._notation.type_of(constructor))
        own = {Var(n, "X", Role.UNIVERSAL): f"X{n + 1}_" for n in range(len(domains))}
        phrase, args = Phrase(self._notation, own), tuple(map(leaf, own))
        head = self.formula(phrase, (constructor, args), shape)
        arguments = self._arguments(shape, constructor).items()
        body = " /\\ ".join([self.formula(phrase, args[n], type_) for n, type_ in arguments])
        return phrase.plain(f"{head} := {body}" if body else head)

    def formula(self, phrase: Phrase, term: Expr, shape: Type) -> str:
        return f"{self.name(shape)} {phrase.argument(term, instantiate(_apart(shape), {}))}"
