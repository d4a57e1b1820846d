"""Which `%!` lines are hints, what they refer to, and the errors in them."""

import pytest

import susptype as st
from susptype.judgments.interface import Hint
from susptype.proofs.abella.goals import unwrapped
from susptype.proofs.logic.translation import translate

MODULE = """module m.
kind i type.  type a, b i.  type f (i -> i) -> i.  type p, q, using i -> o.  type r i -> i -> o.
type any A -> o.  type w o.  p a. q a. any (X : i).
%! lemma first: q X ==> p X. %! lemma it's-2: p X ==> q X.
"""
ELPI = """kind i type. type a, b i. type f (i -> i) -> i. pred p o:i. pred q o:i. pred using o:i.
pred r o:i, o:i. pred any o:A. pred w. p a. q a. any _.
%! lemma first: q X ==> p X. %! lemma it's-2: p X ==> q X.
"""
STATEMENT = (
    r"%! theorem t K: p X, (q Y ==> p Y), (X = a, r X _) & r Z X, (pi x\ p x => q (F x)),"
    r" using Z, any [X], w, not (p b) ==> r K E."
)


def judgments_of(write, text, name="m.mod", module=MODULE):
    return st.load(write(name, module + text)).judgments()


@pytest.mark.parametrize(("name", "module"), [("m.mod", MODULE), ("m.elpi", ELPI)])
@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("by induction on p X.", Hint(0)),
        ("by induction on r X _.", Hint(2)),
        ("by  induction on ((r  Z) (X : i)) using first.", Hint(3, None, ("first",))),
        (r"by induction on pi y\ (p y => q (F y)).", Hint(4)),
        ("by induction on q.", Hint(4)),
        ("by induction on using Z using it's-2.", Hint(5, None, ("it's-2",))),
        ("by induction on any (X :: nil).", Hint(6)),
        ("by induction on (w).", Hint(7)),
        ("by induction on Z.", Hint(None, "Z")),
        ("by induction on K.  % a remark", Hint(None, "K")),
        ("by using it's-2,first, first.", Hint(None, None, ("it's-2", "first"))),
        ("by induction using first.", Hint(None, None, ("first",))),
        ("by induction.", Hint()),
        ("by induction % using x.\n%! on r\n%!\n%! Z X /* using */ using\n%! first.", Hint(3, None, ("first",))),
    ],
)  # fmt: skip
def test_a_hint_is_read(text, hint, name, module, write):
    judgments = judgments_of(write, f"{STATEMENT}\n%! {text}", name, module)
    assert [theorem.hint for theorem in judgments.theorems()] == [None, None, hint]
    assert not (judgments.warnings or judgments.unread)


@pytest.mark.parametrize("predicate", ["p", "q", "using", "any", "w"])
def test_the_translated_statement_has_the_premise_at_the_same_position(predicate, write):
    judgments = judgments_of(write, f"{STATEMENT} %! by induction on {predicate}.")
    theorem = judgments.theorems()[-1]
    program = judgments.program(theorem.goals)
    _, [statement] = translate(program, [theorem])
    assert "any" in program.types.carried
    assert unwrapped(statement.premises[theorem.hint.premise])[1][0] == predicate


def test_a_hint_may_name_the_other_members_of_its_group(write):
    lines = ["theorem t: p a.", "by using v.", "and u: p a.", "and v: p a.", "by using t, u."]
    theorems = judgments_of(write, "\n\n".join(f"%! {line}" for line in lines)).theorems()
    assert [t.hint and t.hint.using for t in theorems[2:]] == [("v",), None, ("t", "u")]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("by induction on p Z.", "6:20", "no premise of `t`"),
        ("by induction on r X Z.", "6:20", "can be on `p X`, `r X _`, `r Z X`"),
        ("by induction on p X, r Z X.", "6:20", "no premise"),
        ("by induction on r K E.", "6:20", "no premise"),
        ("by induction on X = a.", "6:20", "is an atom"),
        ("by induction on not (p b).", "6:20", "is an atom"),
        ("by induction on (q Y ==> p Y).", "6:20", "is an implication"),
        ("by induction on r.", "6:20", "several premises"),
        ("by induction on anny.", "6:20", "did you mean `any`"),
        ("by induction on E.", "6:20", "no universal variable"),
        ("by induction on Y.", "6:20", "no universal variable"),
        ("by induction on _.", "6:20", "no universal variable"),
        ("by induction on\n%! p nope.", "7:6", "nope"),
        ("by induction on p p.", "6:22", "expected `i`"),
        ("by induction? first.", "6:7", "expected `induction` or"),
        ("by induction on (p X using first.", "6:", ""),
        ("by induction on ().", "6:", ""),
        ("by induction on.", "6:19", "expected a premise"),
        ("by induction over p X.", "6:17", "expected `on`"),
        ("by induction on p X", "6:1", "no full stop"),
        ("by using first\n%! lemma u: p a.", "6:1", "no full stop"),
        ("by using first. it's-2", "6:20", "follows the full stop"),
        ("by using.", "6:12", "expected the name"),
        ("by using first,.", "6:19", "expected the name"),
        ("by using first it's-2.", "6:19", "expected a comma"),
        ("by using it's-2,\n%!   frist.", "7:6", "did you mean `first`"),
        ("by using t.", "6:13", "for itself"),
        ("by using u.\n%! lemma u: p a.", "6:13", "stated later"),
        ("by using first.\n%! by induction on p.", "7:1", "already has a hint"),
    ],
)
def test_a_faulty_hint_is_a_located_error_and_a_comment_to_check(text, place, words, cli, write):
    path = write("m.mod", f"{MODULE}{STATEMENT}\n%! {text}")
    done = cli("prove", path)
    assert done.status == 1 and f"m.mod:{place}" in done.err and words in done.err
    assert cli("check", path, "--strict").status == cli("query", path, "p a").status == 0


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("%! by using t.\n%! theorem t: p a.", "2:1", "there is none above"),
        ("%! theorem t: p a\n%! by induction on p.", "2:1", "this theorem has no full stop"),
        ("%! theorem t: p a.\n%! by induction on 0 = 0.", "3:20", "no premise"),
    ],
)
def test_a_hint_needs_a_statement(text, place, words, cli, write):
    done = cli("prove", write("m.mod", f"kind i type. type a i. type p i -> o.\n{text}"))
    assert done.status == 1 and f"m.mod:{place}" in done.err and words in done.err


@pytest.mark.parametrize("text", ["by inductions on p.", "by Smith, using Coq.", "By using p."])
def test_any_other_line_is_no_hint(text, write):
    judgments = judgments_of(write, f"%! {text}")
    assert [theorem.hint for theorem in judgments.theorems()] == [None, None]
    assert len(judgments.warnings) == 1


def test_a_hint_goes_unread_with_its_statement(write):
    write("m.sig", "sig m.\n%! by using nothing.\n")
    lines = ["theorm t: r X X ==> p X.", "by induction on r.", "lemma u: p a.", "by using first."]
    judgments = judgments_of(write, "\n".join(f"%! {line}" for line in lines))
    assert [t.hint for t in judgments.theorems()] == [None, None, Hint(using=("first",))]
    assert len(judgments.unread) == 1
    assert ["a hint counts only" in warning.message for warning in judgments.warnings] == [True] * 2


def test_a_statement_may_go_on_with_a_constant_named_by(write):
    text = "type by i -> o. type induction i.\n%! theorem t: p X ==>\n%! by induction."
    theorem = judgments_of(write, text).theorems()[-1]
    assert (theorem.text, theorem.hint) == ("p X ==> by induction", None)
