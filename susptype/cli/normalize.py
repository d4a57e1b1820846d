"""`susptype normalize`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from contextlib import suppress

from susptype.cli import options
from susptype.cli.console import Console
from susptype.formats.loader import load
from susptype.formats.module import Format
from susptype.reduce.conversion import head_normalize, normalize
from susptype.support.errors import IllTyped, LimitExceeded, StepViolation, UsageError
from susptype.syntax.printer import brief
from susptype.syntax.terms import Term
from susptype.typing.problem import Typing

EXAMPLES = [
    r"'(\f x. f (f x)) (\f x. f (f x))'",
    r"--head '(\x. f (x x)) g'",
    "--file examples/church.lam",
    "--file examples/sets.p",
]


def configure(parser: ArgumentParser) -> None:
    options.add_term(parser, optional=True)
    parser.add_argument(
        "--file", help="each term of a .lam file; or a THF problem, with its definitions unfolded"
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--no-beta", action="store_true", help="only read and merge")
    form.add_argument("--eta", action="store_true", help="η-contract as well")
    form.add_argument("--head", action="store_true", help="stop at the head normal form")
    form.add_argument("--weak-head", action="store_true", help="stop at the weak head normal form")
    parser.add_argument("--no-check", action="store_true", help="do not check the result's type")
    options.add_machine_limits(parser)


def _normal_form(term: Term, given: options.Input, args: Namespace) -> Term:
    limits = {"max_steps": args.max_steps, "max_size": args.max_size}
    if args.head or args.weak_head:
        return head_normalize(term, given.signature, weak=args.weak_head, max_steps=args.max_steps)
    if given.module and given.module.rules and not args.no_beta:
        from susptype.rewriting.rules import rewrite

        rules = given.module.rules
        term = rewrite(term, rules, given.signature, max_rewrites=args.max_rewrites, **limits)
    return normalize(term, given.signature, beta=not args.no_beta, eta=args.eta, **limits)


def _checked(term: Term, given: options.Input, args: Namespace) -> tuple[Term, Typing | None]:
    """The normal form, and the typing that it shares with `term`, if that has one."""
    typing = None
    if not args.no_check:
        try:
            typing = given.typing(term)
        except IllTyped as error:
            if given.signature is not None:  # against a signature, ill-typed means a mistake
                error.notes.append("--no-check normalises it all the same")
                raise
        except LimitExceeded as error:
            error.notes.append("--no-check normalises it without typing it")
            raise
    result = _normal_form(term, given, args)
    if typing is not None and not typing.admits(result):
        raise StepViolation(f"the result `{brief(result)}` does not have the term's type")
    return result, typing


def run(args: Namespace, console: Console) -> int:
    if (args.term is None) == (args.file is None):
        raise UsageError("give either a term or --file")
    given = options.Input(args, console)
    if args.file is None:
        terms = [given.term(args.term)]
    else:
        module = load(args.file, args.include)
        if module.format == Format.THF:
            from susptype.formats.thf.normal import normal_problem

            lines = normal_problem(module, args.max_steps, args.max_size, args.max_length)
            console.print(*lines)
            return console.finish(0, thf=lines)
        if module.format != Format.LAM:
            raise UsageError("--file takes a .lam file or a THF problem; `check` runs other files")
        from susptype.formats.lam import Terms

        terms = module.details_as(Terms)
    results = []
    for term in terms:
        result, typing = _checked(term, given, args)
        record = {"result": console.style.show(result), "checked": typing is not None, "type": None}
        console.print(str(record["result"]))
        if console.json:
            with suppress(LimitExceeded):
                record["type"] = typing and console.style.show(typing.result)
            results.append(record)
    if args.file is None and results:
        return console.finish(0, **results[0])
    return console.finish(0, results=results)
