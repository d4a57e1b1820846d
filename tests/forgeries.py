"""Derivations for the trusted checker, written out: honest ones, and ones with a single fault.

A derivation is its conclusion followed by its premises. A premise is a judgment, or a tuple if it
has premises of its own. `a, b |- t : T` types a term, `a, b |- e |>1 b` an environment read at
level 1, and `a, b |- s |> b` a substitution. The type `Hole` is an unknown left over by inference.
"""

import re
from functools import cache
from typing import NamedTuple

import susptype as st
from susptype.calculi import CALCULI
from susptype.calculi.closures import SHIFT, Closure
from susptype.syntax.shapes import arrows
from susptype.syntax.walk import substitute_types
from susptype.typing.solver import Hole

HOLE = Hole()
A, B = st.TypeCon("a"), st.TypeCon("b")


@cache
def type_(text):
    return substitute_types(st.parse_type(text), {"Hole": HOLE})


def _signature():
    signature = st.Signature()
    signature.kinds = {"a": 0, "b": 0, "": 0, "list": 1, "set": 1, "pair": 2}
    declared = {
        "c": "a",
        "f": "a -> b",
        "any": "A",  # It has every type in every context, so a premise about it always holds.
        "empty": "list A",
        "same": "A -> A",
        "twins": "pair A A",
        "tagged": "pair A a",
        "both": "pair A B",
        "wrap": "a -> list A",
        "phantom": "a",
        "minus": "A -> A",
        "unsettled": "list B",
        "bare": "list A",
        "plain": "a",
    }
    for name, text in declared.items():
        signature.declare(name, type_(text))
    signature.declare("long", arrows([st.TypeVar("A")] * 2000, A))
    signature.parameters = {"phantom": ["A"], "unsettled": ["A", "B"], "bare": []}
    signature.overloads = {name: [A] for name in ("minus", "unsettled", "bare", "plain")}
    return signature


SIGNATURE = _signature()


class Altered:
    """A judgment with some fields of its `Derivation` set to what the notation cannot say."""

    def __init__(self, judgment, **fields):
        self.judgment, self.fields = judgment, fields


class Case(NamedTuple):
    name: str
    tree: tuple
    calculus: str
    #: The arguments of `verify` that differ from the usual ones.
    arguments: dict

    def verify(self, core):
        """Verify this. `core` has `verify`, `Derivation`, `Assumptions` and `context_of`."""
        assumed = core.Assumptions()
        assumed.constants["k"] = assumed.logical["X"] = A
        assumed.logical["Odd"] = type_("odd")
        assumed.graftable["G"] = (core.context_of([B]), A)
        usual = {"signature": SIGNATURE, "assumptions": assumed}
        core.verify(
            **{"derivation": build(self.tree, core, self.calculus)} | usual | self.arguments
        )


def case(name, *tree, calculus="susp", **arguments):
    return Case(name, tree, calculus, arguments)


def upsilon(name, *tree):
    return case(name, *tree, calculus="upsilon")


def sigma(name, *tree):
    return case(name, *tree, calculus="sigma")


def original(name, *tree):
    return case(name, *tree, calculus="original")


def zeta(name, *tree):
    return case(name, *tree, calculus="zeta")


def s(name, *tree):
    """A case in λs, whose typing rules are also those of λs_e."""
    return case(name, *tree, calculus="s")


@cache
def _read(judgment, calculus):
    pattern = r"(.*)\|- (.*) (?:: (.*)|\|>(-?\d*)(.*))"
    context, subject, has, level, gives = re.fullmatch(pattern, judgment).groups()

    def entries(text):
        return [type_(entry) for entry in text.split(",") if entry.strip()]

    result = type_(has) if has else entries(gives)
    node = (
        st.Nil()
        if subject == "nil" and calculus != "original"
        else CALCULI[calculus].parse(subject)
    )
    return entries(context), node, int(level or 0), result


def build(tree, core, calculus="susp"):
    head, *premises = tree if isinstance(tree, tuple) else (tree,)
    judgment, altered = (head.judgment, head.fields) if isinstance(head, Altered) else (head, {})
    context, subject, level, result = _read(judgment, calculus)
    fields = {
        "context": core.context_of(context),
        "subject": subject,
        "level": level,
        "result": core.context_of(result) if isinstance(result, list) else result,
        "premises": tuple(build(premise, core, calculus) for premise in premises),
    }
    return core.Derivation(**fields | altered)


def _under_binders(count, judgment):
    """The derivation of `count` abstractions around `c`, with `judgment` about `c` at the top."""
    tree, term, result = f"{'a, ' * count}|- {judgment}", st.Const("c"), type_(judgment[4:])
    for depth in reversed(range(count)):
        term, result = st.Lam(term), st.Arrow(A, result)
        tree = (Altered(f"{'a, ' * depth}|- c : a", subject=term, result=result), tree)
    return tree


def _doubled(times):
    doubled = A
    for _ in range(times):
        doubled = st.Arrow(doubled, doubled)
    return doubled


_MIXED = Closure(st.parse("[[c, 0, 0, nil]]"), SHIFT)

# fmt: off

#: The checker accepts these.
HONEST = [
    case("index", "a, b |- #2 : b"),
    case("application", "b |- f c : b", "b |- f : a -> b", "b |- c : a"),
    case("abstraction", r"a |- \. #1 : b -> b", "b, a |- #1 : b"),
    case("annotated abstraction", r"|- \:b. #1 : b -> b", "b |- #1 : b"),
    case("many abstractions", *_under_binders(70, "c : a")),
    case("suspension", "a, b |- [[#1, 0, 1, nil]] : b", "b |- #1 : b", "a, b |- nil |>1 b"),
    case("logical variable", "b |- X : a"),
    case("graftable variable", "b |- ?G : a"),
    case("assumed constant", "|- k : a", signature=None),
    case("any type without a signature", r"|- \. #1 : odd -> odd", "odd |- #1 : odd", signature=None),
    case("instance", "|- same : list b -> list b"),
    case("a rigid variable in the context", "A |- #1 : A"),
    case("a rigid variable as a type argument", "|- both<A, b> : pair A b"),
    case("instance at a rigid variable", "|- empty : list (list A)"),
    case("instance of a long scheme", Altered("|- long : a", result=arrows([B] * 2000, A))),
    case("type arguments", "|- both<a, b> : pair a b"),
    case("type argument that is not in the type", "|- phantom<b> : a"),
    case("overload", "|- minus : a -> a"),
    case("overload settled by a type argument", "|- unsettled<a, b> : list b"),
    case("overload with no variable to restrict", "|- plain : a"),
    case("nil", "a, b |- nil |>2"),
    case("cons", "a, b |- (#1, 1) :: nil |>2 b", "b |- #1 : b", "b |- nil |>1"),
    case("merge", "a, b |- {{nil, 1, 0, nil}} |>2", "b |- nil |>1", "a, b |- nil |>1 b"),
    upsilon("closure and shift", "a, b |- 1[^] : b", "b |- 1 : b", "a, b |- ^ |> b"),
    upsilon("slash", "b |- c/ |> a, b", "b |- c : a"),
    upsilon("lift", "a, b |- lift(^) |> a", "b |- ^ |>"),
    sigma("id", "a |- id |> a"),
    sigma("dot", "b |- c . ^ |> a", "b |- c : a", "b |- ^ |>"),
    sigma("compose", "a, b |- ^ o ^ |>", "b |- ^ |>", "a, b |- ^ |> b"),
    s("sigma", "b |- 2 sigma^2 c : a", "b, a |- 2 : a", "|- c : a"),
    s("phi", "a, b |- phi^2_1 1 : a", "a |- 1 : a"),
    original("a form at a level", "a, b |- [[#1, 0, 1, nil]] : b", "b |- #1 : b", "a, b |- nil |>1 b"),
    original("a dummy above its own level", "a, b |- @0 |>2 b"),
    zeta("a marked application", "|- f @ c : b", "|- f : a -> b", "|- c : a"),
    upsilon("mixed calculi", Altered("b |- c : a", subject=_MIXED), (Altered("|- c : a", subject=_MIXED.term), "|- c : a", "|- nil |>0"), "b |- ^ |>"),
]

#: Each of these would be accepted but for the one condition that its name denies.
FORGED = [
    case("premises: the first is false", "|- f c : a", "|- f : a -> a", "|- c : a"),
    case("premises: the last is false", "|- same c : b", "|- same : b -> b", "|- c : b"),
    case("premises: a distant one is false", *_under_binders(70, "c : b")),
    case("premises: a leaf has one", "|- c : a", "|- c : a"),
    case("premises: an application has three", "|- f c : b", "|- f : a -> b", "|- c : a", "|- c : a"),
    case("premises: about another function", "|- c c : b", "|- f : a -> b", "|- c : a"),
    case("premises: about another argument", "|- f f : b", "|- f : a -> b", "|- c : a"),
    case("premises: about another first child", "|- [[f, 0, 0, nil]] : a", "|- c : a", "|- nil |>0"),
    case("premises: about another last child", "|- [[c, 1, 0, (c c, 0) :: nil]] : a", "|- c : a", "|- nil |>0"),
    case("holes: in the context", "Hole |- c : a"),
    case("holes: in the type", "|- empty : list Hole"),
    case("holes: in a type argument", Altered("|- phantom : a", subject=st.Const("phantom", HOLE))),
    case("kinds: the first type of the context is not declared", "odd, a |- c : a"),
    case("kinds: the last type of the context is not declared", "a, list |- c : a"),
    case("kinds: a binder's type is not declared", r"|- \. c : odd -> a", "odd |- c : a"),
    case("kinds: the first variable's instance is not declared", "|- both : pair odd a"),
    case("kinds: the last variable's instance is not declared", "|- both : pair a (list a a)"),
    case("kinds: a large instance is not declared", Altered("|- any : a", result=arrows([B] * 99, type_("odd")))),
    case("kinds: a meta variable's type is not declared", "|- Odd : odd"),
    case("contexts: one is longer", "a |- nil |>0 a, b"),
    case("contexts: one is shorter", "a, b |- nil |>0 a"),
    case("contexts: the first entries differ", "a, b |- nil |>0 b, b"),
    case("contexts: the last entries differ", "a, b |- nil |>0 a, a"),

    case("index: the type is not the entry's", "a, b |- #2 : a"),
    case("application: the result is not the codomain", "|- f c : a", "|- f : a -> b", "|- c : a"),
    case("application: the argument's type is not the domain", "|- f any : b", "|- f : a -> b", "|- any : b"),
    case("application: the function's context differs", "|- #1 c : b", "a -> b |- #1 : a -> b", "|- c : a"),
    case("application: the argument's context differs", "|- f #1 : b", "|- f : a -> b", "a |- #1 : a"),
    case("abstraction: the annotation is not the domain", r"|- \:b. #1 : a -> a", "a |- #1 : a"),
    case("abstraction: the body's type is not the codomain", r"|- \. #1 : a -> b", "a |- #1 : a"),
    case("abstraction: the bound variable's type is not the domain", r"|- \. #1 : a -> b", "b |- #1 : b"),
    case("suspension: the type is not the body's", "|- [[c, 0, 0, nil]] : b", "|- c : a", "|- nil |>0"),
    case("suspension: the body's context is not the one given", "a |- [[#1, 0, 0, nil]] : b", "b |- #1 : b", "a |- nil |>0 a"),
    case("suspension: the environment's context differs", "a |- [[#1, 0, 0, nil]] : b", "b |- #1 : b", "b |- nil |>0 b"),
    case("suspension: the environment is not read at nl", "a, b |- [[#1, 0, 1, nil]] : a", "a, b |- #1 : a", "a, b |- nil |>0 a, b"),
    case("logical variable: the type is not the assumed one", "|- X : b"),
    case("graftable variable: the type is not the assumed one", "b |- ?G : b"),
    case("graftable variable: the context is not the assumed one", "a |- ?G : a"),
    case("graftable variable: only a logical one is assumed", "b |- ?X : a"),
    case("logical variable: only a graftable one is assumed", "b |- G : a"),

    case("assumed constant: the type is not the assumed one", "|- k : b", signature=None),
    case("assumed constant: it has type arguments", "|- k<a> : a", signature=None),
    case("constant: it is assumed, but not declared", "|- k : a"),
    case("constant: the type is not the declared one", "|- c : b"),
    case("type arguments: there are too many", "|- empty<a, b> : list a"),
    case("type arguments: the constant takes none", "|- c<a> : a"),
    case("type arguments: the first disagrees with the type", "|- both<b, b> : pair a b"),
    case("type arguments: the last disagrees with the type", "|- both<a, a> : pair a b"),
    case("instance: a variable has two values across an arrow", "|- same : a -> b"),
    case("instance: a variable has two values under a constructor", "|- twins : pair a b"),
    case("instance: a fixed domain differs", "|- wrap : b -> list a"),
    case("instance: the constructor differs", "|- empty : set a"),
    case("instance: a variable stands for the constructor of its name", "|- tagged : pair b $'a'"),
    case("instance: a long scheme differs at its end", Altered("|- long : a", result=arrows([B] * 2000, B))),
    case("overload: the type is not among those allowed", "|- minus : b -> b"),
    case("overload: the type argument is not among those allowed", "|- unsettled<b, a> : list a"),
    case("overload: nothing settles it", "|- unsettled : list a"),

    case("nil: the result is not what is left of the context", "a, b |- nil |>1 a"),
    case("cons: the entry's type is not the first one given", "|- (c, 0) :: nil |>0 b", "|- c : a", "|- nil |>0"),
    case("cons: the entry's context is not that of its level", "a, b |- (#1, 0) :: nil |>1 a, b", "a, b |- #1 : a", "b |- nil |>0 b"),
    case("cons: the rest does not give the other types", "a |- (c, 0) :: nil |>0 a, b", "a |- c : a", "a |- nil |>0 a"),
    case("cons: the rest's context differs", "a |- (c, 0) :: nil |>0 a, b", "a |- c : a", "b |- nil |>0 b"),
    case("cons: the rest is not read at the entry's level", "b |- (c, 1) :: nil |>1 a, b", "b |- c : a", "b |- nil |>0 b"),
    case("merge: the result is not the inner one's", "a |- {{nil, 0, 0, nil}} |>0 b", "a |- nil |>0 a", "a |- nil |>0 a"),
    case("merge: the inner one is not read at nl", "a |- {{nil, 0, 0, nil}} |>0", "a |- nil |>1", "a |- nil |>0 a"),
    case("merge: the inner one's context is not the one given", "a |- {{nil, 0, 0, nil}} |>0 b", "b |- nil |>0 b", "a |- nil |>0 a"),
    case("merge: the outer one's context differs", "a |- {{nil, 0, 0, nil}} |>0 b", "b |- nil |>0 b", "b |- nil |>0 b"),
    case("merge: the outer one is read at another level", "a, b |- {{nil, 1, 0, nil}} |>1", "b |- nil |>1", "a, b |- nil |>1 b"),

    upsilon("closure: the type is not the body's", "a |- c[^] : b", "|- c : a", "a |- ^ |>"),
    upsilon("closure: the body's context is not the one given", "a, b |- 1[^] : a", "a |- 1 : a", "a, b |- ^ |> b"),
    upsilon("closure: the substitution's context differs", "a, b |- 1[^] : a", "a |- 1 : a", "a, a |- ^ |> a"),
    upsilon("shift: the result is not the rest of the context", "a, b |- ^ |> a"),
    upsilon("shift: it has a level", "a |- ^ |>1"),
    upsilon("slash: the term's type is not the first one given", "|- c/ |> b", "|- c : a"),
    upsilon("slash: the term's context differs", "|- 1/ |> a", "a |- 1 : a"),
    upsilon("slash: the other types are not the context", "a |- c/ |> a, b", "a |- c : a"),
    upsilon("lift: the first type changes", "a, b |- lift(^) |> b", "b |- ^ |>"),
    upsilon("lift: the substitution does not give the other types", "a, b |- lift(^) |> a, b", "b |- ^ |>"),
    upsilon("lift: the substitution's context differs", "a, b |- lift(^) |> a, b", "a, b |- ^ |> b"),
    original("levels: a child is read at another level", "a, b |- [[#1, 0, 1, nil]] : a", "a, b |- #1 : a", "a, b |- nil |>0 a, b"),
    original("levels: a form is read below its own level", "a |- @0 |>0 a, a"),
    zeta("marked: the argument has another type", "|- same @ c : b", "|- same : b -> b", "|- c : a"),
    zeta("marked: the result is not the function's", "|- f @ c : a", "|- f : a -> b", "|- c : a"),
    zeta("marked: the result is a context", "|- f @ c |> b", "|- f : a -> b", "|- c : a"),
    sigma("id: the result is not the context", "a |- id |> b"),
    sigma("id: it has a negative level", "a |- id |>-1 a"),
    sigma("dot: the term's type is not the first one given", "|- c . id |> b", "|- c : a", "|- id |>"),
    sigma("dot: the term's context differs", "|- 1 . id |> a", "a |- 1 : a", "|- id |>"),
    sigma("dot: the rest does not give the other types", "|- c . id |> a, b", "|- c : a", "|- id |>"),
    sigma("dot: the rest's context differs", "|- c . id |> a, b", "|- c : a", "b |- id |> b"),
    sigma("compose: the result is not the first one's", "a |- id o id |> b", "a |- id |> a", "a |- id |> a"),
    sigma("compose: the first one's context is not the one given", "a |- id o id |> b", "b |- id |> b", "a |- id |> a"),
    sigma("compose: the second one's context differs", "a |- id o id |> b", "b |- id |> b", "b |- id |> b"),
    s("sigma: the type is not the body's", "|- 1 sigma^1 c : b", "a |- 1 : a", "|- c : a"),
    s("sigma: the argument's type is not at i in the body's context", "b |- 1 sigma^2 c : a", "a, b |- 1 : a", "|- c : a"),
    s("sigma: the argument's context differs", "b |- 2 sigma^2 1 : b", "b, b |- 2 : b", "b |- 1 : b"),
    s("phi: the type is not the body's", "a, b |- phi^2_1 1 : b", "a |- 1 : a"),
    s("phi: the body's context lacks the wrong entries", "a, b |- phi^2_1 1 : b", "b |- 1 : b"),
]

#: These do not fit their rule at all. Without the condition that refuses one, the checker may crash.
MISFITS = [
    case("premises: an application has one", "|- f c : b", "|- f : a -> b"),
    case("premises: an abstraction has none", r"|- \. #1 : a -> a"),
    case("sorts: a term gives a context", "a |- #1 |> a"),
    case("sorts: an environment has a type", "|- nil : a"),
    case("sorts: an argument gives a context", "|- f c : b", "|- f : a -> b", "|- c |> a"),
    case("sorts: a suspension's environment has a type", "|- [[c, 0, 0, nil]] : a", "|- c : a", "|- nil : a"),
    case("sorts: the subject is a type", Altered("|- c : a", subject=A)),
    case("sorts: the subject is an environment of no form", Altered("|- nil |>0", subject=st.Env(1, 0, 0, 0, 0, 0))),
    upsilon("sorts: a substitution has a type", "a |- ^ : a"),
    upsilon("sorts: a closure gives the empty context", "a |- c[^] |>", "|- c : a", "a |- ^ |>"),
    upsilon("sorts: a closure gives a context", "a |- c[^] |> a", "|- c : a", "a |- ^ |>"),
    sigma("sorts: a dot has a type", "|- c . id : a", "|- c : a", "|- id |>"),
    s("sorts: a phi gives a context", "a |- phi^1_0 c |> a", "a |- c : a"),
    s("sorts: a sigma's argument gives a context", "|- c sigma^1 c : a", "a |- c : a", "|- c |> a"),
    case("index: it is beyond the context", "a |- #3 : a"),
    case("index: it is just beyond the context", "a |- #2 : ''"),
    case("application: the function's type is no arrow", "|- c c : a", "|- c : a", "|- c : a"),
    case("abstraction: the type is no arrow", r"|- \. c : a", "a |- c : a"),
    case("logical variable: it is not assumed", "|- Y : a"),
    case("graftable variable: it is not assumed", "b |- ?Y : a"),
    case("assumed constant: it is not assumed", "|- c : a", signature=None),
    case("constant: it is not declared", "|- unknown : a"),
    case("type arguments: there are too few", "|- both<a> : pair a b"),
    case("instance: the constructor has another number of arguments", "|- empty : list a a"),
    case("instance: the type is no arrow", "|- same : a"),
    case("instance: an arrow stands for a constructor", "|- empty : a -> a"),
    case("overload: the constant has no parameter", "|- bare : list a"),
    case("environment: the level is negative", "a |- nil |>-1 a"),
    case("environment: the level is below its own", "a |- (c, 1) :: nil |>0 a", "a |- c : a", "a |- nil |>1"),
    case("environment: the level is beyond the context", "a |- nil |>2"),
    case("cons: it gives the empty context", "|- (any, 0) :: nil |>0", "|- any : ''", "|- nil |>0"),
    upsilon("shift: the context is empty", "|- ^ |>"),
    upsilon("slash: it gives the empty context", "|- any/ |>", "|- any : ''"),
    upsilon("lift: the context is empty", "|- lift(^) |> ''", "a |- ^ |>"),
    s("sigma: i is beyond the context", "|- c sigma^2 c : a", "a |- c : a", "|- c : a"),
    s("phi: k and i are beyond the context", "a |- phi^2_1 c : a", "a |- c : a"),
    case("message: the subject holds a hole", Altered(r"|- \. c : a -> a", subject=st.Lam(st.Const("c"), None, HOLE))),
    case("message: the subject holds a huge type", Altered("|- c : a", subject=st.Const("c", _doubled(50)))),
    case("message: the subject holds a huge number", Altered("|- c : a", subject=st.Index(10**5000))),
]

#: These are wrong as Python values, and raise `TypeError`.
MALFORMED = [
    case("the derivation is None", "|- c : a", derivation=None),
    case("the signature is a dict", "|- c : a", signature={"c": A}),
    case("the assumptions are a dict", "|- X : a", assumptions={"X": A}),
    case("the context is a list", Altered("a |- #1 : a", context=[A])),
    case("the subject is text", Altered("|- c : a", subject="c")),
    case("the level is a fraction", Altered("a |- nil |>1", level=0.5)),
    case("the result is None", Altered("|- c : a", result=None)),
    case("the premises are a list", Altered("|- c : a", premises=[])),
    case("a premise is None", Altered(r"|- \. c : a -> a", premises=(None,))),
    case("a premise's context is a list", r"|- \. c : a -> a", Altered("a |- c : a", context=[A])),
]

# fmt: on
