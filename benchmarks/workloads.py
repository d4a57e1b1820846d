"""Terms to normalise, each with its normal form built independently."""

from harness import CORPORA

import susptype as st
from susptype import App, Index, Lam

MULTIPLY = st.parse(r"\a b s. a (b s)")
FULL_TREE = st.parse(r"\n. n (\t. (\a b l m. m (a l m) (b l m)) t t) (\l m. l)")
FACTORS = {10**5: [10] * 5, 10**6: [10] * 6, 5 * 10**6: [5] + [10] * 6}


def church(n):
    body = Index(1)
    for _ in range(n):
        body = App(Index(2), body)
    return Lam(Lam(body))


def product(factors):
    term = church(factors[0])
    for factor in factors[1:]:
        term = App(App(MULTIPLY, church(factor)), term)
    return term


def tree(depth):
    body = Index(2)
    for _ in range(depth):
        body = App(App(Index(1), body), body)
    return Lam(Lam(body))


def terms(kind, size, other=False):
    """With `other`, the same numeral or tree, built another way."""
    if kind == "file":
        return st.load(CORPORA / "lams" / f"{size}.lam").details
    if kind == "numeral":
        return [product([4, 25, *FACTORS[size][:-2]] if other else FACTORS[size])]
    return [App(FULL_TREE, product([2, size // 2]) if other else church(size))]


def normal_forms(kind, size):
    if kind == "file":
        return st.load(CORPORA / "lams" / f"{size}.nf.lam").details
    return [church(size) if kind == "numeral" else tree(size)]
