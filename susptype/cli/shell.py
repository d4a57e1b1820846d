"""What the lines typed at the REPL do."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

from susptype.cli.console import Console
from susptype.formats.loader import Loader, load
from susptype.formats.module import Format, Module
from susptype.formats.susp import Session
from susptype.reduce.figure1 import RULES
from susptype.reduce.place import Place
from susptype.reduce.reduction import Reduction
from susptype.reduce.step import all_redexes, take
from susptype.render.text import Style, derivation_lines, plural, step_lines, table, typing_notes
from susptype.rewriting.rules import rewrite
from susptype.support.errors import LimitExceeded, SusptypeError, UsageError
from susptype.support.excerpts import printable
from susptype.support.source import Source
from susptype.support.suggestions import did_you_mean
from susptype.syntax.names import spell_constant
from susptype.syntax.notation import TermBuilder, grammar
from susptype.syntax.printer import brief
from susptype.syntax.terms import Term
from susptype.typing.interface import infer
from susptype.typing.problem import Typing

_STATEMENTS = ("kind", "type", "def", "check", "reject", "eval", "assert", "rule", "import")
_HELP = [
    ("STATEMENT.", "any statement of a .susp file; it may span lines"),
    ("TERM", "its normal form and type"),
    (":type TERM", "its type"),
    (":derive TERM", "its typing derivation"),
    (":trace TERM", "every step to its normal form"),
    (":step TERM", "step by hand: lists the redexes"),
    ("NUMBER", "contract that redex"),
    (":undo", "take the last step back"),
    (":load FILE", "bring in a file's declarations"),
    (":constants", "list the declarations"),
    (":help", "this list"),
    (":quit", "leave"),
]
_LISTED = 50


class Shell:
    def __init__(self, console: Console, include: Sequence[str]) -> None:
        self.console, self.include = console, include
        self.module = Module("<repl>", Format.SUSP)
        self.session = Session(self.module, Loader(include))
        #: A statement whose full stop has not come yet.
        self.unfinished = ""
        self.done = False
        #: The term being stepped by hand, and every state that it has been in.
        self.typing: Typing | None = None
        self.states: list[Place] = []

    def completions(self, word: str) -> list[str]:
        commands = [usage.split()[0] for usage, _ in _HELP if usage.startswith(":")]
        signature = self.module.signature
        names = [
            *map(spell_constant, [*signature.constants, *signature.kinds]),
            *_STATEMENTS,
            *commands,
        ]
        return sorted({name for name in names if name.startswith(word)})

    def feed(self, line: str) -> None:
        """Act on a line. No error gets out."""
        self.console.style = Style(self.console.style.colour, max_length=1_000_000)
        try:
            self._feed(line)
        except SusptypeError as error:
            self.console.error(error)
        except MemoryError:
            self.console.error(LimitExceeded("out of memory"))

    def _feed(self, line: str) -> None:
        word, _, rest = line.strip().partition(" ")
        if self.unfinished or word in _STATEMENTS:
            self.statements(self.unfinished + line, final=not line.strip())
        elif word.startswith(":"):
            action: Callable[[str], Any] | None = getattr(self, f"do_{word[1:]}", None)
            if action is None:
                raise UsageError(
                    f"there is no command `{word}`{did_you_mean(word, self.completions(':'))}"
                )
            action(rest.strip())
        elif re.fullmatch(r"[0-9]{1,9}", line.strip()):
            self.pick(int(line))
        elif word and not word.startswith("%"):
            self.evaluate(line)

    def statements(self, text: str, final: bool) -> None:
        """Run the text, unless its last statement lacks its end: then wait for more."""
        if not final and not self.session.is_complete(text):
            self.unfinished = text + "\n"
            return
        module, self.unfinished = self.module, ""
        module.errors, module.evaluations, self.session.loader = [], [], Loader(self.include)
        self.session.stopped, self.session.broken = False, set()
        self.session.run(Source(text, "<repl>"))
        show = self.console.style.show
        self.console.print(
            *(f"{show(found.term)} : {show(found.type)}" for found in module.evaluations)
        )
        for error in module.errors:
            self.console.error(error)
        if not (module.errors or module.evaluations):
            self.console.print("ok")

    def read(self, text: str) -> tuple[Term, Typing]:
        """Until something is declared, constants get the types that they need."""
        builder = TermBuilder(Source(text, "<repl>"))
        term = grammar().parse(builder, "term")
        try:
            return term, infer(
                term, self.module.signature if self.module.signature.constants else None
            )
        except SusptypeError as error:
            raise builder.place(error) from None

    def evaluate(self, text: str) -> None:
        term, typing = self.read(text)
        show = self.console.style.show
        result = rewrite(term, self.module.rules, self.module.signature)
        self.console.print(
            f"{show(result)} : {show(typing.type)}", *typing_notes(typing, self.console.style, True)
        )

    def do_type(self, text: str) -> None:
        typing, style = self.read(text)[1], self.console.style
        self.console.print(style.show(typing.type), *typing_notes(typing, style, True))

    def do_derive(self, text: str) -> None:
        self.console.print(*derivation_lines(self.read(text)[1].derivation, self.console.style))

    def do_trace(self, text: str) -> None:
        reduction = Reduction(*self.read(text), self.module.extend(RULES))
        for step in reduction:
            self.console.print(*step_lines(reduction.count, step, self.console.style))
        self.console.print(f"      {self.console.style.show(reduction.current)}")

    def do_step(self, text: str) -> None:
        if text or not self.states:
            term, self.typing = self.read(text)
            self.states = [Place(term, self.typing.derivation)]
        self.list_redexes()

    def list_redexes(self) -> None:
        assert self.typing is not None
        show = self.console.style.show
        redexes = all_redexes(self.states[-1], self.module.extend(RULES))
        rows = [
            [
                f"{n:>3}",
                printable(redex.rule.name),
                redex.place.describe(),
                brief(redex.place.node, 60),
            ]
            for n, redex in enumerate(redexes[:_LISTED], 1)
        ]
        self.console.print(f"{show(self.states[-1].node)} : {show(self.typing.type)}")
        self.console.print(*(table(rows) if rows else ["this is a normal form"]))
        self.console.print(*[f"... and {len(redexes) - _LISTED:,} more"] * (len(redexes) > _LISTED))

    def pick(self, number: int) -> None:
        if not self.states:
            raise UsageError("there is nothing to step; start with `:step TERM`")
        redexes = all_redexes(self.states[-1], self.module.extend(RULES))
        if not 1 <= number <= len(redexes):
            raise UsageError(f"there is no redex {number}: the term has {len(redexes)}")
        self.states.append(take(redexes[number - 1], self.typing).after.root())
        self.list_redexes()

    def do_undo(self, text: str) -> None:
        if len(self.states) < 2:
            raise UsageError("there is no step to undo")
        self.states.pop()
        self.list_redexes()

    def do_load(self, path: str) -> None:
        other = load(path.strip('"'), self.include)
        self.session.include(other)
        self.console.print(
            printable(f"loaded {other.path}: {plural(other.statements, 'statement')}")
        )

    def do_constants(self, text: str) -> None:
        signature = self.module.signature
        for name, type_ in signature.constants.items():
            if name not in signature.interpreted:
                self.console.print(f"{spell_constant(name)} : {brief(type_)}")

    def do_help(self, text: str) -> None:
        self.console.print(*table(_HELP))

    def do_quit(self, text: str) -> None:
        self.done = True
