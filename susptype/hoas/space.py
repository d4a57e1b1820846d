"""What both generators start from."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from susptype.hoas.arguments import require_function, wrong_argument
from susptype.hoas.language import Language
from susptype.hoas.refinement import Gap, Refiner, heads_of
from susptype.hoas.term import Term, from_core
from susptype.hoas.typings import plain_typing
from susptype.syntax import terms as core
from susptype.syntax.types import Type

if TYPE_CHECKING:
    from susptype.hoas.conditions import Condition
    from susptype.hoas.goals import Goal

#: The name by which a judgment speaks of the generated term.
_SUBJECT = "Generated"


class Space:
    """The terms of a type that satisfy `where`, and the `heads` that they are made of."""

    def __init__(
        self, language: Language, type_: str | Type, where: Callable[[Term[Any]], Goal] | None
    ) -> None:
        if not isinstance(language, Language):
            raise wrong_argument(language, "`language`", "a Language")
        self.language, self.type = language, language._rigid_type(type_)
        self.condition: Condition | None = None
        if where is not None:
            from susptype.hoas import conditions

            require_function(where, "`where`")
            subject = Language.meta(language, _SUBJECT, self.type)
            self.condition = conditions.Condition(language, where(subject), _SUBJECT)
        self.heads = heads_of(
            language.signature, self.condition.hidden if self.condition else set()
        )

    def may_finish(self, refiner: Refiner, gap: Gap | None) -> bool:
        return (
            gap is None
            or not self.condition
            or self.condition.outlook(refiner.term(gap), refiner.size) is not False
        )

    def holds(self, raw: core.Term) -> bool:
        return self.condition is None or self.condition.holds(raw)

    def finished(self, raw: core.Term) -> Term[Any]:
        return from_core(self.language, raw, plain_typing(self.type))
