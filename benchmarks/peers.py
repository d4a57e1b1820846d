"""Other normalisers. Each is timed on terms in its own form, and its results are checked."""

import re
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import baseline as yardstick
from harness import best
from workloads import normal_forms, terms

from susptype import App, Index, Lam


def convert(term, variable, lam, app, depth=0):
    """A term in a peer's form, with binders named by their depth."""
    if isinstance(term, Index):
        return variable(f"x{depth - term.index + 1}", term.index)
    if isinstance(term, Lam):
        return lam(f"x{depth + 1}", convert(term.body, variable, lam, app, depth + 1))
    return app(*(convert(part, variable, lam, app, depth) for part in (term.fun, term.arg)))


def back(term, view, names=()):
    """`view` gives a peer's term as (name,), (name, body) or (None, fun, arg)."""
    match view(term):
        case (name,):
            return Index(names.index(name) + 1)
        case (name, body):
            return Lam(back(body, view, (name, *names)))
        case (_, fun, arg):
            return App(back(fun, view, names), back(arg, view, names))


def with_deep_stack(action):
    """The peers recurse, so they get a recursion limit and a stack that the workloads fit in."""
    outcome = []

    def run():
        try:
            outcome.append(action())
        except Exception as error:
            outcome.append(error)

    sys.setrecursionlimit(10**8)
    threading.stack_size(2**32)
    thread = threading.Thread(target=run)
    thread.start()
    thread.join()
    if isinstance(outcome[0], Exception):
        raise outcome[0]
    return outcome[0]


def measure(kind, size, constructors, normalize, read):
    def action():
        inputs = [convert(term, *constructors) for term in terms(kind, size)]
        seconds, results = best(lambda: [normalize(term) for term in inputs])
        assert [read(result) for result in results] == normal_forms(kind, size)
        return seconds

    return with_deep_stack(action)


def baseline(kind, size):
    def read(term):
        if type(term) is int:
            return Index(term)
        return Lam(read(term[0])) if len(term) == 1 else App(read(term[0]), read(term[1]))

    constructors = (lambda _, index: index, lambda _, body: (body,), lambda fun, arg: (fun, arg))
    return measure(kind, size, constructors, yardstick.normalize, read)


def nltk(kind, size):
    from nltk.sem import logic

    def view(term):
        if isinstance(term, logic.LambdaExpression):
            return term.variable.name, term.term
        if isinstance(term, logic.ApplicationExpression):
            return None, term.function, term.argument
        return (term.variable.name,)

    constructors = (
        lambda name, _: logic.VariableExpression(logic.Variable(name)),
        lambda name, body: logic.LambdaExpression(logic.Variable(name), body),
        logic.ApplicationExpression,
    )
    return measure(kind, size, constructors, lambda term: term.simplify(), lambda t: back(t, view))


def lambda_calculus(kind, size):
    from lambda_calculus import Abstraction, Application, Variable
    from lambda_calculus.visitors.normalisation import BetaNormalisingVisitor

    def view(term):
        if isinstance(term, Abstraction):
            return term.bound, term.body
        return (
            (None, term.abstraction, term.argument)
            if isinstance(term, Application)
            else (term.name,)
        )

    constructors = (lambda name, _: Variable(name), Abstraction, Application)
    normalize = BetaNormalisingVisitor().skip_intermediate
    return measure(kind, size, constructors, normalize, lambda term: back(term, view))


def run_elpi(program, timeout=20):
    """Elpi's output for the goal `main`, and the time that it reports for solving it."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "main.elpi").write_text(program)
        line = "ulimit -s unlimited; exec elpi -no-tc -test main.elpi"
        done = subprocess.run(
            ["sh", "-c", line], cwd=folder, capture_output=True, text=True, timeout=timeout
        )
    output = done.stdout + done.stderr
    if "Success" not in output:
        raise RuntimeError(output[-300:])
    return output, float(re.search(r"^Time: ([0-9.]+)", output, re.MULTILINE)[1])


def elpi(kind, size):
    """Elpi's own β-reduction builds the numeral; a second run counts it, as a check."""
    if kind != "numeral":
        return "-"
    from workloads import FACTORS

    def church(n):
        return "(s\\ z\\ " + "s (" * n + "z" + ")" * n + ")"

    goals = ["M = (a\\ b\\ s\\ z\\ a (b s) z)", f"N0 = {church(FACTORS[size][0])}"]
    for n, factor in enumerate(FACTORS[size][1:]):
        goals.append(f"N{n + 1} = M {church(factor)} N{n}")
    body = ", ".join([*goals, f"R = N{len(FACTORS[size]) - 1} s z"])
    count = "count z N N.\ncount (s X) A N :- B is A + 1, count X B N.\n"
    assert str(size) in run_elpi(f"{count}main :- {body}, count R 0 N, print N.", 60)[0]
    return run_elpi(f"main :- {body}.")[1]
