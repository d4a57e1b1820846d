"""Typing derivations: the evidence that inference produces and the checker re-checks."""

from __future__ import annotations

from typing import Any, Final

from susptype.syntax.context import Context
from susptype.syntax.display import display
from susptype.syntax.node import Node
from susptype.syntax.pickling import pickled
from susptype.syntax.types import Type


class Assumptions:
    """The types of what no signature declares. Each has one type: none is polymorphic."""

    def __init__(self) -> None:
        #: Constants, which are assumed only when there is no signature.
        self.constants: dict[str, Type] = {}
        self.logical: dict[str, Type] = {}
        #: A graftable meta variable has a type, and the one context in which it may occur.
        self.graftable: dict[str, tuple[Context, Type]] = {}

    def copy(self) -> Assumptions:
        twin = Assumptions()
        twin.constants = self.constants.copy()
        twin.logical = self.logical.copy()
        twin.graftable = self.graftable.copy()
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        return _assumptions, (self.constants, self.logical, self.graftable)


def _assumptions(constants: Any, logical: Any, graftable: Any) -> Assumptions:
    assumptions = Assumptions()
    assumptions.constants, assumptions.logical = constants, logical
    assumptions.graftable = graftable
    return assumptions


class Derivation:
    """A judgment and the derivations of its premises, one for each child of `subject`.

    For a term it reads `context |- subject : result`. For an environment it reads
    `context |- subject |>level result`, and `result` is a context.
    """

    __slots__ = ("checked_by", "context", "level", "premises", "result", "subject")

    def __init__(
        self,
        context: Context,
        subject: Node,
        level: int,
        result: Type | Context,
        premises: tuple[Derivation, ...],
    ) -> None:
        self.context: Final = context
        self.subject: Final = subject
        self.level: Final = level
        self.result: Final = result
        self.premises: Final = premises
        #: The checker that has accepted this whole derivation, if one has.
        self.checked_by: Any = None

    @property
    def rule(self) -> str:
        """The typing rule's name, which is that of the subject's form."""
        return type(self.subject).__name__.lower()

    def parts(self) -> tuple[object, ...]:
        return (self.context, self.subject, self.level, self.result, self.premises)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickled(self)

    def _repr_html_(self) -> str:
        return display(self, "html")

    def _repr_latex_(self) -> str:
        return display(self, "latex")
