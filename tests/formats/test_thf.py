from random import Random

import pytest

import susptype as st
from susptype.formats.thf.normal import normal_problem

from corpus_mutants import cvc5_accepts, thf_mutants
from helpers import DEEP, EXAMPLES, SHARED, needs, needs_shared

BASE = (
    "thf(p,type,p:$o). thf(a,type,a:$i). thf(f,type,(f:$i>$i)). thf(q,type,q:$i>$o). "
    "thf(l,type,list:$tType>$tType). thf(n,type,nil:!>[A:$tType]:(list@A)). "
    "thf(c,type,cons:!>[A:$tType]:(A>(list@A)>(list@A))).\n"
)
CORPUS = SHARED / "corpora/thf"
LIMITS = (10**7, 10**7, 10**7)

ACCEPTED = [
    "(p => p) <~> ((p ~| p) ~& (p <= ~ ~ p))",
    "! [X: $i, F: $i > $i] : ? [Y: $i] : ((F @ X) != Y)",
    "((&) @ p @ ((~) @ p)) | ((=) @ a @ a)",
    "(@+ [X: $i] : (q @ X)) = (@- [X: $i] : (q @ X))",
    "(!! @ q) & (?? @ $i @ q) & (q @ (@@+ @ $i @ q)) & (@= @ $i @ a @ a)",
    "f = ^ [X: $i] : X",
    "($less @ ($sum @ 1 @ -2) @ ($to_int @ 1.5E3)) & (($quotient @ 1 @ 2) = 1/2) & $is_int(1/2)",
    "q @ $ite(p, a, ($ite @ p @ a @ a))",
    "$let(g: $i > $i, g @ X := f @ X, $let([a: $o, b: $i], [a := p, b := g @ a], a & (q @ b)))",
    '(\'f\' @ "An \\"object\\"") = a',
    "($distinct @ a @ a @ a) & $distinct(1, 2)",
    "! [A: $tType, X: A] : ((cons @ A @ X @ (nil @ A)) != (nil @ A))",
    "! [A: $tType, X: A] : ! [A: $tType, Y: A] : ((X = X) & (Y = Y))",
    'p, inference(r, [status(thm), bind(X, $fot(f(a)))], [b:[1, "c"]]), [$thf(~ p | (q @ a))]',
    "/* block */ p % line\n",
]


@pytest.mark.parametrize("formula", ACCEPTED)
def test_accepted_and_written_back(write, formula):
    lines = normal_problem(st.load(write("x.p", f"{BASE}thf(1,axiom,{formula}).")), *LIMITS)
    assert normal_problem(st.load(write("y.p", "\n".join(lines))), *LIMITS) == lines


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("thf(a,axiom,~ @ p).", 15, "write `~ p`"),
        ("thf(a,type,d:t). thf(b,type,t:$tType).", 14, "`t` is used before its declaration"),
        ("thf(a,axiom,q @ p).", 17, "expected `$i`, found `$o`"),
        ("thf(a,axiom,f @ a).", 13, "expected `$o`, found `$i`"),
        ("thf(a,axiom,a = f).", 17, "found a function, `$i > $i`"),
        ("thf(a,axiom,p & p | p).", 19, "unexpected `|`"),
        ("thf(a,axiom,![X:$i]: q @ X).", 26, "not bound"),
        ("thf(a,axiom,![X]: p).", 15, "every variable has a type"),
        ("thf(a,axiom,![X:$o]: 'X').", 22, "not declared"),
        ("thf(a,axiom,qq @ a).", 13, "did you mean `q`?"),
        ("thf(a,axiom,$less @ a @ a).", 13, "works on `$int` or `$rat` or `$real`"),
        ("thf(a,axiom,$less @ 1 @ 1.0).", 25, "expected `$int`, found `$real`"),
        ("thf(a,axiom,q @ nil).", 17, "needs 1 type argument"),
        ("thf(a,axiom,(cons @ a) = a).", 21, "takes a type here"),
        ("thf(a,axiom,![A:$tType,X:A]:(q @ X)).", 34, "expected `$i`, found `A`"),
        ("thf(a,axiom,![A:$tType,X:A]:![A:$tType,Y:A]:(X = Y)).", 50, "expected `A`"),
        ("thf(a,axiom,$distinct @ a @ p).", 29, "expected `$i`"),
        ("thf(a,axiom,$let(b:$i, b := p, q @ b)).", 29, "expected `$i`"),
        ("thf(a,type,d:list).", 14, "takes 1 argument"),
        ("thf(a,type,a:$o).", 12, "declared at two types"),
        ("thf(a,axoim,p).", 1, "did you mean `axiom`?"),
        ("thf(a,axiom,$i).", 13, "expected a term"),
    ],
)
def test_refused(write, text, column, words):
    [error] = st.check(write("x.p", BASE + text)).errors
    assert (error.line, error.column, error.status) == (2, column, 1) and words in error.message


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("fof(a,axiom,p(X)).", "FOF"),
        ("tff(a,type,b:$i).", "TFF"),
        ("thf(s,logic,$modal == [$a == $b]).", "non-classical"),
        ("thf(a,axiom,{$box} @ p).", "non-classical"),
        ("thf(a,axiom,[.] p).", "non-classical"),
        ("thf(v,type,vec:$int>$tType).", "dependent types"),
        ("thf(v,type,v:!>[N:$int]:$i).", "dependent types"),
        ("thf(v,type,v:(!>[A:$tType]:A)>$o).", "higher rank"),
        ("thf(v,type,v:[$i,$i]).", "tuples"),
        ("thf(v,type,v:($i*$i)>$o).", "product types"),
    ],
)
def test_what_is_outside_is_named_and_undecided(write, text, name):
    module = st.check(write("x.p", f"{BASE}thf(wrong,axiom,a).\n{text}"))
    assert module.status == 3 and name in module.errors[0].message


def test_includes(write, monkeypatch):
    root = write(
        "root/Axioms/A.ax", "thf(t,type,p:$o).\nthf(u,type,q:$o).\nthf(bad,axiom,$i)."
    ).parent.parent
    path = write("x.p.embed", "% a comment\ninclude('Axioms/A.ax',[t]). thf(1,axiom,p).")
    assert "cannot find `Axioms/A.ax`; looked in" in st.check(path).errors[0].message
    assert st.check(path, [root]).status == 0
    monkeypatch.setenv("TPTP", str(root))
    assert st.check(path).status == 0
    for text, words in [
        ("[t]). thf(1,axiom,q).", "`q` is not declared"),
        ("[tt]).", "no formula `tt`"),
        ("*).", "expected a term"),
    ]:
        [error] = st.check(write("y.p", f"include('Axioms/A.ax',{text}")).errors
        assert words in error.message
    assert "cycle" in st.check(write("z.p", "include('z.p').")).errors[0].message


def test_a_shared_include_gives_each_file_its_own_verdict(write, cli):
    write("d/lib.ax", "thf(t,type,p:$o).")
    write("d/a.p", "include('lib.ax'). thf(r,type,r:$o). thf(1,axiom,p & r).")
    folder = write("d/b.p", "include('lib.ax'). thf(1,axiom,p & r).").parent
    assert [f["status"] for f in cli("check", folder, "--json").json["files"]] == [
        "yes",
        "no",
        "yes",
    ]


def test_polymorphic_constants_and_definitions(write):
    text = (
        "thf(t,type,one:!>[A:$tType]:(A>(list@A))). thf(u,type,s:$o).\n"
        "thf(d,definition,one = ^[T:$tType,X:T]:(cons @ T @ X @ (nil @ T))).\n"
        "thf(e,definition,s = (~ s)). thf(g,conjecture,(one @ $i @ a) != (nil @ $i))."
    )
    module = st.load(write("x.p", BASE + text))
    assert str(module.signature.constants["cons"]) == "A -> list A -> list A"
    assert normal_problem(module, *LIMITS)[-2:] == [
        "thf(e, definition, ( s = ( ~ s ) )).",
        "thf(g, conjecture, ( ( cons @ $i @ a @ ( nil @ $i ) ) != ( nil @ $i ) )).",
    ]


def test_a_long_conjunction(write):
    module = st.load(write("x.p", f"{BASE}thf(a,axiom,{'p & ' * DEEP}p)."))
    assert normal_problem(module, *LIMITS)[-1].count("&") == DEEP


@needs("cvc5")
def test_cvc5_reads_the_normal_form(write, cli):
    text = cli("normalize", "--file", EXAMPLES / "sets.p").out
    assert "subset" not in text and "^" not in text and cvc5_accepts(write("x.p", text))


FAULTY = "LEG101+2.embed.p norm1.p ext_test_2.p b_f.p rename-test.p set.ax set.p ntape3-ho.tptp thf_syntax.p"
MISSING = "SYN000^1.p PUZ085^1.p QUA011^1.p ALG269^4.p"


def corpus():
    rows = [line.split("\t") for line in (CORPUS / "cvc5.tsv").read_text().splitlines()[1:]]
    return [(CORPUS / name, verdict == "yes") for name, verdict in rows]


@needs_shared
def test_the_corpus_gets_its_verdicts():
    assert len(corpus()) == 179
    for path, _ in corpus():
        outside = "modal" in str(path) or path.name in ("mixed.p", "SYN000-CNF.p", "SYN000^2.p")
        expected = (
            1 if path.name in FAULTY.split() else 2 if path.name in MISSING.split() else 3 * outside
        )
        assert st.check(path).status == expected, path
    assert st.check(CORPUS / "leo3/problems/norm1.p").errors[0].line == 7
    assert "stored_during" in st.check(CORPUS / "leo3/problems/LEG101+2.embed.p").errors[0].message


@needs_shared
@needs("cvc5")
def test_cvc5_agrees_on_mutants_and_reads_every_normal_form(write):
    verdicts, random = [], Random(0)
    for path, accepted in corpus():
        if not accepted or (module := st.check(path)).errors:
            continue
        assert cvc5_accepts(write("normal.p", "\n".join(normal_problem(module, *LIMITS)))), path
        text = path.read_text()
        for mutant in thf_mutants(text, random, 0 if "include(" in text else 3):
            if (theirs := cvc5_accepts(saved := write("mutant.p", mutant))) is not None:
                errors = st.check(saved).errors
                verdicts.append(not errors)
                # cvc5 does not ask that an axiom be a formula.
                lax = theirs and all(len(e.path) == 1 and str(e.expected) == "'$o'" for e in errors)
                assert verdicts[-1] == theirs or lax, (path, errors, mutant)
    assert verdicts.count(False) > 100 and verdicts.count(True) > 10
