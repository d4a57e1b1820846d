"""Closed terms and literals for what a proof has left open."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterator, Sequence
from itertools import count, islice
from random import Random

from susptype.judgments.program import Program
from susptype.proofs.counterexamples.instances import Instances
from susptype.proofs.counterexamples.result import Instance
from susptype.proofs.logic.tuning import TUNING
from susptype.reduce.conversion import normalize
from susptype.reduce.metas import replace_metas
from susptype.syntax.shapes import apply, split_arrows
from susptype.syntax.terms import Const, Meta, Term
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import constants_of, metas, nodes, substitute_types, type_variables
from susptype.unify.inhabitants import SAMPLES, constructors, ground_instances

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
        self._inhabitants: dict[Type, list[Term]] = {}
        #: The types to try for a type variable.
        self.types = _types(self.program)
        #: Whether a few of the smallest terms of each type will do.
        self.is_hasty = False
        #: A type for which no closed term was found, if there was one.
        self.lacking: Type | None = None

    def inhabitants(self, type_: Type) -> list[Term]:
        if type_ not in self._inhabitants:
            found = ground_instances(
                Meta("X"),
                self.signature,
                TUNING.refinements // 10 if self.is_hasty else TUNING.refinements,
                expected=type_,
                without=self.program.hidden,
                besides=self._besides,
            )
            self._inhabitants[type_] = list(islice(found, TUNING.inhabitants))
        return self._inhabitants[type_]

    def groundings(
        self, instances: Instances, values: Instance, draws: int, check: bool
    ) -> Iterator[Instance]:
        """Fill in the unknowns of `values`: with distinct terms, with equal ones, and at random.

        If there are none, `check` says whether `values` might be ill typed.
        """
        unknowns = [meta.name for meta in metas(apply(Const(""), list(values.values())))]
        if not (unknowns or check):
            yield values
            return
        typing = instances.typing(values)
        if typing is None:
            return
        types = [typing.assumptions.logical.get(name, self.types[0]) for name in unknowns]
        open_ = type_variables(TypeCon("", *types))
        for some in self.types if open_ else self.types[:1]:
            settled = [
                substitute_types(t, dict.fromkeys(open_, some)) if open_ else t for t in types
            ]
            choices = list(map(self.inhabitants, settled))
            if not all(choices):
                self.lacking = settled[choices.index([])]
                continue
            # The unknowns of one type get its smallest terms, in one order and then in the other.
            ranks = [
                (settled[:n].count(t), settled[n + 1 :].count(t)) for n, t in enumerate(settled)
            ]
            picks = [
                [
                    terms[rank[way] % min(len(terms), 3)]
                    for rank, terms in zip(ranks, choices, strict=True)
                ]
                for way in (0, 1)
            ]
            picks.append([terms[n % min(len(terms), 3)] for n, terms in enumerate(choices)])
            if draws > 1:
                picks.append([terms[0] for terms in choices])
            picks += ([self._random.choice(terms) for terms in choices] for _ in range(draws))
            for picked in dict.fromkeys(map(tuple, picks)):
                filling = dict(zip(unknowns, picked, strict=True))
                yield {name: normalize(replace_metas(v, filling)) for name, v in values.items()}
