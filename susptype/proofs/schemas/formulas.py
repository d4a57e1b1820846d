"""Numbers, types and contexts as the solver takes them, each with its text for a person."""

from __future__ import annotations

from typing import NamedTuple

PRELUDE = """(set-logic ALL)
(declare-datatypes ((Ty 0)) (((base (name Int)) (arrow (domain Ty) (codomain Ty)))))
(define-fun monus ((a Int) (b Int)) Int (ite (> a b) (- a b) 0))
(define-fun least ((a Int) (b Int)) Int (ite (< a b) a b))
(define-fun most ((a Int) (b Int)) Int (ite (> a b) a b))"""
#: A context's text holds those of its types, and theirs hold contexts, so it is cut at this length.
_LONGEST = 200
_FUNCTIONS = {"min": "least", "max": "most", "!=": "distinct"}


class Formula(NamedTuple):
    """A number, a type or a statement: in SMT-LIB, and in the schema's own variables."""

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


def numeral(number: int | str) -> Formula:
    return Formula(str(number), str(number))


ZERO, ONE = numeral(0), numeral(1)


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


def relation(a: Formula, sign: str, b: Formula) -> Formula:
    return Formula(f"({_FUNCTIONS.get(sign, sign)} {a.smt} {b.smt})", f"{a.text} {sign} {b.text}")


def arrow(domain: Formula, codomain: Formula) -> Formula:
    return Formula(f"(arrow {domain.smt} {codomain.smt})", f"{domain.operand} -> {codomain.text}")


class Context(NamedTuple):
    """A function, by its name, from the indices `1 ... length` to types."""

    name: str
    length: Formula
    text: str

    def __call__(self, index: Formula) -> Formula:
        whole = self.text if self.text == "G" else f"({self.text})"
        return Formula(f"({self.name} {index.smt})", f"{whole}[{index.text}]")


class Script:
    """The declarations of one schema's encoding. No name in it is the user's own text."""

    def __init__(self) -> None:
        self.lines = [PRELUDE]

    def fresh(self, hint: str) -> str:
        plain = "".join(c for c in hint if c.isascii() and c.isalnum())[:20]
        return f"{plain if plain[:1].isalpha() else 'v'}_{len(self.lines)}"

    def constant(self, text: str, sort: str) -> Formula:
        name = self.fresh(text)
        self.lines.append(f"(declare-const {name} {sort})")
        return Formula(name, text)

    def types(self, text: str, length: Formula) -> Context:
        """A context about which nothing is known but its length."""
        name = self.fresh(text)
        self.lines.append(f"(declare-fun {name} (Int) Ty)")
        return Context(name, length, text)

    def _context(self, entry: str, length: Formula, text: str) -> Context:
        name = self.fresh("context")
        text = text if len(text) <= _LONGEST else f"{text[:_LONGEST]}..."
        self.lines.append(f"(define-fun {name} ((k Int)) Ty {entry})")
        self.lines.append(f"(define-fun {name}_length () Int {length.smt})")
        return Context(name, Formula(f"{name}_length", f"|{text}|"), text)

    def push(self, type_: Formula, rest: Context) -> Context:
        entry = f"(ite (= k 1) {type_.smt} ({rest.name} (- k 1)))"
        return self._context(entry, plus(rest.length, ONE), f"{type_.operand}, {rest.text}")

    def append(self, first: Context, rest: Context) -> Context:
        count = first.length.smt
        entry = f"(ite (<= k {count}) ({first.name} k) ({rest.name} (- k {count})))"
        return self._context(entry, plus(first.length, rest.length), f"{first.text}, {rest.text}")

    def drop(self, count: Formula, context: Context) -> Context:
        if count == ZERO:
            return context
        text = f"drop({count.text}, {context.text})"
        entry = f"({context.name} (+ k {count.smt}))"
        return self._context(entry, minus(context.length, count), text)

    def same(self, a: Context, b: Context) -> Formula:
        """That two contexts are equal. It is only ever a goal, so one new index stands for all."""
        k = self.constant("k", "Int").smt
        entries = f"(=> (<= 1 {k} {a.length.smt}) (= ({a.name} {k}) ({b.name} {k})))"
        return Formula(
            f"(and (= {a.length.smt} {b.length.smt}) {entries})", f"[{a.text}] = [{b.text}]"
        )
