"""Finds the syntax tree of a function that runs, and the values of the names in it.

A file may have been edited since it was loaded. So a text counts as a function's source only if
compiling it gives the very code that the function has.
"""

from __future__ import annotations
import __future__

import ast
import base64
import hashlib
import linecache
import os
import warnings
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from susptype import builds
from susptype.proofs.rules.pieces import Unreadable
from susptype.support.errors import Location
from susptype.support.scripts import TEXT
from susptype.syntax.walk import preorder

_MISSING = object()


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """`code`, and that of each function inside it."""
    return preorder(code, lambda own: [x for x in own.co_consts if type(x) is CodeType])


class _File:
    """A text of Python, with its functions by their names and first lines."""

    def __init__(self, text: str, flags: int) -> None:
        self.lines = text.split("\n")
        self.trees: dict[tuple[str, int], list[ast.FunctionDef | ast.Lambda]] = {}
        #: The names that a `global` or `nonlocal` statement lets some function assign to.
        self.assigned: set[str] = set()
        self.codes: list[CodeType] = []
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                tree = ast.parse(text)
                whole = compile(text, "<source>", "exec", flags, dont_inherit=True)
        except (SyntaxError, ValueError):
            return
        self.codes += codes_in(whole)
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef):
                first = min([node.lineno, *(part.lineno for part in node.decorator_list)])
                self.trees.setdefault((node.name, first), []).append(node)
            elif isinstance(node, ast.Lambda):
                self.trees.setdefault(("<lambda>", node.lineno), []).append(node)
            elif isinstance(node, ast.Global | ast.Nonlocal):
                self.assigned.update(node.names)


_parsed = lru_cache(maxsize=32)(_File)


class Definition(NamedTuple):
    #: A plain Python function.
    function: Any
    tree: ast.FunctionDef | ast.Lambda
    file: _File

    def locate(self, node: ast.stmt | ast.expr | ast.pattern) -> Location:
        line = self.file.lines[node.lineno - 1]
        column = len(line.encode(errors="replace")[: node.col_offset].decode(errors="replace"))
        return Location(self.function.__code__.co_filename, node.lineno, column + 1, 1, line)


def _text_of(filename: str, namespace: dict[str, Any]) -> str:
    if namespace.get("__file__") == filename and type(namespace.get(TEXT)) is str:
        return str(namespace[TEXT])
    linecache.checkcache(filename)
    return "".join(linecache.getlines(filename, namespace))


@cache
def _compiled_text(module: str) -> tuple[str, str]:
    """The path and the text of the source of one of the library's compiled modules.

    Native code cannot be compared with a text. But the wheel was compiled from the sources that it
    holds, and its record has their digests.
    """
    from importlib.metadata import distributions

    folder = os.path.dirname(os.path.dirname(builds.__file__))
    relative = f"{module.replace('.', '/')}.py"
    path = os.path.join(folder, *relative.split("/"))
    if os.path.isfile(path):
        with open(path, "rb") as file:
            data = file.read()
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
        for wheel in distributions(name="susptype", path=[folder]):
            if f"{relative},sha256={digest}," in (wheel.read_text("RECORD") or ""):
                return path, data.decode()
    raise Unreadable(f"the compiled module `{module}`, whose source is not as it was installed")


def _is_library(module: object) -> bool:
    return type(module) is ModuleType and module.__name__.partition(".")[0] == "susptype"


class Sources:
    """What one proof has read. It remembers each value, and so can tell if one has changed."""

    def __init__(self) -> None:
        self._definitions: dict[object, Definition] = {}
        self._watched: dict[tuple[int, str], tuple[object, Callable[[], Any], Any]] = {}

    def watch(self, owner: object, name: str, look: Callable[[], Any]) -> Any:
        """The value that `look` gave when this name of `owner` was first asked for."""
        if (id(owner), name) not in self._watched:
            self._watched[id(owner), name] = (owner, look, look())
        return self._watched[id(owner), name][2]

    def changed(self) -> str | None:
        """A name whose value is no longer the one that was read."""
        watched = self._watched.items()
        return next((key[1] for key, (_, look, old) in watched if look() is not old), None)

    def definition(self, function: object) -> Definition:
        if type(function) not in (FunctionType, BuiltinFunctionType):
            raise Unreadable(f"a call of an object of the class `{type(function).__name__}`")
        if function not in self._definitions:
            found = function if type(function) is FunctionType else self._interpreted(function)
            self._definitions[function] = self._find(found, found is not function)
        return self._definitions[function]

    def _interpreted(self, native: Any) -> FunctionType:
        """For a compiled function of the library, the one that its source defines."""
        module, name = native.__self__, native.__name__
        if _is_library(module):
            path, text = _compiled_text(module.__name__)
            codes = [code for code in _parsed(text, 0).codes if code.co_qualname == name]
            if len(codes) == 1:
                return FunctionType(codes[0].replace(co_filename=path), vars(module))
        raise Unreadable(f"a call of `{name}`")

    def _find(self, function: Any, is_native: bool) -> Definition:
        code: CodeType = self.watch(function, "__code__", lambda: function.__code__)
        if is_native:
            file = _parsed(_compiled_text(function.__module__)[1], 0)
        else:
            flags = code.co_flags & __future__.annotations.compiler_flag
            file = _parsed(_text_of(code.co_filename, function.__globals__), flags)
        trees = file.trees.get((code.co_name, code.co_firstlineno), [])
        if code not in file.codes or not trees:
            what = f"`{code.co_name}`, whose source is missing, or is not the code that runs"
        elif len(trees) > 1:
            what = "one of several lambdas that start on the same line"
        elif not (type(function.__globals__) is type(function.__builtins__) is dict):
            what = f"`{code.co_name}`, whose globals are not a plain dict"
        else:
            return Definition(function, trees[0], file)
        line = "".join(file.lines[code.co_firstlineno - 1 : code.co_firstlineno])
        raise Unreadable(what, Location(code.co_filename, code.co_firstlineno, 1, 1, line))

    def outer(self, definition: Definition, name: str) -> Any:
        """The value of a name that is not local: from a closure, the module or the builtins."""
        function = definition.function
        free = function.__code__.co_freevars

        def look() -> Any:
            if name not in free:
                return function.__globals__.get(name, function.__builtins__.get(name, _MISSING))
            try:
                return (function.__closure__ or ())[free.index(name)].cell_contents
            except ValueError:
                return _MISSING

        return self._constant(definition.file, name, self.watch(function, name, look))

    def member(self, module: ModuleType, name: str) -> Any:
        """The value of `module.name`."""
        path, text = str(vars(module).get("__file__")), ""
        if _is_library(module):
            getattr(module, name, None)  # it imports its public names when they are first used
        elif not (path.endswith(".py") and (text := _text_of(path, vars(module)))):
            raise Unreadable(f"`{module.__name__}.{name}`")
        value = self.watch(module, name, lambda: vars(module).get(name, _MISSING))
        return self._constant(_parsed(text, 0), name, value)

    def _constant(self, file: _File, name: str, value: object) -> Any:
        if value is _MISSING:
            raise Unreadable(f"`{name}`, which is not defined")
        if name in file.assigned:
            raise Unreadable(f"`{name}`, which a function may change")
        return value
