"""What the lines typed at the REPL do."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from susptype.cli.console import Console
from susptype.cli.options import defaults
from susptype.formats.module import Module
from susptype.formats.susp import KEYWORDS
from susptype.formats.workspace import Workspace
from susptype.reduce.figure1 import RULES
from susptype.reduce.place import Place
from susptype.reduce.reduction import Reduction
from susptype.reduce.step import all_redexes, take
from susptype.render.text import Style, derivation_lines, step_lines, table, typing_notes
from susptype.rewriting.rules import rewrite
from susptype.support.errors import LimitExceeded, SusptypeError, UsageError
from susptype.support.excerpts import printable
from susptype.support.source import Source
from susptype.support.suggestions import did_you_mean
from susptype.support.words import plural
from susptype.syntax.names import spell_constant
from susptype.syntax.notation import TermBuilder, grammar
from susptype.syntax.printer import Spelling, brief
from susptype.syntax.slips import run_together
from susptype.syntax.terms import Const, Term
from susptype.syntax.types import Type
from susptype.typing.free_constants import typing_with_free_constants
from susptype.typing.interface import infer
from susptype.typing.problem import Typing

_STATEMENTS = [word for word in KEYWORDS if word != "schema"]
_HELP = [
    ("STATEMENT.", "any statement of a .susp file; it may span lines, and may redefine a name"),
    ("TERM", "its normal form and type"),
    (":type TERM", "its type"),
    (":derive TERM", "its typing derivation"),
    (":trace TERM", "every step to its normal form"),
    (":step TERM", "step by hand: lists the redexes"),
    ("NUMBER", "contract that redex"),
    (":undo", "take the last step back"),
    (":load FILE", "bring in a file's declarations"),
    (":reload", "read the files again, after you have edited them"),
    (":reset", "forget the files, and all that was typed"),
    (":constants", "list the declarations"),
    (":query GOAL", "run the judgments of the last file that has any"),
    (":run TERM --step P", "reduce by that file's relation; also --typing Q and --value V"),
    (":prove", "prove that file's theorems or schemas"),
    (":prove GOAL ==> GOAL", "prove this property of its judgments"),
    (":help", "this list"),
    (":quit", "leave"),
]
_COMMANDS = list(dict.fromkeys(usage.split()[0] for usage, _ in _HELP if usage.startswith(":")))
#: A command may be cut short. Where several start alike, these are the ones that are meant.
_PREFERRED = {":t": ":type", ":q": ":quit", ":r": ":reload"}
_LISTED = 50


def _command(word: str) -> str:
    found = [command for command in _COMMANDS if command.startswith(_PREFERRED.get(word, word))]
    if not found:
        raise UsageError(f"there is no command `{word}`{did_you_mean(word, _COMMANDS)}")
    if found[1:]:
        raise UsageError(f"`{word}` could be {', '.join(found[:-1])} or {found[-1]}")
    return found[0]


class Shell:
    def __init__(self, console: Console, include: Sequence[str]) -> None:
        self.console, self.include = console, include
        self.workspace = Workspace(include)
        #: A statement whose full stop has not come yet.
        self.unfinished = ""
        self.done = False
        #: The term being stepped by hand, and every state that it has been in.
        self.typing: Typing | None = None
        self.states: list[Place] = []
        #: The types that the last term's undeclared constants were given, beside definitions.
        self.assumed: dict[str, Type] = {}

    @property
    def module(self) -> Module:
        return self.workspace.module

    def completions(self, word: str) -> list[str]:
        signature = self.module.signature
        names = [
            *map(spell_constant, [*signature.constants, *signature.kinds]),
            *_STATEMENTS,
            *_COMMANDS,
        ]
        return sorted({name for name in names if name.startswith(word)})

    def feed(self, line: str) -> None:
        """Act on a line. No error gets out."""
        self.console.style = Style(self.console.style.colour, max_length=1_000_000)
        self.console.style.spelling = Spelling(None, self.module.operators)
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
            getattr(self, f"do_{_command(word)[1:]}")(rest.strip())
        elif re.fullmatch(r"[0-9]{1,9}", line.strip()):
            self.pick(int(line))
        elif word and not word.startswith("%"):
            self.evaluate(line)

    def statements(self, text: str, final: bool) -> None:
        """Run the text, unless its last statement lacks its end: then wait for more."""
        if not final and not self.workspace.is_complete(text):
            self.unfinished = text + "\n"
            return
        self.unfinished = ""
        before = dict(self.module.signature.definitions)
        module = self.workspace.run(text)
        if not before.items() <= module.signature.definitions.items():
            self.states = []  # the term that was being stepped may no longer mean what it did
        self.console.style.spelling = Spelling(None, module.operators)
        show = self.console.style.show
        self.console.print(
            *(f"{show(found.term)} : {show(found.type)}" for found in module.evaluations)
        )
        for error in (*module.warnings, *module.errors):
            self.console.error(error)
        if not (module.errors or module.evaluations):
            self.console.print("ok")

    def read(self, text: str) -> tuple[Term, Typing]:
        """Until a constant is declared with `type`, the others get the types that they need."""
        builder, signature = (
            TermBuilder(Source(text, "<repl>"), self.module.operators),
            self.module.signature,
        )
        term, self.assumed = grammar().parse(builder, "term"), {}
        if signature.constants:
            signature.admit(term)
        self.console.warn(run_together(term, builder, signature.constants or None))
        try:
            if not signature.constants or signature.constants.keys() - signature.definitions.keys():
                return term, infer(term, signature if signature.constants else None)
            typing, self.assumed = typing_with_free_constants(term, signature)
        except SusptypeError as error:
            raise builder.place(error) from None
        return term, typing

    def notes(self, typing: Typing) -> list[str]:
        style = self.console.style
        free = (
            f"assuming {style.show(Const(n))} : {style.show(t)}" for n, t in self.assumed.items()
        )
        return [*typing_notes(typing, style, True), *free]

    def evaluate(self, text: str) -> None:
        term, typing = self.read(text)
        show = self.console.style.show
        result = rewrite(term, self.module.rules, self.module.signature)
        self.console.print(f"{show(result)} : {show(typing.type)}", *self.notes(typing))

    def do_type(self, text: str) -> None:
        typing = self.read(text)[1]
        self.console.print(self.console.style.show(typing.type), *self.notes(typing))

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
        if len(redexes) > _LISTED:
            self.console.print(f"... and {len(redexes) - _LISTED:,} more")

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
        if not path:
            raise UsageError("`:load` takes the path of a file")
        other, notices = self.workspace.load(path.strip('"'))
        self.states = []
        self.console.print(
            printable(f"loaded {other.path}: {plural(other.statements, 'statement')}")
        )
        for notice in (*other.warnings, *notices):
            self.console.error(notice)

    def do_reload(self, text: str) -> None:
        if not self.workspace.paths:
            raise UsageError("no file has been loaded")
        for path in self.workspace.paths:
            self.feed(f':load "{path}"')

    def do_reset(self, text: str) -> None:
        self.workspace, self.states = Workspace(self.include), []
        self.console.print("ok")

    def last_file(self, has: Callable[[Module], object], what: str) -> Module:
        found = next(filter(has, reversed(self.workspace.modules)), None)
        if found is None:
            raise UsageError(f"no file with {what} has been loaded")
        return found

    def do_query(self, text: str) -> None:
        from susptype.cli import query

        module = self.last_file(lambda module: module.clauses, "clauses")
        query.answer(
            module, Source(text, "<repl>"), defaults(query.configure, "", ""), self.console
        )

    def do_run(self, text: str) -> None:
        from susptype.cli import run

        module = self.last_file(lambda module: module.clauses, "clauses")
        run.at_prompt(module, text, self.console)

    def do_prove(self, text: str) -> None:
        from susptype.cli import prove
        from susptype.formats.lambda_prolog.entailments import outer_arrows

        args = defaults(prove.configure)
        if text:
            arrows = outer_arrows(text)
            if not arrows:
                raise UsageError("a property is written `PREMISES ==> CONCLUSION`")
            args.given, args.then = text[: arrows[0].start], text[arrows[0].end :]
        module = self.last_file(
            lambda module: module.clauses or module.schemas, "clauses or schemas"
        )
        prove.prove_all(module, args, self.console)

    def do_constants(self, text: str) -> None:
        signature = self.module.signature
        for name, type_ in signature.constants.items():
            if name not in signature.interpreted:
                self.console.print(f"{spell_constant(name)} : {brief(type_)}")

    def do_help(self, text: str) -> None:
        self.console.print(*table(_HELP))

    def do_quit(self, text: str) -> None:
        self.done = True
