"""Follows one path through a Python function, on values that are only partly known.

Only the statements, expressions and patterns that have a case here are read. None of them changes
anything but a local variable, so a function that has been read gives the same result at each call.
"""

from __future__ import annotations
import __future__

import ast
import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from types import CodeType, FunctionType, ModuleType, NoneType
from typing import Any

from susptype.proofs.rules import formulas as f
from susptype.proofs.rules.formulas import ONE, ZERO, Context, Formula, Ty
from susptype.proofs.rules.paths import Path
from susptype.proofs.rules.pieces import (
    Faulty,
    Opaque,
    Piece,
    Unreadable,
    children_of,
    definition_of,
    own_attributes,
)
from susptype.proofs.rules.sources import Definition, Sources
from susptype.proofs.rules.values import (
    PRIMITIVES,
    Entries,
    Values,
    formula,
    is_class,
    is_number,
    unreadable,
)
from susptype.support.limits import MAX_READ
from susptype.syntax.forms import Form
from susptype.syntax.terms import Term

_SIGNS: dict[type, str] = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.FloorDiv: "//", ast.Mod: "%", ast.BitOr: "|",
    ast.Pow: "**", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=",
    ast.UAdd: "+", ast.USub: "-",
}  # fmt: skip
#: A call of a function with one of these flags does not simply run its body on its arguments.
_UNUSUAL = inspect.CO_VARARGS | inspect.CO_VARKEYWORDS
#: How many calls of one function may be under way at once.
_DEEPEST = 30
#: Gives the result of a child, which a typing rule has asked for in some context.
Ask = Callable[[Piece, Context], Ty | Context]


@dataclass(frozen=True)
class _Method:
    """A function of a form, or the name of a context's method, with its first argument."""

    function: FunctionType | str
    receiver: Piece | Context


@dataclass(frozen=True)
class _Inner:
    """A function that the call `maker` has defined. It sees the latest of that call's variables."""

    code: CodeType
    tree: ast.FunctionDef | ast.Lambda
    defaults: dict[str, Any]
    maker: _Frame


@dataclass(frozen=True)
class _Returned:
    value: Any


def _bind(
    code: CodeType,
    args: list[Any],
    named: dict[str, Any],
    defaults: dict[str, Any],
    admit: Callable[[Any], Any],
) -> dict[str, Any]:
    """The parameters' values. `admit` gives the value of a default that is needed."""
    if code.co_flags & _UNUSUAL:
        raise Unreadable(f"`{code.co_name}`, which takes any number of arguments")
    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    by_name = set(names[max(len(args), code.co_posonlyargcount) :])
    given = dict(zip(names, args, strict=False)) | named
    if len(args) > code.co_argcount or set(named) - by_name or set(names) - {*given, *defaults}:
        raise Unreadable(f"a call of `{code.co_name}` with the wrong arguments")
    return {name: given[name] if name in given else admit(defaults[name]) for name in names}


class Reader:
    """Calls, attributes and typing rules, on one path."""

    def __init__(self, path: Path, sources: Sources, heeds_checks: bool = True) -> None:
        self.path, self.sources, self.values = path, sources, Values(path)
        self.steps = 0
        #: The calls that are under way, and how many of them are typing rules.
        self.calls: list[CodeType] = []
        self.typing_depth = 0
        self._heeds_checks = heeds_checks
        #: Whether a typing rule is being run on a context that has a length.
        self._is_typing = False
        path.construct = self._construct

    def call(self, function: Any, args: list[Any], named: dict[str, Any] | None = None) -> Any:
        named = named or {}
        if any(function is known for known in PRIMITIVES) and not named:
            return self.values.primitive(function, args)
        if is_class(function):
            return self.values.construct(function, args, named)
        if type(function) is partial:
            admit, keywords = self.values.admit, function.keywords
            for name in keywords.keys() - named.keys():
                value = self.sources.watch(function, name, partial(keywords.get, name))
                named = named | {name: admit(value)}
            return self.call(admit(function.func), [*admit(function.args), *args], named)
        if type(function) is _Method and type(function.function) is str and not named:
            return self._on_context(function.receiver, function.function, args)
        if type(function) is _Method:
            return self.call(function.function, [function.receiver, *args], named)
        if type(function) is _Inner:
            variables = _bind(function.code, args, named, function.defaults, lambda value: value)
            return self._run(_Frame(self, function.maker.definition, variables, None, function))
        return self._enter(function, args, named, None)

    def _enter(
        self,
        function: object,
        args: list[Any],
        named: dict[str, Any],
        ask: Callable[..., Any] | None,
    ) -> Any:
        definition = self.sources.definition(function)
        code, defaults = definition.function.__code__, self._defaults(definition.function)
        try:
            variables = _bind(code, args, named, defaults, self.values.admit)
            return self._run(_Frame(self, definition, variables, ask))
        except Unreadable as stop:
            stop.location = stop.location or definition.locate(definition.tree)
            raise

    def _run(self, frame: _Frame) -> Any:
        code = frame.code
        if code.co_flags & inspect.CO_GENERATOR and frame.ask is None:
            raise Unreadable(f"the generator `{code.co_name}`")
        if frame.ask is None and sum(call is code for call in self.calls) == _DEEPEST:
            raise Unreadable(f"the recursion of `{code.co_name}`, beyond {_DEEPEST} calls")
        self.calls.append(code)
        result = frame.run()
        self.calls.pop()
        return result

    def _defaults(self, function: FunctionType) -> dict[str, Any]:
        """They are taken from the function, and not from its text."""
        code, watch = function.__code__, self.sources.watch
        names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        defaults = watch(function, "__defaults__", lambda: function.__defaults__) or ()
        spare = dict(zip(names[: code.co_argcount][::-1], defaults[::-1], strict=False))
        keywords = watch(function, "__kwdefaults__", lambda: function.__kwdefaults__) or {}
        for name in set(names[code.co_argcount :]) & set(keywords):
            spare[name] = watch(keywords, name, partial(keywords.get, name))
        return spare

    def attribute(self, owner: Any, name: str, is_in_pattern: bool = False) -> Any:
        if name.startswith("__"):  # inside a class, Python would change such a name
            raise Unreadable(f"the attribute `{name}`")
        if type(owner) is ModuleType:
            return self.values.admit(self.sources.member(owner, name))
        if type(owner) is Context and name in ("push", "drop", "take", "extend"):
            return _Method(name, owner)
        if type(owner) is not Piece:
            raise unreadable(f"the attribute `{name}` of", owner)
        if owner.measures is not None and name in ("length", "level"):
            return owner.measures[name == "level"]
        form = self.path.open(owner)
        if name in (owner.fields or ()):
            return owner[name]
        if not issubclass(form, Form) or name not in own_attributes(form):
            raise Unreadable(f"the attribute `{name}` of a `{form.__name__}`")
        found = self._class_attribute(form, name)
        if type(found) in (property, cached_property):
            if is_in_pattern:  # if it raises AttributeError there, Python goes on to the next case
                raise Unreadable(f"the property `{name}` in a pattern")
            return self.call(found.fget if type(found) is property else found.func, [owner])
        if type(found) is FunctionType:
            return _Method(found, owner)
        return self.values.admit(found.__func__ if type(found) is staticmethod else found)

    def _class_attribute(self, form: type, name: str) -> Any:
        return self.sources.watch(form, name, lambda: inspect.getattr_static(form, name))

    def _method(self, form: type, name: str) -> FunctionType:
        found = self._class_attribute(form, name)
        if type(found) is not FunctionType:
            raise Unreadable(f"the `{name}` of `{form.__name__}`, which is not a plain method")
        return found

    def _construct(self, piece: Piece) -> None:
        """A form's constructor runs its `check`, and its typing rule on a context with no end."""
        if self._heeds_checks and self._method(piece.form, "check") is not Form.check:
            self._enter(self._method(piece.form, "check"), [piece], {}, None)
        script = self.path.script
        endless, some_type = script.types("any", ZERO), script.type("any")

        def ask(child: Piece, context: Context) -> Ty | Context:
            return some_type if issubclass(child.classes[0], Term) else endless

        self.typing(piece, endless, ask, is_typing=False)

    def typing(self, piece: Piece, context: Context, ask: Ask, is_typing: bool = True) -> Any:
        """Run a form's typing rule. Gives a context, a type, or a function's and an argument's."""
        form, waiting = piece.form, {own.name: piece[own.name] for own in children_of(piece.form)}
        # The rule is not shown the children. So it cannot tell when a step has changed one.
        hidden = {name: Opaque(Piece("", ()), name) for name in waiting}
        blind = replace(piece, fields=(piece.fields or {}) | hidden)

        def answer(request: Any) -> Ty | Context:
            if not (type(request) is tuple and list(map(type, request)) == [str, Context]):
                raise Unreadable("a `yield` of anything but a child's name and a context")
            if request[0] not in waiting:
                raise Unreadable(
                    f"a typing rule that asks again for `{request[0]}`, or for no child"
                )
            return ask(waiting.pop(request[0]), request[1])

        before, self._is_typing = self._is_typing, is_typing
        rule = self._method(form, "typing")
        self.typing_depth += 1
        result = self._enter(rule, [blind, context], {}, answer)
        self.typing_depth -= 1
        self._is_typing = before
        kinds = list(map(type, result)) if type(result) is tuple else type(result)
        if waiting or kinds not in ((Ty, [Ty, Ty]) if issubclass(form, Term) else (Context,)):
            wanted = "a type" if issubclass(form, Term) else "a context"
            duty = f"yield `{next(iter(waiting))}`" if waiting else f"return {wanted}"
            raise Faulty(f"the typing rule of `{form.__name__}` must {duty}", definition_of(rule))
        return result

    def _on_context(self, context: Any, method: str, args: list[Any]) -> Context | Entries:
        script, kinds = self.path.script, list(map(type, args))
        if method == "push" and kinds == [Ty]:
            return script.push(args[0], context)
        if method == "extend" and len(args) == 1:
            return script.append(self.values.entries(args[0]).context, context)
        if method == "take" and len(args) == 1:
            return Entries(script.take(formula(args[0]), context))
        if method == "drop" and len(args) == 1:
            self.path.relate(ZERO, "<=", formula(args[0]), "a typing rule drops no negative number")
            self._require_entries(context, formula(args[0]))
            return script.drop(formula(args[0]), context)
        raise unreadable(f"a call of `{method}` on", *args)

    def _require_entries(self, context: Context, count: Formula) -> None:
        if self._is_typing and count != ZERO:
            about = f"the context [{context.text}] is long enough"
            self.path.relate(count, "<=", context.length, about, True)

    def item(self, owner: Any, position: Any) -> Any:
        if type(owner) is tuple and type(position) is int and -len(owner) <= position < len(owner):
            return owner[position]
        if type(owner) is not Context or not is_number(position):
            raise unreadable("indexing with", owner, position)
        if self.values.compare(position, "<", 0):
            raise Unreadable("a negative index into a context, which would depend on its length")
        known = type(position) is not Formula
        number = f.numeral(position + 1) if known else f.plus(position, ONE)
        self._require_entries(owner, number)
        return owner(number)


class _Frame:
    """One call: its local variables, and the meaning of its syntax."""

    def __init__(
        self,
        reader: Reader,
        definition: Definition,
        variables: dict[str, Any],
        ask: Callable[..., Any] | None,
        inner: _Inner | None = None,
    ) -> None:
        """For a call of an `inner` function, `definition` is the outermost one around it."""
        self.reader, self.values, self.path = reader, reader.values, reader.path
        self.definition, self.variables, self.ask = definition, variables, ask
        self.code: CodeType = inner.code if inner else definition.function.__code__
        self.tree = inner.tree if inner else definition.tree
        self.maker: _Frame | None = inner.maker if inner else None
        #: The compiler has settled which names are local, wherever they are assigned.
        self.locals = {*self.code.co_varnames, *self.code.co_cellvars}

    def run(self) -> Any:
        body = self.tree.body
        if isinstance(body, ast.expr):
            return self._result(body)
        returned = self._block(body)
        return returned.value if returned else None

    def _ends_at(self, node: ast.expr | ast.stmt) -> None:
        """Note where the rule's own function returns or raises."""
        path = self.path
        if len(self.reader.calls) == 1 and path.to_return is None and not path.is_assuming:
            path.location = self.definition.locate(node)

    def _result(self, node: ast.expr) -> Any:
        self._ends_at(node)
        if self.path.rule_names:
            self._suspect({part.value for part in ast.walk(node) if type(part) is ast.Constant})
        return self._value(node)

    def _suspect(self, constants: set[Any]) -> None:
        """If just one of these names a rule, then an error from here on is probably that rule's."""
        named = constants & self.path.rule_names
        if len(named) == 1 and not self.reader.typing_depth:
            self.path.likely_rule = named.pop()

    def _block(self, statements: list[ast.stmt]) -> _Returned | None:
        for statement in statements:
            try:
                if returned := self._statement(statement):
                    return returned
            except Unreadable as stop:
                stop.location = stop.location or self.definition.locate(statement)
                raise
        return None

    def _statement(self, node: ast.stmt) -> _Returned | None:
        match node:
            case ast.Return(value):
                return _Returned(self._result(value) if value else None)
            case ast.If(test, body, orelse):
                return self._block(body if self._holds(test) else orelse)
            case ast.Match(subject, cases):
                matched = self._value(subject)
                for case in cases:
                    # Python binds a pattern's names once all of it has matched. They stay bound
                    # if the guard then fails.
                    found = self._match(case.pattern, matched)
                    for name, part in (found or {}).items():
                        self._store(name, part)
                    if found is not None and (case.guard is None or self._holds(case.guard)):
                        return self._block(case.body)
            case ast.Assign(targets, value):
                assigned = self._value(value)
                for target in targets:
                    self._assign(target, assigned)
            case ast.AnnAssign(ast.Name(name), _, value) if value:
                self._store(name, self._value(value))
            case ast.AnnAssign(ast.Name(), _, None, 1):  # Python does not evaluate the annotation
                pass
            case ast.FunctionDef(name, decorator_list=[]):
                self._store(name, self._function(node, name))
            case ast.AugAssign(ast.Name(name), sign, value) if type(sign) in _SIGNS:
                old = self._load(name)
                if not is_number(old):  # a list would be changed in place
                    raise unreadable("an assignment that changes", old)
                self._store(name, self.values.operate(old, _SIGNS[type(sign)], self._value(value)))
            case ast.Expr(value):
                self._value(value)
            case ast.Assert(test):
                if __debug__ and not self._holds(test):
                    self._raise(node)
            case ast.Raise():
                self._raise(node)
            case ast.Pass():
                pass
            case ast.For() | ast.While():
                raise Unreadable("a loop")
            case _:
                raise Unreadable("this statement")
        return None

    def _raise(self, node: ast.stmt) -> None:
        """An exception ends every call that is under way.

        Only a `try` or a class pattern could catch it. The first is not read, and the second is
        not read if it would call a property.
        """
        name = self.code.co_name
        if self.reader.typing_depth and self.path.is_assuming:
            # It is for `check` to say that there is no such node. Here it is probably a slip.
            raise Faulty(f"a typing rule must not raise an error, but `{name}` may")
        self._ends_at(node)
        self.path.fail(f"`{name}` does not raise an error at line {node.lineno}")

    def _function(self, node: ast.FunctionDef | ast.Lambda, name: str) -> _Inner:
        """What a `def` or a lambda makes. Its defaults are evaluated now, and only now."""
        place, args = (name, node.lineno), node.args
        codes = [c for c in self.code.co_consts if type(c) is CodeType]
        codes = [code for code in codes if (code.co_name, code.co_firstlineno) == place]
        if len(codes) != 1 or self.definition.file.trees[place] != [node]:
            raise Unreadable("a function that is generic, or is one of several on the same line")
        outermost = self.definition.function
        space = outermost.__globals__.get("__builtins__")
        if (vars(space) if type(space) is ModuleType else space) is not outermost.__builtins__:
            raise Unreadable("an inner function in a module that has replaced its `__builtins__`")
        positional = [*args.posonlyargs, *args.args]
        pairs = [
            *zip(positional[len(positional) - len(args.defaults) :], args.defaults, strict=True),
            *zip(args.kwonlyargs, args.kw_defaults, strict=True),
        ]
        defaults = {arg.arg: self._value(value) for arg, value in pairs if value}
        if not self.code.co_flags & __future__.annotations.compiler_flag:
            every = [*positional, *args.kwonlyargs, args.vararg, args.kwarg]
            for hint in [*(arg.annotation for arg in every if arg), getattr(node, "returns", None)]:
                if isinstance(hint, ast.Name):  # Python evaluates it, so it must have a value
                    self._value(hint)
                elif not isinstance(hint, ast.Constant | None):
                    raise Unreadable("an inner function's annotation that is not a plain name")
        return _Inner(codes[0], node, defaults, self)

    def _assign(self, target: ast.expr, value: Any) -> None:
        match target:
            case ast.Name(name):
                self._store(name, value)
            case ast.Tuple(parts) if type(value) is tuple and len(value) == len(parts):
                for part, one in zip(parts, value, strict=True):
                    self._assign(part, one)
            case _:
                raise Unreadable("this assignment")

    def _store(self, name: str, value: Any) -> None:
        if name not in self.locals or name.startswith("__"):
            raise Unreadable(f"an assignment to `{name}`, which is not a plain local variable")
        self.variables[name] = value

    def _load(self, name: str) -> Any:
        if name.startswith("__"):  # inside a class, Python would change such a name
            raise Unreadable(f"the name `{name}`")
        if self.maker and name in self.code.co_freevars:
            return self.maker._load(name)
        if name not in self.locals:
            return self.values.admit(self.reader.sources.outer(self.definition, name))
        if name not in self.variables:
            raise Unreadable(f"`{name}`, which has no value yet")
        return self.variables[name]

    def _holds(self, node: ast.expr) -> bool:
        return self.values.truth(self._value(node))

    def _value(self, node: ast.expr) -> Any:
        self.reader.steps += 1
        try:
            if self.reader.steps > MAX_READ:
                raise Unreadable(f"more than {MAX_READ:,} expressions on one path")
            return self._expression(node)
        except Unreadable as stop:
            stop.location = stop.location or self.definition.locate(node)
            raise

    def _expression(self, node: ast.expr) -> Any:
        """Each case evaluates its parts in Python's order, since `:=` and `yield` can tell."""
        values = self.values
        match node:
            case ast.Constant(constant):
                return values.admit(constant)
            case ast.Name(name):
                return self._load(name)
            case ast.Attribute(owner, name):
                return self.reader.attribute(self._value(owner), name)
            case ast.Subscript(owner, position):
                return self.reader.item(self._value(owner), self._value(position))
            case ast.Tuple([ast.Constant(str(rule)), reduct]):
                self._suspect({rule})
                return rule, self._value(reduct)
            case ast.Tuple(parts):
                return tuple([self._value(part) for part in parts])
            case ast.List(parts):
                return values.entries(tuple([self._value(part) for part in parts]))
            case ast.NamedExpr(ast.Name(name), value):
                self._store(name, result := self._value(value))
                return result
            case ast.IfExp(test, body, orelse):
                return self._value(body if self._holds(test) else orelse)
            case ast.BoolOp(sign, operands):
                for operand in operands[:-1]:
                    if values.truth(result := self._value(operand)) == isinstance(sign, ast.Or):
                        return result
                return self._value(operands[-1])
            case ast.UnaryOp(ast.Not(), operand):
                return not self._holds(operand)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as unary, operand):
                return values.operate(0, _SIGNS[type(unary)], self._value(operand))
            case ast.BinOp(left, sign, right) if type(sign) in _SIGNS:
                return values.operate(self._value(left), _SIGNS[type(sign)], self._value(right))
            case ast.Compare(left, [ast.In() | ast.NotIn() as test], [ast.List(parts)]):
                return self._relates(self._value(left), test, tuple(map(self._value, parts)))
            case ast.Compare(left, [ast.In() | ast.NotIn() as test], [ast.Set(parts)]):
                sought, *members = [self._value(part) for part in (left, *parts)]
                for one in (sought, *members):  # these have a hash, and it agrees with `==`
                    if not (is_number(one) or is_class(one) or type(one) in (str, NoneType)):
                        raise unreadable("a set with", one)
                return self._relates(sought, test, tuple(members))
            case ast.Compare(left, signs, operands):
                a = self._value(left)
                for relation, operand in zip(signs, operands, strict=True):
                    if not self._relates(a, relation, a := self._value(operand)):
                        return False
                return True
            case ast.Call(function, args, keywords) if all(keyword.arg for keyword in keywords):
                called, given = self._value(function), [self._value(arg) for arg in args]
                named = {str(keyword.arg): self._value(keyword.value) for keyword in keywords}
                return self.reader.call(called, given, named)
            case ast.Lambda():
                return self._function(node, "<lambda>")
            case ast.Yield(value) if value and self.ask:
                return self.ask(self._value(value))
        raise Unreadable("this expression")

    def _relates(self, a: Any, sign: ast.cmpop, b: Any) -> bool:
        if isinstance(sign, ast.Eq | ast.NotEq):
            return self.values.equal(a, b) == isinstance(sign, ast.Eq)
        if isinstance(sign, ast.Is | ast.IsNot):
            return self.values.identical(a, b) == isinstance(sign, ast.Is)
        if isinstance(sign, ast.In | ast.NotIn):
            if type(b) is not tuple:
                raise unreadable("a search in", b)
            return any(self.values.equal(a, one) for one in b) == isinstance(sign, ast.In)
        return self.values.compare(a, _SIGNS[type(sign)], b)

    def _match(self, pattern: ast.pattern, value: Any) -> dict[str, Any] | None:
        """The names that a pattern binds, or None if it does not match."""
        match pattern:
            case ast.MatchAs(inner, name):
                found = {} if inner is None else self._match(inner, value)
                return found if found is None or name is None else found | {name: value}
            case ast.MatchOr(choices):
                matches = (self._match(choice, value) for choice in choices)
                return next((found for found in matches if found is not None), None)
            case ast.MatchValue(expected):
                return {} if self.values.equal(value, self._value(expected)) else None
            case ast.MatchSingleton(constant):
                return {} if self.values.identical(value, constant) else None
            case ast.MatchSequence(parts) if type(value) is tuple and len(value) == len(parts):
                return self._match_all(parts, list(value))
            case ast.MatchClass(named_class, parts, keywords, keyword_parts):
                form = self._value(named_class)
                if not is_class(form):
                    raise unreadable("a pattern whose class is", form)
                if not self.values.is_instance(value, form):
                    return None
                look = partial(inspect.getattr_static, form, "__match_args__", ())
                positional = self.reader.sources.watch(form, "__match_args__", look)
                names = [*positional[: len(parts)], *keywords] if type(positional) is tuple else []
                if len(set(names)) == len(parts) + len(keywords):
                    fields = [self.reader.attribute(value, name, True) for name in names]
                    return self._match_all([*parts, *keyword_parts], fields)
        raise Unreadable("this pattern")

    def _match_all(self, patterns: list[ast.pattern], values: list[Any]) -> dict[str, Any] | None:
        bound: dict[str, Any] = {}
        for pattern, value in zip(patterns, values, strict=True):
            found = self._match(pattern, value)
            if found is None:
                return None
            bound |= found
        return bound
