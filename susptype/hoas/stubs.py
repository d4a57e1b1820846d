"""Writes a signature as a Python module, and the `.pyi` that gives its constants static types."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from susptype.hoas.python_names import LITERALS, Names, literal_types, parameters
from susptype.hoas.stub_views import Views
from susptype.hoas.tables import PLAIN, tables_of
from susptype.syntax.shapes import split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import type_variables

if TYPE_CHECKING:
    from susptype.rewriting.rules import RewriteRule

HEADER = (
    "# Written by `susptype stubs`. Change the signature and run that again; edits here are lost."
)
#: Overloads for narrower types overlap with the general one, and are meant to.
_CHECKERS = [
    '# mypy: disable-error-code="overload-overlap, overload-cannot-match"',
    "# pyright: reportOverlappingOverload=false",
]
#: What a stub may use, by the module that has it. No constant's name starts with an underscore.
_IMPORTS = {
    "collections.abc": ["Callable"],
    "typing": ["Any", "Generic", "final as _final", "overload as _overload"],
    "typing_extensions": ["TypeVar"],
    "susptype.hoas": ["Fn", "Language", "Term", "Var as _Var", "View as _View"],
    "susptype.hoas.literals": ["IntLiteral as _IntLiteral", "StrLiteral as _StrLiteral"],
}


def _type_variables(text: str, default: str) -> list[str]:
    count = max(map(int, re.findall(r"\b_T([0-9]+)\b", text)), default=0)
    return [f'{name} = TypeVar("{name}"{default})' for name in parameters(count)]


def _joined(*lines: str) -> str:
    return re.sub("\n{4,}", "\n\n\n", "\n".join(lines)).rstrip() + "\n"


class _Writer:
    def __init__(self, signature: Signature, rules: Sequence[RewriteRule]) -> None:
        self.signature, self.rules = signature, rules
        self.names = Names(signature)
        self.views = Views(signature, self.names)
        # A literal in a polymorphic place brings its built-in type along, if that name is free.
        widest = signature.copy()
        for sample in LITERALS:
            widest.admit(Const(sample))
        self.protocols = [f"_{python.title()}Literal" for python in literal_types(widest).values()]

    def sort_class(self, name: str, body: str) -> str:
        if python := self.names.values.get(TypeCon(name)):
            return f"{self.names.classes[name]} = {python}"
        arity = self.signature.kinds[name]
        base = f"(Generic[{', '.join(parameters(arity))}])" if arity else ""
        return f"class {self.names.classes[name]}{base}:{body}"

    def module(self) -> str:
        tables = tables_of(self.signature, self.rules)
        is_plain = tables.keys() <= set(PLAIN)
        classes = "".join(
            "\n\n\n" + self.sort_class(name, "\n    pass") for name in self.names.classes
        )
        variables = _type_variables(classes, "")
        lines = [HEADER, *["from typing import Generic, TypeVar"] * bool(variables), ""]
        lines += ["from susptype.hoas import Language"] * is_plain
        lines += ["from susptype.hoas.cases import Case as _Case, viewer as _viewer"]
        lines += ["from susptype.hoas.tables import language_of_tables as _build"] * (not is_plain)
        lines += ["", *variables, "", f"LANGUAGE = {'Language' if is_plain else '_build'}("]
        for title, table in tables.items():
            rows = [f"        {key!a}: {value!a}," for key, value in table.items()]
            lines += [f"    {title}={{", *rows, "    },"]
        constants = (f"{word} = LANGUAGE[{name!a}]" for name, word in self.names.functions.items())
        return _joined(*lines, ")" + classes, "", "", *constants, *self.views.module_lines())

    def declaration(self, name: str, type_: Type) -> str:
        domains, target = split_arrows(type_)
        own, function = type_variables(type_), self.names.functions[name]
        variables = dict(
            zip(own, parameters(len(own)) if domains else ["Any"] * len(own), strict=True)
        )

        def term(part: Type) -> str:
            return f"Term[{self.names.static(part, variables)}]"

        def parameter(part: Type) -> str:
            bound, body = split_arrows(part)
            given = term(body)
            if body in self.names.values:
                given += f" | {self.names.values[body]}"
            elif isinstance(body, TypeVar):
                given += "".join(f" | {p}[{variables[body.name]}]" for p in self.protocols)
            return f"Callable[[{', '.join(map(term, bound))}], {given}]" if bound else given

        if not domains:
            return f"{function}: {term(type_)}"
        listed = [f"_{n}: {parameter(domain)}" for n, domain in enumerate(domains, 1)]
        return f"def {function}({', '.join(listed)}, /) -> {term(target)}: ..."

    def stub(self) -> str:
        lines = [
            "LANGUAGE: Language",
            "",
            *(self.sort_class(name, " ...") for name in self.names.classes),
            "",
        ]
        lines += (self.declaration(name, type_) for name, type_ in self.names.constants.items())
        body = "\n".join([*lines, *self.views.stub_lines()])
        # With this default, a type variable that a call leaves open needs no annotation.
        variables = _type_variables(body, ", default=Any")
        used = set(re.findall(r"\w+", "\n".join([*variables, body])))
        imports = {
            home: [n for n in names if n.split()[-1] in used] for home, names in _IMPORTS.items()
        }
        head = [
            f"from {home} import {', '.join(names)}" for home, names in imports.items() if names
        ]
        checkers = _CHECKERS * ("_overload" in used)
        return re.sub("\n{3,}", "\n\n", _joined(HEADER, *checkers, *head, "", *variables, "", body))


def stub_files(signature: Signature, rules: Sequence[RewriteRule] = ()) -> dict[str, str]:
    """The text of each file, by its extension."""
    writer = _Writer(signature, rules)
    return {".py": writer.module(), ".pyi": writer.stub()}
