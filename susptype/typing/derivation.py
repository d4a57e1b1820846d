"""Typing derivations: the evidence that inference produces and the checker re-checks."""

from __future__ import annotations

from typing import Any, Final

from mypy_extensions import mypyc_attr

from susptype.support.frozen import freeze
from susptype.support.hooks import hook
from susptype.syntax.context import Context
from susptype.syntax.node import Node
from susptype.syntax.types import Type


@mypyc_attr(serializable=True)
class Assumptions:
    """The types of what no signature declares, by name. Each has one type, and is not polymorphic.

    `constants` is used only without a signature. A `graftable` variable has a context too.
    """

    def __init__(self) -> None:
        self.constants: dict[str, Type] = {}
        self.logical: dict[str, Type] = {}
        self.graftable: dict[str, tuple[Context, Type]] = {}


class Derivation:
    """An immutable judgment, and the derivations of its `premises`, one for each child.

    It says that in `context` the term `subject` has the type `result`; or that the environment
    `subject`, read at `level`, gives the context `result`. Only `verify` says whether that holds.
    """

    __slots__ = ("_accepted_by", "context", "level", "premises", "result", "subject")

    def __init__(
        self,
        context: Context,
        subject: Node,
        level: int,
        result: Type | Context,
        premises: tuple[Derivation, ...],
    ) -> None:
        sorts = isinstance(subject, Node) and isinstance(result, (Type, Context))
        sorts = sorts and isinstance(context, Context) and isinstance(level, int)
        for premise in premises:
            sorts = sorts and type(premise) is Derivation
        if not (sorts and isinstance(premises, tuple)):
            raise TypeError("expected a Context, a node, an int, a Type or Context, and a tuple")
        self.context: Final = context
        self.subject: Final = subject
        self.level: Final = level
        self.result: Final = result
        self.premises: Final = premises
        self._accepted_by: object = None

    @property
    def rule(self) -> str:
        """The typing rule's name, which is that of the subject's form."""
        return type(self.subject).__name__.lower()

    def parts(self) -> tuple[object, ...]:
        return (self.context, self.subject, self.level, self.result, self.premises)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple(hook("syntax.pickling", "pickled")(self))

    def _repr_html_(self) -> str:
        return str(hook("render.notebook", "html")(self))

    def _repr_latex_(self) -> str:
        return str(hook("render.notebook", "latex")(self))


freeze(Derivation)
