"""An interpreter for a small part of λProlog and Elpi, to which the prover is held.

It imports nothing of susptype, and has its own parser, type inference and unifier. It follows
`docs/lambda-prolog.md`: goals run from left to right and depth first, assumptions come before
clauses, types take part, inputs are matched, and a hidden constant cannot leave in an answer.
Wherever it would have to guess, or to run for long, it raises `Unsure`.

Text is parsed into a name, `("app", function, argument)`, `("lam", name, body)` or
`(":", term, type)`. At run time a term or a type is a pair of a head and its arguments, or a
Python function for an abstraction. A polymorphic predicate takes its type as its first argument.
"""

import re
from functools import reduce
from typing import NamedTuple

_TOKEN = re.compile(r'"[^"]*"|:-|::|==>|=>|->|[\w\'][\w\'.]*|-\d+|\S')
#: All of these group to the right.
_INFIX = {"==>": 1, ":-": 2, ";": 3, ",": 4, "=>": 5, "=": 6, "::": 7, "->": 8}
_BUILT_IN = {
    "true": "o", "fail": "o", "!": "o", "not": "o -> o", "=": "A -> A -> o",
    "pi": "(A -> o) -> o", "sigma": "(A -> o) -> o", "nil": "list A", "::": "A -> list A -> list A",
    **dict.fromkeys(["==>", ":-", ";", ",", "=>"], "o -> o -> o"),
}  # fmt: skip
_LITERALS = {r"-?\d+": "int", r"\d+\.\d+": "real", r'".*"': "string"}


class Unsure(Exception):
    """The interpreter cannot say what `query` would do."""


class IllTyped(Exception):
    """A text has no type."""


def applied(function, *arguments):
    return reduce(lambda left, right: ("app", left, right), arguments, function)


def parse(text):
    tokens = ["", *reversed(_TOKEN.findall(text))]

    def expression(least):
        left = atom()
        while tokens[-1] not in (*_INFIX, ")", ":", ""):
            left = ("app", left, atom())
        while _INFIX.get(tokens[-1], 0) >= least:
            operator = tokens.pop()
            left = applied(operator, left, expression(_INFIX[operator]))
        return left

    def atom():
        token = tokens.pop()
        if token == "(":
            inner = expression(1)
            if tokens.pop() == ":":
                inner = (":", inner, expression(1))
                tokens.pop()
            return inner
        if tokens[-1] == "\\":
            tokens.pop()
            return ("lam", token, expression(2))
        return token

    whole = expression(1)
    assert tokens == [""], text
    return whole


class Name:
    """The variable of a `pi`. An unknown of a lower `level` cannot hold it."""

    def __init__(self, level):
        self.level = level


class Unknown:
    def __init__(self, level):
        self.level, self.value = level, None


def leaf(head):
    return (head, ())


def call(term, arguments):
    for argument in arguments:
        term = term(argument) if callable(term) else (term[0], (*term[1], argument))
    return term


def resolved(term):
    while not callable(term) and isinstance(term[0], Unknown) and term[0].value is not None:
        term = call(term[0].value, term[1])
    return term


def heads(term):
    """The head of each part of `term`."""
    todo = [term]
    while todo:
        term = resolved(todo.pop())
        if callable(term):
            todo.append(term(leaf(Name(-1))))
        else:
            yield term[0]
            todo += term[1]


def replaced(term, values):
    """A copy of `term`, with a value in place of each head that `values` has."""
    term = resolved(term)
    if callable(term):
        return lambda argument: replaced(term(argument), values)
    return call(values.get(term[0]) or leaf(term[0]), [replaced(a, values) for a in term[1]])


def abstracted(names, body, given=()):
    if len(given) == len(names):
        return replaced(body, dict(zip(names, given, strict=True))) if names else body
    return lambda argument: abstracted(names, body, (*given, argument))


def shown(term, depth=0):
    term = resolved(term)
    if callable(term):
        return f"(x{depth}\\ {shown(term(leaf(f'x{depth}')), depth + 1)})"
    words = [term[0] if isinstance(term[0], str) else "_", *(shown(a, depth) for a in term[1])]
    if words[0] in _INFIX:
        return f"({words[1]} {words[0]} {words[2]})"
    return f"({' '.join(words)})" if term[1] else words[0]


class Unifier:
    """Solves equations between higher-order patterns, within a number of `steps` in all."""

    def __init__(self, hidden=(), steps=100_000):
        self.hidden, self.trail, self._steps = hidden, [], steps
        #: The unknowns of the clause that is being tried.
        self.fresh = set()

    def spend(self):
        self._steps -= 1
        if self._steps < 0:
            raise Unsure

    def undo(self, length):
        while len(self.trail) > length:
            self.trail.pop().value = None

    def _set(self, unknown, names, body):
        unknown.value = abstracted(names, body)
        self.trail.append(unknown)

    def _pattern(self, term):
        """The arguments of an unknown, if they are distinct names that it cannot otherwise hold."""
        arguments = [resolved(argument) for argument in term[1]]
        names = [a[0] for a in arguments if not callable(a) and not a[1]]
        names = [n for n in names if isinstance(n, Name) and n.level > term[0].level]
        return names if len(set(names)) == len(arguments) else None

    def _fits(self, term, unknown, names):
        """Whether `unknown` can hold `term`, once the unknowns in that have been narrowed."""
        self.spend()
        term = resolved(term)
        if callable(term):
            name = Name(float("inf"))
            return self._fits(term(leaf(name)), unknown, [*names, name])
        head, arguments = term
        if not isinstance(head, Unknown):
            level = head.level if isinstance(head, Name) else int(head in self.hidden)
            in_scope = level <= unknown.level or head in names
            return in_scope and all(self._fits(a, unknown, names) for a in arguments)
        own = self._pattern(term)
        if own is None:
            raise Unsure
        kept = [name for name in own if name in names or name.level <= unknown.level]
        if head is not unknown and (kept != own or head.level > unknown.level):
            seen = [name for name in names if name.level <= head.level]
            narrower = Unknown(min(head.level, unknown.level))
            self._set(head, own, (narrower, tuple(map(leaf, seen + kept))))
        return head is not unknown

    def _bind(self, term, other):
        names = self._pattern(term)
        if names is None:
            raise Unsure
        if not callable(other) and other[0] is term[0]:
            if (others := self._pattern(other)) is None:
                raise Unsure
            same = [leaf(a) for a, b in zip(names, others, strict=True) if a is b]
            self._set(term[0], names, (Unknown(term[0].level), tuple(same)))
            return True
        if not self._fits(other, term[0], names):
            return False
        self._set(term[0], names, other)
        return True

    def unify(self, left, right):
        self.spend()
        left, right = resolved(left), resolved(right)
        if callable(left) or callable(right):
            name = [leaf(Name(float("inf")))]
            return self.unify(call(left, name), call(right, name))
        if isinstance(left[0], Unknown) and self._pattern(left) is not None:
            return self._bind(left, right)
        if isinstance(right[0], Unknown):
            return self._bind(right, left)
        if isinstance(left[0], Unknown):
            raise Unsure
        is_alike = left[0] == right[0] and len(left[1]) == len(right[1])
        return is_alike and all(map(self.unify, left[1], right[1]))

    def match(self, pattern, term):
        """As `unify`, but no unknown of `term` may get a value."""
        if not any(isinstance(head, Unknown) for head in heads(term)):
            return self.unify(pattern, term)
        pattern, term = resolved(pattern), resolved(term)
        if callable(pattern) or callable(term):
            raise Unsure
        if isinstance(pattern[0], Unknown):
            if pattern[1] or pattern[0] not in self.fresh:
                raise Unsure
            return self.unify(pattern, term)
        return pattern[0] == term[0] and all(map(self.match, pattern[1], term[1]))


def is_variable(name):
    return name[0].isupper() or name[0] == "_"


def type_of_text(syntax, variables):
    if not isinstance(syntax, str):
        return call(type_of_text(syntax[1], variables), [type_of_text(syntax[2], variables)])
    if is_variable(syntax):
        return variables.setdefault(syntax, leaf(Unknown(0)))
    return leaf("o" if syntax == "prop" else syntax)


class Typing:
    """Infers the types in one clause or theorem. A constant that is not declared is a new one."""

    def __init__(self, constants):
        self._constants, self._written, self._unifier = constants, {}, Unifier()
        #: The types of the variables and the new constants, and those that predicates are given.
        self.free, self.carried = {}, []

    def _require(self, found, expected):
        if not self._unifier.unify(found, expected):
            raise IllTyped

    def check(self, syntax, type_, bound=None):
        """`syntax` without its annotations, and with the types that its predicates take."""
        bound, first, second = bound or {}, leaf(Unknown(0)), leaf(Unknown(0))
        if isinstance(syntax, str):
            return self._name(syntax, type_, bound)
        tag, left, right = syntax
        if tag == ":":
            self._require(type_of_text(right, self._written), type_)
            return self.check(left, type_, bound)
        if tag == "lam":
            self._require(("->", (first, second)), type_)
            return ("lam", left, self.check(right, second, bound | {left: first}))
        function = self.check(left, ("->", (first, type_)), bound)
        return ("app", function, self.check(right, first, bound))

    def _name(self, name, type_, bound):
        literal = [kind for pattern, kind in _LITERALS.items() if re.fullmatch(pattern, name)]
        if name in bound or literal:
            self._require(bound.get(name) or leaf(literal[0]), type_)
        elif name in self._constants:
            variables = {}
            self._require(type_of_text(self._constants[name], variables), type_)
            if variables and name not in _BUILT_IN:
                self.carried += variables.values()
                return ("app", name, ("type", variables["A"], None))
        elif name != "_":
            self._require(self.free.setdefault(name, type_), type_)
        return name

    def open_types(self):
        found = (h for type_ in (*self.free.values(), *self.carried) for h in heads(type_))
        return list(dict.fromkeys(head for head in found if isinstance(head, Unknown)))


class Clause(NamedTuple):
    syntax: tuple
    #: Its variables by their names, and the unknowns in its types.
    variables: list


class Program:
    """`text` has one declaration or clause on each line. `signature` is that of a `.sig` file."""

    def __init__(self, text, signature=None):
        self.constants = {name: parse(type_) for name, type_ in _BUILT_IN.items()}
        self.inputs, self.clauses, self.theorems = {}, {}, {}
        #: For each theorem, the variables before its colon.
        self.declared = {}
        for line in text.splitlines():
            self._read(line.removesuffix("."))
        self.hidden = set()
        if signature is not None:
            self.hidden = set(self.constants) - set(Program(signature).constants)

    def _read(self, line):
        if found := re.fullmatch(r"type ((?:\S+, )*\S+) (.*)", line):
            self.constants |= dict.fromkeys(found[1].split(", "), parse(found[2]))
        elif found := re.fullmatch(r"pred (\S+) (.*)", line):
            modes, types = zip(*(part.split(":") for part in found[2].split(", ")), strict=True)
            self.constants[found[1]] = parse(" -> ".join([*types, "o"]))
            self.inputs[found[1]] = [mode == "i" for mode in modes]
        elif found := re.fullmatch(r"%! (?:theorem|and) ([^:]+): (.*)", line):
            name, *declared = found[1].split()
            self.theorems[name], self.declared[name] = parse(found[2]), declared
        elif not re.match(r"(module|sig|kind) |$", line):
            typing = Typing(self.constants)
            syntax = typing.check(parse(line), leaf("o"))
            clause = Clause(syntax, [*typing.free, *typing.open_types()])
            self.clauses.setdefault(re.match(r"[\w']+", line)[0], []).append(clause)


class Place(NamedTuple):
    """Where a goal runs. A cut there leaves this many `choices`."""

    level: int
    assumed: tuple
    choices: int


class Search(Unifier):
    """One run of a goal, of at most `steps` steps, in which the `hidden` constants stay hidden."""

    def __init__(self, program, hidden=(), steps=1500):
        super().__init__(hidden, steps)
        self._program = program
        #: The level of the goal that is running.
        self._level = 1

    def _unknown(self):
        self.fresh.add(unknown := Unknown(self._level))
        return leaf(unknown)

    def built(self, syntax, values):
        """A redex is reduced in the text, so it makes a new wildcard of each copy of one."""
        if isinstance(syntax, str):
            value = values.get(syntax) or (self._unknown() if syntax == "_" else leaf(syntax))
            return self.built(*value) if isinstance(value, list) else value
        tag, left, right = syntax
        if tag == "type":
            return replaced(left, values)
        if tag == "lam":
            return lambda argument: self.built(right, values | {left: argument})
        if left[0] == "lam":
            return self.built(left[2], values | {left[1]: [right, values]})
        return call(self.built(left, values), [self.built(right, values)])

    def _tried(self, goal, clause):
        """The conditions of `clause`, if its head fits `goal`."""
        self.fresh, conditions = set(), []
        if isinstance(clause, Clause):
            clause = self.built(clause.syntax, {name: self._unknown() for name in clause.variables})
        while (clause := resolved(clause))[0] in ("pi", ":-", "=>"):
            if clause[0] == "pi":
                clause = call(clause[1][0], [self._unknown()])
            else:
                clause, condition = clause[1] if clause[0] == ":-" else clause[1][::-1]
                conditions.append(condition)
        if clause[0] != goal[0]:
            return None
        inputs = self._program.inputs.get(goal[0]) or [False] * len(goal[1])
        for is_input, ours, theirs in zip(inputs, clause[1], goal[1], strict=True):
            if not (self.match if is_input else self.unify)(ours, theirs):
                return None
        return conditions

    def answers(self, goal):
        """Yields at each answer, while the unknowns have its values."""
        # Goals are a linked list. A choice has goals, a trail's length, and perhaps a clause for
        # the first of those goals.
        choices = [((goal, Place(1, (), 0), None), 0, None)]
        while choices:
            goals, length, clause = choices.pop()
            self.undo(length)
            while goals:
                self.spend()
                goals, clause = self._step(*goals, clause, choices), None
            if goals is None:
                yield

    def _step(self, goal, place, rest, clause, choices):
        """The goals that are left, which are None at an answer, or else False on failure."""
        self._level, (head, args) = place.level, resolved(goal)
        if clause is not None:
            conditions = self._tried((head, args), clause[0])
            if conditions is None:
                return False
            inner = place._replace(choices=clause[1])
            return reduce(lambda later, first: (first, inner, later), conditions[::-1], rest)
        if head == ",":
            return (args[0], place, (args[1], place, rest))
        if head in (";", "not"):
            inner = place._replace(choices=len(choices))
            if head == ";":
                choices.append(((args[1], inner, rest), len(self.trail), None))
                return (args[0], inner, rest)
            choices.append((rest, len(self.trail), None))
            failure = (leaf("!"), inner, (leaf("fail"), inner, None))
            return (args[0], inner, failure)
        if head == "pi":
            self._level += 1
            body = call(args[0], [leaf(Name(self._level))])
            return (body, place._replace(level=self._level), rest)
        if head == "sigma":
            return (call(args[0], [self._unknown()]), place, rest)
        if head == "=>":
            return (args[1], place._replace(assumed=(*conjuncts(args[0]), *place.assumed)), rest)
        if head == "!":
            del choices[place.choices :]
        if head in ("!", "true") or (head == "=" and self.unify(*args)):
            return rest
        if head not in _BUILT_IN:
            before = len(choices)
            for each in reversed([*place.assumed, *self._program.clauses.get(head, ())]):
                choices.append(((goal, place, rest), len(self.trail), (each, before)))
        return False


def conjuncts(formula):
    formula = resolved(formula)
    return [c for part in formula[1] for c in conjuncts(part)] if formula[0] == "," else [formula]
