"""The generated stubs, as mypy and pyright see them."""

import os
import re
import runpy
import subprocess
import sys

import pytest

from helpers import EXAMPLES, ROOT, needs, thorough

STUBS = {
    "fol.susp": "fol",
    "lambda.susp": "lambda_",
    "stlc.susp": "stlc",
    "english.susp": "english",
    "systemf.sig": "systemf",
    "surface.mod": "surface",
    "words.mod": "words",
}
HEADER = """\
import fol as F
import lambda_ as U
import stlc as S
import systemf as P
import words as W
import susptype as st
from stlc import Arr, Nat, Prod, Sum, Tm, Unit
from susptype.hoas import Fn, Term, close, instantiate, normalize, open_binder, substitute
x: Term[F.I] = F.LANGUAGE.fresh("i")
pred: Term[Fn[F.I, F.O]] = close(x, F.p(x))
n: Term[W.Int] = W.LANGUAGE.fresh("int")
literal = close(n, W.lit(n))
"""
RIGHT = """\
Term[F.O] = F.p(F.zero)
Term[F.O] = F.all_(lambda x: F.p(x))
Term[F.O] = F.all_(F.p)
Term[F.O] = F.all_(lambda x: F.some(lambda y: F.less(x, y)))
Term[F.O] = F.imp(F.top, F.not_(F.bot))
Term[F.O] = F.induction(lambda n: F.q(F.succ(n)))
Term[F.O] = pred(F.zero)
Term[F.O] = F.some(pred)
Term[F.O] = instantiate(pred, F.zero)
Term[F.I] = open_binder(pred)[0]
Term[F.O] = substitute(F.p(x), x, F.zero)
Term[U.Tm] = U.abs_(lambda f: U.abs_(lambda x: U.app(f, U.app(f, x))))
Term[U.Tm] = normalize(U.twice(lambda x: x, U.k))
Term[U.List[U.Tm]] = U.cons(U.k, U.nil)
Term[U.List[U.List[U.Tm]]] = U.cons(U.cons(U.s, U.nil), U.nil)
Term[Tm[Nat]] = S.fst(S.pair(S.zero, S.star))
Term[Tm[Prod[Nat, Unit]]] = S.pair(S.two, S.star)
Term[Tm[Arr[Nat, Nat]]] = S.abs_(lambda n: S.succ(n))
Term[Tm[Nat]] = S.app(S.app(S.plus, S.two), S.zero)
Term[Tm[Sum[Nat, Unit]]] = S.inl(S.zero)
Term[Tm[Unit]] = S.ifz(S.two, S.star, lambda n: S.star)
Term[P.Tm] = P.tabs(lambda a: P.abs_(a, lambda x: x))
object = print(S.abs_(lambda n: S.succ(n)), S.abs_(lambda n: n), S.inl(S.zero))
object = S.LANGUAGE.abs(lambda p: S.LANGUAGE.pair(S.LANGUAGE.snd(p), S.LANGUAGE.fst(p)))
object = S.LANGUAGE.ifz(S.zero, S.zero, lambda n: n)
Term[W.Code] = W.sub(W.lit(3), W.LANGUAGE.lit(4))
Term[W.List[W.Int]] = W.colon_colon(1, W.colon_colon(2, W.nil))
Term[W.List[W.List[W.String]]] = W.colon_colon(W.colon_colon("a", W.nil), W.nil)
Term[W.O] = W.equals(n, 1)
Term[W.O] = W.equals("a", "b")
Term[U.List[int]] = U.cons(1, U.nil)
Term[W.Code] = literal(3)
Term[W.Code] = instantiate(literal, 3)
Term[W.Code] = substitute(W.lit(n), n, 3)
"""
WRONG = """\
Term[F.O] = F.p(F.top)
Term[F.O] = F.zero
Term[F.O] = F.all_(lambda x: x)
Term[F.O] = F.all_(F.succ)
Term[F.O] = F.all_(F.top)
Term[F.O] = F.all_(lambda x, y: F.less(x, y))
Term[F.O] = F.all_(lambda x: F.not_(x))
Term[F.O] = F.less(F.zero)
Term[F.O] = F.p(F.zero, F.zero)
Term[F.O] = F.p(U.k)
Term[F.O] = F.p(0)
Term[F.O] = pred(F.top)
Term[F.O] = instantiate(pred, F.top)
Term[F.O] = substitute(F.p(x), x, F.top)
Term[U.Tm] = U.app(U.k, lambda x: x)
Term[U.List[U.Tm]] = U.cons(U.k, U.k)
Term[Tm[Nat]] = S.succ(S.star)
Term[Tm[Nat]] = S.snd(S.pair(S.zero, S.star))
Term[Tm[Nat]] = S.app(S.zero, S.zero)
Term[Tm[Nat]] = S.app(S.app(S.plus, S.star), S.zero)
Term[Tm[Arr[Unit, Nat]]] = S.abs_(lambda n: S.succ(n))
Term[Tm[Nat]] = S.ifz(S.two, S.zero, lambda n: S.star)
Term[P.Tm] = P.tabs(lambda a: a)
Term[W.Code] = W.lit("3")
Term[W.List[W.Code]] = W.colon_colon(1, W.nil)
Term[W.List[W.Int]] = W.colon_colon(1, W.colon_colon("a", W.nil))
Term[W.O] = W.equals(1, "a")
Term[W.O] = W.equals(1, W.lit(1))
Term[W.O] = W.equals(1.5, 1.5)
Term[W.Code] = literal("3")
Term[F.O] = pred(0)
Term[F.O] = pred(F.zero, F.zero, F.zero, F.zero)
st.Term = next(st.query(W.LANGUAGE, "has M T")).bindings["M"]
"""
#: Passes over terms. The checkers must refuse exactly the lines that are marked.
PASSES = """\
from typing import TypeVar, assert_never
import lambda_ as U
import stlc as S
import words as W
from susptype.hoas import Term, Var
T = TypeVar("T")

def copy(term: Term[S.Tm[T]]) -> Term[S.Tm[T]]:
    match S.view_tm(term):
        case S.App(f, x):
            S.app(x, f)  # wrong
            S.succ(x)  # wrong
            return S.app(copy(f), copy(x))
        case S.Abs(body, widen=to_whole):
            return to_whole(S.abs_(lambda x: copy(body(x))))
        case S.Pair(a, b, widen=widen):
            widen(S.pair(b, a))  # wrong
            return widen(S.pair(copy(a), copy(b)))
        case S.Succ(n):
            return S.succ(n)  # wrong
        case S.Fst(p):
            match S.view_tm(p):
                case S.Pair(first, _):
                    return first
                case _:
                    return S.snd(p)  # wrong
        case _:
            return term

def number(term: Term[S.Tm[S.Nat]]) -> int:
    match S.view_tm(term):
        case S.Succ(n):
            return 1 + number(n)
        case S.Zero() | S.App() | S.Fix() | S.Fst() | S.Snd() | S.Case() | S.Ifz() | Var():
            return 0
        case other:
            assert_never(other)

def forgets_a_case(term: Term[U.Tm]) -> int:
    U.view_list(term)  # wrong
    match U.view_tm(term):
        case U.Abs(body):
            body(U.nil)  # wrong
            return forgets_a_case(body)  # wrong
        case U.App() | U.S() | Var():
            return 0
        case other:
            assert_never(other)  # wrong

def slips(term: Term[W.Code]) -> str:
    match W.view_code(term):
        case W.Lit(n):
            return n  # wrong
        case W.Call(_, _, _):  # wrong
            return ""
    match W.view_code(term):
        case W.Cal():  # wrong
            return ""
    return ""
"""
PROGRAMS = [EXAMPLES / f"{name}.py" for name in ("prenex", "cps", "montague", "compiler")]


def program(lines):
    return HEADER + "".join(f"t{n}: {line}\n" for n, line in enumerate(lines.splitlines()))


@thorough
@pytest.mark.parametrize("checker", ["mypy", pytest.param("pyright", marks=needs("pyright"))])
def test_exactly_the_wrong_lines_are_refused(checker, write, tmp_path):
    write("pyrightconfig.json", f'{{"extraPaths": ["{ROOT / "stubs"}", "{ROOT}"]}}')
    texts = {"right": program(RIGHT), "wrong": program(WRONG), "passes": PASSES}
    files = [write(f"{name}.py", text) for name, text in texts.items()]
    command = {
        "mypy": [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent"],
        "pyright": ["pyright", "--pythonpath", sys.executable],
    }[checker]
    paths = os.pathsep.join([str(ROOT / "stubs"), str(ROOT)])
    environment = {**os.environ, "MYPYPATH": paths, "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}
    command += [*files, *PROGRAMS, *(ROOT / "stubs").glob("*.pyi")]
    out = subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, text=True
    ).stdout
    failed = {
        (name, int(line)) for name, line in re.findall(r"(\w+)\.pyi?:(\d+):\S* (?:- )?error", out)
    }
    first = HEADER.count("\n") + 1
    wanted = {("wrong", first + n) for n in range(WRONG.count("\n"))}
    wanted |= {("passes", n) for n, line in enumerate(PASSES.split("\n"), 1) if "# wrong" in line}
    if checker == "pyright":  # it infers no lambda's parameter from the lambda's body
        wanted.add(("right", first + RIGHT.partition("print(")[0].count("\n")))
    assert failed == wanted, out


def test_the_programs_have_no_way_around_the_checkers():
    assert [
        p for p in PROGRAMS if re.search(r"\b(Any|cast|ignore)\b|\[\.\.\.,", p.read_text("utf-8"))
    ] == []


def test_the_right_programs_run(write, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "stubs")
    assert str(runpy.run_path(write("right.py", program(RIGHT)))["t1"]) == r"all (\x. p x)"


@pytest.mark.parametrize("source", STUBS)
def test_the_stubs_are_current(cli, source):
    assert cli("stubs", EXAMPLES / source, "-o", "stubs", "--check").status == 0
    assert (ROOT / "stubs" / f"{STUBS[source]}.pyi").exists()


def test_awkward_names(write, cli, tmp_path):
    names = [
        "class",
        "class_",
        "a-b",
        "a_b",
        "+",
        "f'",
        "α",
        "1",
        "Term",
        'x"""\nimport os #',
        "",
        "__x__",
    ]
    quoted = ", ".join(
        repr(name).replace("\\n", "\\u{a}") if name != "f'" else name for name in names
    )
    source = write("1 odd.susp", f"kind term, 'Term', '->' type. type {quoted} term.")
    assert cli("stubs", source, "-o", tmp_path).status == 0
    module = runpy.run_path(tmp_path / "c_1_odd.py")
    spelled = {value.core.name: name for name, value in module.items() if hasattr(value, "core")}
    assert [spelled[name] for name in names[:9]] == [
        "class_2", "class_", "a_b_2", "a_b", "plus", "f_prime", "alpha", "c_1", "Term_"
    ]  # fmt: skip
    assert len(spelled) == len(names) and "os" not in module
    compile((tmp_path / "c_1_odd.pyi").read_text(), "stub", "exec")


def test_stubs_notice_staleness_and_overwrite_only_their_own(write, cli, tmp_path):
    source = write("lang.susp", "kind t type.")
    assert cli("stubs", source, "-o", tmp_path, "--check").status == 1
    mine = write("lang.py", "mine = 1")
    assert cli("stubs", source, "-o", tmp_path).status == 2 and mine.read_text() == "mine = 1"
    assert cli("stubs", source, "-o", tmp_path, "--force").status == 0
    write("lang.susp", "kind t type. type c t.")
    assert [
        cli("stubs", source, "-o", tmp_path, *flag).status
        for flag in (["--check"], [], ["--check"])
    ] == [1, 0, 0]


@pytest.mark.parametrize("source", ["sets.p", "stlc.mod"])
def test_stubs_for_other_formats_import(cli, tmp_path, source):
    assert cli("stubs", EXAMPLES / source, "-o", tmp_path, "--name", "m").status == 0
    assert len(runpy.run_path(tmp_path / "m.py")["LANGUAGE"].signature.constants) > 20
