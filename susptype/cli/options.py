"""The options that several commands share, and reading what they name."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace, _ActionsContainer
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from susptype.cli.console import Console
from susptype.formats.importer import extension_of
from susptype.formats.loader import load
from susptype.formats.module import Format, Module
from susptype.reduce.derived import DERIVED_RULES
from susptype.reduce.figure1 import RULES
from susptype.reduce.kinds import Kind
from susptype.reduce.rule import Rule, RuleSet
from susptype.reduce.strategies import STRATEGIES
from susptype.support import limits
from susptype.support.errors import Notice, SusptypeError, UsageError
from susptype.support.source import Source, decode
from susptype.syntax.builder import Builder
from susptype.syntax.context import Context, context_of
from susptype.syntax.node import Node
from susptype.syntax.notation import TermBuilder, grammar, read_expression
from susptype.syntax.printer import Spelling
from susptype.syntax.slips import run_together
from susptype.syntax.terms import Term
from susptype.typing.interface import infer
from susptype.typing.problem import Typing

if TYPE_CHECKING:
    from susptype.calculi.calculus import Calculus
    from susptype.render.paper.notation import Notation


class _Calculi:
    """The choices of `--calculus`. They are imported only if another than `susp` is asked for."""

    def __iter__(self) -> Iterator[str]:
        from susptype.calculi.registry import CALCULI

        return iter([*CALCULI, "FILE.py"])

    def __contains__(self, name: object) -> bool:
        return name == "susp" or str(name).endswith(".py") or name in list(self)


def calculus_of(name: str) -> Calculus:
    from susptype.calculi.registry import calculus_named, load_calculus

    return load_calculus(name) if name.endswith(".py") else calculus_named(name)


def spelling_of(calculus: str) -> Spelling:
    return Spelling(None if calculus == "susp" else calculus_of(calculus).keywords)


def at_least(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        digits = text.replace("_", "").replace(",", "")
        if not (digits.isdecimal() and len(digits) <= 18 and int(digits) >= least):
            raise ArgumentTypeError(f"expected a whole number from {least} up, not `{text}`")
        return int(digits)

    return read


def add_number(
    parser: _ActionsContainer, flag: str, default: int, what: str, least: int = 0
) -> None:
    text = f"{what} (default {default:,})"
    parser.add_argument(flag, type=at_least(least), default=default, metavar="N", help=text)


def add_include(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-I",
        "--include",
        action="append",
        default=[],
        metavar="DIR",
        help="look for imports here too",
    )


def add_lone_variables(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--lone-variables",
        action="store_true",
        help="warn of every variable that is used only once, and not only of likely slips",
    )


def add_property(parser: ArgumentParser) -> None:
    default = "without these two goals, the file's `%%! theorem` lines are taken"
    parser.add_argument("--given", metavar="GOAL", help=f"the premises; {default}")
    parser.add_argument(
        "--then", metavar="GOAL", help="the conclusion, whose own variables are existential"
    )


def property_of(args: Namespace) -> tuple[str | None, str | None]:
    if (args.given is None) != (args.then is None):
        raise UsageError("--given and --then go together")
    return args.given, args.then


def add_signature(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--sig",
        metavar="FILE",
        help="take constants from this file; without it, their types are inferred",
    )
    add_include(parser)


def add_term(parser: ArgumentParser, *names: str, optional: bool = False) -> None:
    for name in names or ("term",):
        parser.add_argument(
            name,
            metavar=name.upper(),
            nargs="?" if optional else None,
            help="a term, or - for standard input",
        )
    add_signature(parser)
    parser.add_argument(
        "--context",
        metavar="TYPES",
        help="the types of #1, #2, ...: 'a, a -> b'; by default the least",
    )
    naming = parser.add_mutually_exclusive_group()
    naming.add_argument(
        "--named", dest="names", action="store_const", const=True, help="name every binder"
    )
    naming.add_argument(
        "--nameless", dest="names", action="store_const", const=False, help="name no binder"
    )
    add_number(parser, "--max-length", limits.MAX_LENGTH, "the most characters to print")


def add_calculus(parser: ArgumentParser, flag: str = "--calculus", dest: str = "calculus") -> None:
    text = "one of %(choices)s (default susp)"
    parser.add_argument(
        flag, dest=dest, choices=_Calculi(), default="susp", metavar="NAME", help=text
    )


def add_rules(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--rules",
        metavar="FILE",
        help="replace or add to the rules: a .susp file's schemas, or a Python file's RULES",
    )
    parser.add_argument(
        "--derived", action="store_true", help="add the derived rules beta_into, r3' and lookup"
    )


def add_rule_selection(parser: ArgumentParser) -> None:
    add_calculus(parser)
    add_rules(parser)
    parser.add_argument("--no-beta", action="store_true", help="only read and merge")
    parser.add_argument("--no-merge", action="store_true", help="leave out the merging rules")


def add_strategy(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--strategy", choices=STRATEGIES, default="outermost", help="default: outermost"
    )
    add_number(parser, "--seed", 0, "for the random strategy")
    add_number(parser, "--max-steps", limits.MAX_TRACE_STEPS, "the most steps to take")


def add_machine_limits(parser: ArgumentParser) -> None:
    add_number(parser, "--max-steps", limits.MAX_STEPS, "the most machine steps")
    add_number(parser, "--max-size", limits.MAX_SIZE, "the most nodes in a normal form")
    add_number(parser, "--max-rewrites", limits.MAX_REWRITES, "the most uses of rewrite rules")


def add_output(parser: ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="overwrite an existing file")


def add_notation(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--notation", action="store_true", help="show terms as the `%%! notation` lines say"
    )


def add_fragment(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--fragment", action="store_true", help="print only the body of the LaTeX, for \\input"
    )


def add_latex(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("--latex", action="store_true", help=f"print {what} as a LaTeX document")
    add_fragment(parser)


def notation_of(module: Module, max_length: int = limits.MAX_LENGTH) -> Notation:
    from susptype.render.paper.notation import Notation

    return Notation(module, max_length)


def title_of(path: str) -> str:
    """What a document about a file is called. It does not tell where the file is kept."""
    return os.path.splitext(os.path.basename(path))[0]


def defaults(configure: Callable[[ArgumentParser], None], *words: str) -> Namespace:
    """A command's arguments, if it is given only these words."""
    configure(parser := ArgumentParser())
    return parser.parse_args(words)


def load_module(path: str, args: Namespace, console: Console) -> Module:
    module = load(path, args.include)
    for flag in ("html", "svg"):
        output = getattr(args, flag, None)
        if output and os.path.exists(output) and os.path.samefile(output, path):
            raise UsageError(f"--{flag} would replace {path}; name another file")
    console.warn(module.warnings)
    return module


def source_of(text: str, name: str) -> Source:
    """An argument's text, or standard input for `-`."""
    if text != "-":
        return Source(text, name)
    if sys.stdin is None:
        raise UsageError("there is no standard input to read")
    return Source(decode(sys.stdin.buffer.read(limits.MAX_FILE)), "<stdin>")


def own_rules(args: Namespace) -> list[Rule]:
    """The rules of the file that `--rules` names."""
    if extension_of(args.rules) != ".susp":
        from susptype.reduce.rule_file import read_rules

        return read_rules(Source.read(args.rules))
    if args.calculus != "susp":
        raise UsageError("schemas are rules of the suspension calculus")
    schemas = load(args.rules, args.include).schemas
    if not schemas:
        raise UsageError(f"{args.rules} has no schema; for its rewrite rules, use --sig")
    return [schema.as_rule() for schema in schemas]


def replay_flags(args: Namespace) -> list[str]:
    """The flags that give another command the same rules and signature, apart from the calculus."""
    paths = [("--rules", args.rules), ("--sig", getattr(args, "sig", None))]
    paths += [("-I", folder) for folder in args.include]
    flags = [word for flag, path in paths if path for word in (flag, path)]
    return [*flags, "--derived"] if args.derived else flags


def rule_set(args: Namespace, module: Module | None = None) -> RuleSet:
    rules = RULES
    if args.calculus != "susp":
        if args.derived:
            raise UsageError("--derived is for the suspension calculus")
        rules = calculus_of(args.calculus).rules
    if args.derived:
        rules = rules.with_rules(DERIVED_RULES)
    if args.rules:
        rules = rules.with_rules(own_rules(args))
    if module is not None and args.calculus == "susp":
        rules = module.extend(rules)
    rules = rules.without(Kind.BETA, Kind.ETA) if getattr(args, "no_beta", False) else rules
    return rules.without(Kind.MERGE) if getattr(args, "no_merge", False) else rules


class Input:
    """A command's terms, with the signature and context that they are read under."""

    def __init__(self, args: Namespace, console: Console) -> None:
        console.style.names, console.style.max_length = args.names, args.max_length
        self.calculus: str = getattr(args, "calculus", "susp")
        console.style.spelling = spelling_of(self.calculus)
        self.module = None if args.sig is None else load_module(args.sig, args, console)
        self.signature = self.module.signature if self.module else None
        self._console, self._operators = console, self.module.operators if self.module else {}
        if self._operators and self.calculus == "susp":
            console.style.spelling = Spelling(None, self._operators, not console.json)
        self._builders: list[Builder] = []
        self.context: Context | None = None
        if args.context is not None:
            self._builders.append(TermBuilder(Source(args.context, "<context>")))
            self.context = context_of(grammar().parse(self._builders[0], "context"))

    def rules(self, args: Namespace) -> RuleSet:
        """The rules to step by, with a warning if the signature's own are left out."""
        module = self.module
        if module and self.calculus != "susp" and (module.rules or module.signature.definitions):
            what = f"the definitions and rewrite rules of {module.path} are left out"
            self._console.warn([Notice(f"{what}: they apply in the suspension calculus only")])
        return rule_set(args, module)

    def expression(self, text: str, name: str = "<term>") -> Node:
        source = source_of(text, name)
        builder: Builder = TermBuilder(source, self._operators)
        if self.calculus == "susp":
            node = read_expression(builder, grammar())
        else:
            node, builder = calculus_of(self.calculus).read(source)
        self._builders.append(builder)
        if self.module is not None and self.module.format == Format.SUSP:
            self.module.signature.admit(node)
        declared = self.signature.constants if self.signature else None
        self._console.warn(run_together(node, builder, declared))
        return node

    def term(self, text: str, name: str = "<term>") -> Term:
        node = self.expression(text, name)
        if not isinstance(node, Term):
            raise UsageError("this command takes a term, not an environment")
        return node

    @contextmanager
    def located(self) -> Iterator[None]:
        """Give type errors their place in the text that was read."""
        try:
            yield
        except SusptypeError as error:
            for builder in self._builders:
                builder.place(error)
            raise

    def typing(self, node: Node, level: int | None = None) -> Typing:
        with self.located():
            return infer(node, self.signature, self.context, level=level)
