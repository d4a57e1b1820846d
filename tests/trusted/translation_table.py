"""Clauses and theorems in λProlog, each with its right translation."""

from functools import cache, reduce
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import susptype as st
from susptype.judgments.clauses import Clause
from susptype.reduce.values import WILDCARD
from susptype.support.source import Source

from trusted.files import theory, translation
from trusted.notation import Printer, rows, show

DECLARATIONS = r"""
kind i type.  type a, b i.  type s i -> i.  type lam (i -> i) -> i.
type g o.  type p, q, r i -> o.  type t i -> i -> o.  type n int -> o.  type any A -> o.
"""
LIBRARY = f"module library. {DECLARATIONS} q a. q b."


@cache
def _judgments(clauses, extension):
    with TemporaryDirectory() as folder:
        Path(folder, "library.mod").write_text(LIBRARY, encoding="utf-8")
        path = Path(folder, f"m.{extension}")
        preamble, _, clauses = clauses.rpartition("|")
        text = f"module m. {preamble} {DECLARATIONS} {clauses}\n"
        path.write_text(text, encoding="utf-8")
        return st.load(path).judgments()


@cache
def _program(clauses, extension, *statements):
    lines = "".join(f"\n%! theorem t{n}{text}." for n, text in enumerate(statements))
    judgments = _judgments(clauses + lines, extension)
    theorems = judgments.theorems()
    return judgments.program([goal for t in theorems for goal in t.goals]), theorems


def _rule(rule):
    show = Printer()
    bound = "".join(f"{show((variable, ()))} " for variable in rule.variables if variable.name)
    clause = rule.head if rule.body == theory.TRUE else (theory.IF, (rule.body, rule.head))
    return f"{bound}: {show(clause)}".removeprefix(": ")


def rules(clauses, *statements, extension="mod"):
    """Each rule that the statements, or else `g`, can reach, after its variables."""
    found, _ = translation.translate(*_program(clauses, extension, *statements or [": g"]))
    return [_rule(rule) for own in found.rules.values() for rule in own]


def body(goal, extension="mod"):
    [rule] = rules(f"g :- {goal}.", extension=extension)
    return rule.partition("g :- ")[2]


def in_elpi(goal):
    return body(goal, "elpi")


def elpi_rules(clauses, *statements):
    return rules(clauses, *statements, extension="elpi")


def matching(clauses):
    return sorted(translation.translate(*_program(clauses, "elpi", ": g"))[0].matching)


def statements(*texts):
    found = []
    for statement in translation.translate(*_program("any 1.", "mod", *texts))[1]:
        show = Printer()
        bound = "".join(f"{show((variable, ()))} " for variable in statement.variables)
        premises = " | ".join(map(show, statement.premises))
        found.append(f"{bound}: {premises} ==> {show(statement.conclusion)}".removeprefix(": "))
    return found


@cache
def _goal(text):
    judgments = _judgments("any 1.", "mod")
    [goal] = judgments.goals(Source(text, "goal"))
    return judgments.program([goal]), goal


def goal_of(text):
    return show(translation.goal_of(*_goal(text)))


def formula(term):
    """For a term that no file can hold."""
    return show(translation._Formulas(_program("", "mod", ": g")[0]).formula(term, []))


def rule(head):
    """For a clause that no file can hold."""
    return _rule(translation._rule(_program("", "mod", ": g")[0], Clause(0, head, [], None)))


def applied(name, *args):
    return reduce(st.App, args, st.Const(name))


def limited(depth, size, function, *args):
    with patch.multiple(translation, MAX_CLAUSE_DEPTH=depth, MAX_PROOF_TERM=size):
        return function(*args)


G = st.Const("g")
DEEP = "<a term that is nested more than 2 deep>"
UNSPELT = "opaque true <a term that λProlog cannot spell>"
UNBOUND = "opaque true <a variable that its clause does not bind>"
IMPORTED = "opaque true <a clause that is imported, and not accumulated>"

ROWS = [
    # The connectives
    *rows(
        body,
        ("p a, (q a & r a ; fail), true", "p a, (q a, r a ; fail), true"),
        ("a = b, 1 < 2, X is 1", "a = b, 1 < 2, X is 1"),
        ("not (p a, !)", "not (p a, opaque ! <a cut>)"),
        (r"sigma Y\ pi x\ t x Y", r"sigma (u\ pi (v\ t v u)) <Y>"),
        (r"sigma p", "sigma p <X>"),
        (r"pi x\ not (x = a)", r"pi (u\ not (u = a))"),
        (r"p (lam x\ lam y\ s x), p (lam x\ s x)", r"p (lam (u\ lam (v\ s u))), p (lam s)"),
        ("solve (p a ; !)", "p a ; opaque ! <a cut>"),
    ),
    # Assumptions
    *rows(
        body,
        ("(p a, q a & r a) => !", "p a => q a => r a => opaque ! <a cut>"),
        ("(p a :- q a)", "q a => p a"),
        ("(p a, q a :- !) => g", "(p a :- opaque ! <a cut>) => (q a :- opaque ! <a cut>) => g"),
        ("(q a => p a) => g", "(p a :- q a) => g"),
        (r"(pi x\ t x a, t x b) => g", r"pi (u\ t u a) => pi (u\ t u b) => g"),
        (r"pi x\ x => g", r"pi (u\ opaque (u => g) <an assumption whose head is a variable>)"),
    ),
    # What has no logical reading
    *rows(
        body,
        ("p a, !", "p a, opaque ! <a cut>"),
        ("G", "opaque G <a goal that is a variable>"),
        ('print "a"', 'opaque (print "a") <`print`>'),
    ),
    *rows(
        formula,
        (st.Meta("X", True), UNSPELT),
        (st.Const(" true"), UNSPELT),
        (st.App(st.Lam(G), G), UNSPELT),
        (applied("=>", st.Const("true"), G), "opaque (true => g) <an assumption whose head is a variable>"),
        (applied("=", st.Const("type i"), G, G), "g = g"),
        (applied("sigma", st.Lam(G)), r"sigma (u\ g) <X>"),
        (applied("pi", st.Lam(applied("p", st.Meta(WILDCARD)))), "opaque true <one of Elpi's wildcards, under a binder>"),
    ),
    *rows(
        in_elpi,
        ("t _ _", "t _ _'"),
        (r"pi x\ t x _", "opaque true <one of Elpi's wildcards, under a binder>"),
        (r"(x\ t x x) _", "opaque true <one of Elpi's wildcards, which reduction has copied>"),
        ("t X _ => g", "opaque true <one of Elpi's wildcards, in an assumption>"),
        ("t _ X => g", "opaque true <one of Elpi's wildcards, in an assumption>"),
        ("p X => p _", "p X => p _"),
    ),
    *rows(matching, ("pred m i:i, o:i. pred k o:i. pred l o:i, i:i.", ["l", "m"])),
    # Rules, and which of them are reached
    *rows(
        rules,
        ("g :- p X. p a. p (s X) :- q X, r Y. q b. t a a.", ["X : g :- p X", "p a", "X Y : p (s X) :- q X, r Y", "q b"]),
        ("p a. q a. r a. t a a.", ": p X ==> q X", ": r X", ["p a", "q a", "r a"]),
        ("p X :- q X. p X :- r X. q a. r a.", ": p a", ["X : p X :- q X", "X : p X :- r X", "q a", "r a"]),
        (r"q X => pi y\ r y => t X y.", ": t a a", ["X X' : t X X' :- r X', q X"]),
        (r"pi x\ pi y\ t x y.", ": t a a", ["X X' : t X X'"]),
        ("any 1. any a.", ": any a", ["any type int 1", "any type i a"]),
        ("import library. | g :- q X.", ["X : g :- q X", f"X : q X :- {IMPORTED}", f"X : q X :- {IMPORTED}"]),
    ),
    *rows(
        rule,
        (applied("t", st.Meta(WILDCARD), st.Meta("Y")), f"X X' : t X X' :- {UNBOUND}"),
        (applied("t", st.Meta("Y"), st.Meta(WILDCARD)), f"X X' : t X X' :- {UNBOUND}"),
    ),
    *rows(elpi_rules, ("t X _.", ": t a a", ["X _ : t X _"])),
    # What is too large stands for anything, and takes no other condition with it.
    *rows(
        limited,
        (2, 100, body, "p (s a), p (s (s a))", f"p (s a), opaque true {DEEP}"),
        (2, 100, body, r"p (lam x\ a)", f"opaque true {DEEP}"),
        (2, 100, rules, "t a (s (s a)).", ": t a a", [f"X X' : t X X' :- opaque true {DEEP}"]),
        (9, 10, body, "p (s a), p (s (s a))", "p (s a), opaque true <a term of more than 5 nodes>"),
    ),
    # Statements, and how their variables are quantified
    *rows(
        statements,
        (": p X, q Y ==> t X Y", ": g", ["X Y : p X | q Y ==> t X Y", "true ==> g"]),
        (": p X ==> t Y Z, q X", [r"X : p X ==> sigma (u\ sigma (v\ t u v, q X) <Z>) <Y>"]),
        (": (p X ==> t X Y), q Z ==> g", [r"Z : q Z | forall (u\ p u ~> sigma (t u) <Y>) <X> ==> g"]),
        (": (t X Y ==> g), (p X ==> g) ==> g", [r"X : forall (u\ t X u ~> g) <Y> | p X ~> g ==> g"]),
        (": (t X Y ==> g) ==> g", [r"forall (u\ forall (v\ t u v ~> g) <Y>) <X> ==> g"]),
        (r": ((x\ any a) X ==> g) ==> g", ["any type i a ~> g ==> g"]),
        (": any X ==> any a", ["'A X : any 'A X ==> any type i a"]),
        (" Y: p X ==> t X Y", ["X Y : p X ==> t X Y"]),
        (r": (x\ g) (s X) ==> p X", ["X : g ==> p X"]),
        (r": g ==> (x\ g) (s X)", ["g ==> g"]),
    ),
    *rows(goal_of, (r"p X, (x\ t x Y) a", "p ?X, t a ?Y"), ("any X, n X", "any type int ?X, n ?X")),
]  # fmt: skip

HARMLESS = [
    # Each of these names is abstracted at once, so nothing sees its role.
    "_goal: Role.LOCAL => Role.UNIVERSAL",
    "_clauses: Role.LOCAL => Role.UNIVERSAL",
    # Only constants are built in, but mypy needs the test.
    "_does: isinstance(formula[0], str) => True",
    # A predicate that is data in a head can be called only as a variable, which is opaque.
    "translate: clause.terms() => but_first(clause.terms())",
    # The reader keeps a mode only if it has an input.
    "translate: any(inputs) => True",
]
