"""Sets one term as tokens, which LaTeX and HTML each show in their own way.

The printing is that of `hoas.Printer`. This only keeps the pieces apart, and writes an applied
variable as a substitution.
"""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from susptype.formats.lambda_prolog.printer import spell
from susptype.hoas import printing
from susptype.hoas.printing import ANYWHERE, ATOM, BINDER, Level, Role
from susptype.proofs.induction.wording import unused
from susptype.render.paper.connectives import Forms
from susptype.render.paper.functions import Functions
from susptype.support.limits import MAX_TYPESET
from susptype.syntax.names import BinderNames
from susptype.syntax.shapes import apply, spine
from susptype.syntax.terms import Const, Index, Lam, Meta, Term
from susptype.syntax.walk import Recursion

#: This ends the name of a constant or a variable that stands for a kind, in a grammar.
KIND = " kind"


class Token(NamedTuple):
    text: str
    role: Role
    #: Whether it is a variable that gets no subscript, since it would then look like another.
    is_verbatim: bool = False


class Formula(NamedTuple):
    tokens: list[Token]
    #: The numbers of the tokens of the part that was to be marked.
    marked: range = range(0)

    def __str__(self) -> str:
        return "".join(token.text for token in self.tokens)


class Setting(printing.Writing):
    """The setting of one term, which is a part of a rule or statement if `arguments` is given.

    That has names for the arguments of each function, which then goes without them.
    """

    def __init__(
        self,
        forms: Forms,
        names: BinderNames,
        constants: Container[str],
        functions: Functions,
        arguments: Mapping[str, Sequence[str]] | None,
        limit: int = MAX_TYPESET,
    ) -> None:
        super().__init__(forms, names, limit)
        self._constants, self._functions = constants, functions
        self._arguments, self._is_in_rule = arguments or {}, arguments is not None
        self.tokens: list[Token] = []
        #: For each variable that needs a side condition, the bound variables that it cannot hold.
        self.absent: dict[str, dict[str, None]] = {}
        #: The subterm to mark, and the numbers of its tokens.
        self.part: Term | None = None
        self.marked = range(0)

    def any(self, term: Term | str, variables: Sequence[str], place: Level) -> Recursion[None]:
        start = len(self.tokens)
        yield from super().any(term, variables, place)
        for _ in variables:
            term = term.body if isinstance(term, Lam) else term
        if term is self.part:
            self.marked = range(start, len(self.tokens))

    def put(self, text: str, role: Role = Role.SYNTAX) -> None:
        self.write(text)  # this counts it against the limit on characters
        self.tokens.append(Token(text, role))

    def word(self, head: Term | str) -> str:
        if not isinstance(head, Const | Meta):
            return super().word(head)
        word = spell(head.name)
        is_hidden = isinstance(head, Const) and word != head.name and not head.name.endswith(KIND)
        # Another module's hidden constant must not look like one of this module's.
        return unused(word, self._constants) if is_hidden else word

    def role(self, head: Term | str) -> Role:
        """A constant that `pi` has made is a variable to the reader."""
        is_new = (
            isinstance(head, Const)
            and head.name.isidentifier()
            and head.name not in self._constants
        )
        return Role.VARIABLE if is_new else super().role(head)

    def binder(self, name: str) -> None:
        self.put(name, Role.VARIABLE)
        self.put(". ")

    def hints(self, arg: Term | str, binders: Sequence[str]) -> list[str]:
        hints, bound = super().hints(arg, binders), 0
        while isinstance(arg, Lam):
            arg, bound = arg.body, bound + 1
        head, args = (arg, []) if isinstance(arg, str) else spine(arg)
        own = self._arguments.get(head.name, ())[len(args) :] if isinstance(head, Meta) else ()
        return [*hints[:bound], *own, *hints[bound + len(own) :]][: len(binders)]

    def layout(self, head: Term | str, args: Sequence[Term | str]) -> tuple[Level, Recursion[None]]:
        if args and isinstance(head, Index | str):  # as an application, it might pass for `app`
            return ATOM, self._substitution(head, args, ())
        if not isinstance(head, Meta) or head.name in self._functions.predicates:
            return super().layout(head, args)
        own, given = self._arguments.get(head.name, ()), len(args)
        if self._is_in_rule and self._functions.needs_condition(head.name):
            passed = {self.word(arg) for arg in args if isinstance(arg, Index | str)}
            absent = dict.fromkeys(name for name in self.scope if name not in passed)
            self.absent.setdefault(head.name, {}).update(absent)
        if self.word(head) == "_" and all(isinstance(arg, str) for arg in args):
            return ATOM, self._substitution(head, [], ())
        if given < len(own):
            terms = [arg for arg in args if not isinstance(arg, str)]
            variables = [arg for arg in args if isinstance(arg, str)]
            return BINDER, self.abstraction(apply(head, terms), variables, own[given])
        return ATOM, self._substitution(head, args, own if given == len(own) else ())

    def _substitution(
        self, head: Term | str, args: Sequence[Term | str], own: Sequence[str]
    ) -> Recursion[None]:
        """`R[V/x]`, where `own` names the arguments, and otherwise `R[V]`."""
        self.put(self.word(head), Role.VARIABLE)
        pairs = [
            (arg, name)
            for arg, name in zip(args, own or [""] * len(args), strict=True)
            if not (isinstance(arg, Index | str) and self.word(arg) == name)
        ]
        for number, (arg, name) in enumerate(pairs):
            self.put(", " if number else "[")
            yield self.any(arg, [], ANYWHERE)
            if name:
                self.put("/")
                self.put(name, Role.VARIABLE)
        if pairs:
            self.put("]")
