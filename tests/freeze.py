"""Writes the folder of a release: `python tests/freeze.py tests/released/COMMIT`.

Run it once, with the compiled install of that commit. The folder must already have the inputs
that `COMMAND_LINES` and `values` name. What this adds is never written again.
"""

import json
import os
import pickle
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import susptype as st
from susptype import hoas, unify
from susptype.calculi import CALCULI, Triple, load_calculus, translate

import surface

DOCS = Path(__file__).resolve().parent.parent / "docs"
REDEX = r"'(\x y. x y) a'"
#: `OUT` stands for a new folder.
COMMAND_LINES = [
    *(f"check {file}" for file in ["stlc.susp", "sums.susp", "wrong.susp", "numbers.mod", "faulty.mod", "modes.elpi", "small.p", "small.lam", "missing.susp"]),
    r"type --derivation '\x. f x'", "type 'f f'", "type --sig sums.susp 'zero + zero'",
    f"normalize {REDEX}", "normalize --sig sums.susp 'double (num 1)'",
    "validate --size 3 --samples 2 --law subject-reduction",
    "validate --as-printed --law round-trip --size 3 --samples 2",
    "validate --rules wrong.susp --law well-formedness --term '[[#1, 1, 0, (#1, 0) :: nil]]'",
    "validate --list-laws", "validate --trace susp.json",
    "prove sums.susp --explain --smtlib OUT", "prove wrong.susp", "prove numbers.mod --explain",
    "prove numbers.mod --abella OUT", "prove mixed.mod --budget 1000",
    "prove numbers.mod --given 'even N' --then 'nat N'", "prove faulty.mod",
    "query --derivation numbers.mod 'add X Y (s z)'", "query numbers.mod 'odd z'",
    "query numbers.mod 'F z = s z'", "query numbers.mod 'nat N, fail' --max-inferences 50",
    "falsify numbers.mod --budget 2000", "falsify mixed.mod --budget 1000",
    "falsify numbers.mod --given 'nat N' --then 'even N'",
    "falsify numbers.mod --given 'nat N' --then 'add N N K' --budget 300 --uses",
    "falsify mixed.mod --given 'any (X : empty)' --then 'void X'",
    "unify 'f X' 'f a'", "unify 'F a' 'g a'", "unify --patterns-only 'F a' 'g a'", "unify a b",
    f"graph {REDEX}", f"compare {REDEX}",
    "stubs sums.susp --output OUT", "stubs sums.susp --output OUT --check", "examples OUT",
    *(f"trace --calculus {name} {REDEX}" for name in CALCULI),
    *(f"type --calculus {name} {REDEX}" for name in CALCULI),
    *(f"translate --to {name} '#2'" for name in CALCULI),
    *(f"validate --calculus {name} --size 2 --samples 0 --law subject-reduction" for name in CALCULI),
]  # fmt: skip
#: The arguments of each saved trace. One that has a `--sig` is named after that file.
TRACES = {
    **{name: rf"--calculus {name} '(\x y. x (\z. y z)) (\u. u) a'" for name in CALCULI},
    "stlc": r"--sig stlc.susp '(\p. pair (snd p) (fst p)) (pair zero star)'",
    "sums": r"--sig sums.susp '(\x. x + num 1) zero'",
}
STUBS = ["stlc.susp", "sums.susp", "numbers.mod", "small.p"]


def raised(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except st.SusptypeError as error:
        return error
    raise AssertionError(f"{function} raised nothing")


def nodes_of(calculus):
    """Terms of the calculus among which each of its forms occurs."""
    starts = [r"(\x y. x (\z. y z)) (\u. u #3) a", r"(\x. (\y z. y x #4) (\u. x u)) (\v. #3)"]
    found, missing = [], set(calculus.forms)
    for start in starts:
        for seed in range(20):
            term = translate(st.parse(start), "susp", calculus)
            options = {"rules": calculus.rules, "strategy": "random", "seed": seed, "typed": False}
            for step in st.steps(term, **options):
                parts = [step.result]
                for part in parts:
                    parts.extend(part.children())
                if missing & set(map(type, parts)):
                    missing -= set(map(type, parts))
                    found.append(step.result)
    assert not missing, (calculus.name, missing)
    return found


def values():
    """A value of each public class, and of each kind that it can hold, by a name."""
    stlc, sums, numbers, mixed = map(
        st.load, ["stlc.susp", "sums.susp", "numbers.mod", "mixed.mod"]
    )
    language, typed = hoas.Language.load("numbers.mod"), hoas.Language.load("stlc.susp")
    built = hoas.Language(
        {"tm": 0},
        {"c": "tm", "f": "tm -> tm", "num": "int -> tm", "p": "tm -> o"},
        {"d": "f c"},
        {"drop": ("f X", "X")},
        ["p c."],
    )
    redex, number = st.parse(r"(\x y. x y) a"), language.meta("N", "nat")
    identity = language.lam("tm", lambda x: x)
    rule = sums.rules[0]
    broken = st.Rule("broken", id, head=st.App)
    own = load_calculus("../../../examples/sigma_lift.py")
    escaped = []
    language.lam("tm", lambda x: escaped.append(x) or x)
    unsound = st.RewriteRule("unsound", st.parse("fst X"), st.parse("X"), stlc.signature)
    return {
        "terms": [(name, str(node), node) for name, calculus in CALCULI.items() for node in nodes_of(calculus)],
        "core terms": [st.parse(r"[[\x:a -> B. nil<a> X ?Y, 1, 0, {{(a, 0) :: nil, 0, 0, nil}}]]")],
        **{f"calculus {name}": calculus for name, calculus in CALCULI.items()},
        **{f"rules of {name}": calculus.rules for name, calculus in CALCULI.items()},
        "own calculus": [own, *nodes_of(own)],
        "derived rules": st.DERIVED_RULES,
        "rule": st.RULES["r1"],
        "triple": Triple().pushed(st.Const("a")),
        "type": st.parse_type("a -> list B"),
        "typing": st.infer(st.parse("f X #2 ?Y")),
        "typing of an environment": st.infer(st.parse_env("(#1, 0) :: nil")),
        "derivation": st.infer(redex).derivation,
        "assumptions": st.infer(redex).assumptions,
        "context": st.infer(st.parse("#2 #1")).context,
        "trace": st.trace(redex),
        "step": st.trace(redex).steps[1],
        "reduction": st.steps(redex),
        "signature": stlc.signature,
        "rewrite rule": rule,
        "rewrite rule as a rule": rule.as_rule(),
        "evaluation": sums.evaluations[0],
        **{f"module {path.name}": st.check(path.name) for path in sorted(Path().iterdir()) if path.suffix in (".susp", ".mod", ".elpi", ".p", ".lam")},
        "notice": st.check("faulty.mod").warnings[0],
        "location": sums.evaluations[0].location,
        "answer": next(st.query(numbers, "add (s z) Y Z, of (lam x\\ x) T", proofs=True)),
        "answer with constraints": next(st.query(numbers, "F z = s z")),
        "answer in hoas terms": next(st.query(language, language.odd(number), proofs=True)),
        "falsification": st.falsify(numbers, "nat N", "even N"),
        "falsification that found nothing": st.falsify(numbers, "nat N", "add N N K", budget=300),
        "falsification with a new constant": st.falsify(mixed, "any (X : empty)", "void X"),
        "falsification in hoas terms": st.falsify(language, language.nat(number), language.even(number)),
        "proofs of theorems": st.prove(numbers),
        "each verdict on a theorem": st.prove(mixed, budget=1000),
        "proof result": st.prove(numbers)["unique"],
        "refutation": st.prove(numbers, "nat N", "even N")[0].counterexample,
        "refutation in hoas terms": st.prove(language, language.nat(number), language.even(number)),
        "proofs of schemas": st.prove(sums),
        "refuted schema": st.prove(st.check("wrong.susp")),
        "report": st.validate(size=3, samples=2, laws=["subject-reduction"]),
        "report with a counterexample": st.validate(size=3, samples=2, laws=["round-trip"], as_printed=True),
        "solved": unify.unify(st.parse("f X"), st.parse("f a")),
        "no unifier": unify.unify(st.parse("a"), st.parse("b")),
        "postponed": unify.unify(st.parse("F a"), st.parse("g a")),
        "preunifier": next(unify.preunifiers(st.parse("F a"), st.parse("G b"))),
        "language": language,
        "language built in Python": built,
        "hoas term": language["lam"](identity),
        "hoas terms": [typed.abs(lambda x: typed.pair(x, typed.two)), built.num(3), built.d, number, language.s(language.fresh("nat")), identity(language.unit), *hoas.open_binder(identity), hoas.view(identity(language["lam"](identity))).args[0]],
        "view": hoas.view(language.lam("nat", lambda n: language.add(n, number, language.z))),
        "variable case": hoas.Var(number, number, ()),
        "printer": hoas.Printer({r"lam (\x. B)": "fun {x} -> {B}", "s N": ("{N} + 1", 1, "left")}),
        "SusptypeError": st.SusptypeError("a message", sums.evaluations[0].location, ["a note"]),
        "ParseError": raised(st.parse, "(("),
        "IllFormed": raised(st.Index, 0),
        "IllTyped": raised(st.infer, st.parse("f f")),
        "UnsoundRule": raised(st.check_rule, unsound),
        "StepViolation": raised(st.trace, redex, rules=[broken]),
        "InvalidDerivation": raised(st.verify, st.infer(redex).derivation, stlc.signature, st.Assumptions()),
        "CheckFailed": raised(st.RewriteRule, "loose", st.parse("X"), st.parse("X"), stlc.signature),
        "UsageError": raised(st.load, "missing.susp"),
        "Undecided": st.Undecided("a message"),
        "Undecided, by arithmetic": raised(list, st.query(numbers, "X is 1 div 0")),
        "CheckFailed, by a clause": raised(built.clause, "p c ; p c."),
        "StepViolation, by a type": raised(st.trace, redex, rules=[st.Rule("changing", lambda node: st.parse(r"\x. x x"), head=st.App)]),
        "LimitExceeded": raised(st.trace, redex, max_steps=1),
        "Unsupported": st.Unsupported("a message"),
        "EscapedVariable": raised(identity, escaped[0]),
        "NoImage": raised(translate, st.parse("[[a, 0, 2, nil]]"), "susp", "upsilon"),
    }  # fmt: skip


def documented():
    """For each public class, the words that the reference writes as code under its name."""
    packages = re.split(r"^## ", (DOCS / "reference.md").read_text("utf-8"), flags=re.M)[1:]
    named = dict(surface.names())
    words = {}
    for package in packages:
        title, *entries = re.split(r"^### ", package, flags=re.M)
        for entry in entries:
            value = named[f"{title.strip()}.{entry.split()[0]}"]
            if isinstance(value, type):
                words[value] = set(re.findall(r"(?:`|, |\()(\w+)", entry))
    return words


def members(cls, words):
    """A node's `digest` and `flags` are named only as arguments of an abstract class."""
    found = {word for base in cls.__mro__ for word in words.get(base, ()) if word[0] != "_"}
    return sorted(found - {"digest", "flags"})


def description(value, words):
    if not callable(value):
        return {}
    found = {"parameters": surface.parameters(value)}
    if isinstance(value, type):
        present = [member for member in members(value, words) if hasattr(value, member)]
        found["members"] = {
            member: surface.parameters(getattr(value, member)) for member in present
        }
        found["bases"] = [
            base.__name__
            for base in value.__mro__[1:]
            if base.__name__ in st.__all__ and base is getattr(st, base.__name__)
        ]
        found["pickled as"] = [value.__module__, value.__qualname__]
    return found


def run(line):
    with tempfile.TemporaryDirectory() as folder:
        arguments = [folder if word == "OUT" else word for word in shlex.split(line)]
        command = [sys.executable, "-m", "susptype", *arguments, "--json"]
        return subprocess.run(command, capture_output=True, encoding="utf-8")


def store(name, table):
    lines = [f" {json.dumps(key)}: {json.dumps(entry)}" for key, entry in table.items()]
    Path(f"{name}.txt").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def write_names(words):
    """Compiled functions have no signatures, so the pure build describes the names."""
    store("names", {name: description(value, words) for name, value in surface.names()})
    store("flags", surface.flags())


def write_files():
    for name, arguments in TRACES.items():
        Path(f"{name}.json").write_text(run(f"trace {arguments}").stdout, encoding="utf-8")
    for file in STUBS:
        name = f"{Path(file).stem}_stubs"
        assert run(f"stubs {file} --output . --name {name}").returncode == 0
        Path(f"{name}.py").rename(f"{name}.txt")
        Path(f"{name}.pyi").unlink()
    records = {}
    for line in COMMAND_LINES:
        done = run(line)
        records[line] = {
            "status": done.returncode,
            "keys": sorted(surface.keys(json.loads(done.stdout))),
        }
    store("records", records)


def has(value, member):
    try:
        return hasattr(value, member)
    except (TypeError, st.UsageError):  # such as the `name` of a term that is no variable
        return False


def write_pickles(words):
    """Each value is pickled apart, beside its class and what its documented members hold."""
    pickles = {}
    for name, value in values().items():
        present = [member for member in members(type(value), words) if has(value, member)]
        pickles[name] = (pickle.dumps(value), surface.summary(value, present))
    Path(f"{st.build().split()[0]}.pickle").write_bytes(pickle.dumps(pickles))


if __name__ == "__main__":
    os.chdir(sys.argv[1])
    write_pickles(documented())
    if st.build() == "compiled":
        write_files()
        subprocess.run(
            [sys.executable, __file__, "."], env=os.environ | {"SUSPTYPE_PURE": "1"}, check=True
        )
    else:
        write_names(documented())
