"""The built-in predicates that are no connectives: equality, arithmetic, strings and printing."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import Any

from susptype.judgments.arithmetic import COMPARISONS, evaluate, literal
from susptype.judgments.program import Program
from susptype.judgments.reading import Readback
from susptype.reduce.values import RIGID, ROOT, Arguments, Value, delay, of_atom, push
from susptype.support.errors import SusptypeError, Undecided, Unsupported
from susptype.support.excerpts import printable
from susptype.syntax.terms import App, Const
from susptype.syntax.walk import bind_metas, metas
from susptype.unify.patterns import Unifier, unknown


def to_standard_error(text: str) -> None:
    """Where a program's output goes, so that standard output holds the answers alone."""
    if sys.stderr is not None:
        sys.stderr.write("\t".join(map(printable, text.split("\t"))))


class Primitives:
    """Runs the primitives of one search. A call's arguments follow any types that it carries."""

    def __init__(self, program: Program, unifier: Unifier) -> None:
        self.program, self.unifier, self.machine = program, unifier, unifier.machine
        #: Takes what the program prints.
        self.output: Callable[[str], None] | None = None
        #: Whether `term_to_string` has run. It can tell unknowns from terms, and binds none.
        self.has_spelled_a_term = False

    def holds(self, name: str, args: Arguments, level: int) -> bool:
        """Run the built-in `name`. New unknowns may depend on `level` universal variables."""
        if name in COMPARISONS:
            return bool(COMPARISONS[name](self._value(args[-2]), self._value(args[-1])))
        if name == "is":
            return self.unifier.attempt(args[-2], delay(literal(self._value(args[-1]))))
        if name == "term_to_string":
            self.has_spelled_a_term = True
            return self.unifier.attempt(args[-1], delay(literal(self._text_of(args[-2]))))
        if name == "string_to_term":
            return self._read(self._string(args[1], name), args[0], args[2], level)
        if name == "print":
            self._write(self._string(args[0], name))
        elif name == "output" and self._is_standard(args[0]):
            self._write(self._string(args[1], name))
        elif name == "printterm" and self._is_standard(args[-2]):
            self._write(self._text_of(args[-1]))
        elif not (name == "flush" and self._is_standard(args[0])):
            raise Unsupported(
                f"`{name}` is not supported: it has side effects, or does input or output"
            )
        return True

    def _value(self, expression: Value) -> Any:
        return evaluate(self.machine, expression, self.program.builtin)

    def _constant(self, value: Value) -> str:
        stuck = self.machine.whnf(value).stuck
        term = stuck.head.term if stuck is not None and stuck.head.kind == RIGID else None
        return term.name if isinstance(term, Const) else ""

    def _string(self, value: Value, name: str) -> str:
        text = self._constant(value)
        if not text.startswith('"'):
            raise Undecided(f"`{name}` needs a string here, and does not evaluate its argument")
        return text[1:-1]

    def _is_standard(self, stream: Value) -> bool:
        return self.program.builtin.get(self._constant(stream)) in ("std_out", "std_err")

    def _write(self, text: str) -> None:
        if self.output is not None:
            self.output(text)

    def _text_of(self, value: Value) -> str:
        return self.program.notation.show(Readback(self.program, self.machine, ()).term(value))

    def _read(self, text: str, type_: Value, result: Value, level: int) -> bool:
        try:
            term, own_type = self.program.read(text)
        except SusptypeError as error:
            raise Undecided(f"`string_to_term` cannot read its text: {error.message}") from None
        names = [meta.name for meta in metas(App(term, own_type))]
        env = ROOT
        for _ in names:
            env = push(of_atom(unknown(level)), env)
        if not self.unifier.attempt(type_, delay(bind_metas(own_type, names), env)):
            return False
        return self.unifier.attempt(result, delay(bind_metas(term, names), env))
