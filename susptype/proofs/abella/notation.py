"""The names and types of a module in Abella's notation, and the signature that declares them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import count

from susptype.judgments.program import Program
from susptype.proofs.abella.goals import Goals
from susptype.proofs.kernel.terms import Expr, Var
from susptype.proofs.kernel.theory import Theory
from susptype.proofs.kernel.types import ARROW
from susptype.support.errors import Unsupported
from susptype.syntax.node import Node
from susptype.syntax.shapes import split_arrows
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import fold, nodes

_KEYWORDS = """abbrev abort accum_sig accumulate all apply as assert async backchain by case clear
coinduction cut end exists false forall from induction inst intros keep kind left member module
monotone nabla nil o olist on permute pi prop rename right search sig skip split to true type
unabbrev undo unfold with witness list"""
#: What a user's name must look like, and what the scripts' own names look like.
_PLAIN = re.compile(r"[a-z][A-Za-z0-9_']*")
_OWN = re.compile(
    r"[hnxy][0-9][0-9_]*|(block|fewer|group|keeps|rank)[0-9].*|world.*|wf_.*|entry|is_name|prune"
)


class Spelling:
    """Gives each of a user's names one that Abella reads as that name and as nothing else."""

    def __init__(self, fixed: Mapping[str, str]) -> None:
        self._fixed = fixed
        self.given: dict[str, str] = {}

    def __call__(self, name: str) -> str:
        if name in self._fixed:
            return self._fixed[name]
        if name not in self.given:
            wish = re.sub(r"[^A-Za-z0-9_']", "_", name.partition(" ")[0])[:40]
            if not _PLAIN.fullmatch(wish) or _OWN.fullmatch(wish) or wish in _KEYWORDS.split():
                wish = f"c_{wish}"
            while wish in self.given.values():
                wish += "'"
            self.given[name] = wish
        return self.given[name]


def capital(name: str) -> str:
    return re.sub(r"[^A-Za-z]", "", name)[:20] if re.match("[A-Z]", name) else "X"


def type_from(type_: Expr) -> Type:
    """One of the checker's types."""
    head, args = type_
    if isinstance(head, Var):
        return TypeVar(f"{head.name}{head.number}")
    own = [type_from(arg) for arg in args]
    return Arrow(*own) if head == ARROW else TypeCon(str(head), *own)


def with_types(type_: Type, value: Callable[[str], Type]) -> Type:
    """`type_`, with the `value` for each occurrence of a variable."""

    def combine(node: Node, parts: list[Type]) -> Type:
        if isinstance(node, TypeVar):
            return value(node.name)
        return TypeCon(node.name, *parts) if isinstance(node, TypeCon) else Arrow(*parts)

    return fold(type_, combine)


def instance_of(pattern: Type, type_: Type) -> dict[str, Type] | None:
    """The values of its variables at which `pattern` is `type_`."""
    values: dict[str, Type] = {}
    todo = [(pattern, type_)]
    while todo:
        one, other = todo.pop()
        if isinstance(one, TypeVar):
            if values.setdefault(one.name, other) != other:
                return None
        elif isinstance(one, TypeCon) and isinstance(other, TypeCon) and one.name == other.name:
            todo += zip(one.args, other.args, strict=True)
        elif one != other:
            return None
    return values


class Notation:
    def __init__(self, program: Program, theory: Theory) -> None:
        self._program, self.goals = program, Goals(theory)
        lists = {name: does for name, does in program.builtin.items() if does in ("nil", "::")}
        self.constant = Spelling(lists)
        self.kind = Spelling({"o": "o", "list": "list"})
        self._numbers = count(1)
        #: The types of the variables that have been written in the script, and in the clauses.
        self.met: dict[Type, None] = {}
        self.met_in_clauses: dict[Type, None] = {}
        #: The types of the arguments of the script's own constants.
        self.own_types: list[Type] = []

    def fresh(self, stem: str) -> str:
        return f"{stem}{next(self._numbers)}"

    def hint(self) -> str:
        """A name for a hypothesis. Abella adds numbers to it, if a tactic gives several."""
        return self.fresh("h") + "_"

    def variable(self, name: str) -> str:
        """It does not end in a digit, as do those that Abella makes from it."""
        return self.fresh(capital(name)) + "'"

    def type(self, type_: Node, variables: dict[str, str]) -> str:
        """`variables` gains a name for each type variable."""

        def combine(node: Node, parts: list[str]) -> str:
            if isinstance(node, TypeVar):
                return variables.setdefault(node.name, f"A{len(variables) + 1}")
            if isinstance(node, Arrow):
                return f"({parts[0]} -> {parts[1]})"
            assert isinstance(node, TypeCon)
            return f"({self.kind(node.name)} {' '.join(parts)})" if parts else self.kind(node.name)

        return bare(fold(type_, combine))

    def type_of(self, constant: str) -> Type:
        """Raises `Unsupported` for a constant that Abella's signature cannot have."""
        type_, name = self._program.signature.type_of(constant), constant.partition(" ")[0]
        if constant in self.goals.helpers:
            type_ = type_from(self.goals.helpers[constant])
        if type_ is None:
            raise Unsupported(f"`{name}` is local to another module")
        if constant in self._program.types.carried:
            raise Unsupported(f"`{name}` has types that matter when it runs")
        arguments, _ = split_arrows(type_)
        if any(part == TypeCon("o") for argument in arguments for part in nodes(argument)):
            raise Unsupported(f"`{name}` takes a formula as an argument")
        return type_

    def constructors(self, kind: str) -> dict[str, Type]:
        """The constants of a kind, with their types."""
        constants = self._program.signature.constants.items()
        targets = ((name, type_, split_arrows(type_)[1]) for name, type_ in constants)
        return {n: t for n, t, own in targets if isinstance(own, TypeCon) and own.name == kind}

    def declared_types(self) -> list[Type]:
        return [*map(self.type_of, self.constant.given), *self.own_types]

    def declarations(self) -> list[str]:
        """Those of the constants that have been written."""
        constants = self.constant.given.items()
        lines = [f"type {new} {self.type(self.type_of(old), {})}." for old, new in constants]
        arities, kinds = self._program.signature.kinds, self.kind.given.items()
        return [*(f"kind {new} {'type -> ' * arities[old]}type." for old, new in kinds), *lines]


def quantified(quantifier: str, names: Sequence[str], body: str) -> str:
    return f"{quantifier} {' '.join(names)}, {body}" if names else body


def bare(text: str) -> str:
    """`text` without parentheses that enclose all of it."""
    depth = 0
    for position, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if not depth:
            return text[1:-1] if 0 < position == len(text) - 1 else text
    return text
