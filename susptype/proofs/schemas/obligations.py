"""Turns "this schema keeps well-formedness and types" into statements of linear arithmetic.

Take `[[#i, 0, nl, nil]] --> #(i + nl)`. The typing rules, read backwards, say what is known of the
left side: its context `G` has at least `nl + i` entries, and its type is entry `i` of
`drop(nl, G)`. Read forwards, they say what the right side needs: that `G` has an entry `i + nl`,
and that it is that same type. What is known are the facts, and what is needed are the obligations.

A variable is known to be typed only in the context in which it stands on the left, so on the right
it must stand in an equal one. `docs/proving.md` has the two lemmas for environment variables.
"""

from __future__ import annotations

from typing import NamedTuple

from susptype.proofs.schemas import formulas as f
from susptype.proofs.schemas.formulas import ONE, ZERO, Context, Formula, Script
from susptype.proofs.schemas.parts import Part, Shape, Sort
from susptype.proofs.schemas.schema import Schema
from susptype.syntax.walk import Recursion, run


class Proposition(NamedTuple):
    """A fact or an obligation."""

    formula: Formula
    #: What it means, in words.
    about: str
    #: Whether it is about types, and not about well-formedness alone.
    is_typed: bool


class Encoding:
    """One schema's facts and obligations. An untyped obligation must follow from untyped facts."""

    def __init__(self, schema: Schema) -> None:
        self.schema, self.script = schema, Script()
        self.facts: list[Proposition] = []
        self.obligations: list[Proposition] = []
        #: The judgment that the left side gives each variable, for a person to read.
        self.judgments: list[str] = []
        #: The unknown numbers: each number variable, and `len(e)` and `lev(e)`, by their text.
        self.numbers: dict[str, Formula] = {}
        self._on_left = True
        self._homes: dict[str, Context] = {}
        self._types: dict[str, Formula] = {}
        self._entries: dict[str, Context] = {}
        self._arrows: dict[Formula, tuple[Formula, Formula]] = {}
        self._type_count = 0
        self._tests: dict[str, set[Shape]] = {}
        self._declare()
        context = self.script.types("G", self.script.constant("|G|", "Int"))
        self._state(f.relation(context.length, ">=", ZERO), "a context has a length", True)
        if schema.sort is Sort.TERM:
            self._terms(context)
        else:
            self._environments(context)

    def _declare(self) -> None:
        for name, sort in self.schema.sorts.items():
            texts = {Sort.NUMBER: [name], Sort.ENV: [f"len({name})", f"lev({name})"]}.get(sort, [])
            for text in texts:
                self.numbers[text] = self.script.constant(text, "Int")
                self._state(f.relation(self.numbers[text], ">=", ZERO), "it is a natural number")
        for condition in self.schema.conditions:
            if condition.shape is Shape.COMPARISON:
                a, b = map(self._number, condition.parts)
                self._state(f.relation(a, condition.text, b), "it is a condition")
            else:
                self._tests.setdefault(condition.parts[0].text, set()).add(condition.shape)
        for name in (name for name, tests in self._tests.items() if len(tests) > 1):
            self._state(
                Formula("false", f"`{name}` is a constant and a variable"), "it is a condition"
            )

    def _terms(self, context: Context) -> None:
        self._well_formed(self.schema.left)
        type_ = run(self._term(self.schema.left, context, None))
        self.judgments.append(f"the left side: G |- {self.schema.left} : {type_.text}")
        self._on_left = False
        self._well_formed(self.schema.right)
        run(self._term(self.schema.right, context, type_))

    def _environments(self, context: Context) -> None:
        left, right = self.schema.left, self.schema.right
        name = "n"
        while name in self.schema.sorts:
            name += "'"
        level = self.script.constant(name, "Int")
        self._well_formed(left)
        (length, own_level), (new_length, new_level) = self._measures(left), self._measures(right)
        self._state(f.relation(own_level, "<=", level), "it is read at or above its level", True)
        gives = run(self._environment(left, context, level, None))
        self.judgments.append(f"the left side: G |- {left} |>{name} [{gives.text}]")
        self._on_left = False
        self._well_formed(right)
        self._state(f.relation(new_length, "=", length), "the environment keeps its length")
        self._state(f.relation(new_level, "<=", own_level), "the environment's level does not rise")
        found = run(self._environment(right, context, level, gives))
        self._state(self.script.same(found, gives), "the environment gives the same context", True)

    def _state(self, formula: Formula, about: str, is_typed: bool = False) -> None:
        """Note what a rule says of a side: a fact on the left, and an obligation on the right."""
        stated = self.facts if self._on_left else self.obligations
        if all(formula.smt != known.formula.smt for known in stated):
            stated.append(Proposition(formula, about, is_typed))

    def _relate(self, a: Formula, sign: str, b: Formula, about: str, typed: bool = False) -> None:
        if a != b and (a, sign, b) != (ZERO, "<=", ONE):
            self._state(f.relation(a, sign, b), about, typed)

    def _number(self, root: Part) -> Formula:
        def combine(part: Part, operands: list[Formula]) -> Formula:
            match part.shape:
                case Shape.NUMERAL:
                    return f.numeral(part.text)
                case Shape.VARIABLE:
                    return self.numbers.get(part.text, ZERO)  # an environment is only named here
                case Shape.LEN | Shape.LEV:
                    return self.numbers[str(part)]
                case Shape.PLUS | Shape.MINUS:
                    return (f.plus if part.shape is Shape.PLUS else f.minus)(*operands)
            return f.call(part.shape.word, *operands)

        return root.fold(combine)

    def _measures(self, env: Part) -> tuple[Formula, Formula]:
        """An environment's length and level."""

        def visit(part: Part) -> Recursion[tuple[Formula, Formula]]:
            if part.shape is Shape.VARIABLE:
                return self.numbers[f"len({part.text})"], self.numbers[f"lev({part.text})"]
            if part.shape is Shape.NIL:
                return ZERO, ZERO
            if part.shape is Shape.CONS:
                return f.plus((yield visit(part.parts[2]))[0], ONE), self._number(part.parts[1])
            nl, ol = map(self._number, part.parts[1:3])
            length, level = (yield visit(part.parts[0]))[0], (yield visit(part.parts[3]))[1]
            return f.plus(length, f.call("monus", ol, nl)), f.plus(level, f.call("monus", nl, ol))

        return run(visit(env))

    def _well_formed(self, side: Part) -> None:
        """Every level is at least that of some environment, and so is not negative."""
        for part in side.walk():
            about = f"`{part}` is well-formed" if part.shape.sort is not Sort.NUMBER else ""
            match part.shape, part.parts:
                case Shape.INDEX, (number,):
                    self._relate(ONE, "<=", self._number(number), about)
                case Shape.CONS, (_, level, rest):
                    self._relate(self._measures(rest)[1], "<=", self._number(level), about)
                case Shape.SUSP, (_, ol, nl, env):
                    self._relate(self._measures(env)[0], "=", self._number(ol), about)
                    self._relate(self._measures(env)[1], "<=", self._number(nl), about)
                case Shape.MERGE, (inner, nl, ol, outer):
                    self._relate(self._measures(inner)[1], "<=", self._number(nl), about)
                    self._relate(self._measures(outer)[0], "=", self._number(ol), about)

    def _new_type(self) -> Formula:
        self._type_count += 1
        return self.script.constant(f"T{self._type_count}", "Ty")

    def _term(
        self, t: Part, context: Context, wanted: Formula | None, given: tuple[Formula, ...] = ()
    ) -> Recursion[Formula]:
        """State what it takes for `t` to have a type, which is `wanted` if that is given.

        `given` has the types of the arguments that `t` is applied to, where they are known first.
        """
        found: Formula
        match t.shape, t.parts:
            case Shape.VARIABLE, _:
                found = self._variable(t.text, context)
            case Shape.INDEX, (number,):
                index = self._number(number)
                self._relate(index, "<=", context.length, f"`{t}` is bound", True)
                found = context(index)
            case Shape.SUSP, (body, _, nl, env):
                inner = yield self._environment(env, context, self._number(nl), self._home(body))
                type_: Formula = yield self._term(body, inner, wanted, given)
                return type_
            case Shape.LAM, (body,):
                codomain = None
                if wanted is not None:
                    domain, codomain = self._arrow(wanted, t)
                else:
                    domain = given[0] if given else self._domain(body)
                inner = self.script.push(domain, context)
                codomain = yield self._term(body, inner, codomain, given[1:])
                return wanted or self._function(domain, codomain)
            case Shape.APP, (fun, arg) if not self._on_left and _is_abstraction(fun):
                argument = yield self._term(arg, context, None)
                whole = wanted and self._function(argument, wanted)
                function = yield self._term(fun, context, whole, (argument, *given))
                domain, found = self._arrow(function, fun)
                self._relate(argument, "=", domain, f"`{arg}` fits `{fun}`", True)
            case _:
                fun, arg = t.parts
                domain, found = self._arrow((yield self._term(fun, context, None)), fun)
                yield self._term(arg, context, domain)
        if wanted is not None:
            self._relate(found, "=", wanted, f"`{t}` has the type that its place needs", True)
        return found

    def _function(self, domain: Formula, codomain: Formula) -> Formula:
        self._arrows[arrow := f.arrow(domain, codomain)] = (domain, codomain)
        return arrow

    def _arrow(self, type_: Formula, part: Part) -> tuple[Formula, Formula]:
        """The domain and codomain of a type that must be a function's."""
        if type_ in self._arrows:
            return self._arrows[type_]
        known = Formula(f"((_ is arrow) {type_.smt})", f"{type_.operand} is a function type")
        self._state(known, f"`{part}` is a function", True)
        sides = (("domain", "dom"), ("codomain", "cod"))
        domain, codomain = (Formula(f"({a} {type_.smt})", f"{b}({type_.text})") for a, b in sides)
        return domain, codomain

    def _home(self, body: Part) -> Context | None:
        """On the right, the context that the first variable of `body` needs, as a guide."""
        first = next((p for p in body.variables() if p.text in self._types), None)
        return None if self._on_left or first is None else self._homes[first.text]

    def _domain(self, body: Part) -> Formula:
        """A type for a binder that nothing around it decides.

        On the left it may be any type. On the right any choice that works is a proof, and the one
        that the body had on the left is the likeliest.
        """
        home = self._home(body)
        return self._new_type() if home is None else home(ONE)

    def _variable(self, name: str, context: Context) -> Formula:
        if self._on_left:
            self._homes[name], self._types[name] = context, self._new_type()
            self.judgments.append(f"{context.text} |- {name} : {self._types[name].text}")
        elif name not in self._tests:  # a constant or a logical variable is typed in any context
            self._keeps_context(name, context)
        return self._types[name]

    def _keeps_context(self, name: str, context: Context) -> None:
        if context != self._homes[name]:
            about = f"`{name}` stands in the context that it had"
            self._state(self.script.same(context, self._homes[name]), about, True)

    def _environment(
        self, e: Part, context: Context, level: Formula, guide: Context | None
    ) -> Recursion[Context]:
        """State what it takes to read `e` at `level`, and give the context that it gives.

        `guide` is what it will probably have to give. It only helps to type an abstraction.
        """
        self._relate(level, "<=", context.length, f"`{e}` can be read at {level.text}", True)
        script = self.script
        match e.shape, e.parts:
            case Shape.NIL, _:
                return script.drop(level, context)
            case Shape.CONS, (term, number, rest):
                own = self._number(number)
                here = script.drop(f.minus(level, own), context)
                is_guided = guide is not None and _is_abstraction(term) and not self._home(term)
                first = yield self._term(term, here, guide(ONE) if guide and is_guided else None)
                others = yield self._environment(rest, here, own, guide and script.drop(ONE, guide))
                return script.push(first, others)
            case Shape.MERGE, (inner, nl, ol, outer):
                surplus = f.call("monus", self._number(nl), self._number(ol))
                between = yield self._environment(outer, context, f.minus(level, surplus), None)
                gives: Context = yield self._environment(inner, between, self._number(nl), guide)
                return gives
        length, own = self._measures(e)
        home = script.drop(f.minus(level, own), context)
        if self._on_left:
            self._homes[e.text], self._entries[e.text] = (
                home,
                script.types(f"types({e.text})", length),
            )
            self.judgments.append(f"{home.text} |- {e.text} |>{own.text} [types({e.text}), ...]")
        else:
            self._keeps_context(e.text, home)
        return script.append(self._entries[e.text], script.drop(level, context))

    def premises(self, typed: bool) -> list[str]:
        """The declarations, and the facts: all of them, or those that hold of untyped terms too."""
        facts = (fact for fact in self.facts if typed or not fact.is_typed)
        return [*self.script.lines, *(f"(assert {fact.formula.smt})" for fact in facts)]


def _is_abstraction(term: Part) -> bool:
    """Whether a term is an abstraction, perhaps suspended or applied."""
    while term.shape in (Shape.SUSP, Shape.APP):
        term = term.parts[0]
    return term.shape is Shape.LAM
