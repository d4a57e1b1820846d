"""The common spellings, infix operators, warnings and hints."""

import pytest
from hypothesis import given, strategies

import susptype as st
from susptype.render.layout import broken
from susptype.syntax.printer import Spelling, show_marked

from helpers import DEEP, any_terms

OPERATORS = "infixl +, - 6. infixl * 7. infixr ::, => 5. infix <, = 4. infixl and 3.\n"


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"\x -> x", r"\x. x"),
        (r"\f (x : a -> b) → f x", r"\f (x:a -> b). f x"),
        (r"\x:a -> b. x", r"\(x:a -> b). x"),
        ("g fun x y => y x", r"g (\x y. y x)"),
        ("fun (x : list (a -> b)) y % why\n => x", r"\(x:list (a -> b)) y. x"),
        ("λ λ #2 #1", r"\. \. #2 #1"),
        ("λ(λ#1) [[#1, 0, 0, nil]]", r"\. (\. #1) [[#1, 0, 0, nil]]"),
        ("let x = a in f x", r"(\x. f x) a"),
        ("let x = let y = x in y in let x = x in x", r"(\x. (\x. x) x) ((\y. y) x)"),
        ("let f x (y:t) = x in f in", r"(\f. f in) (\x (y:t). x)"),
        ("let x : t = a in x", r"(\x:t. x) a"),
        (r"\y. let x = y in [[x, 1, 0, (y, 0) :: nil]]", r"\y. (\x. [[x, 1, 0, (y, 0) :: nil]]) y"),
        ("(f a : t)", r"(\:t. #1) (f a)"),
        ("(++) a", "'++' a"),
        (r"\ (x : t). x", r"\x:t. x"),
    ],
)
def test_a_spelling(text, plain):
    assert st.parse(text) == st.parse(plain)


def test_no_name_is_reserved(write):
    text = r"""
    kind let, fun type -> type. kind x, in, infixl type.
    type fun, let, in, infixl x -> x. type x x. type '=' let x.
    def f : let x = '='.
    def g : x -> x = \let. let.
    assert let x == let x.
    check fun x : x. % =>
    check let x % =
      : x.
    check \fun (y:x). infixl (in fun) : x -> x -> x.
    rule fun: fun x --> let x.
    eval fun x.
    """
    module = st.load(write("m.susp", text))
    assert str(module.evaluations[0].term) == "let x"


@given(strategies.lists(strategies.sampled_from(["fun", "let", "in", "x", "infix"]), min_size=1))
def test_a_run_of_names_is_an_application(names):
    assert str(st.parse(" ".join(names))) == " ".join(names)


def test_definitions_with_parameters(write):
    text = (
        "kind t type. def k x y = x. def same (x : t) y : t = y. def twice f (x : A) : A = f (f x)."
    )
    signature = st.load(write("m.susp", text)).signature
    assert list(map(str, signature.constants.values())) == [
        "A -> B -> A",
        "t -> t -> t",
        "(A -> A) -> A -> A",
    ]
    assert signature.definitions["same"] == st.parse(r"\(x:t) y. y")
    [error] = st.check(write("m.susp", "kind t, u type.\ndef f (x : t) : u = x.")).errors
    assert (error.line, error.column) == (2, 21)


@pytest.fixture(scope="module")
def infix(tmp_path_factory):
    path = tmp_path_factory.mktemp("operators") / "m.susp"
    path.write_text(OPERATORS)
    return st.load(path)


@pytest.mark.parametrize(
    ("text", "prefix"),
    [
        ("a - b - f c * d", "'-' ('-' a b) ('*' (f c) d)"),
        ("a :: b => nil<t>", "'::' a ('=>' b nil<t>)"),
        ("(a + b) * (c < d) e and 'and' -1", "and ('*' ('+' a b) ('<' c d e)) (and -1)"),
        (
            r"(\x. x + x) = [[a + b, 1, 0, (a :: b, 0) :: nil]]",
            r"'=' (\x. '+' x x) [[ '+' a b, 1, 0, ('::' a b, 0) :: nil]]",
        ),
    ],
)
def test_operators_read_and_print_back(infix, text, prefix):
    assert infix.parse(text) == st.parse(prefix) and infix.show(st.parse(prefix)) == text


def test_operators_need_no_spaces_and_no_recursion(infix):
    assert infix.parse("a-1*b<c") == infix.parse("a - 1 * b < c")
    text = " :: ".join(["a"] * (DEEP // 10))
    assert infix.show(infix.parse(text)) == text


def _operations(terms):
    names = strategies.sampled_from(["+", "-", "*", "::", "=>", "=", "<", "and", "let", "fun"])
    operation = strategies.builds(
        lambda n, a, b: st.App(st.App(st.Const(n), a), b), names, terms, terms
    )
    return (
        operation
        | strategies.builds(st.App, terms, terms)
        | strategies.builds(st.Lam, terms, names)
        | strategies.builds(st.Const, names)
    )


@given(term=strategies.recursive(any_terms, _operations, max_leaves=8), random=strategies.randoms())
def test_whatever_is_printed_with_operators_reads_back(infix, term, random):
    position, part = [], term
    while part.children() and random.random() < 0.8:
        position.append(random.randrange(len(part.children())))
        part = part.children()[position[-1]]
    text, start, end = show_marked(term, position, False, spelling=Spelling(None, infix.operators))
    assert infix.parse(text) == infix.parse(infix.show(term)) == term
    assert isinstance(part, st.Env) or infix.parse(text[start:end]) == part
    pieces = broken(text, [start, end], 12)
    assert infix.parse("".join(pieces)) == term and pieces[1].split() == text[start:end].split()


def test_commands_use_the_operators_of_a_file_but_json_does_not(cli, write):
    write("lib.susp", "kind n type. type z n. type + n -> n -> n. infixl + 6.")
    path = write("m.susp", 'import "lib.susp". eval (fun x => x + x) (z + z).')
    assert ": z + z + (z + z) : n" in cli("check", path).out
    assert cli("normalize", "--sig", path, "z + z").out == "z + z\n"
    saved = write("t.json", cli("trace", "--sig", path, "--json", r"(\x. x + z) z").out)
    assert cli("validate", "--trace", saved).status == 0


@pytest.mark.parametrize(
    ("name", "text", "line", "wanted"),
    [
        ("m.susp", OPERATORS + "check a < b = c.", 2, "do not group"),
        ("m.susp", OPERATORS + "infixr + 6.", 2, "already infixl"),
        ("m.susp", "infix == 1.", 1, "cannot be an operator"),
        (
            "m.susp",
            "kind tm type.\ntype a tm % first\n\ntype b tm.\ncheck a. check b.",
            2,
            "full stop is missing",
        ),
        ("m.susp", "def i = \\x. x\ndef k = i.\ncheck k.", 1, "full stop is missing"),
        ("m.susp", "check (x\\ x).", 1, r"here it is `\x. t`"),
        ("m.susp", "check a + b.", 1, "infixl + 5"),
        ("m.susp", "kind t type. type c : t.", 1, "no colon"),
        ("m.susp", "def K = \\x y. x.\ncheck K K K.\nreject K.", 1, "capitalised"),
        ("m.susp", "def k = \\x y. ).\ncheck k.", 1, "unexpected"),
        ("m.mod", "module m. kind tm type.\ntype a tm\ntype b tm.", 2, "full stop is missing"),
        ("m.mod", "module m. type p o.\np\np.", 2, "full stop missing at the end of line 2"),
        ("m.mod", "module m. type p (int -> int) -> o.\np (fun x => x).", 2, "`x\\ t`"),
        *(
            (name, f"kind i type. type a i. type p i -> i -> o.\np A B :- {goal}.", 2, wanted)
            for name, goal, wanted in [
                ("m.mod", r"A \= B", r"no `\=`; write `not (A = B)`"),
                ("m.elpi", r"A \= B", "`not (A = B)`"),
                ("m.mod", r"A\=B, p A B", "`not (A = B)`"),
                ("m.mod", r"(p A) \= (p B)", "`not (A = B)`"),
                ("m.mod", r"p A B, A \== B", "`not (A = B)`"),
                ("m.mod", r"A =\= B", "`not (A = B)`"),
                ("m.mod", r"\+ p A B", "`not G`"),
                ("m.mod", r"p A a, \+(p A B)", "`not G`"),
                ("m.mod", "A != B", "`not (A = B)`"),
                ("m.mod", "a <> B", "`not (A = B)`"),
                ("m.mod", r'p A "\\="', "expected `i`"),
            ]
        ),
        ("m.mod", "type step o.\nstep :- stpe.", 2, "did you mean `step`"),
        ("m.mod", "type step o.\nstep :- stp.", 2, "did you mean `step`"),
        ("m.mod", "type halted o.\nhalted :- halter.", 2, "did you mean `halted`"),
        ("m.mod", 'type prints o.\nprints :- pritn "".', 2, "did you mean `print`"),
    ],
)
def test_one_slip_gives_one_error_that_says_what_to_write(write, name, text, line, wanted):
    module = st.check(write(name, text))
    assert [(error.line, wanted in str(error)) for error in module.errors] == [(line, True)]
    assert module.warnings == []


@pytest.mark.parametrize(
    ("name", "text", "columns"),
    [
        ("m.susp", "check F zero. eval ?G $'H'. assert X == X.", [7]),
        ("m.susp", "type f Nat -> A -> A -> A. rule r: f Zero S S --> S.", [8, 38]),
        ("m.susp", "def 'K' = s. rule r: s K --> K.", [24]),
        ("m.mod", "type p nat -> Nat -> o. p X _Y :- p _ Z, p Z Zero. p (s S) S.", [15, 46]),
        ("m.elpi", "pred p i:nat. p X :- p Y.", [24]),
        ("m.mod", "type z nat. type p nat -> nat -> o. p Z S. p Zero Zero.", [39, 46]),
        ("m.mod", "type hd nat -> nat. type p nat -> nat -> o. p Hd Hd. p Hd zero.", [56]),
    ],
)
def test_warnings(cli, write, name, text, columns):
    path = write(name, f"kind nat type. type zero nat. type s nat -> nat.\n{text}")
    plain, strict = cli("check", path, "--json"), cli("check", path, "--json", "--strict")
    assert [(w["line"], w["column"]) for w in plain.json["files"][0]["warnings"]] == [
        (2, c) for c in columns
    ]
    assert (plain.status, strict.status, strict.json["status"]) == (0, 1, "no")
    assert st.load(path).warnings == []


LANGUAGE = """kind tm, ty type. type tt tm. type bool ty. type pair tm -> tm -> tm. type prod ty -> ty -> ty.
type of tm -> ty -> o. type step tm -> tm -> o. type len list A -> int -> o.
"""
#: Clauses, the variables that look like slips, and the others that are used only once.
CLAUSES = [
    ("step (pair M N) M.", "", "N"),
    ("step (pair M1 M2) tt.", "", "M1 M2"),
    ("of M T1 :- of M (prod T1 T2).", "", "T2"),
    ("of M bool :- of tt T.", "", "M T"),
    ("of M bool :- of M A, of M B.", "", "A B"),
    ("step (pair Term Terms) (pair Term Term).", "", "Terms"),
    ("step (pair ArgA ArgB) (pair Xs Ys).", "", "ArgA ArgB Xs Ys"),
    ("of M bool :- of _N bool, of _ bool.", "", "M"),
    ("of M bool :- of N bool.", "N", "M"),
    ("of N bool => of M bool.", "M", "N"),
    (r"of tt A :- pi x\ of x B => of x bool.", "B", "A"),
    ("len [_ | L] 1 :- len K 0.", "K", "L"),
    ("step (pair M tt) M1.", "M1", "M"),
    ("of M bool :- of M T, of M T'.", "T'", "T"),
    ("step Body (pair Body Bdoy).", "Bdoy", ""),
    ("of M Ty :- of M Ty, of M TY.", "TY", ""),
    ("of M T1 :- of M T1, of M Tl.", "Tl", ""),
]
RULES = [
    ("rule r: pair M N --> M.", "", "N"),
    ("rule r: pair M1 M2 --> tt.", "", "M1 M2"),
    ("rule r: pair M $'N' --> $'M'.", "", ""),
    ("rule r: pair Body Bdoy --> Body.", "Bdoy", ""),
]


@pytest.mark.parametrize(
    ("name", "text", "slips", "others"),
    [(name, *row) for row in CLAUSES for name in ("m.mod", "m.elpi")]
    + [("m.susp", *row) for row in RULES],
)
def test_a_lone_variable_is_warned_of_if_it_looks_like_a_slip(
    cli, write, name, text, slips, others
):
    path = write(name, (LANGUAGE.splitlines(True)[0] if name == "m.susp" else LANGUAGE) + text)

    def warned(*flags):
        [file] = cli("check", path, "--json", *flags).json["files"]
        assert file["errors"] == []
        return sorted(warning["message"].split("`")[1] for warning in file["warnings"])

    assert warned() == slips.split()
    assert warned("--lone-variables") == sorted([*slips.split(), *others.split()])


@pytest.mark.parametrize(
    ("term", "advice"),
    [
        ("λx.xx", "`x x`"),
        ("λxyz.xz(yz)", r"`\x y z.`"),
        ("λ 1", "`#1`"),
        (r"\xs x. map xs x", None),
        (r"\acc. nil", None),
    ],
)
def test_names_that_run_together(cli, term, advice):
    run = cli("normalize", "--strict", term)
    assert (
        (run.status, run.err) == (0, "")
        if advice is None
        else run.status == 1 and advice in run.err
    )


def test_a_younger_flag_takes_no_abbreviation_from_an_older_one(cli):
    assert cli("trace", "--str", "innermost", "a").status == 0
    assert cli("type", "--s", "examples/lambda.susp", "k").out == "tm\n"
