"""What the reading of one problem has found so far, over all of its files."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from susptype.formats.module import Module
from susptype.formats.thf.syntax import words
from susptype.support.errors import IllTyped, SusptypeError, Unsupported, UsageError
from susptype.syntax.terms import Term
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import nodes

_MAX_ERRORS = 1000


class Formula(NamedTuple):
    name: str
    role: str
    #: The rest of the role, with its hyphen; or nothing.
    subrole: str
    term: Term


class Declaration(NamedTuple):
    name: str
    subrole: str
    symbol: str
    #: A constant's type, or the arity of a type constructor.
    type: Type | int
    parameters: list[str]


class Contents(list[Formula | Declaration]):
    """What a problem holds: the `details` of its module."""


class Findings:
    """The statements taken, and the errors among them that nothing unsupported can explain."""

    def __init__(self, module: Module, keeps_formulas: bool) -> None:
        self.module = module
        self.keeps_formulas = keeps_formulas
        self.statements = Contents()
        #: The distinct objects that were used with no declaration, and so have the type `$i`.
        self.objects: dict[str, None] = {}
        #: The names that have been reported as undeclared. Once is enough.
        self.undeclared: set[str] = set()
        #: Whether nothing more is to be read.
        self.stopped = False
        self._reported: set[object] = set()
        self._skipped_texts: list[str] = []
        self._skipped_words: set[str] = set()

    def report(self, error: SusptypeError) -> None:
        """Record an error once, though its file be read twice; and each unsupported form once."""
        place = error.location[:3] if error.location else None
        key = error.message if isinstance(error, Unsupported) else (error.message, place)
        if key not in self._reported:
            self._reported.add(key)
            self.module.errors.append(error)
        self.stopped = self.stopped or len(self.module.errors) >= _MAX_ERRORS

    def give_up(self, error: SusptypeError) -> None:
        """Record the error that ended the reading.

        A missing file is only a note on what was unsupported before it, which it would not mend.
        """
        unsupported = [other for other in self.module.errors if isinstance(other, Unsupported)]
        if unsupported and isinstance(error, UsageError):
            unsupported[0].notes.append(f"the reading ended at {error.location}: {error.message}")
        else:
            self.module.errors.append(error)

    def skip(self, text: str) -> None:
        """Note statements that were not understood, and that may declare any name in them."""
        self._skipped_texts.append(text)

    def was_skipped(self, name: str) -> bool:
        while self._skipped_texts:
            self._skipped_words |= words(self._skipped_texts.pop())
        return name in self._skipped_words

    def stop_at_relation(self, text: str) -> None:
        """Stop at a subtype or an equation of types, which may reconcile the types in its text."""
        related = words(text)

        def is_related(type_: object) -> bool:
            parts = nodes(type_) if isinstance(type_, Type) else ()
            return any(isinstance(part, TypeCon) and part.name in related for part in parts)

        self._stop(lambda error: is_related(error.expected) and is_related(error.found))

    def stop_at_logic(self) -> None:
        """Stop at the specification of a logic, which may define any word that begins with `$`."""
        self._stop(lambda error: isinstance(error.found, str) and error.found.startswith("$"))

    def _stop(self, is_explained: Callable[[IllTyped], bool]) -> None:
        """Read no more, and withdraw the type errors that the last statement may explain."""
        self.stopped = True
        errors = self.module.errors
        errors[:] = [e for e in errors if not (isinstance(e, IllTyped) and is_explained(e))]
