"""Whatever is printed in λProlog's notation reads back as the same term."""

from random import Random

import pytest

import susptype as st
from susptype.judgments.arithmetic import literal
from susptype.support.source import Source
from susptype.syntax.shapes import apply, split_arrows
from susptype.syntax.walk import erase_types

MODULE = """module m. kind i type.
type x, x1, y i. type f i -> i. type lam (i -> i) -> i. type both (i -> i) -> (i -> i) -> i.
type n int -> i. type r real -> i. type s string -> i. type l list i -> i. type goal o -> i.
type ++, **, <> i -> i -> i. infixl ++ 5. infixr ** 5. infix <> 140.
type neg, opp, bang, star i -> i. prefix neg 5. prefixr opp 200. postfix bang 5. postfixl star 150.
type @ (i -> i) -> i -> i. infixl @ 7. type q i -> o.
"""
BUILT_IN = {
    ", ; &": "o -> o -> o",
    "=": "i -> i -> o",
    "pi": "(i -> o) -> o",
    "+ - *": "int -> int -> int",
    "~": "int -> int",
    "nil": "list i",
    "::": "i -> list i -> list i",
}
LITERALS = {
    "int": [0, 7, -7, 10**30],
    "real": [0.0, 0.1, -2.5, 1e22, 1e-7, 5e-324, 1.7e308],
    "string": ["", 'a"b', "\\", "\n\t", "\x00" + "1", "\x1b[0m", "é\u202e😀", "% /*"],
}
BINDERS = ["x", "x1", "y", "f", "X", "F", "pi", "neg", "nil", "end", "a b", "_", None]


class Terms:
    def __init__(self, seed, signature):
        self.random = Random(seed)
        own = {n: t for n, t in signature.constants.items() if n not in signature.interpreted}
        given = {n: st.parse_type(t) for names, t in BUILT_IN.items() for n in names.split()}
        heads = [(st.Const(name), type_) for name, type_ in (own | given).items()]
        self.heads = [*heads, (st.Meta("X"), own["x"]), (st.Meta("F"), own["f"])]

    def term(self, type_, bound, depth):
        domains, target = split_arrows(type_)
        if domains:
            whole = [head for head, its in self.heads if its == type_]
            if whole and self.random.random() < 0.3:
                return self.random.choice(whole)
            body = self.term(target, [domains[0], *bound], depth)
            return st.Lam(body, self.random.choice(BINDERS))
        if str(target) in LITERALS and (str(target) != "int" or depth <= 0):
            return literal(self.random.choice(LITERALS[str(target)]))
        heads = self.heads + [(st.Index(n), t) for n, t in enumerate(bound, 1)] * 3
        heads = [(head, split_arrows(t)[0]) for head, t in heads if split_arrows(t)[1] == target]
        fewest = min(len(args) for _, args in heads)
        head, args = self.random.choice([h for h in heads if depth > 0 or len(h[1]) == fewest])
        return apply(head, [self.term(arg, bound, depth - 1) for arg in args])


@pytest.fixture
def judgments(write):
    return st.load(write("m.mod", MODULE)).judgments()


def read(judgments, text):
    [goal] = judgments.goals(Source(text, "<goal>"))
    return st.normalize(erase_types(goal), eta=True)  # an operator without operands is η-expanded


@pytest.mark.parametrize("seed", range(4))
def test_terms_and_constraints_read_back(judgments, seed):
    terms = Terms(seed, judgments.scope.signature)
    for _ in range(150):
        type_ = st.parse_type(terms.random.choice(["i", "i", "i -> i", "o"]))
        left, right = (terms.term(type_, [], terms.random.randint(0, 4)) for _ in range(2))
        equation = st.normalize(apply(st.Const("="), [left, right]), eta=True)
        assert read(judgments, judgments.show_equation(left, right)) == equation
        assert read(judgments, f"({judgments.show(left)}) = ({judgments.show(right)})") == equation
