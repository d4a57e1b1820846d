"""Prenex normal form for first-order logic. Run with `stubs/` on the module path."""

from collections.abc import Callable

from fol import O, all_, and_, imp, less, not_, or_, p, q, some

from susptype.hoas import Term, View, normalize, view

Formula = Term[O]
Connective = Callable[[Formula, Formula], Formula]
QUANTIFIERS = {"all": all_, "some": some}
DUALS = {"all": some, "some": all_}


def prenex(formula: Formula) -> Formula:
    """An equivalent formula with every quantifier in front. No variable needs renaming."""
    match view(formula):
        case View(name="all" | "some" as name, args=[body]):
            return QUANTIFIERS[name](lambda x: prenex(body(x)))
        case View(name="not", args=[a]):
            return negate(prenex(a))
        case View(name="and", args=[a, b]):
            return join(and_, prenex(a), prenex(b))
        case View(name="or", args=[a, b]):
            return join(or_, prenex(a), prenex(b))
        case View(name="imp", args=[a, b]):
            return join(or_, negate(prenex(a)), prenex(b))
    return formula


def negate(formula: Formula) -> Formula:
    match view(formula):
        case View(name="all" | "some" as name, args=[body]):
            return DUALS[name](lambda x: negate(body(x)))
    return not_(formula)


def join(connective: Connective, left: Formula, right: Formula) -> Formula:
    match view(left), view(right):
        case View(name="all" | "some" as name, args=[body]), _:
            return QUANTIFIERS[name](lambda x: join(connective, body(x), right))
        case _, View(name="all" | "some" as name, args=[body]):
            return QUANTIFIERS[name](lambda x: join(connective, left, body(x)))
    return connective(left, right)


if __name__ == "__main__":
    example = imp(all_(lambda x: p(x)), some(lambda x: and_(q(x), all_(lambda y: less(x, y)))))
    print(example)
    print(normalize(prenex(example)))
