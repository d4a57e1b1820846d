r"""How the tables write the kernel's terms, theories and rows. It calls no trusted function.

Terms and formulas are written as in λProlog, and nothing is normalised. `X` is a universal variable,
`'A` one that stands for a type, `type_int` a type, `?X` an unknown, `#x` a local name, `@p` a parameter and `$0` an
index. `~>` is an implication that is a premise, and types are terms too. When a term is shown, its binders are `u`, `v` and `w`, a variable that has no name of its
own is `_`, and primes tell apart the variables that share a name.
"""

import re
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from trusted.files import terms, theory, types

Role, Var, LAMBDA = terms.Role, terms.Var, terms.LAMBDA
_MARKS = {"?": Role.UNKNOWN, "#": Role.LOCAL, "@": Role.PARAMETER}
#: The infix operators, from the loosest. All group to the right.
_LEVELS = [
    ["~>"], [":-"], [";"], [","], ["=>"], ["=", "is", "<", ">", "=<", ">="], ["+", "-"], ["*"], ["->"],
]  # fmt: skip
_INFIX = {word: level for level, words in enumerate(_LEVELS) for word in words}
_CONNECTIVES = {*_INFIX, "pi", "sigma", "forall", "not", "true", "fail", "opaque", "!", "entry"}
_CONNECTIVES -= {"+", "-", "*"}


class Row(NamedTuple):
    name: str
    run: Callable
    right: object
    #: Whether the input is such that a crash, and not only a wrong answer, shows a missing check.
    is_malformed: bool = False


def rows(function, *cases):
    """A row for each case, which is the arguments of `function` followed by its right answer."""
    return [
        Row(f"{function.__name__}{tuple(args)}", partial(function, *args), right)
        for *args, right in cases
    ]


def _head(word, bound):
    if word in bound:
        return bound.index(word)
    if word[0] == "$":
        return int(word[1:])
    if word[0] in _MARKS:
        return Var(ord(word[1]), word[1:], _MARKS[word[0]])
    if word[0] == "'":
        return Var(ord(word[1]), f"type {word[1:]}", Role.UNIVERSAL)
    if word == "~>":
        return theory.IMPLIES
    if word.startswith("type_"):
        return word.replace("_", " ")
    if word[0].isupper():
        return Var(ord(word[0]) - ord("A"), word, Role.UNIVERSAL)
    return f" {word}" if word in _CONNECTIVES else word


def _formula(words, bound, level=0):
    left = _application(words, bound)
    while words and _INFIX.get(words[-1], -1) >= level:
        word = words.pop()
        right = _formula(words, bound, _INFIX[word])
        left = (_head(word, ()), (right, left) if word == ":-" else (left, right))
    return left


def _application(words, bound):
    parts = []
    while words and words[-1] != ")" and words[-1] not in _INFIX:
        word = words.pop()
        if word.endswith("\\"):
            parts.append((LAMBDA, (_formula(words, (word[:-1], *bound)),)))
        elif word == "(":
            parts.append(_formula(words, bound))
            words.pop()
        else:
            parts.append((_head(word, bound), ()))
    (head, own), *args = parts
    if head in (theory.SIGMA, theory.FORALL) and len(args) == 1:
        args.append(("Y", ()))
    return (head, (*own, *args))


@cache
def read(text):
    words = re.findall(r"[(),]|[^\s(),]+", text)[::-1]
    term = _formula(words, ())
    assert not words, text
    return term


def read_all(text):
    """The terms of a list that has `|` between them."""
    return tuple(read(part) for part in text.split("|") if part.strip())


def names(text):
    return tuple(read(word)[0] for word in text.split())


def free_in(*formulas):
    found = []
    for head, args in formulas:
        if isinstance(head, Var):
            found.append(head)
        found += free_in(*args)
    return tuple(dict.fromkeys(found))


@cache
def statement(text):
    """`P | Q ==> R` has two premises. Every variable in it is universal."""
    given, _, then = text.rpartition("==>")
    premises, conclusion = read_all(given), read(then)
    own = (
        variable for variable in free_in(*premises, conclusion) if variable.role is Role.UNIVERSAL
    )
    return theory.Statement("t", tuple(own), premises, conclusion)


def block(text):
    """`of #x T | v #x if ok T` has a name, a variable, two assumptions and a fact."""
    assumed, facts = map(read_all, text.partition(" if ")[::2])
    own = free_in(*assumed, *facts)
    new = tuple(name for name in own if name.role is Role.LOCAL)
    return theory.Block(new, tuple(v for v in own if v not in new), assumed, facts)


def world(text):
    """It has `&` between its blocks."""
    return tuple(block(part) for part in text.split("&") if part.strip())


_SIGNATURE = {
    "a b": "i", "s": "i -> i", "lam": "(i -> i) -> i", "p q r n": "i -> o", "t of": "i -> i -> o",
    "tt ff": "bool", "bit isb": "bool -> o", "one": "unit", "u": "unit -> o", "two odd g": "o",
    "z": "nat", "succ": "nat -> nat", "num": "nat -> o", "pos": "int -> o", "e": "void -> o",
    "nil": "list ?A", "cons": "?A -> list ?A -> list ?A", "mem ok": "?A -> list ?A -> o",
    "any": "?A -> o", "eq =": "?A -> ?A -> o", "pi": "(?A -> o) -> o", "tag": "label -> ty",
    "sigma forall": "(?A -> o) -> hint -> o", "Y": "hint", ", ; => :- ~>": "o -> o -> o",
    "not": "o -> o", "true fail": "o", "+": "?A -> ?A -> ?A", "ne < is": "?A -> ?A -> o",
    "units": "list unit -> o", "pol": "list ?A -> o", "half": "real", "1": "int",
}  # fmt: skip
_SCHEMES = {
    "Y" if word == "Y" else _head(word, ()): type_
    for words, type_ in _SIGNATURE.items()
    for word in words.split()
}
#: `int` and `void` have no cases, and nothing is known about what `void` holds.
KINDS = types.Kinds(
    lambda name: read(_SCHEMES[name]) if name in _SCHEMES else None,
    {"bool": ("tt", "ff"), "unit": ("one",), "nat": ("z", "succ"), "list": ("nil", "cons")},
    {kind: frozenset([kind]) for kind in ("i", "bool", "unit", "nat", "list", "label")}
    | {"ty": frozenset(["ty", "label"])},
    frozenset("+"),
)


@cache
def _rules(clauses):
    found = {}
    for text in filter(str.strip, clauses.split(".")):
        clause = read(text)
        body, head = clause[1] if clause[0] == theory.IF else (theory.TRUE, clause)
        rule = theory.Rule(free_in(head, body), head, body, text.strip())
        found.setdefault(head[0], []).append(rule)
    return found


def theory_of(clauses, *statements):
    """A new theory, which remembers nothing. A rule's location is its text, and `moded` has a mode."""
    functions = {"+": "+", "-": "-", "*": "*", "plus": "+", "div": "div"}
    return theory.Theory(_rules(clauses), statements, functions, lambda: KINDS, ["moded"])


class Printer:
    """Shows terms, and gives each variable the same name in all of them."""

    def __init__(self):
        self._names = {}

    def __call__(self, term, depth=0, level=0):
        head, args = term
        word, own = self._word(head, depth), len(_LEVELS)
        if head == LAMBDA:
            [body] = args
            text, own = f"{'uvw'[depth]}\\ {self(body, depth + 1)}", 0
        elif word in _INFIX and len(args) == 2:
            own, (left, right) = _INFIX[word], args[::-1] if head == theory.IF else args
            gap = "" if word == "," else " "
            text = f"{self(left, depth, own + 1)}{gap}{word} {self(right, depth, own)}"
        else:
            text = " ".join([word, *(self(arg, depth, own + 1) for arg in args)])
        return f"({text})" if args and own < level else text

    def _word(self, head, depth):
        if isinstance(head, int):
            return "uvw"[depth - 1 - head] if 0 <= head < depth else f"${head}"
        if head == theory.IMPLIES:
            return "~>"
        if not isinstance(head, Var):
            return head.strip() if head.strip() in _CONNECTIVES else re.sub("^ (.*)", r"<\1>", head)
        mark = {role: mark for mark, role in _MARKS.items()}.get(head.role, "")
        name = mark + re.sub("^_.*|^$", "_", head.name.replace("type ", "'"))
        while self._names.setdefault(name, head) != head:
            name += "'"
        return name


def show(*formulas):
    return " | ".join(map(Printer(), formulas))
