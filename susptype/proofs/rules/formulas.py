"""Numbers, types and contexts as the solver takes them, each with its text for a person."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

PRELUDE = """(set-logic ALL)
(declare-datatypes ((Ty 0)) (((base (name Int)) (arrow (domain Ty) (codomain Ty)))))
(define-fun monus ((a Int) (b Int)) Int (ite (> a b) (- a b) 0))
(define-fun least ((a Int) (b Int)) Int (ite (< a b) a b))
(define-fun most ((a Int) (b Int)) Int (ite (> a b) a b))"""
#: A context's text holds those of its types, and theirs hold contexts, so it is cut at this length.
_LONGEST = 200
_FUNCTIONS = {"min": "least", "max": "most", "!=": "distinct", "//": "div", "%": "mod"}


@dataclass(frozen=True)
class Formula:
    """A number or a statement: in SMT-LIB, and in the rule's own variables."""

    smt: str
    text: str

    @property
    def operand(self) -> str:
        """The text, in parentheses if it has an operator outside all of its own."""
        depth = 0
        for character in self.text:
            depth += (character == "(") - (character == ")")
            if character == " " and not depth:
                return f"({self.text})"
        return self.text


@dataclass(frozen=True)
class Ty(Formula):
    """A type. If it was built as an arrow, it has its two `sides`."""

    sides: tuple[Ty, Ty] | None = field(default=None, compare=False)


def numeral(number: int) -> Formula:
    return Formula(f"{number:d}" if number >= 0 else f"(- {-number})", f"{number:d}")


ZERO, ONE, FALSE = numeral(0), numeral(1), Formula("false", "false")


def call(name: str, a: Formula, b: Formula) -> Formula:
    return Formula(f"({_FUNCTIONS.get(name, name)} {a.smt} {b.smt})", f"{name}({a.text}, {b.text})")


def plus(a: Formula, b: Formula) -> Formula:
    if ZERO in (a, b):
        return a if b == ZERO else b
    return Formula(f"(+ {a.smt} {b.smt})", f"{a.text} + {b.text}")


def minus(a: Formula, b: Formula) -> Formula:
    if b in (ZERO, a):
        return a if b == ZERO else ZERO
    return Formula(f"(- {a.smt} {b.smt})", f"{a.text} - {b.operand}")


def scaled(a: Formula, sign: str, b: Formula) -> Formula:
    """`a * b`, `a // b` or `a % b`. The last two are as in Python only if `b` is positive."""
    smt = f"({_FUNCTIONS.get(sign, sign)} {a.smt} {b.smt})"
    return Formula(smt, f"{a.operand} {sign} {b.operand}")


def relation(a: Formula, sign: str, b: Formula) -> Formula:
    return Formula(f"({_FUNCTIONS.get(sign, sign)} {a.smt} {b.smt})", f"{a.text} {sign} {b.text}")


def arrow(domain: Ty, codomain: Ty) -> Ty:
    smt = f"(arrow {domain.smt} {codomain.smt})"
    return Ty(smt, f"{domain.operand} -> {codomain.text}", (domain, codomain))


def sides(type_: Ty) -> tuple[Ty, Ty]:
    """The domain and the codomain. Of a type that is no arrow, they may be any types."""
    return type_.sides or (
        Ty(f"(domain {type_.smt})", f"dom({type_.text})"),
        Ty(f"(codomain {type_.smt})", f"cod({type_.text})"),
    )


@dataclass(frozen=True)
class Context:
    """A function, by its name, from the indices `1 ... length` to types."""

    name: str
    length: Formula
    text: str
    #: Its first entries, as far as they are plain from how it was built.
    known: tuple[Ty, ...] = ()

    def __call__(self, index: Formula) -> Ty:
        if index.smt.isdigit() and 1 <= int(index.smt) <= len(self.known):
            return self.known[int(index.smt) - 1]
        whole = self.text if self.text == "G" else f"({self.text})"
        return Ty(f"({self.name} {index.smt})", f"{whole}[{index.text}]")


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}..."


def _joined(*texts: str) -> str:
    """A list with no types has no text."""
    return ", ".join(text for text in texts if text)


class Script:
    """The declarations of one encoding. No name in it is the user's own text."""

    def __init__(self) -> None:
        self.lines = [PRELUDE]
        #: The types that the prover may still choose, and every name that depends on one of them.
        self.holes: set[Ty] = set()
        self._chosen: set[str] = set()

    def fresh(self, hint: str) -> str:
        plain = "".join(c for c in hint if c.isascii() and c.isalnum())[:20]
        return f"{plain if plain[:1].isalpha() else 'v'}_{len(self.lines)}"

    def _constant(self, text: str, sort: str) -> str:
        name = self.fresh(text)
        self.lines.append(f"(declare-const {name} {sort})")
        return name

    def number(self, text: str) -> Formula:
        return Formula(self._constant(text, "Int"), text)

    def type(self, text: str) -> Ty:
        return Ty(self._constant(text, "Ty"), text)

    def hole(self, text: str) -> Ty:
        """A type that the prover may choose with `fill`. Until then, it stands for any type."""
        self.holes.add(hole := self.type(text))
        self._chosen.add(hole.smt)
        return hole

    def depends_on_a_hole(self, smt: str) -> bool:
        return not self._chosen.isdisjoint(re.findall(r"\w+", smt))

    def fill(self, hole: Ty, value: Ty) -> None:
        """Choose a hole's type.

        Each hole is filled once, with a type that depends on no hole. So the equation is a
        definition, and cannot contradict the facts.
        """
        assert not self.depends_on_a_hole(value.smt)
        self.holes.remove(hole)
        self.lines.append(f"(assert (= {hole.smt} {value.smt}))")

    def abbreviated(self, type_: Ty) -> Ty:
        """The same type, under a new name if it is long. It must depend on no hole."""
        if len(type_.smt) <= _LONGEST:
            return type_
        assert not self.depends_on_a_hole(type_.smt)
        name = self.fresh("type")
        self.lines.append(f"(define-fun {name} () Ty {type_.smt})")
        return Ty(name, _cut(type_.text))

    def types(self, text: str, length: Formula) -> Context:
        """A context about which nothing is known but its length."""
        name = self.fresh(text)
        self.lines.append(f"(declare-fun {name} (Int) Ty)")
        return Context(name, length, text)

    def _context(self, entry: str, length: Formula, text: str, known: tuple[Ty, ...]) -> Context:
        name = self.fresh("context")
        text = _cut(text)
        self.lines.append(f"(define-fun {name} ((k Int)) Ty {entry})")
        self.lines.append(f"(define-fun {name}_length () Int {length.smt})")
        if self.depends_on_a_hole(entry):
            self._chosen.add(name)
        return Context(name, Formula(f"{name}_length", f"|{text}|"), text, known)

    def push(self, type_: Ty, rest: Context) -> Context:
        entry = f"(ite (= k 1) {type_.smt} ({rest.name} (- k 1)))"
        text = _joined(type_.operand, rest.text)
        return self._context(entry, plus(rest.length, ONE), text, (type_, *rest.known))

    def append(self, first: Context, rest: Context) -> Context:
        count = first.length.smt
        entry = f"(ite (<= k {count}) ({first.name} k) ({rest.name} (- k {count})))"
        length = plus(first.length, rest.length)
        return self._context(entry, length, _joined(first.text, rest.text), first.known)

    def drop(self, count: Formula, context: Context) -> Context:
        """The caller states that `count` lies between 0 and the context's length."""
        if count == ZERO:
            return context
        text = f"drop({count.text}, {context.text})"
        entry = f"({context.name} (+ k {count.smt}))"
        known = context.known[int(count.smt) :] if count.smt.isdigit() else ()
        return self._context(entry, minus(context.length, count), text, known)

    def take(self, count: Formula, context: Context) -> Context:
        """The first `count` entries, or all that there are."""
        length = call("max", ZERO, call("min", count, context.length))
        return self._context(
            f"({context.name} k)", length, f"take({count.text}, {context.text})", ()
        )

    def same(self, a: Context, b: Context) -> Formula:
        """That two contexts are equal. It is only ever a goal, so one new index stands for all."""
        k = self.number("k").smt
        entries = f"(=> (<= 1 {k} {a.length.smt}) (= ({a.name} {k}) ({b.name} {k})))"
        return Formula(
            f"(and (= {a.length.smt} {b.length.smt}) {entries})", f"[{a.text}] = [{b.text}]"
        )
