"""The syntax tree of a schema: its sides, their numbers, and its conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import Enum
from typing import Any, NamedTuple, TypeVar

from susptype.support.errors import Location
from susptype.syntax.walk import Recursion, preorder, run

R = TypeVar("R")


class Sort(Enum):
    TERM = "a term"
    ENV = "an environment"
    NUMBER = "a number"
    CONDITION = "a condition"


_T, _E, _N, _C = Sort


class Shape(Enum):
    """Each kind of part, with its own sort and those of its parts. A variable has any sort."""

    VARIABLE = ("variable", None)
    INDEX = ("index", _T, _N)
    APP = ("app", _T, _T, _T)
    LAM = ("lam", _T, _T)
    SUSP = ("susp", _T, _T, _N, _N, _E)
    NIL = ("nil", _E)
    CONS = ("cons", _E, _T, _N, _E)
    MERGE = ("merge", _E, _E, _N, _N, _E)
    NUMERAL = ("numeral", _N)
    PLUS = ("+", _N, _N, _N)
    MINUS = ("-", _N, _N, _N)
    MONUS = ("monus", _N, _N, _N)
    MIN = ("min", _N, _N, _N)
    MAX = ("max", _N, _N, _N)
    LEN = ("len", _N, _E)
    LEV = ("lev", _N, _E)
    COMPARISON = ("comparison", _C, _N, _N)
    CONSTANT = ("constant", _C, _T)
    LOGICAL = ("logical", _C, _T)

    def __init__(self, word: str, sort: Sort | None, *operands: Sort) -> None:
        self.word, self.sort, self.operands = word, sort, operands


class Part(NamedTuple):
    shape: Shape
    parts: tuple[Part, ...]
    location: Location
    #: A variable's name, a numeral's digits, or a comparison's sign.
    text: str = ""

    def walk(self) -> Iterator[Part]:
        return preorder(self, lambda part: part.parts)

    def variables(self) -> list[Part]:
        return [part for part in self.walk() if part.shape is Shape.VARIABLE]

    def fold(self, combine: Callable[[Part, list[Any]], R]) -> R:
        """`combine(part, the results for its parts)`, from the leaves up."""

        def visit(part: Part) -> Recursion[R]:
            results = []
            for inner in part.parts:
                results.append((yield visit(inner)))
            return combine(part, results)

        return run(visit(self))

    def __str__(self) -> str:
        return self.fold(_spelled)


_TEMPLATES = {
    Shape.LAM: "\\. {}",
    Shape.SUSP: "[[{}, {}, {}, {}]]",
    Shape.NIL: "nil",
    Shape.CONS: "({}, {}) :: {}",
    Shape.MERGE: "{{{{{}, {}, {}, {}}}}}",
}


def _spelled(part: Part, texts: list[str]) -> str:
    def enclosed(slot: int, *shapes: Shape) -> str:
        return f"({texts[slot]})" if part.parts[slot].shape in shapes else texts[slot]

    match part.shape:
        case Shape.VARIABLE | Shape.NUMERAL:
            return part.text
        case Shape.INDEX:
            return f"#({texts[0]})" if part.parts[0].parts else f"#{texts[0]}"
        case Shape.APP:
            return f"{enclosed(0, Shape.LAM)} {enclosed(1, Shape.LAM, Shape.APP)}"
        case Shape.PLUS | Shape.MINUS:
            return f"{texts[0]} {part.shape.word} {enclosed(1, Shape.PLUS, Shape.MINUS)}"
        case Shape.COMPARISON:
            return f"{texts[0]} {part.text} {texts[1]}"
    template = _TEMPLATES.get(part.shape)
    return template.format(*texts) if template else f"{part.shape.word}({', '.join(texts)})"
