"""What a host program may rely on, in both builds: errors for wrong arguments, and pickling."""

import copy
import gc
import inspect
import math
import pickle
import sys
import threading
from collections.abc import Iterator
from itertools import islice

import pytest

import susptype as st
from susptype import calculi, unify

from helpers import DEEP, EXAMPLES, SIGNATURE, types

TERM, ENV, A = st.parse(r"(\x. x) c"), st.parse_env("(c, 0) :: nil"), st.TypeCon("a")
STLC, MODULE = st.load(EXAMPLES / "stlc.susp"), st.load(EXAMPLES / "stlc.mod")
TYPING, RULE = st.infer(TERM, SIGNATURE, [A]), st.RULES["r1"]
UNDER = {"signature": SIGNATURE, "context": [A]}
STEPS = UNDER | {
    "expression": TERM, "rules": [RULE], "strategy": "random", "seed": 1, "beta": True,
    "typed": True, "max_steps": 99,
}  # fmt: skip
PROBLEM = UNDER | {"left": st.parse("F c"), "right": TERM, "types": {"G": A}, "max_steps": 9999}
LIMITS = {"max_steps": 999, "max_size": 999}
FILE = {"path": EXAMPLES / "fol.susp", "include": [EXAMPLES]}

#: A right call of everything that is public. A dictionary is passed by keyword.
CALLS = {
    st.App: (TERM, TERM),
    st.Arrow: (A, A),
    st.Cons: (TERM, 0, ENV),
    st.Const: ("c", A),
    st.Context: (A, TYPING.context),
    st.Index: (1,),
    st.Lam: (TERM, "x", A),
    st.Merge: (ENV, 0, 1, ENV),
    st.Meta: ("X", True),
    st.Susp: (TERM, 1, 0, ENV),
    st.TypeCon: ("list", A),
    st.TypeVar: ("A",),
    st.RewriteRule: ("r", st.parse("f X"), st.parse("d"), SIGNATURE),
    st.Rule: {"name": "r", "function": print, "kind": "read", "head": st.App, "reach": 1},
    st.RuleSet: ([RULE],),
    st.build: (),
    st.canonical: {"term": TERM, "beta": False} | LIMITS,
    st.check: FILE,
    st.check_rule: (STLC.rules[0],),
    st.convertible: {"left": TERM, "right": TERM.arg, "signature": SIGNATURE, "eta": True, "max_steps": 99},
    st.falsify: {"module": MODULE, "given": "value M", "then": "value M", "budget": 20, "seed": 0, "seconds": 5},
    st.prove: {"source": MODULE, "given": "value M", "then": "value M", "include": [], "budget": 200, "seconds": 5},
    st.graft: {"term": st.parse("f ?X"), "values": {"X": TERM}} | UNDER,
    st.head_normalize: {"term": TERM, "signature": SIGNATURE, "weak": True, "max_steps": 99},
    st.infer: {"expression": TERM, "expected": A, "level": 0} | UNDER,
    st.instantiate: {"term": st.parse("f X"), "values": {"X": TERM}} | UNDER,
    st.load: FILE,
    st.monus: (2, 1),
    st.normalize: {"term": TERM, "signature": SIGNATURE, "beta": True, "eta": True} | LIMITS,
    st.parse: ("c",),
    st.parse_env: ("nil",),
    st.parse_type: ("a",),
    st.query: {"module": MODULE, "goal": "value star", "deepening": True, "max_depth": 5, "max_inferences": 99, "proofs": True},
    st.rewrite: {"term": st.parse("two"), "rules": STLC.rules, "signature": STLC.signature, "max_rewrites": 9} | LIMITS,
    st.run: {"module": MODULE, "term": "fst (pair zero star)", "step": "step", "typing": "of", "value": "value", "max_inferences": 99} | LIMITS,
    st.show: {"node": TERM, "names": True, "max_length": 99},
    st.steps: STEPS,
    st.successors: (TERM, [RULE]),
    st.to_graftable: (TERM,),
    st.trace: STEPS,
    st.validate: {
        "rules": [RULE], "signature": SIGNATURE, "rewrite_rules": [], "laws": ["meaning"], "calculus": "susp",
        "size": 1, "samples": 0, "seed": 0, "as_printed": False, "term": ENV, "first": False,
        "every_position": False, "executor": None, "progress": None, "replay_flags": ["-I"],
    },
    st.verify: (TYPING.derivation, SIGNATURE, TYPING.assumptions),
    unify.preunifiers: PROBLEM | {"max_depth": 9, "max_nodes": 9},
    unify.unify: PROBLEM,
    calculi.figure: {"function": print, "groups": [("read", st.App, "a b")], "reach": 1},
    calculi.is_constant: (TERM,),
    calculi.load_calculus: (EXAMPLES / "sigma_lift.py",),
    calculi.ind: (ENV, 0),
    calculi.translate: (TERM, "susp", "sigma"),
    calculi.CALCULI["s"].parse: ("1",),
    TYPING.admits: (TERM,),
    TYPING.context.__getitem__: (0,),
    RULE: (TERM,),
    st.RULES.without: ("r1",),
    st.RULES.with_rules: ([RULE],),
    st.RULES.__getitem__: ("r1",),
    STLC.rules[0].as_rule: {"prefix": ""},
    lambda name, arity: st.Signature().declare_kind(name, arity): ("a", 1),
    lambda name, type_: st.Signature().declare(name, type_): ("c", st.TypeVar("A")),
}  # fmt: skip
JUNK = [
    None, True, -1, 0, 2.0, 0.5, math.nan, "", "c", b"c", A, TERM, ENV, TYPING.context, st.RULES,
    SIGNATURE, object(), print, st.Context, [], [None], ["a"], [A], [TERM], {"X": "c"}, {1: TERM},
]  # fmt: skip


def call(function, arguments):
    result = function(**arguments) if isinstance(arguments, dict) else function(*arguments)
    return list(islice(result, 5)) if isinstance(result, Iterator) else result


def wrong_calls(arguments):
    for place in arguments if isinstance(arguments, dict) else range(len(arguments)):
        for junk in JUNK:
            changed = copy.copy(arguments) if isinstance(arguments, dict) else list(arguments)
            changed[place] = junk
            yield changed


def test_every_public_function_has_a_call():
    for module in (st, unify, calculi):
        for value in (getattr(module, name) for name in module.__all__):
            assert not inspect.isroutine(value) or value in CALLS, value


@pytest.mark.parametrize("function", CALLS, ids=lambda f: getattr(f, "__name__", "rule"))
@pytest.mark.filterwarnings("ignore:.*unknown kind")
def test_a_wrong_argument_is_never_an_internal_error(function):
    call(function, CALLS[function])
    refused = 0
    for arguments in wrong_calls(CALLS[function]):
        try:
            call(function, arguments)
        except (TypeError, st.SusptypeError):
            refused += 1
        except IndexError:
            assert function == TYPING.context.__getitem__
    assert refused > len(JUNK) / 3 or not CALLS[function]


@pytest.mark.parametrize("function", [f for f in CALLS if isinstance(CALLS[f], dict)])
def test_a_limit_may_be_a_float_and_a_flag_any_truth_value(function):
    for large in (1e6, math.inf, 10**30):
        arguments = {
            name: large if name.startswith("max_") else int(value) if value is True else value
            for name, value in CALLS[function].items()
        }
        assert type(call(function, arguments)) is type(call(function, CALLS[function]))


def test_a_limit_given_as_a_float_is_kept():
    with pytest.raises(st.LimitExceeded, match="1,000 steps"):
        st.normalize(st.parse(r"(\x. x x) (\x. x x)"), max_steps=1e3)
    with pytest.raises(st.UsageError):
        st.normalize(TERM, max_steps=-1)


def test_a_context_is_a_sequence():
    context = st.infer(TERM, context=types("a, b, c")).context
    assert list(reversed(context)) == types("c, b, a") and A in context and context[-1] != A


def test_rules_and_signatures_can_be_subclassed():
    class Loud(st.Rule):
        def __init__(self, rule):
            super().__init__(rule.name.upper(), rule.function, head=rule.head)

    class Mine(st.Signature):
        pass

    assert st.successors(TERM, st.RuleSet([Loud(st.RULES["beta_s"])]))[0].rule == "BETA_S"
    assert str(st.infer(TERM.fun, Mine()).type) == "A -> A"


def failure(function, *arguments):
    with pytest.raises(st.SusptypeError) as caught:
        function(*arguments)
    return caught.value


def half_run():
    reduction = st.steps(st.parse("twice"), STLC.signature, typed=False)
    next(reduction, None)
    return reduction


def judgments(d):
    return d.context, d.subject, d.level, d.result, [judgments(p) for p in d.premises]


def step_fields(step):
    return step.rule, step.position, step.source, step.result, judgments(step.derivation)


#: How to make each kind of result, and what to compare of it.
RESULTS = {
    "typing": (lambda: st.infer(st.parse("g ?X Y #1")), lambda t: (t.type, t.context, t.assumptions.graftable, judgments(t.derivation), t.admits(t.subject))),
    "derivation": (lambda: st.infer(ENV).derivation, judgments),
    "trace": (lambda: st.trace(TERM), lambda t: (t.start, t.result, t.typing.type, list(map(step_fields, t.steps)))),
    "step": (lambda: st.trace(st.App(st.Const("g"), TERM)).steps[1], step_fields),
    "reduction": (half_run, lambda r: (r.count, r.current)),
    "rules": (lambda: STLC.extend(st.RULES), lambda rules: st.trace(st.parse("fst (pair two two)"), STLC.signature, rules=rules.without("def")).result),
    "module": (lambda: STLC, lambda m: (m.signature.constants, [r.left for r in m.rules], m.evaluations)),
    "clauses": (lambda: MODULE, lambda m: next(st.query(m, "of zero T")).bindings),
    "problem": (lambda: st.load(EXAMPLES / "sets.p"), lambda m: m.signature.definitions),
    "answer": (lambda: next(st.query(MODULE, "of zero T", proofs=True)), vars),
    "falsification": (lambda: st.falsify(MODULE, "of M T", "value M", budget=500), vars),
    "report": (lambda: st.validate(as_printed=True, size=3, samples=0, laws=["round-trip"]), str),
    "unifiers": (lambda: [unify.unify(st.Meta("X"), TERM), *unify.preunifiers(st.parse("F c"), TERM)], list),
    "calculus": (lambda: calculi.CALCULI["sigma"], lambda c: [s.result for s in st.successors(TERM, c.rules)]),
    "ill typed": (lambda: failure(st.infer, st.parse("f d"), SIGNATURE), lambda e: (str(e), e.found, e.path)),
    "unsound": (lambda: failure(st.check_rule, st.RewriteRule("r", st.parse("f X"), st.Meta("X"), SIGNATURE)), lambda e: (str(e), e.witness)),
}  # fmt: skip


@pytest.mark.parametrize("kind", RESULTS)
def test_every_result_can_be_pickled_and_copied(kind):
    make, fields = RESULTS[kind]
    value = make()
    for twin in (pickle.loads(pickle.dumps(value)), copy.deepcopy(value), copy.copy(value)):
        assert fields(twin) == fields(value)


def test_a_deep_trace_pickles_in_room_that_grows_with_its_depth_alone():
    depth = DEEP // 50
    trace = st.trace(st.parse(r"\x. " * depth + r"(\y. y) x"))
    data = pickle.dumps(trace)
    twin = pickle.loads(data)
    assert twin.steps[-1].result == trace.result and len(data) < 600 * depth
    st.verify(twin.steps[-1].derivation)


def test_threads_leave_the_collector_as_they_found_it():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        for _ in range(20):
            work = [lambda: [st.normalize(TERM) for _ in range(200)]] * 4
            threads = [threading.Thread(target=target) for target in work]
            [thread.start() for thread in threads]
            [thread.join() for thread in threads]
            assert gc.isenabled()
    finally:
        sys.setswitchinterval(interval)
        gc.enable()
