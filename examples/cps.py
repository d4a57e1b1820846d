"""A one-pass, call-by-value CPS transform. Run with `stubs/` on the module path.

Python functions are the static continuations, so the result has no administrative redexes.
"""

from collections.abc import Callable

from lambda_ import Tm, abs_, app, k, s

from susptype.hoas import Term, View, view

Program = Term[Tm]


def cps(term: Program, then: Callable[[Program], Program]) -> Program:
    match view(term):
        case View(name="abs", args=[body]):
            return then(abs_(lambda x: abs_(lambda c: tail(body(x), c))))
        case View(name="app", args=[fun, arg]):
            return cps(fun, lambda f: cps(arg, lambda a: app(app(f, a), abs_(lambda v: then(v)))))
        case View(head=atom):
            return then(atom)


def tail(term: Program, continuation: Program) -> Program:
    """Where the continuation is a term already, a call passes it on as it is."""
    match view(term):
        case View(name="app", args=[fun, arg]):
            return cps(fun, lambda f: cps(arg, lambda a: app(app(f, a), continuation)))
    return cps(term, lambda value: app(continuation, value))


def convert(term: Program) -> Program:
    return abs_(lambda c: tail(term, c))


if __name__ == "__main__":
    print(convert(abs_(lambda x: x)))
    print(convert(app(app(s, k), k)))
