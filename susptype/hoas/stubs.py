"""Writes a signature as a Python module, and the `.pyi` that gives its constants static types.

`Names` chooses Python's names and types for those of the object language, `Views` writes the
pattern classes and the view of each sort, and `stub_files` puts both files together.
"""

from __future__ import annotations

import builtins
import keyword
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from susptype.hoas.tables import PLAIN, tables_of
from susptype.support.errors import LimitExceeded
from susptype.syntax.node import Node
from susptype.syntax.shapes import split_arrows
from susptype.syntax.signature import Signature
from susptype.syntax.terms import Const
from susptype.syntax.types import Arrow, Type, TypeCon, TypeVar
from susptype.syntax.walk import fold, nodes, side_by_side, substitute_types, type_variables

if TYPE_CHECKING:
    from susptype.rewriting.rules import RewriteRule

_OWN = ("Any", "Callable", "Fn", "Generic", "LANGUAGE", "Language", "Term", "TypeVar")
#: Python 3.11's built-in names are taken as they stand, whichever version runs this.
_BUILTINS = frozenset(dir(builtins)) - {"PythonFinalizationError", "_", "ImportCycleError"}
#: Python's parser refuses brackets nested much deeper than this.
_MAX_DEPTH = 60
_PROLOG_CORE = {",", ";", ":-", "=>", "&", "=", "pi", "sigma", "nil", "::", "true"}
#: The Python class of each family of literals, by a member of that family.
LITERALS = {"0": "int", '"a"': "str"}
#: A sort with more kinds of index than this gets only the general view, to keep the stub small.
_MAX_OVERLOADS = 40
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


def literal_types(signature: Signature) -> dict[Type, str]:
    return {
        type_: python
        for sample, python in LITERALS.items()
        if sample not in signature.constants and (type_ := signature.type_of(sample))
    }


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
        if keyword.iskeyword(word) or word in _BUILTINS or word in _OWN:
            word += "_"
        wanted[name] = word
    spelled = {}
    for name in sorted(wanted, key=lambda name: wanted[name] != name):
        word, number = wanted[name], 1
        while word in taken:
            number += 1
            word = f"{wanted[name].rstrip('_')}_{number}"
        taken.add(word)
        spelled[name] = word
    return {name: spelled[name] for name in wanted}


class Names:
    """The names of one generated module. Constants choose first, then sorts, then all else."""

    def __init__(self, signature: Signature) -> None:
        is_prolog = ":-" in signature.interpreted
        #: The constants that get a Python name. The module's language has the others too.
        self.constants = {
            name: type_
            for name, type_ in signature.constants.items()
            if name not in signature.overloads
            and not (is_prolog and name in signature.interpreted and name not in _PROLOG_CORE)
        }
        self._taken = set(_OWN)
        self.functions = spellings(self.constants, self._taken)
        self.classes = spellings(signature.kinds, self._taken, classes=True)
        #: The Python class of the values of each sort that has literals.
        self.values = literal_types(signature)

    def new(self, *wanted: str, is_class: bool = True) -> str:
        """The first of `wanted` that is free, or else the last one with a number."""
        free = (w for w in wanted if spellings([w], set(), is_class)[w] not in self._taken)
        name = next(free, wanted[-1])
        return spellings([name], self._taken, is_class)[name]

    def static(self, type_: Type, variables: Mapping[str, str]) -> str:
        def combine(node: Node, below: list[tuple[str, int]]) -> tuple[str, int]:
            if isinstance(node, TypeVar):
                return variables[node.name], 0
            depth = 1 + max([0, *(inner for _, inner in below)])
            if depth > _MAX_DEPTH or node.size > 10_000:
                raise LimitExceeded("a type is too large to be written in Python")
            name = self.classes[node.name] if isinstance(node, TypeCon) else "Fn"
            return f"{name}[{', '.join(text for text, _ in below)}]" if below else name, depth

        return fold(type_, combine)[0]


def parameters(count: int) -> list[str]:
    return [f"_T{number + 1}" for number in range(count)]


class _Pattern(NamedTuple):
    constant: str
    name: str
    domains: list[Type]
    target: Type
    #: For each of its type variables, the class that stands in where a view leaves that unknown.
    hidden: dict[str, str]

    @property
    def fields(self) -> list[str]:
        return [f"arg{number + 1}" for number in range(len(self.domains))]

    @property
    def refines(self) -> bool:
        """Whether a match says more of the viewed term's type than its sort."""
        indices = self.target.children()
        return len({index for index in indices if isinstance(index, TypeVar)}) < len(indices)


def _canonical(type_: Type) -> Type:
    names = type_variables(type_)
    return substitute_types(
        type_, dict(zip(names, map(TypeVar, parameters(len(names))), strict=True))
    )


def _solved(target: Type, viewed: Type) -> dict[str, Type] | None:
    """What `viewed` says of the variables of `target`, or None if the two have no instance."""
    values: dict[str, Type] = {}
    for own, other in side_by_side(target, viewed):
        if isinstance(own, TypeVar) and isinstance(other, Type):
            values.setdefault(own.name, other)
        elif not isinstance(other, TypeVar) and (type(own), own.label()) != (
            type(other),
            other.label(),
        ):
            return None
    return values


class Views:
    """Writes a generated module's pattern classes, and its view of each sort.

    The class of `pair : tm A -> tm B -> tm (prod A B)` is generic in `A` and `B`. A view of a
    `tm (prod X Y)` knows them, and has an overload that says so. A view of any `tm T` does not,
    and puts a class of its own for each: Python has no existential types, and `Any` would check
    nothing.
    """

    def __init__(self, signature: Signature, names: Names) -> None:
        self._signature, self._names = signature, names
        self._values = {
            t: python for t, python in names.values.items() if self._has_only_literals(t)
        }
        shapes = {
            name: split_arrows(t)
            for name, t in signature.constants.items()
            if name not in signature.definitions
        }
        #: The results of the heads that have no class, or that may take further arguments.
        self._others = [
            result
            for name, (_, t) in shapes.items()
            if name not in names.constants or isinstance(t, TypeVar)
            for result in (signature.overloads.get(name, [t]) if isinstance(t, TypeVar) else [t])
        ]
        self._others += signature.literals.values()
        self._functions = {
            sort: names.new(f"view_{sort.lstrip('$')}", is_class=False) for sort in signature.kinds
        }
        self._patterns = [
            _Pattern(
                name, names.new(name, f"{name} {getattr(target, 'name', '')}"), domains, target, {}
            )
            for name, (domains, target) in shapes.items()
            if name in names.constants
        ]
        self._of_sort: dict[str, list[_Pattern]] = {sort: [] for sort in signature.kinds}
        for pattern in self._patterns:
            own = type_variables(signature.constants[pattern.constant])
            pattern.hidden.update({v: names.new(f"{pattern.name} {v}") for v in own})
            for sort in (
                [pattern.target.name] if isinstance(pattern.target, TypeCon) else signature.kinds
            ):
                self._of_sort[sort].append(pattern)

    def _has_only_literals(self, type_: Type) -> bool:
        """Whether no declared constant gives a term of this type, or binds a variable of it."""
        for name, declared in self._signature.constants.items():
            if name not in self._signature.interpreted and name not in self._signature.definitions:
                domains, target = split_arrows(declared)
                bound = (n.domain for d in domains for n in nodes(d) if isinstance(n, Arrow))
                if isinstance(target, TypeVar) or any(
                    split_arrows(t)[1] == type_ for t in (target, *bound)
                ):
                    return False
        return True

    def _has_others(self, sort: str) -> bool:
        return any(not isinstance(t, TypeCon) or t.name == sort for t in self._others)

    def module_lines(self) -> list[str]:
        lines = []
        for pattern in self._patterns:
            fields = dict(zip(pattern.fields, pattern.domains, strict=True))
            literals = tuple(field for field, type_ in fields.items() if type_ in self._values)
            lines += [
                "",
                "",
                f"class {pattern.name}(_Case):",
                f"    __match_args__ = {tuple(fields)}",
            ]
            if literals:
                lines.append(f"    _literals = {literals}")
        hidden = (name for pattern in self._patterns for name in pattern.hidden.values())
        lines += (line for name in hidden for line in ("", "", f"class {name}:", "    pass"))
        lines += ["", ""]
        for sort, patterns in self._of_sort.items():
            table = ", ".join(f"{pattern.constant!a}: {pattern.name}" for pattern in patterns)
            others = ", True" if self._has_others(sort) else ""
            lines.append(
                f"{self._functions[sort]} = _viewer(LANGUAGE, {sort!a}, {{{table}}}{others})"
            )
        return lines

    def _class_lines(self, pattern: _Pattern) -> list[str]:
        count = len(pattern.hidden)
        own = parameters(count + 1 if pattern.refines else count)
        variables = dict(zip(pattern.hidden, own, strict=False))
        base = f"(Generic[{', '.join(own)}])" if own else ""
        lines = [f"class {name}: ..." for name in pattern.hidden.values()]
        lines += [
            "@_final",
            f"class {pattern.name}{base}:",
            f"    __match_args__ = {tuple(pattern.fields)}",
        ]
        for field, type_ in zip(pattern.fields, pattern.domains, strict=True):
            written = self._values.get(type_) or f"Term[{self._names.static(type_, variables)}]"
            lines.append(f"    {field}: {written}")
        if pattern.refines:
            narrow = self._names.static(pattern.target, variables)
            lines.append(f"    def widen(self, term: Term[{narrow}], /) -> Term[{own[-1]}]: ...")
        return ["", *lines]

    def _view_line(self, sort: str, viewed: Type) -> str:
        same = {name: name for name in type_variables(viewed)}
        whole, cases = self._names.static(viewed, same), []
        for pattern in self._of_sort[sort]:
            if (values := _solved(pattern.target, viewed)) is not None:
                args = [
                    self._names.static(values[v], same) if v in values else hidden
                    for v, hidden in pattern.hidden.items()
                ]
                if pattern.refines:
                    args.append(whole)
                cases.append(f"{pattern.name}[{', '.join(args)}]" if args else pattern.name)
        cases.append(f"_Var[{whole}]")
        if self._has_others(sort):
            cases.append("_View")
        return f"def {self._functions[sort]}(term: Term[{whole}], /) -> {' | '.join(cases)}: ..."

    def stub_lines(self) -> list[str]:
        lines = [line for pattern in self._patterns for line in self._class_lines(pattern)]
        for sort, arity in self._signature.kinds.items():
            refined = dict.fromkeys(_canonical(p.target) for p in self._of_sort[sort] if p.refines)
            # A static checker takes the first overload that fits, so the narrowest come first.
            types = sorted(refined, key=lambda t: (-t.size, len(type_variables(t))))
            if len(types) > _MAX_OVERLOADS:
                types = []
            types.append(TypeCon(sort, *map(TypeVar, parameters(arity))))
            lines.append("")
            for viewed in types:
                if len(types) > 1:
                    lines.append("@_overload")
                lines.append(self._view_line(sort, viewed))
        return lines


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
        lines = [HEADER]
        if variables:
            lines.append("from typing import Generic, TypeVar")
        lines.append("")
        if is_plain:
            lines.append("from susptype.hoas import Language")
        lines.append("from susptype.hoas.cases import Case as _Case, viewer as _viewer")
        if not is_plain:
            lines.append("from susptype.hoas.tables import language_of_tables as _build")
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
        checkers = _CHECKERS if "_overload" in used else []
        return re.sub("\n{3,}", "\n\n", _joined(HEADER, *checkers, *head, "", *variables, "", body))


def stub_files(signature: Signature, rules: Sequence[RewriteRule] = ()) -> dict[str, str]:
    """The text of each file, by its extension."""
    writer = _Writer(signature, rules)
    return {".py": writer.module(), ".pyi": writer.stub()}
