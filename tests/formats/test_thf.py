from random import Random

import pytest

import susptype as st
from susptype.formats.thf.normal import normal_problem

from corpus_mutants import cvc5_accepts, thf_mutants
from helpers import DEEP, SHARED, needs, needs_shared, thorough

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
    "(($abs @ -2) = 2) & $less($abs(-1.5), 01e3)",
    "(^ [G: $int > $int > $rat] : ((G @ 1 @ 2) = 1/2)) @ $quotient",
    "(($quotient @ ($quotient @ 1 @ 2)) = ($quotient @ $rat @ 1/3)) & (($quotient @ $int) = $quotient)",
    "($sum @ ($quotient @ 1 @ 2) @ ($quotient @ 1/2 @ 1/3)) = 2/1",
    "(^ [G: $i > $i > $o] : (G @ a @ a)) @ $distinct",
    "(q = ($distinct @ a @ a)) & ($distinct @ $distinct @ ((=) @ a)) & ($distinct @ a)",
    "(^ [D: $i > $i > $o] : $true) @ ($ite @ ($distinct @ $distinct @ (@= @ $i)) @ $distinct @ @=)",
    "$let(g: $i > $i > $o, ((g @ X) @ (Y)) := (X = Y), g @ a @ a)",
    "$let('X': $i > $i, 'X' @ X := X, q @ ('X' @ a))",
    "p, file('a.p', 1), [$fof(! [X] : (p(X) | X != 1)), $cnf(~ p | q(X)), $thf(b: $i > t)]",
    "p, [file, introduced(definition), introduced(theory, [], [theory(equality)])]",
    "p, unknown, [$tff(! [X: $int] : $let(b: $o, b := $less(X, 1), b)), bind_type(A, $tff(l(A)))]",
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
        ("thf(1.5,axiom,p).", 5, "expected a name"),
        ("thf(a,axiom,p,file(b,1/2)).", 22, "expected a name"),
        ("thf(a,axiom,p,X).", 15, "`inference(...)`"),
        ("thf(a,axiom,p,b,[$thf(@ @ &)]).", 23, "expected a formula"),
        ("thf(a,axiom,p,b,[$thf(![X]: p)]).", 25, "every variable has a type"),
        ("thf(a,axiom,p,b,[$fof(p @ a)]).", 25, "unexpected `@`"),
        ("thf(a,axiom,p,b,[$cnf(p & p)]).", 25, "unexpected `&`"),
        ("thf(a,axiom,p,b,[$tff(^ [X: $i] : p)]).", 23, "unexpected `^`"),
        ("thf(a,axiom,p,b,[$foo(p)]).", 18, "quotes with `$thf`"),
        ("thf(a,axiom,p = ~ p).", 17, "unexpected `~`"),
        ("thf(a,type,'é':$o).", 12, "printable ASCII"),
        ("thf(a,type,'':$o).", 12, "cannot be empty"),
        ("thf(a,type,d:$bool).", 14, "not a defined word"),
        ("thf(a,axiom,$distinkt @ a).", 13, "did you mean `$distinct`?"),
        ("thf(a,type,$d:$o).", 12, "cannot be declared"),
        ("thf(a,type,d:$i*$i>$o).", 16, "unexpected `*`"),
        ('thf(a,type,"d":$tType).', 12, "cannot be a type"),
        ('thf(a,axiom,q @ "d"). thf(b,type,"d":$o).', 34, "has been used at the type `$i`"),
        ("thf(a,axiom,![X:$i]:$i).", 21, "expected a term"),
        ("thf(a,axiom,(^[G:$i>$i>$o]:p) @ (=)).", 33, "needs its first operand"),
        ("thf(a,axiom,!! @ ??).", 13, "nothing says at which type `!!`"),
        ("thf(a,axiom,![A:$tType]:($distinct = $distinct)).", 26, "nothing says at which type"),
        ("thf(a,axiom,$distinct).", 13, "found a function"),
        ("thf(a,axiom,($quotient @ 1 @ 2) = 1).", 35, "expected `$rat`, found `$int`"),
        ("thf(a,axiom,$is_rat @ ($quotient @ 1 @ 1/2)).", 40, "expected `$int`, found `$rat`"),
        ("thf(a,axiom,$let([b:$i, b:$o], b := p, b)).", 13, "two types"),
        ("thf(a,axiom,$let(g:$i>$i>$o, g @ X @ X := p, p)).", 30, "distinct variables"),
        ("thf(a,axiom,[p] & & p).", 19, "unexpected `&`"),
        ("foo(a,logic,p).", 1, "expected `thf` or `include`"),
    ],
)
def test_refused(write, text, column, words):
    [error] = st.check(write("x.p", BASE + text)).errors
    assert (error.line, error.column, error.status) == (2, column, 1) and words in error.message


OUTSIDE = [
    ("fof(a,axiom,p(X)).", "FOF"),
    ("tff(a,type,b:$i).", "TFF"),
    ("thf(s,logic,$modal == [$a == $b]).", "non-classical"),
    ("thf(a,axiom,{$box} @ p).", "non-classical"),
    ("thf(a,axiom,{$knows(#b)} @ ((.) p)).", "non-classical"),
    ("thf(a,axiom,[.] p).", "non-classical"),
    ("thf(a,axiom,b == [d]).", "non-classical"),
    ("thf(v,type,vec:$int>$tType).", "dependent types"),
    ("thf(v,type,v:!>[N:$int]:$i).", "dependent types"),
    ("thf(v,type,v:(!>[A:$tType]:A)>$o).", "higher rank"),
    ("thf(v,type,v:[$i,$i]).", "tuples"),
    ("thf(v,type,v:($i*$i)>$o).", "product types"),
    ("thf(v,type,t << $i).", "subtypes"),
    ("thf(a,axiom,a = (# [X: $i] : p)).", "epsilon"),
    ("thf(a,axiom,$$p).", "system symbol"),
    ("include('x.p',*,space).", "name spaces"),
]


@pytest.mark.parametrize(("text", "name"), OUTSIDE)
def test_what_is_outside_is_named_and_undecided(write, text, name):
    [error] = st.check(write("x.p", f"{BASE}{text}\n{text}")).errors
    assert error.status == 3 and name in error.message


@pytest.mark.parametrize("text", [text for text, _ in OUTSIDE])
@pytest.mark.parametrize("fault", ["thf(e,axiom,a).", "thf(e,axiom,zz).", "thf(e,axiom,p p)."])
def test_an_error_stays_one_whatever_follows(write, fault, text):
    module = st.check(write("x.p", f"{BASE}{fault}\n{text}"))
    assert [error.status for error in module.errors] == [1, 3] and module.status == 1


TWO_TYPES = "thf(s,type,s:$tType). thf(t,type,t:$tType). thf(b,type,b:s). thf(r,type,r:t>$o).\n"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("tff(d,type,d:$o). thf(e,axiom,d).", 3),
        ("fof(d,axiom,'d'). thf(e,axiom,d).", 3),
        ('tff(d,type,"d":s). thf(e,axiom,b = "d").', 3),
        ("thf(v,type,v:$int>$tType). thf(d,type,d:v@1). thf(e,axiom,d = d).", 3),
        ("thf(u,type,s << t). thf(e,axiom,r @ b).", 3),
        ("tff(u,type,s << t). thf(e,axiom,r @ b).", 3),
        ("thf(e,axiom,r @ b). fof(d,axiom,d). thf(u,type,s << t).", 3),
        ("thf(u,definition,s = t). thf(e,axiom,r @ b).", 3),
        ("thf(e,axiom,$until @ p @ p). thf(l,logic,$temporal == []).", 3),
        ("fof(d,axiom,d). include('missing.ax').", 3),
        ("fof(d,axiom,d). thf(e,axiom,r @ b).", 1),
        ("fof(d,axiom,d). % zz <<\nthf(e,axiom,zz).", 1),
        ("thf(v,axiom,[p] = [d]). thf(e,axiom,d).", 1),
    ],
)
def test_the_shadow_of_what_is_outside_is_no_error(write, text, status):
    assert st.check(write("x.p", BASE + TWO_TYPES + text)).status == status


def test_each_faulty_statement_is_reported_and_an_unknown_name_once(write):
    text = "thf(a,axiom,zz).\nthf(b,axiom,zz & p)\nthf(c,axiom,'). thf(d,axiom,a).\nthf(e,axiom,zz).\nthf(g,axiom,a). /* "
    errors = st.check(write("x.p", BASE + text)).errors
    assert [error.line for error in errors] == [2, 4, 4, 6, 6]


def test_a_name_may_be_a_constant_and_a_type_constructor(write):
    text = "thf(l,type,list:$i). thf(d,type,d:list@$i). thf(e,axiom,(d = (nil @ $i)) & (q @ list))."
    assert st.check(write("x.p", BASE + text)).errors == []


def test_the_variants_of_built_ins_can_be_named_in_the_notation(write):
    write("x.p", BASE + "thf(e,axiom,$distinct @ a @ a @ a).")
    text = "import \"x.p\". check '$distinct/3' a a ('$distinct/2' p p). check '$quotient/int' '1' '2' : '$rat'."
    [error] = st.check(write("y.susp", text)).errors
    assert error.message == "expected `'$i'`, found `'$o'`"


@pytest.mark.parametrize(
    "formula",
    [
        "p & " * DEEP + "p",
        "$distinct" + " @ a" * 3000,
        "$is_rat @ " + "($quotient @ " * 3000 + "1" + " @ 2)" + " @ 1/2)" * 2999,
    ],
    ids=["conjunction", "distinct", "quotient"],
)
def test_a_long_formula(write, formula):
    module = st.load(write("x.p", f"{BASE}thf(a,axiom,{formula})."))
    written = normal_problem(module, *LIMITS)[-1]
    assert [written.count(mark) for mark in "&@"] == [formula.count(mark) for mark in "&@"]


@pytest.mark.parametrize(
    ("name", "declaration", "use"),
    [
        ("x.p", "thf(t,type,{}:$o).", "thf(a,axiom,{})."),
        ("x.p", "thf(t,type,{}:$tType).", "thf(t,type,c:{})."),
        ("x.susp", "type {} A.", "check {}."),
        ("x.mod", "kind {} type.", "type c {}."),
    ],
)
def test_a_name_is_suggested_among_many(write, name, declaration, use):
    lines = ["module x."] * name.endswith(".mod")
    lines += [declaration.format(f"name_{n}") for n in range(600)] + [use.format("nmae_321")]
    [error] = st.check(write(name, "\n".join(lines))).errors
    assert error.message.endswith("did you mean `name_321`?")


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


@thorough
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
