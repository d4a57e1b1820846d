"""A THF problem with its definitions unfolded, and every formula in β-normal form."""

from __future__ import annotations

from susptype.formats.module import Module
from susptype.formats.thf.builtins import BOOL, spell
from susptype.formats.thf.definitions import Definition, definitions
from susptype.formats.thf.printer import show
from susptype.reduce.conversion import normalize
from susptype.syntax.node import ANNOTATION, CONSTANT, Node
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const, Lam, Term
from susptype.syntax.types import Type, TypeVar
from susptype.syntax.walk import substitute_types, transform
from susptype.typing.interface import infer


def _instance(definition: Definition, use: Const) -> Term:
    parameters = [v.name for v in definition.constant.type_args if isinstance(v, TypeVar)]
    values: dict[str, Type] = dict(zip(parameters, use.type_args, strict=True))

    def change(node: Node) -> Node:
        if isinstance(node, Lam) and node.annotation is not None:
            return Lam(node.body, node.name, substitute_types(node.annotation, values))
        if isinstance(node, Const):
            return Const(node.name, *(substitute_types(arg, values) for arg in node.type_args))
        return node

    return transform(definition.body, change, ANNOTATION) if values else definition.body


def _declared_type(name: str, signature: Signature, max_length: int) -> str:
    text = show(signature.constants[name], max_length)
    variables = ", ".join(f"{show(TypeVar(v))}: $tType" for v in signature.parameters.get(name, []))
    return f"!> [{variables}] : {text}" if variables else text


def normal_problem(module: Module, max_steps: int, max_size: int, max_length: int) -> list[str]:
    """One line a formula. A defined constant goes, with its declaration and its definition."""
    signature = module.signature
    unfolded: dict[str, Definition] = {}

    def unfold(node: Node) -> Node:
        if isinstance(node, Const) and node.name in unfolded:
            return _instance(unfolded[node.name], node)
        return node

    for found in definitions(module.details):
        unfolded[found.constant.name] = found._replace(body=transform(found.body, unfold, CONSTANT))
    gone = {id(found.formula) for found in unfolded.values()}
    # Declarations come first: unfolding may bring a constant into a formula above its own.
    declarations: list[str] = []
    formulas: list[str] = []
    kinds = dict(signature.kinds)
    for label, role, content in module.details:
        if isinstance(content, Term) and id(content) not in gone:
            normal = normalize(
                transform(content, unfold, CONSTANT), max_steps=max_steps, max_size=max_size
            )
            infer(normal, signature, [], expected=BOOL)
            text = show(normal, max_length)
        elif isinstance(content, str) and content in kinds:  # a name may be a type's and a term's
            text = f"{spell(content)}: " + " > ".join(["$tType"] * (kinds.pop(content) + 1))
        elif isinstance(content, str) and content not in unfolded:
            text = f"{spell(content)}: {_declared_type(content, signature, max_length)}"
        else:
            continue
        max_length -= len(text)
        name = f"n{label}" if label.isdecimal() else spell(label)  # cvc5 crashes on a number here
        (declarations if role == "type" else formulas).append(f"thf({name}, {role}, {text}).")
    return declarations + formulas
