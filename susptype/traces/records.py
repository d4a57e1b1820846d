"""The JSON format of saved traces, written and read. `docs/trace-format.md` specifies it."""

from __future__ import annotations

import json
from collections.abc import Callable
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Any

from susptype.formats.module import Module
from susptype.reduce.step import Step
from susptype.support.errors import ParseError, SusptypeError, Unsupported
from susptype.support.source import Source
from susptype.syntax.context import Context, context_of
from susptype.syntax.node import Node
from susptype.syntax.notation import TermBuilder, grammar
from susptype.syntax.printer import show
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Term
from susptype.syntax.text import parse, parse_type
from susptype.syntax.types import Type, TypeCon
from susptype.syntax.walk import constants_of, metas, type_variables
from susptype.typing.elaboration import define, saved_definitions
from susptype.typing.interface import infer
from susptype.typing.problem import Typing

if TYPE_CHECKING:
    from susptype.calculi.calculus import Calculus
    from susptype.traces.checking import SavedTrace

FORMAT = "susptype-trace"
VERSION = 1

Show = Callable[[Node | Context], str]


def _signature_record(signature: Signature) -> dict[str, Any]:
    return {
        "kinds": signature.kinds,
        "constants": {name: show(type_) for name, type_ in signature.constants.items()},
        "definitions": {name: show(body) for name, body in saved_definitions(signature).items()},
        "parameters": signature.parameters,
        "overloads": {name: list(map(show, types)) for name, types in signature.overloads.items()},
        "literals": {pattern: show(type_) for pattern, type_ in signature.literals.items()},
    }


def header_record(
    calculus: str, start: Node, typing: Typing | None, module: Module | None, say: Show
) -> dict[str, Any]:
    """A trace's fields before its steps. `module` is the file that its constants come from."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "calculus": calculus,
        "signature": module and _signature_record(module.signature),
        "rewrite_rules": [rule.name for rule in module.rules] if module else [],
        "typed": typing is not None,
        "context": typing and [say(entry) for entry in typing.context],
        "type": typing and say(typing.result),
        "term": say(start),
    }


def step_record(step: Step, say: Show) -> dict[str, Any]:
    return {"rule": step.rule, "position": list(step.position), "term": say(step.result)}


class _Fields:
    """A JSON object whose fields are checked as they are taken."""

    def __init__(self, value: object, where: str) -> None:
        if not isinstance(value, dict):
            raise ParseError(f"{where} must be a JSON object")
        self.value, self.where = value, where

    def get(self, name: str, kind: type, of: type | None = None, required: bool = False) -> Any:
        value = self.value.get(name)
        if value is None and not required:
            return None
        items = value.values() if isinstance(value, dict) else value
        if type(value) is not kind or (of and not all(type(item) is of for item in items or ())):
            names = {
                str: "string",
                int: "whole number",
                list: "list",
                dict: "object",
                bool: "boolean",
            }
            wanted = names[kind] + (f" of {names[of]}s" if of else "")
            raise ParseError(f"`{name}` of {self.where} must be a JSON {wanted}")
        return value


def _read_signature(fields: _Fields) -> Signature:
    from susptype.formats.lambda_prolog.builtins import LITERALS as PROLOG_LITERALS
    from susptype.formats.thf.builtins import LITERALS as THF_LITERALS

    signature = Signature()
    for name, arity in (fields.get("kinds", dict, int) or {}).items():
        if arity < 0:
            raise ParseError(f"the type constructor `{name}` has a negative number of arguments")
        signature.declare_kind(name, arity)
    for name, text in (fields.get("constants", dict, str) or {}).items():
        signature.declare(name, parse_type(text))
    for name in (parameters := _Fields(fields.get("parameters", dict) or {}, "`parameters`")).value:
        names = parameters.get(name, list, str, required=True)
        needed = set(signature.parameters_of(name))
        if name not in signature.constants or len(set(names)) < len(names) or needed - set(names):
            raise ParseError(f"the parameters of `{name}` must name each variable of its type once")
        signature.enter(name, signature.constants[name], names)
    for name in (overloads := _Fields(fields.get("overloads", dict) or {}, "`overloads`")).value:
        types = [_base_type(text, signature) for text in overloads.get(name, list, str, True)]
        variables = type_variables(signature.constants[name]) if name in signature.constants else []
        if not (types and variables and signature.parameters_of(name)[0] in variables):
            raise ParseError(f"`{name}` cannot be overloaded")
        signature.enter(name, signature.constants[name], None, list(dict.fromkeys(types)))
    for pattern, text in (fields.get("literals", dict, str) or {}).items():
        if pattern not in (*PROLOG_LITERALS, *THF_LITERALS):  # never run a stranger's pattern
            raise Unsupported(f"`{pattern}` is not a family of literals that susptype knows")
        signature.declare_literals(pattern, _base_type(text, None))
    for name, text in (fields.get("definitions", dict, str) or {}).items():
        body = parse(text)
        if name not in signature.constants:
            raise ParseError(f"`{name}` is defined, but is not among the constants")
        if metas(body):
            raise ParseError(f"the definition of `{name}` has a meta variable")
        infer(body, signature, [], expected=signature.constants[name])
        define(signature, name, body)
    _refuse_recursion(signature)
    return signature


def _refuse_recursion(signature: Signature) -> None:
    uses = {name: constants_of([body]) for name, body in signature.definitions.items()}
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        raise ParseError(f"`{error.args[1][0]}` is defined by means of itself") from None


def _base_type(text: str, signature: Signature | None) -> Type:
    type_ = parse_type(text)
    if not isinstance(type_, TypeCon) or type_.args:
        raise ParseError(f"an overload or a literal has a base type, and `{text}` is not one")
    if signature is not None:
        signature.check_kinds(type_)
    return type_


def _result(text: str, start: Node) -> Type | Context:
    """A term's type, or the context that an environment gives, which is written in brackets."""
    if isinstance(start, Term):
        return parse_type(text)
    entries = text.strip().removeprefix("[").removesuffix("]")
    return context_of(grammar().parse(TermBuilder(Source(entries)), "context"))


def _number(text: str) -> float:
    """Some languages write every number with a point."""
    return int(float(text)) if float(text).is_integer() else float(text)


def read_trace(source: Source, given: Calculus | None = None) -> SavedTrace:
    """Read a saved trace. Its steps' terms stay text: an unreadable one is a fault of that step.

    The trace may be in a built-in calculus, or in the one that is `given`.
    """
    try:
        data = json.loads(source.text, parse_float=_number)
    except json.JSONDecodeError as error:
        raise ParseError(f"not JSON: {error.msg}", source.locate(error.pos, error.pos)) from None
    except (RecursionError, ValueError):
        raise ParseError(
            f"{source.name} is not a trace: its JSON is too deep or too long"
        ) from None
    try:
        return _read(_Fields(data, "the trace"), given)
    except SusptypeError as error:
        error.message = f"{source.name}: {error.message}"
        raise


def _read(fields: _Fields, given: Calculus | None) -> SavedTrace:
    from susptype.calculi.registry import CALCULI
    from susptype.traces.checking import SavedStep, SavedTrace

    if fields.get("format", str, required=True) != FORMAT:
        raise ParseError(f'`format` must be "{FORMAT}"')
    version = fields.get("version", int, required=True)
    if version != VERSION:
        raise Unsupported(f"this is version {version} of the format, and susptype reads {VERSION}")
    name = fields.get("calculus", str) or "susp"
    calculus = given if given and given.name == name else CALCULI.get(name)
    if calculus is None:
        note = "--calculus FILE.py supplies one of your own"
        raise Unsupported(f"there is no calculus `{name}`", notes=[note])
    steps = []
    for number, item in enumerate(fields.get("steps", list, required=True), 1):
        step = _Fields(item, f"step {number}")
        text = step.get("term", str, required=True)
        steps.append(SavedStep(text, step.get("rule", str), step.get("position", list, int)))
    signature, context = fields.get("signature", dict), fields.get("context", list, str)
    text, type_ = fields.get("term", str, required=True), fields.get("type", str)
    # `nil` and `id` can be constants too. A type tells them from what gives a context.
    is_term = None if type_ is None else not type_.lstrip().startswith("[")
    start = calculus.read(Source(text), is_term)[0]
    return SavedTrace(
        calculus,
        start,
        steps,
        typed=fields.get("typed", bool) is not False,
        signature=None
        if signature is None
        else _read_signature(_Fields(signature, "the signature")),
        context=None if context is None else context_of(map(parse_type, context)),
        type=None if type_ is None else _result(type_, start),
        rewrite_rules=fields.get("rewrite_rules", list, str) or [],
        result=fields.get("result", str),
    )
