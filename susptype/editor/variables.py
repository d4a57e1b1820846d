"""The type of the variable at an offset. Its statement is read and typed again to find that."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from susptype.editor.tokens import ENTAILS, Token
from susptype.formats.lambda_prolog.builtins import PROP
from susptype.formats.lambda_prolog.elpi_dialect import ElpiBuilder
from susptype.formats.lambda_prolog.raw import KEYWORDS, RawBuilder
from susptype.formats.lambda_prolog.readings import read_formula
from susptype.formats.lambda_prolog.scope import Scope
from susptype.formats.loader import Loader
from susptype.formats.module import Format, Module
from susptype.formats.susp import Statements
from susptype.formats.susp_session import Session
from susptype.reduce.metas import tie
from susptype.support.errors import SusptypeError
from susptype.support.source import Source
from susptype.syntax.builder import Builder
from susptype.syntax.printer import brief
from susptype.syntax.terms import Index, Lam, Meta, Term
from susptype.syntax.types import Arrow, Type
from susptype.syntax.walk import preorder
from susptype.typing.derivation import Derivation
from susptype.typing.problem import Problem


def _type_at(root: Derivation, builder: Builder, name: str, end: int) -> Type | None:
    """That of the use of `name` that stops at `end`; or else that of the binder there."""
    bound = None
    for d in preorder(root, lambda d: d.premises):
        node, extent = d.subject, builder.extent(d.subject)
        if (
            isinstance(node, Index | Meta)
            and extent
            and extent[1] == end
            and isinstance(d.result, Type)
        ):
            return d.result
        if isinstance(node, Lam) and extent and extent[0] < end <= extent[1]:
            # Of several binders that are written together, only the first has a place.
            for inner in _group(d):
                if getattr(inner.subject, "name", None) == name and isinstance(inner.result, Arrow):
                    bound = inner.result.domain
                    break
    return bound


def _group(d: Derivation) -> Iterator[Derivation]:
    while isinstance(d.subject, Lam):
        yield d
        d = d.premises[0]


class _Probe(Session):
    """Types a statement's terms, and does nothing else."""

    def __init__(self, module: Module, name: str, end: int) -> None:
        super().__init__(Module("", Format.SUSP), Loader())
        self.signature, self.module.operators = module.signature.copy(), dict(module.operators)
        self._name, self._end = name, end
        self.builder: Statements
        self.found: Type | None = None

    def action(self, word: str) -> Callable[..., None]:
        return self._type

    def _type(self, *parts: Any) -> None:
        terms = [part for part in parts if isinstance(part, Term)]
        expected = next((part for part in parts if isinstance(part, Type)), None)
        if terms:
            whole = tie(*terms) if terms[1:] else terms[0]
            typing = Problem(whole, self.signature, expected=expected, keep=True).solve()
            if isinstance(terms[0], Lam):  # a definition's parameters
                self.builder.mark(terms[0], 0, len(self.builder.text))
            self.found = self.found or _type_at(
                typing.derivation, self.builder, self._name, self._end
            )

    def schema(self, source: Source, offset: int) -> int:
        return len(source.text)


def marked_variable_type(module: Module, words: list[Token], token: Token) -> str | None:
    """The type of a variable among the `words` of a statement in `%!` comments.

    What follows the colon is typed as one goal: `A ==> B` as `(A), (B)`. A variable before the
    colon has the type of its first use after it.
    """
    colon = next(word for word in words if word.text == ":")
    body = [word for word in words if word.start > colon.start and word.text != "."]
    text, ends = "(", {}
    for word in body:
        text += " ), (" if word.group == ENTAILS else f" {word.text}"
        ends[word] = len(text)
    use = token if token in ends else next((w for w in body if w.text == token.text), None)
    return None if use is None else variable_type(module, text + ")", token.text, ends[use])


def variable_type(module: Module, statement: str, name: str, end: int) -> str | None:
    """`end` is where `name` stops in the text `statement`, which is one of `module`."""
    scope, source = module.details, Source(statement)
    if not isinstance(scope, Scope):
        probe = _Probe(module, name, end)
        probe.builder = Statements(source, probe)
        probe.builder.run()
        return None if probe.found is None else brief(probe.found)
    with suppress(SusptypeError):
        builder = ElpiBuilder(source) if scope.is_elpi else RawBuilder(source)
        builder.demoted |= KEYWORDS
        term, _ = read_formula(scope, builder, builder.parse_goal(), is_clause=True)
        typing = Problem(term, scope.signature, expected=PROP, flexible=True).solve()
        found = _type_at(typing.derivation, builder, name, end)
        return None if found is None else scope.say(found)
    return None
