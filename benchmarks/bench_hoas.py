"""Building terms from Python functions, and unification."""

from functools import reduce

from harness import HERE, best, isolated, ms, table

import susptype as st
from susptype import hoas
from susptype.unify import preunifiers, unify


def language():
    return hoas.Language({"tm": 0}, {"app": "tm -> tm -> tm", "abs": "(tm -> tm) -> tm", "c": "tm"})


def applications(n):
    lang = language()
    app = lang.app

    def body(x):
        term = x
        for _ in range(n):
            term = app(term, x)
        return term

    seconds, term = best(lambda: lang.abs(body))
    assert term.core.size == 4 * n + 4
    return seconds


def certified(n):
    lang = language()
    return best(lambda: lang.abs(lambda x: reduce(lang.app, [x] * n, x)).core)[0]


def indexed(n):
    lang = hoas.Language.load(HERE.parent / "examples/stlc.susp")
    app, plus, zero = lang.app, lang.plus, lang.zero

    def build():
        term = zero
        for _ in range(n // 2):
            term = app(app(plus, term), zero)
        return term

    return best(build)[0]


def whole_pass(which):
    import passes

    return best(passes.runs(100_000)[which])[0]


def binders(n):
    lang = language()

    def build():
        variables = [lang.fresh("tm") for _ in range(n)]
        term = lang.c
        for variable in variables:
            term = lang.app(term, variable)
        for variable in reversed(variables):
            term = lang.abs(hoas.close(variable, term))
        return term.core

    seconds, term = best(build)
    assert term.size == 7 * n + 1
    return seconds


def opening(case):
    n, reads_names = case
    lang = language()
    variables = [lang.fresh("tm") for _ in range(n)]
    chain = variables[0]
    for variable in reversed(variables):
        chain = lang.abs(hoas.close(variable, lang.app(variable, chain)))

    def walk():
        term, names = chain, set()
        for _ in range(n):
            variable, body = hoas.open_binder(hoas.view(term).args[0])
            if reads_names:
                names.add(variable.name)
            term = hoas.view(body).args[1]
        return names

    seconds, names = best(walk)
    assert names == ({"x", "x1"} if reads_names else set())
    return seconds


def patterns(n):
    body = "g y (" * n + "x" + ")" * n
    left, right = st.parse(r"\x y. F y x"), st.parse(rf"\x y. {body}")
    seconds, outcome = best(lambda: unify(left, right))
    assert outcome.substitution == {"F": st.parse(rf"\y x. {body}")}
    return seconds


def huet(n):
    left, right = st.parse("F a"), st.parse("g" + " a" * n)
    seconds, answers = best(lambda: list(preunifiers(left, right)))
    assert len(answers) == 2**n
    return seconds


def main():
    runs = [
        (f"build {n:,} applications under a binder", applications, n) for n in (10_000, 100_000)
    ]
    runs += [("the same, and take its `.core`, which has it checked", certified, 100_000)]
    runs += [("build 100,000 applications of a polymorphic constant", indexed, 100_000)]
    runs += [("CPS of a 100,000-node term", whole_pass, "hoas")]
    runs += [("the same on dataclasses with names, unchecked", whole_pass, "names")]
    runs += [(f"build {n:,} nested binders, all used", binders, n) for n in (1_000, 10_000)]
    runs += [(f"open {n:,} nested binders", opening, (n, False)) for n in (1_000, 10_000)]
    runs += [("the same, and read each variable's name", opening, (10_000, True))]
    runs += [(f"unify a pattern with {n:,} applications", patterns, n) for n in (1_000, 10_000)]
    runs += [("Huet: all 256 unifiers of `F a = g a … a`", huet, 8)]
    rows = (
        [title, *(ms(isolated(f, n, pure=pure)) for pure in (False, True))] for title, f, n in runs
    )
    table(["ms", "compiled", "pure"], rows)
