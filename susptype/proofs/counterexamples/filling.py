"""Closed terms and literals for what a proof has left open.

Numbers are tried at 0, 1 and -1, at the module's own literals and their neighbours, and at a few
more. A type that has no closed term gets two new constants, which the report names.
"""

from __future__ import annotations

import copy
import re
from collections.abc import Sequence
from itertools import count, cycle, islice
from random import Random

from susptype.judgments.program import Program
from susptype.proofs.counterexamples.instances import Instances
from susptype.proofs.counterexamples.result import Instance
from susptype.proofs.logic.tuning import TUNING
from susptype.syntax.node import Node
from susptype.syntax.shapes import apply, split_arrows
from susptype.syntax.terms import Const, Lam, Meta, Term
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import constants_of, metas, nodes, substitute_types, type_variables
from susptype.unify.inhabitants import (
    SAMPLES,
    Head,
    candidates,
    constant_head,
    constructors,
    ground_instances,
    sort_of,
)

INTEGER = re.compile(r"-?[0-9]{1,30}")
_BUILT_IN = ("o", "int", "real", "string", "list", "in_stream", "out_stream")


def _inhabited(constants: Sequence[Type]) -> set[str]:
    """The kinds that have closed terms. An argument may also be one of its own bound variables."""
    found = {"int", "real", "string", "list"}

    def has_term(type_: Type) -> bool:
        bound, target = split_arrows(type_)
        return not isinstance(target, TypeCon) or target.name in found or target in bound

    while True:
        typed = (split_arrows(type_) for type_ in constants)
        new = {t.name for args, t in typed if isinstance(t, TypeCon) and all(map(has_term, args))}
        if new <= found:
            return found
        found |= new


def _own_kinds(program: Program) -> list[str]:
    return [k for k, arity in program.signature.kinds.items() if not arity and k not in _BUILT_IN]


def _new_constants(program: Program) -> dict[str, Type]:
    """Two constants for each of the fewest kinds that leave none without a closed term."""
    types = [type_ for name, type_ in constructors(program.signature) if name not in program.hidden]
    kinds = _own_kinds(program)
    new: dict[str, Type] = {}
    while empty := [TypeCon(k) for k in kinds if k not in _inhabited([*types, *new.values()])]:
        kind = max(empty, key=lambda k: len(_inhabited([*types, *new.values(), k])))
        stem = kind.name if re.fullmatch(r"[a-z]\w*", kind.name) else "c"
        names = (f"{stem}{number}" for number in count(1))
        unused = (name for name in names if name not in program.names and name not in new)
        new |= dict.fromkeys(list(islice(unused, 2)), kind)
    return new


def _literals(program: Program, goals: Sequence[Term]) -> list[str]:
    """The simplest literals, and then those of the program, with the neighbours of its integers."""
    written = sorted(program.names | constants_of(goals), key=lambda name: (len(name), name))
    own = [name for name in written if name not in program.signature.constants]
    numbers = (int(name) + step for name in own if INTEGER.fullmatch(name) for step in (0, 1, -1))
    integers = SAMPLES["int"].falsifying
    found = [*integers[:3], *map(str, numbers), *integers[3:]]
    others = [
        name for name in own if program.signature.type_of(name) and not INTEGER.fullmatch(name)
    ]
    signature = program.signature
    declared = (t for name, t in signature.constants.items() if name not in signature.interpreted)
    types = {signature.type_of(name) for name in others} | {p for t in declared for p in nodes(t)}
    for kind in ("string", "real"):
        if TypeCon(kind) in types:
            others += SAMPLES[kind].falsifying
    chosen = [
        *list(dict.fromkeys(found))[: TUNING.literals],
        *list(dict.fromkeys(others))[: TUNING.literals],
    ]
    return [name for name in chosen if program.signature.type_of(name)]


def _types(program: Program) -> list[Type]:
    """One is enough, unless clauses select by type. Then those that they name are among them."""
    integers = TypeCon("int")
    if not program.types.carried:
        return [integers]
    named = [
        substitute_types(part, dict.fromkeys(type_variables(part), integers))
        for type_ in program.types.written
        for part in nodes(type_)
        if isinstance(part, Type)
    ]
    kinds = program.signature.kinds
    visible = [t for t in named if all(p.name in kinds for p in nodes(t) if isinstance(p, TypeCon))]
    simplest = [TypeCon(kind) for kind in ("int", "string", *_own_kinds(program)[:2])]
    return list(dict.fromkeys([*simplest, *visible]))[: TUNING.types]


def _instance_of(head: Head, target: Type, default: Type) -> list[Type] | None:
    """The types of the arguments at which `head` gives `target`, or None if there are none."""
    domains, result = split_arrows(head.type)
    values: dict[str, Type] = {}
    todo: list[tuple[Node, Node]] = [(result, target)] if head.term.scope == 0 else []
    while todo:
        own, wanted = todo.pop()
        if isinstance(own, TypeVar) and isinstance(wanted, Type):
            values.setdefault(own.name, wanted)
        else:
            todo += zip(own.children(), wanted.children(), strict=False)
    values = dict.fromkeys(type_variables(head.type), default) | values
    if substitute_types(result, values) != target:
        return None
    return [substitute_types(domain, values) for domain in domains]


class Filler:
    """`program` is the given one, with the new `constants` in its signature."""

    def __init__(self, program: Program, goals: Sequence[Term], random: Random) -> None:
        self.constants, self._random = _new_constants(program), random
        self.literals = _literals(program, goals)
        self.program = copy.copy(program)
        self.program.names = program.names | self.constants.keys()
        self.signature = self.program.signature = program.signature.copy()
        for name, type_ in self.constants.items():
            self.signature.declare(name, type_)
        lists = [name for name in ("nil", "::") if program.builtin.get(name) == name]
        typed = ((name, self.signature.type_of(name)) for name in (*self.literals, *lists))
        self._besides = [(name, type_) for name, type_ in typed if type_ is not None]
        self._heads: dict[str, list[Head]] = {}
        for name, type_ in dict([*constructors(self.signature), *self._besides]).items():
            if name not in program.hidden:
                head = constant_head(name, type_)
                self._heads.setdefault(head.sort, []).append(head)
        self._inhabitants: dict[Type, list[Term]] = {}
        #: The types to try for a type variable.
        self.types = _types(self.program)
        #: A type for which no closed term was found, if there was one.
        self.lacking: Type | None = None

    def _is_flat(self, type_: Type) -> bool:
        """Whether its terms are all constants, as names and numbers are."""
        return not any(head.arity for head in self._heads.get(sort_of(type_), ()))

    def inhabitants(self, type_: Type) -> list[Term]:
        """The smallest closed terms."""
        if type_ not in self._inhabitants:
            found = ground_instances(
                Meta("X"),
                self.signature,
                TUNING.refinements,
                expected=type_,
                without=self.program.hidden,
                besides=self._besides,
            )
            constants = len(self._heads.get(sort_of(type_), ())) if self._is_flat(type_) else 0
            self._inhabitants[type_] = list(islice(found, max(constants, TUNING.inhabitants)))
        return self._inhabitants[type_]

    def _random_term(self, type_: Type, scope: list[Type], depth: int) -> Term | None:
        """`scope` has the types of the bound variables, the innermost first."""
        domains, target = split_arrows(type_)
        scope, random = [*reversed(domains), *scope], self._random
        variables = candidates([], scope, target)
        heads = variables if variables and random.random() < 0.5 else []
        if not heads and depth > 0 and not self._is_flat(target):
            heads = self._heads[sort_of(target)]
        head = random.choice(heads) if heads else None
        needs = None if head is None else _instance_of(head, target, self.types[0])
        body: Term | None = None
        if head is not None and needs is not None and (depth > 0 or not needs):
            args = [self._random_term(need, scope, depth - 1) for need in needs]
            if None not in args:
                body = apply(head.term, [arg for arg in args if arg is not None])
        if body is None and (small := self.inhabitants(target)):
            # Two names are often equal only if they are drawn from a few.
            body = random.choice(small[: random.choice([2, 3, len(small)])])
        for _ in domains:
            body = None if body is None else Lam(body, "x")
        return body

    def typings(self, instances: Instances, values: Instance) -> list[dict[str, Type]]:
        """Some choices of a type for each unknown of `values`, or none if those are ill typed."""
        typing = instances.typing(values)
        if typing is None:
            return []
        known = typing.assumptions.logical
        types = {name: known.get(name, self.types[0]) for name in unknowns_of(values)}
        open_ = type_variables(TypeCon("", *types.values()))
        return [
            {name: substitute_types(t, dict.fromkeys(open_, some)) for name, t in types.items()}
            for some in (self.types if open_ else self.types[:1])
        ]

    def fillings(self, types: dict[str, Type], draws: int, is_new: bool) -> list[dict[str, Term]]:
        """Random values for the unknowns, and if the proof `is_new`, distinct and equal ones."""
        for type_ in types.values():
            if not self.inhabitants(type_):
                self.lacking = type_
                return []
        names, fillings = list(types), []
        if is_new:
            fillings.append(self._distinct(types, names))
            fillings.append({name: self.inhabitants(type_)[0] for name, type_ in types.items()})
        if is_new and draws > 1:
            fillings.append(self._distinct(types, names[::-1]))
        for _ in range(draws):
            depth = self._random.randint(0, TUNING.random_depth)
            fillings.append(
                {
                    name: self._random_term(type_, [], self._random.randint(depth // 2, depth))
                    or self.inhabitants(type_)[0]
                    for name, type_ in types.items()
                }
            )
        return list({tuple(own[name] for name in names): own for own in fillings}.values())

    def _distinct(self, types: dict[str, Type], order: list[str]) -> dict[str, Term]:
        """The unknowns of one type get its smallest terms, in this `order`."""
        supplies = {type_: cycle(self.inhabitants(type_)) for type_ in types.values()}
        return {name: next(supplies[types[name]]) for name in order}


def unknowns_of(values: Instance) -> list[str]:
    return [meta.name for meta in metas(apply(Const(""), list(values.values())))]
