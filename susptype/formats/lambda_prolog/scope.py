"""The declarations in force in one λProlog file, and the rules on making them."""

from __future__ import annotations

from susptype.formats.lambda_prolog import builtins
from susptype.formats.lambda_prolog.builtins import PROP, RESERVED, Operator
from susptype.formats.lambda_prolog.elaborate import Abbreviation, Elaborator
from susptype.formats.lambda_prolog.printer import brief
from susptype.syntax.errors import IllTyped
from susptype.syntax.lalr import Builder
from susptype.syntax.node import Node
from susptype.syntax.signature import Signature, same_scheme
from susptype.syntax.terms import Term
from susptype.syntax.types import Type, TypeCon, TypeVar, arrows, split_arrows
from susptype.syntax.walk import nodes, type_variables, written_types
from susptype.typing.problem import Problem, Typing

_MAX_PRECEDENCE = 255


class Scope:
    def __init__(self, signature: Signature | None = None) -> None:
        self.signature = builtins.signature().copy()
        if signature is not None:
            self.signature.include(signature)
        interpreted = self.signature.interpreted
        self.operators = {
            name: op for name, op in builtins.OPERATORS.items() if name in interpreted
        }
        self.abbreviations: dict[str, Abbreviation] = {}
        #: Predicates that only the module of this signature defines, and ones that it may not.
        self.exported: set[str] = set()
        self.use_only: set[str] = set()

    def elaborator(self, builder: Builder) -> Elaborator:
        return Elaborator(builder, self.signature, self.operators, self.abbreviations)

    def say(self, node: Node) -> str:
        return brief(node, self.operators)

    def check(self, term: Term) -> Typing:
        """The typing of a clause or goal. The type variables in its annotations are unknowns."""
        problem = Problem(term, self.signature)
        problem.expected, problem.say = PROP, self.say
        problem.flexible = any(type_variables(type_) for type_ in written_types(term))
        problem.keep = not problem.flexible
        return problem.solve()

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
            del signature.kinds[name]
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
        signature.constants[name] = type_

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
        for name, arity in other.signature.kinds.items():
            if builtins.signature().kinds.get(name) != arity:
                self.declare_kind(name, arity)
        for name, abbreviation in other.abbreviations.items():
            self.abbreviate(name, abbreviation)
        for name in other.declared():
            self.declare(name, other.signature.constants[name])
            if name in other.operators:
                self.fix(name, other.operators[name])
