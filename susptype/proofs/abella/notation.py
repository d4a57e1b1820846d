"""Names, types, terms and formulas in Abella's notation."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from itertools import count

from susptype.proofs.kernel.terms import LAMBDA, Expr, Role, Var, abstract, apply, leaf, raised
from susptype.proofs.kernel.theory import (
    AND,
    ASSUME,
    EQUALS,
    FAIL,
    IF,
    OR,
    PI,
    SIGMA,
    conjuncts,
    disjuncts,
    predicate_of,
    under,
)
from susptype.support.errors import Unsupported
from susptype.syntax.node import Node
from susptype.syntax.shapes import split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.types import Arrow, TypeCon, TypeVar
from susptype.syntax.walk import fold, type_variables

_KEYWORDS = """abbrev abort accum_sig accumulate all apply as assert async backchain by case clear
coinduction cut end exists false forall from induction inst intros keep kind left member module
monotone nabla nil o olist on permute pi prop rename right search sig skip split to true type
unabbrev undo unfold with witness list"""
#: What a user's name must look like, and what the scripts' own names look like.
_PLAIN = re.compile(r"[a-z][A-Za-z0-9_']*")
_OWN = re.compile(r"[hnx][0-9][0-9_]*|world.*|is_name|prune")
Names = Mapping[Var, str]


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


class Notation:
    def __init__(self, builtin: Mapping[str, str], signature: Signature) -> None:
        self._signature = signature
        self.constant = Spelling({n: does for n, does in builtin.items() if does in ("nil", "::")})
        self.kind = Spelling({"o": "o", "list": "list"})
        self._numbers = count(1)

    def fresh(self, stem: str) -> str:
        return f"{stem}{next(self._numbers)}"

    def type(self, type_: Node, variables: dict[str, str]) -> str:
        """`variables` gains a name for each type variable."""

        def combine(node: Node, parts: list[str]) -> str:
            if isinstance(node, TypeVar):
                return variables.setdefault(node.name, f"A{len(variables) + 1}")
            if isinstance(node, Arrow):
                return f"({parts[0]} -> {parts[1]})"
            assert isinstance(node, TypeCon)
            return f"({self.kind(node.name)} {' '.join(parts)})" if parts else self.kind(node.name)

        return _bare(fold(type_, combine))

    def argument_type(self, predicate: str, position: int) -> str:
        type_ = self._signature.type_of(predicate)
        if type_ is None or type_variables(type_):
            raise Unsupported(
                "the proof equates assumptions about a polymorphic or hidden predicate"
            )
        return self.type(split_arrows(type_)[0][position], {})

    def _bound(self, function: Expr, names: Names) -> tuple[str, Expr, Names]:
        name = Var(-next(self._numbers), "x", Role.LOCAL)
        text = f"x{sum(old.startswith('x') for old in names.values()) + 1}"
        return text, apply(function, [leaf(name)]), {**names, name: text}

    def argument(self, term: Expr, names: Names) -> str:
        return f"({self.term(term, names)})" if term[1] else self.term(term, names)

    def term(self, term: Expr, names: Names) -> str:
        """A term, a goal or a clause. A goal that Abella's logic lacks is left out."""
        head, args = term
        if head in (LAMBDA, PI):
            name, body, names = self._bound(args[0] if head == PI else term, names)
            return f"{'pi ' * (head == PI)}{name}\\ {self.term(body, names)}"
        if head in (ASSUME, IF):
            conditions = [self.argument(part, names) for part in kept(args[0])]
            return " => ".join([*conditions, self.argument(args[1], names)])
        if isinstance(head, Var):  # a variable that nothing has settled may be any constant
            function = names.get(head) or f"n{1000 + head.number}"
        else:
            function = self.constant(str(head))
        texts = [self.argument(arg, names) for arg in args]
        if function == "::":
            if len(texts) != 2:
                raise Unsupported("Abella has no `::` without its two arguments")
            return " :: ".join(texts)
        return " ".join([function, *texts])

    def judgment(self, atom: Expr, names: Names, context: Sequence[str]) -> str:
        return f"{{{', '.join(context)}{' |- ' * bool(context)}{self.term(atom, names)}}}"

    def formula(
        self, formula: Expr, names: Names, context: Sequence[str], binders: list[str] | None = None
    ) -> str:
        """A formula of the reasoning logic.

        `binders` gains the names of the existential variables that are outside all disjunctions.
        """
        return _bare(self._formula(formula, (), (), names, context, binders))

    def _formula(
        self,
        formula: Expr,
        bound: tuple[Var, ...],
        assumed: tuple[Expr, ...],
        names: Names,
        context: Sequence[str],
        binders: list[str] | None,
    ) -> str:
        """Each `pi` and each assumption moves inwards, as far as the atoms."""
        head, args = formula
        if head in (AND, OR):
            sides, inner = (args, binders) if head == AND else (disjuncts(formula), None)
            texts = (self._formula(side, bound, assumed, names, context, inner) for side in sides)
            return "(" + (" /\\ " if head == AND else " \\/ ").join(texts) + ")"
        if head in (PI, SIGMA):
            new = Var(-next(self._numbers), "x", Role.LOCAL if head == PI else Role.UNIVERSAL)
            if head == PI:
                body = apply(args[0], [leaf(new)])
                return self._formula(body, (*bound, new), assumed, names, context, binders)
            name = self.fresh(capital(str(args[1][0])) + "_")
            (binders if binders is not None else []).append(name)
            body, names = apply(args[0], [raised(new, bound)]), {**names, new: name}
            return (
                f"(exists {name}, {self._formula(body, bound, assumed, names, context, binders)})"
            )
        if head == ASSUME:
            return self._formula(args[1], bound, (*assumed, args[0]), names, context, binders)
        if head == EQUALS:
            return " = ".join(self.argument(abstract(bound, side), names) for side in args)
        if not predicate_of(formula):
            return "false" if formula == FAIL else "true"
        return self.judgment(under(bound, assumed, formula), names, context)


def kept(goal: Expr, names: tuple[Var, ...] = (), assumed: tuple[Expr, ...] = ()) -> list[Expr]:
    """The conditions of a clause as Abella takes them: each an atom, under its binders."""
    found = []
    for part in conjuncts(goal):
        head, args = part
        if head == PI:
            name = Var(-1_000_000 - len(names), "x", Role.LOCAL)
            found += kept(apply(args[0], [leaf(name)]), (*names, name), assumed)
        elif head == ASSUME:
            found += kept(args[1], names, (*assumed, args[0]))
        elif head == IF or predicate_of(part):
            found.append(under(names, assumed, part))
        elif head in (OR, SIGMA, EQUALS) or part == FAIL:
            raise Unsupported(f"Abella has no `{str(head).strip()}` in a clause")
    return found


def _bare(text: str) -> str:
    """`text` without parentheses that enclose all of it."""
    depth = 0
    for position, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if not depth:
            return text[1:-1] if 0 < position == len(text) - 1 else text
    return text
