"""The trusted checker refuses every derivation that is wrong in one place."""

from types import SimpleNamespace

import pytest
from hypothesis import given, settings

import susptype as st
from susptype import Derivation
from susptype.calculi import CALCULI
from susptype.syntax.context import EMPTY, context_of
from susptype.typing.checker import Checker
from susptype.typing.derivation import Assumptions
from susptype.typing.inference import own_rules

from forgeries import FORGED, HONEST, MALFORMED, MISFITS, build
from helpers import SIGNATURE, typed_terms

ODD = st.TypeCon("odd")
INSTALLED = SimpleNamespace(
    verify=st.verify, Derivation=Derivation, Assumptions=Assumptions, context_of=context_of
)


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=[case.name for case in cases])


@each(HONEST)
def test_an_honest_derivation_passes(case):
    case.verify(INSTALLED)


@each(FORGED + MISFITS)
def test_a_forgery_is_refused(case):
    with pytest.raises(st.InvalidDerivation):
        case.verify(INSTALLED)


@each(MALFORMED)
def test_what_is_no_derivation_is_a_type_error(case):
    with pytest.raises(TypeError):
        case.verify(INSTALLED)


def test_a_refusal_names_the_rule_and_the_subject():
    forged = build((r"|- \. f : a -> a", "a |- f : a"), INSTALLED)
    with pytest.raises(st.InvalidDerivation, match="the rule `const` does not hold at `f`"):
        st.verify(forged, SIGNATURE)


def test_a_premise_accepted_under_another_signature_is_checked_again():
    typing = st.infer(st.parse(r"\x. unknown"))
    st.verify(typing.derivation, None, typing.assumptions)
    with pytest.raises(st.InvalidDerivation):
        st.verify(typing.derivation, SIGNATURE, typing.assumptions)


@pytest.mark.parametrize(
    "field", ["context", "subject", "level", "result", "premises", "checked_by"]
)
def test_a_derivation_cannot_be_changed(field):
    d = build("|- c : a", INSTALLED)
    with pytest.raises(AttributeError):
        setattr(d, field, getattr(d, field, None))


def test_another_calculus_is_refused_unless_its_rules_are_given():
    typing = st.infer(CALCULI["upsilon"].parse("1[^]"))
    Checker(None, typing.assumptions, own_rules).verify(typing.derivation)
    with pytest.raises(st.InvalidDerivation):
        Checker(None, typing.assumptions).verify(typing.derivation)


def test_a_shared_premise_is_checked_once():
    """As a tree, this derivation has more than 2^80 judgments."""
    join = build("a -> a -> a, a |- #1 : a -> a -> a", INSTALLED)
    context, arrow = join.context, join.result.codomain
    d = Derivation(context, st.Index(2), 0, arrow.domain, ())
    for _ in range(80):
        half = Derivation(context, st.App(join.subject, d.subject), 0, arrow, (join, d))
        d = Derivation(context, st.App(half.subject, d.subject), 0, d.result, (half, d))
    st.verify(d)


def test_a_shared_part_of_a_scheme_is_matched_once():
    scheme, instance = st.TypeVar("A"), ODD
    for _ in range(80):
        scheme, instance = st.Arrow(scheme, scheme), st.Arrow(instance, instance)
    signature = st.Signature()
    signature.declare_kind("odd")
    signature.declare("huge", scheme)
    st.verify(Derivation(EMPTY, st.Const("huge"), 0, instance, ()), signature)


def forgeries(d):
    """`d` with one judgment changed, each in one respect."""

    def other(**changes):
        fields = {
            name: getattr(d, name) for name in ("context", "subject", "level", "result", "premises")
        }
        return Derivation(**fields | changes)

    if isinstance(d.result, st.Context):
        yield other(result=d.result.push(ODD))
        yield other(level=d.level + 1)
    else:
        yield other(result=ODD)
    yield other(context=d.context.push(ODD))
    yield other(subject=st.Const("unknown"))
    if d.premises:
        yield other(premises=d.premises[:-1])
    for slot, premise in enumerate(d.premises):
        for forged in forgeries(premise):
            yield other(premises=(*d.premises[:slot], forged, *d.premises[slot + 1 :]))


def assert_forgeries_fail(term):
    # Under an application, the conclusion is a premise too, and so is pinned down.
    typing = st.infer(st.App(st.Const("any"), term), SIGNATURE)
    root = typing.derivation
    st.verify(root, SIGNATURE, typing.assumptions)
    for forged in forgeries(root.premises[1]):
        whole = Derivation(root.context, root.subject, 0, root.result, (root.premises[0], forged))
        with pytest.raises(st.InvalidDerivation):
            st.verify(whole, SIGNATURE, typing.assumptions)


@settings(max_examples=40)
@given(typed_terms(12))
def test_no_forgery_passes(term):
    assert_forgeries_fail(term)


@pytest.mark.parametrize(
    ("calculus", "text"),
    [("upsilon", "2[lift(1/)][^]"), ("sigma", "1[(2 . id) o ^]"), ("s", "(phi^2_1 2) sigma^2 1")],
)
def test_no_forgery_passes_in_another_calculus(calculus, text):
    assert_forgeries_fail(CALCULI[calculus].parse(text))


@pytest.mark.parametrize(
    ("term", "type_"),
    [
        ("c", "b"),
        ("cons", "a -> list b -> list a"),
        ("empty<a>", "list b"),
        ("X", "a"),
        ("?X", "a"),
        ("#1", "a"),
    ],
)
def test_a_leaf_needs_its_warrant(term, type_):
    with pytest.raises(st.InvalidDerivation):
        st.verify(Derivation(EMPTY, st.parse(term), 0, st.parse_type(type_), ()), SIGNATURE)
