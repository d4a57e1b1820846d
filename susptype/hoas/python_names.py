"""Python's names and types for those of an object language."""

from __future__ import annotations

import builtins
import keyword
import re
import unicodedata
from collections.abc import Iterable, Mapping

from susptype.support.errors import LimitExceeded
from susptype.syntax.node import Node
from susptype.syntax.signature import Signature
from susptype.syntax.types import Type, TypeCon, TypeVar
from susptype.syntax.walk import fold

_OWN = ("Any", "Callable", "Fn", "Generic", "LANGUAGE", "Language", "Term", "TypeVar")
#: Python 3.11's built-in names are taken as they stand, whichever version runs this.
_BUILTINS = frozenset(dir(builtins)) - {"PythonFinalizationError", "_", "ImportCycleError"}
#: Python's parser refuses brackets nested much deeper than this.
_MAX_DEPTH = 60
_PROLOG_CORE = {",", ";", ":-", "=>", "&", "=", "pi", "sigma", "nil", "::", "true"}
#: The Python class of each family of literals, by a member of that family.
LITERALS = {"0": "int", '"a"': "str"}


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
