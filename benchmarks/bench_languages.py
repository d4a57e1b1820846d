"""`query` beside Elpi, and the time that `falsify` takes to find each seeded fault."""

import random
import shutil
import tempfile
import time
from pathlib import Path

from faults import EXAMPLES, FAULTS, PROPERTIES, seeded
from harness import SUSPTYPE, best, command, isolated, ms, table
from peers import run_elpi

import susptype as st
from susptype.judgments.answers import Answers
from susptype.support.source import Source


def program(nodes, draw, names=()):
    """A program of type `nat` with about this many constructors and variables."""
    if nodes <= 2:
        return draw.choice([*names, "zero"])
    part = draw.randint(1, nodes - 2)
    left, name = program(part, draw, names), f"x{len(names)}"
    form = draw.choice(("let", "let", "pair", "ifz"))
    right = program(nodes - part - 2, draw, names if form == "pair" else (*names, name))
    if form == "pair":
        return f"(fst (pair {left} {right}))"
    return (
        f"(app (abs {name}\\ {right}) {left})"
        if form == "let"
        else f"(ifz {left} zero ({name}\\ {right}))"
    )


def solving(goal):
    judgments = st.load(EXAMPLES / "stlc.mod").judgments()
    term = judgments.goals(Source(goal))[0]
    prepared = judgments.program([term])
    seconds, answer = best(lambda: next(Answers(prepared, term)))
    assert answer.bindings == {"T": st.Const("nat")}
    return seconds


def falsify(number):
    language, _, property_, right, wrong = FAULTS[number]
    with tempfile.TemporaryDirectory() as folder:
        module = st.load(seeded(Path(folder), language, right, wrong))
    start = time.perf_counter()
    found = st.falsify(module, *PROPERTIES[property_]).counterexample
    assert found is not None
    return time.perf_counter() - start, module.judgments().show(found["M"])


def sound(language, property_):
    start = time.perf_counter()
    result = st.falsify(st.load(EXAMPLES / f"{language}.mod"), *PROPERTIES[property_])
    assert result
    return time.perf_counter() - start, result.instances


def query_rows():
    text = program(1000, random.Random(1))
    goal = f"of {text} T"
    whole = [command(SUSPTYPE, "query", EXAMPLES / "stlc.mod", goal, pure=p) for p in (False, True)]
    alone = [isolated(solving, goal, pure=pure) for pure in (False, True)]
    if shutil.which("elpi"):
        clauses = (EXAMPLES / "stlc.mod").read_text().replace("module stlc.", "")
        repeat = "loop 0 _ :- !.\nloop N G :- not (not G), M is N - 1, loop M G.\n"
        whole.append(best(lambda: run_elpi(f"{clauses}\nmain :- {goal}, T = nat."))[0])
        alone.append(run_elpi(f"{clauses}\n{repeat}main :- loop 100 ({goal}).")[1] / 100)
    return [["whole process", *map(ms, whole)], ["solving alone", *map(ms, alone)]]


def main():
    table(["typing a 1,000-node program (ms)", "compiled", "pure", "Elpi"], query_rows())

    def fault(number):
        language, what, property_ = FAULTS[number][:3]
        (compiled, term), (pure, _) = (
            isolated(falsify, number, pure=p)["value"] for p in (False, True)
        )
        return [f"{language}: {what}", property_, f"`{term}`", f"{compiled:.1f}", f"{pure:.1f}"]

    table(["fault", "breaks", "`M`", "compiled (s)", "pure (s)"], map(fault, range(len(FAULTS))))
    runs = ((x, p, isolated(sound, x, p)["value"]) for x in ("stlc", "systemf") for p in PROPERTIES)
    rows = ([x, p, f"{instances:,}", f"{seconds:.1f}"] for x, p, (seconds, instances) in runs)
    table(["sound language", "property", "instances, all holding", "compiled (s)"], rows)
