"""Hardin and Lévy's λσ⇑, as a calculus of your own: `--calculus examples/sigma_lift.py`."""

from susptype import App, Index, Lam, Term
from susptype.calculi import Calculus, Substitution, TermForm, Triple, figure, is_constant


class Clos(TermForm):
    term: Term
    sub: Substitution
    notation = "$term[$sub]"
    head_children = 2
    meaning = staticmethod(lambda term, sub: sub.over(term))

    def typing(self, context):
        inner = yield "sub", context
        return (yield "term", inner)


class Id(Substitution):
    notation = "id"
    meaning = staticmethod(Triple)

    def typing(self, context):
        return context


class Shift(Substitution):
    notation = "^", "↑"
    meaning = staticmethod(lambda: Triple(nl=1))

    def typing(self, context):
        return context.drop(1)


class Lift(Substitution):
    sub: Substitution
    notation = "lift($sub)", "⇑($sub)"
    meaning = staticmethod(Triple.lifted)

    def typing(self, context):
        return (yield "sub", context.drop(1)).push(context[0])


class Dot(Substitution):
    term: Term
    rest: Substitution
    notation = "$term . $rest"
    meaning = staticmethod(lambda term, rest: rest.pushed(term))

    def typing(self, context):
        first = yield "term", context
        return (yield "rest", context).push(first)


class Comp(Substitution):
    first: Substitution
    second: Substitution
    notation = "$first o $second"
    precedence = 1
    meaning = staticmethod(Triple.then)

    def typing(self, context):
        between = yield "second", context
        return (yield "first", between)


def terms(node):
    match node:
        case App(Lam(a), b):
            return "Beta", Clos(a, Dot(b, Id()))
        case Clos(App(a, b), s):
            return "App", App(Clos(a, s), Clos(b, s))
        case Clos(Lam(a, name, annotation), s):
            return "Lambda", Lam(Clos(a, Lift(s)), name, annotation)
        case Clos(Clos(a, s), t):
            return "Clos", Clos(a, Comp(s, t))
        case Clos(Index(n), Shift()):
            return "VarShift1", Index(n + 1)
        case Clos(Index(n), Comp(Shift(), s)):
            return "VarShift2", Clos(Index(n + 1), s)
        case Clos(Index(n), Dot(a, s)):
            return ("FVarCons", a) if n == 1 else ("RVarCons", Clos(Index(n - 1), s))
        case Clos(Index(1), Lift()):
            return "FVarLift1", Index(1)
        case Clos(Index(1), Comp(Lift(), t)):
            return "FVarLift2", Clos(Index(1), t)
        case Clos(Index(n), Lift(s)):
            return "RVarLift1", Clos(Index(n - 1), Comp(s, Shift()))
        case Clos(Index(n), Comp(Lift(s), t)):
            return "RVarLift2", Clos(Index(n - 1), Comp(s, Comp(Shift(), t)))
        case Clos(c, _) if is_constant(c):
            return "Const", c


def compositions(node):
    match node.first, node.second:
        case Comp(s, t), u:
            return "AssEnv", Comp(s, Comp(t, u))
        case Dot(a, s), t:
            return "MapEnv", Dot(Clos(a, t), Comp(s, t))
        case Shift(), Dot(_, s):
            return "ShiftCons", s
        case Shift(), Lift(s):
            return "ShiftLift1", Comp(s, Shift())
        case Shift(), Comp(Lift(s), t):
            return "ShiftLift2", Comp(s, Comp(Shift(), t))
        case Lift(s), Lift(t):
            return "Lift1", Lift(Comp(s, t))
        case Lift(s), Comp(Lift(t), u):
            return "Lift2", Comp(Lift(Comp(s, t)), u)
        case Lift(s), Dot(a, t):
            return "LiftEnv", Dot(a, Comp(s, t))
        case Id(), s:
            return "IdL", s


def identities(node):
    """These rules overlap with the others, so they have a function of their own."""
    match node:
        case Comp(s, Id()):
            return "IdR", s
        case Lift(Id()):
            return "LiftId", Id()
        case Clos(a, Id()):
            return "Id", a


READ = "App Lambda VarShift1 VarShift2 FVarCons RVarCons FVarLift1 FVarLift2 RVarLift1 RVarLift2"
MERGE = "AssEnv MapEnv ShiftCons ShiftLift1 ShiftLift2 Lift1 Lift2 LiftEnv IdL"
GROUPS = [("beta", App, "Beta"), ("read", Clos, f"{READ} Const"), ("merge", Clos, "Clos")]
RULES = [
    *figure(terms, GROUPS, reach=2),
    *figure(compositions, [("merge", Comp, MERGE)], reach=2),
    *figure(identities, [("merge", None, "IdR LiftId"), ("read", Clos, "Id")], reach=1),
]
CALCULUS = Calculus("sigma-lift", "λσ⇑", RULES, (Clos, Id, Shift, Lift, Dot, Comp), size=7)
