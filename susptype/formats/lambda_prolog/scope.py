"""The declarations in force in one λProlog file, and the rules on making them."""

from __future__ import annotations

from copy import copy
from functools import partial

from susptype.formats.lambda_prolog import builtins
from susptype.formats.lambda_prolog.builtins import PROP, RESERVED, Operator
from susptype.formats.lambda_prolog.elaborate import Abbreviation, Elaborator
from susptype.formats.lambda_prolog.printer import brief
from susptype.judgments.assumed_types import with_run_time_types
from susptype.judgments.clauses import Clause, Origin
from susptype.support.errors import IllTyped, Unsupported
from susptype.syntax.builder import Builder
from susptype.syntax.node import VARIABLE, Node
from susptype.syntax.shapes import arrows, split_arrows
from susptype.syntax.signature import Signature, same_scheme
from susptype.syntax.terms import Term
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import (
    constants_of,
    map_types,
    nodes,
    substitute_types,
    type_variables,
    written_types,
)
from susptype.typing.problem import Problem

_MAX_PRECEDENCE = 255


class Scope:
    def __init__(self, signature: Signature | None = None) -> None:
        self.signature = builtins.signature().copy()
        self.abbreviations: dict[str, Abbreviation] = {}
        if signature is not None:
            for name, arity in signature.kinds.items():  # its own `list` hides the built-in one
                self.declare_kind(name, arity)
            self.signature.include(signature)
        interpreted = self.signature.interpreted
        self.operators = {
            name: op for name, op in builtins.OPERATORS.items() if name in interpreted
        }
        #: Predicates that only the module of this signature defines, and ones that it may not.
        self.exported: set[str] = set()
        self.use_only: set[str] = set()
        #: Those of them that have no plain declaration too. No user of the signature defines them.
        self.sealed: set[str] = set()
        #: A module's own signature, if it has one, and the constants that it declares `local`.
        self.interface: Scope | None = None
        self.declared_local: set[str] = set()
        self.is_elpi = False
        #: For each of Elpi's predicates that has inputs: which arguments those are.
        self.modes: dict[str, list[bool]] = {}
        #: The names whose declarations failed, and whether a whole file of them is missing.
        self.broken: set[str] = set()
        self.is_incomplete = False

    def copy(self) -> Scope:
        twin = copy(self)
        twin.signature = self.signature.copy()
        return twin

    def elaborator(self, builder: Builder) -> Elaborator:
        elaborator = Elaborator(builder, self.signature, self.operators, self.abbreviations)
        elaborator.is_elpi = self.is_elpi
        return elaborator

    def say(self, node: Node) -> str:
        return brief(node, self)

    def unrestricted(self) -> Signature:
        """The signature of a run. Teyjus settles overloading beforehand; Elpi does not."""
        return self.signature.without_overloads() if self.is_elpi else self.signature

    def typed(
        self, term: Term, expected: Type | None, is_clause: bool = False
    ) -> tuple[Term, Type]:
        """`term` with all its type arguments, and its type. The trusted checker has accepted both.

        The type variables in annotations are unknowns, so a first pass finds what they stand for.
        """
        problem = partial(Problem, expected=expected, say=self.say)
        if any(type_variables(type_) for type_ in written_types(term)):
            first = problem(term, self.signature, flexible=True)
            first.solve()
            term = map_types(term, partial(substitute_types, values=first.solved))
        typing = problem(term, self.signature, keep=True).solve()
        if self.is_elpi and not constants_of([term]).isdisjoint(self.signature.overloads):
            typing = problem(term, self.unrestricted(), keep=True).solve()
        return with_run_time_types(typing, self.signature, is_clause), typing.type

    def instances(self, formula: Term, is_clause: bool = False) -> Term:
        """A clause or goal with all its type arguments. Raises `IllTyped`."""
        try:
            return self.typed(formula, PROP, is_clause)[0]
        except IllTyped as error:
            is_list = isinstance(error.found, TypeCon) and error.found.name == "list"
            if self.is_elpi and is_list and error.expected == PROP:
                what = "a list of formulas as a goal, or before `=>`"
                raise Unsupported(f"susptype does not support {what}") from None
            raise

    def origin(self, imports: list[Clause]) -> Origin:
        """What this module's clauses share, once all its declarations have been made."""
        constants = self.signature.constants
        schemes = {name: type_ for name, type_ in constants.items() if type_.flags & VARIABLE}
        return Origin(frozenset(self.signature.interpreted), schemes, self.modes, imports)

    def local(self) -> set[str]:
        """The constants that this module keeps to itself."""
        if self.interface is None:
            return self.declared_local
        return set(self.declared()) - set(self.interface.declared())

    def declared(self) -> list[str]:
        return [name for name in self.signature.constants if name not in self.signature.interpreted]

    def declare_kind(self, name: str, arity: int) -> None:
        signature = self.signature
        if name in self.abbreviations:
            raise IllTyped(f"`{name}` is already a type abbreviation")
        if (
            builtins.signature().kinds.get(name, arity) == signature.kinds.get(name) != arity
            and name != "o"
        ):
            # The user's own `list`, say: the built-in one goes, with the constants that need it.
            for other, type_ in list(signature.constants.items()):
                if any(isinstance(part, TypeCon) and part.name == name for part in nodes(type_)):
                    if other not in signature.interpreted:
                        raise IllTyped(f"`{name}` is already in use as a built-in type")
                    signature.hide(other)
            signature.remove_kind(name)
        signature.declare_kind(name, arity)

    def abbreviate(self, name: str, abbreviation: Abbreviation) -> None:
        def whole(entry: Abbreviation) -> Type:
            return arrows(
                [TypeVar(parameter) for parameter in entry.parameters], TypeCon("", entry.type)
            )

        if name in self.signature.kinds and name not in builtins.signature().kinds:
            raise IllTyped(f"`{name}` is already a kind")
        if len(set(abbreviation.parameters)) < len(abbreviation.parameters):
            raise IllTyped(f"the abbreviation `{name}` repeats a parameter")
        for variable in type_variables(abbreviation.type):
            if variable not in abbreviation.parameters:
                raise IllTyped(f"`{variable}` is not a parameter of the abbreviation `{name}`")
        if not same_scheme(
            whole(self.abbreviations.setdefault(name, abbreviation)), whole(abbreviation)
        ):
            raise IllTyped(f"the abbreviation `{name}` is given two meanings")

    def declare(self, name: str, type_: Type) -> None:
        signature = self.signature
        known = signature.constants.get(name)
        if name in signature.interpreted and name not in RESERVED:
            if name in ("nil", "::") and known is not None and same_scheme(known, type_):
                return
            signature.hide(name)
            if name != "::":
                self.operators.pop(name, None)
        elif known is not None:
            if known is type_ or same_scheme(known, type_):
                return
            both = f"`{self.say(known)}`, and now `{self.say(type_)}`"
            error = IllTyped(f"`{name}` is declared with incompatible types: {both}")
            error.expected, error.found = known, type_
            raise error
        signature.enter(name, type_)

    def type_of(self, name: str) -> Type:
        if name not in self.signature.constants:
            raise IllTyped(f"`{name}` is not declared with a type")
        return self.signature.constants[name]

    def fix(self, name: str, operator: Operator) -> None:
        domains, target = split_arrows(self.type_of(name))
        needed = 2 if operator.fixity.startswith("infix") else 1
        if len(domains) < needed and not isinstance(target, TypeVar):
            raise IllTyped(f"`{name}` takes too few arguments to be {operator.fixity}")
        if operator.precedence > _MAX_PRECEDENCE:
            raise IllTyped(f"a precedence is at most {_MAX_PRECEDENCE}")
        known = self.operators.setdefault(name, operator)
        if known != operator:
            raise IllTyped(
                f"`{name}` is already {known.fixity}, with precedence {known.precedence}"
            )

    def merge(self, other: Scope) -> None:
        """Add another's declarations. As in Teyjus, a name that is here already gains no fixity."""
        for name, arity in other.signature.kinds.items():
            if builtins.signature().kinds.get(name) != arity:
                self.declare_kind(name, arity)
        for name, abbreviation in other.abbreviations.items():
            self.abbreviate(name, abbreviation)
        self.broken |= other.broken
        self.is_incomplete = self.is_incomplete or other.is_incomplete
        signature = self.signature
        for name in other.declared():
            is_new = name not in signature.constants or name in signature.interpreted
            if is_new or name not in self.broken:
                self.declare(name, other.signature.constants[name])
            if name in other.operators and (is_new or name in self.operators):
                self.fix(name, other.operators[name])
