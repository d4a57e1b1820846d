"""Writes a signature as a Python module, and the `.pyi` that gives its constants static types."""

from __future__ import annotations

import builtins
import keyword
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from susptype.hoas.tables import PLAIN, tables_of
from susptype.support.errors import LimitExceeded
from susptype.syntax.node import Node
from susptype.syntax.shapes import split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import fold, type_variables

if TYPE_CHECKING:
    from susptype.rewriting.rules import RewriteRule

HEADER = (
    "# Written by `susptype stubs`. Change the signature and run that again; edits here are lost."
)
_OWN = ("Any", "Callable", "Fn", "Generic", "LANGUAGE", "Language", "Term", "TypeVar")
#: Python 3.11's built-in names are taken as they stand, whichever version runs this.
_BUILTINS = frozenset(dir(builtins)) - {"PythonFinalizationError", "_", "ImportCycleError"}
#: Python's parser refuses brackets nested much deeper than this.
_MAX_DEPTH = 60
_PROLOG_CORE = {",", ";", ":-", "=>", "&", "=", "pi", "sigma", "nil", "::", "true"}


def _words(name: str) -> list[str]:
    """Runs of ASCII letters, digits and `_` stay; any other character gives its Unicode name."""
    words = []
    for run in re.findall(r"\w+|.", name.lstrip("$") or name, re.ASCII | re.DOTALL):
        if re.fullmatch(r"\w+", run, re.ASCII):
            words.append(run)
        elif run not in " -" or not re.search(r"\w", name):
            title = "prime" if run == "'" else unicodedata.name(run, f"u{ord(run):x}").lower()
            words.append(re.sub(r"\W", "_", re.sub(r"^greek \w+ letter | sign$", "", title)))
    return words


def spellings(names: Iterable[str], taken: set[str], classes: bool = False) -> dict[str, str]:
    """A distinct Python identifier for each name. Those that need no change choose first."""
    wanted = {}
    for name in names:
        word = "_".join(_words(name))
        if classes:
            word = "".join(part[:1].upper() + part[1:] for part in word.split("_"))
        if not word[:1].isalpha():
            word = ("T" if classes else "c_") + word
        wanted[name] = word + "_" * (keyword.iskeyword(word) or word in _BUILTINS or word in _OWN)
    spelled = {}
    for name in sorted(wanted, key=lambda name: wanted[name] != name):
        word, number = wanted[name], 1
        while word in taken:
            number += 1
            word = f"{wanted[name].rstrip('_')}_{number}"
        taken.add(word)
        spelled[name] = word
    return {name: spelled[name] for name in wanted}


class _Writer:
    def __init__(self, signature: Signature, rules: Sequence[RewriteRule]) -> None:
        self.signature, self.rules = signature, rules
        is_prolog = ":-" in signature.interpreted
        #: The constants that get a Python name. The module's language has the others too.
        self.constants = {
            name: type_
            for name, type_ in signature.constants.items()
            if name not in signature.overloads
            and not (is_prolog and name in signature.interpreted and name not in _PROLOG_CORE)
        }
        taken = set(_OWN)
        self.names = spellings(self.constants, taken)
        self.classes = spellings(signature.kinds, taken, classes=True)
        counts = [len(type_variables(type_)) for type_ in self.constants.values()]
        self.variables = [f"_T{n + 1}" for n in range(max([0, *counts, *signature.kinds.values()]))]

    def class_lines(self, name: str, body: str) -> str:
        arity = self.signature.kinds[name]
        base = f"(Generic[{', '.join(self.variables[:arity])}])" if arity else ""
        return f"class {self.classes[name]}{base}:{body}"

    def imports(self, typing: list[str], source: str) -> list[str]:
        typing = (
            typing
            + ["Generic"] * any(self.signature.kinds.values())
            + ["TypeVar"] * bool(self.variables)
        )
        lines = [f"from typing import {', '.join(typing)}"] if typing else []
        variables = [f'{name} = TypeVar("{name}")' for name in self.variables]
        return [
            *lines,
            "",
            f"from {source}",
            *[""] * bool(variables),
            *variables,
        ]

    def module(self) -> str:
        tables = tables_of(self.signature, self.rules)
        if tables.keys() <= set(PLAIN):
            source, build = "susptype.hoas import Language", "Language"
        else:  # no constant's name starts with an underscore
            source, build = "susptype.hoas.tables import language_of_tables as _build", "_build"
        lines = [HEADER, *self.imports([], source), "", f"LANGUAGE = {build}("]
        for title, table in tables.items():
            rows = [f"        {key!a}: {value!a}," for key, value in table.items()]
            lines += [f"    {title}={{", *rows, "    },"]
        lines.append(")")
        for name in self.classes:
            lines += ["", "", self.class_lines(name, "\n    pass")]
        lines += ["", "", *(f"{word} = LANGUAGE[{name!a}]" for name, word in self.names.items())]
        return "\n".join(lines) + "\n"

    def static(self, type_: Type, variables: dict[str, str]) -> str:
        def combine(node: Node, below: list[tuple[str, int]]) -> tuple[str, int]:
            if isinstance(node, TypeVar):
                return variables[node.name], 0
            depth = 1 + max([0, *(inner for _, inner in below)])
            if depth > _MAX_DEPTH or node.size > 10_000:
                raise LimitExceeded("a type is too large to be written in Python")
            name = self.classes[node.name] if isinstance(node, TypeCon) else "Fn"
            return f"{name}[{', '.join(text for text, _ in below)}]" if below else name, depth

        return fold(type_, combine)[0]

    def declaration(self, name: str, type_: Type) -> str:
        domains, target = split_arrows(type_)
        names = type_variables(type_)
        variables = dict(
            zip(names, self.variables if domains else ["Any"] * len(names), strict=False)
        )

        def term(part: Type) -> str:
            return f"Term[{self.static(part, variables)}]"

        def parameter(part: Type) -> str:
            bound, body = split_arrows(part)
            return (
                f"Callable[[{', '.join(map(term, bound))}], {term(body)}]" if bound else term(part)
            )

        if not isinstance(type_, Arrow):
            return f"{self.names[name]}: {term(type_)}"
        parameters = [f"_{n}: {parameter(domain)}" for n, domain in enumerate(domains, 1)]
        return f"def {self.names[name]}({', '.join(parameters)}, /) -> {term(target)}: ..."

    def stub(self) -> str:
        declarations = [self.declaration(name, type_) for name, type_ in self.constants.items()]
        text = "\n".join(declarations)

        def uses(word: str) -> list[str]:
            return [word] * bool(re.search(rf"\b{word}\b", text))

        lines = [HEADER, *["from collections.abc import Callable"] * len(uses("Callable"))]
        names = ", ".join([*uses("Fn"), "Language", *uses("Term")])
        lines += self.imports(uses("Any"), f"susptype.hoas import {names}")
        lines += [
            "",
            "LANGUAGE: Language",
            "",
            *(self.class_lines(name, " ...") for name in self.classes),
        ]
        return re.sub("\n{3,}", "\n\n", "\n".join([*lines, "", text])) + "\n"


def stub_files(signature: Signature, rules: Sequence[RewriteRule] = ()) -> dict[str, str]:
    """The text of each file, by its extension."""
    writer = _Writer(signature, rules)
    return {".py": writer.module(), ".pyi": writer.stub()}
