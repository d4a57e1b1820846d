"""`query` on long searches beside Elpi, and on trivial goals, by processor time."""

import random
import resource
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from faults import EXAMPLES
from harness import SUSPTYPE, table

import susptype as st
from susptype.hoas import Language

COMMON = """
kind n type. type z n. type s n -> n.
type times n -> o -> o.
times z G.
times (s N) G :- not (not G), times N G.
type plus n -> n -> n -> o.
plus z N N.
plus (s M) N (s P) :- plus M N P.
type work o.
"""
REVERSE = """
type app list A -> list A -> list A -> o. type rev list A -> list A -> o.
app nil L L.
app (X :: A) B (X :: C) :- app A B C.
rev nil nil.
rev (X :: L) R :- rev L K, app K (X :: nil) R.
"""
QUEENS = """
type pick A -> list A -> list A -> o. type place list n -> list n -> o.
type safe n -> n -> list n -> o. type differ n -> n -> o.
pick X (X :: L) L.
pick X (Y :: L) (Y :: K) :- pick X L K.
differ z (s N). differ (s N) z. differ (s M) (s N) :- differ M N.
safe Q D nil.
safe Q D (P :: L) :- plus D Q A, differ A P, plus D P B, differ B Q, safe Q (s D) L.
place nil Placed :- fail.
place Free Placed :- pick Q Free Rest, safe Q (s z) Placed, place Rest (Q :: Placed).
"""
LAMBDA = r"""
kind tm type. type ap tm -> tm -> tm. type lam (tm -> tm) -> tm.
"""
TYPING = r"""
kind ty type. type arr ty -> ty -> ty. type of tm -> ty -> o.
of (ap M N) B :- of M (arr A B), of N A.
of (lam R) (arr A B) :- pi x\ of x A => of (R x) B.
"""
COPY = r"""
type copy tm -> tm -> o. type subst (tm -> tm) -> tm -> tm -> o.
copy (ap M N) (ap P Q) :- copy M P, copy N Q.
copy (lam R) (lam S) :- pi x\ copy x x => copy (R x) (S x).
subst R M N :- pi x\ copy x M => copy (R x) N.
"""
NORMALISE = r"""
type norm, whnf, spine tm -> tm -> o. type apply tm -> tm -> tm -> o. type bound tm -> o.
whnf (ap M N) V :- !, whnf M F, apply F N V.
whnf M M.
apply (lam R) N V :- !, whnf (R N) V.
apply F N (ap F N).
norm M V :- whnf M W, spine W V.
spine (lam R) (lam S) :- pi x\ (pi y\ spine x y :- y = x) => norm (R x) (S x).
spine (ap M N) (ap P Q) :- spine M P, norm N Q.
"""
FIBONACCI = """
type fib int -> int -> o.
fib N N :- N < 2.
fib N F :- N > 1, A is N - 1, B is N - 2, fib A G, fib B H, F is G + H.
"""
QUICKSORT = """
type qsort list int -> list int -> list int -> o.
type part list int -> int -> list int -> list int -> o.
qsort nil R R.
qsort (X :: L) R T :- part L X A B, qsort B S T, qsort A R (X :: S).
part nil Y nil nil.
part (X :: L) Y (X :: A) B :- X =< Y, !, part L Y A B.
part (X :: L) Y A (X :: B) :- part L Y A B.
"""
EVALUATE = r"""
type zero tm. type succ tm -> tm. type fix (tm -> tm) -> tm.
type ifz tm -> tm -> (tm -> tm) -> tm.
type run tm -> tm -> o. type branch tm -> tm -> (tm -> tm) -> tm -> o.
run zero zero.
run (succ M) (succ V) :- run M V.
run (lam R) (lam R).
run (fix R) V :- run (R (fix R)) V.
run (ap M N) V :- run M (lam R), run N W, run (R W) V.
run (ifz M Z S) V :- run M W, branch W Z S V.
branch zero Z S V :- run Z V.
branch (succ W) Z S V :- run (S W) V.
"""
DE_BRUIJN = r"""
kind db type. type dvar int -> db. type dapp db -> db -> db. type dlam db -> db.
type level tm -> int -> o. type number int -> tm -> db -> o.
number D (ap M N) (dapp P Q) :- number D M P, number D N Q.
number D (lam R) (dlam P) :- E is D + 1, pi x\ level x D => number E (R x) P.
number D X (dvar I) :- level X L, I is D - L.
"""
COLOURING = """
kind colour type. type red, green, blue colour. type next colour -> colour -> o.
next red green. next red blue. next green red. next green blue. next blue red. next blue green.
type path colour -> list colour -> colour -> o.
path A nil A.
path A (B :: L) C :- next A B, path B L C.
"""
SIEVE = """
type upto int -> int -> list int -> o. type sieve list int -> list int -> o.
type strike int -> list int -> list int -> o.
upto A B nil :- A > B, !.
upto A B (A :: L) :- C is A + 1, upto C B L.
sieve nil nil.
sieve (P :: L) (P :: R) :- strike P L K, sieve K R.
strike P nil nil.
strike P (X :: L) K :- 0 is X mod P, !, strike P L K.
strike P (X :: L) (X :: K) :- strike P L K.
"""
CONTINUATIONS = r"""
type cps tm -> tm -> tm -> o. type plain tm -> o.
cps X K (ap K X) :- plain X.
cps (lam R) K (ap K (lam x\ lam (S x))) :- pi x\ pi k\ plain x => cps (R x) k (S x k).
cps (ap M N) K P :- (pi f\ cps N (lam a\ ap (ap f a) K) (Q f)), cps M (lam Q) P.
"""
DERIVATIVE = """
kind e type. type v, nought, one e. type add, mul e -> e -> e. type sine, cosine, neg e -> e.
type d e -> e -> o.
d v one. d one nought. d nought nought.
d (add A B) (add P Q) :- d A P, d B Q.
d (mul A B) (add (mul P B) (mul A Q)) :- d A P, d B Q.
d (sine A) (mul P (cosine A)) :- d A P.
d (cosine A) (neg (mul P (sine A))) :- d A P.
d (neg A) (neg P) :- d A P.
"""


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


def numeral(number):
    return "(s " * number + "z" + ")" * number


def listed(items):
    return f"({' :: '.join(map(str, items))} :: nil)"


def church(number):
    return rf"(lam f\ lam x\ {'(ap f ' * number}x{')' * number})"


def nested(binders):
    """A term with this many binders, whose body applies the first variable to all the others."""
    body = "x0"
    for number in range(1, binders):
        body = f"(ap {body} x{number})"
    return "(" + "".join(f"lam x{number}\\ " for number in range(binders)) + f"{body})"


def tuned():
    """The workloads that the engine was tuned on: some clauses, a goal, and how often to run it."""
    language = "".join(
        (EXAMPLES / f"stlc.{end}").read_text().partition(" stlc.")[2] for end in ("sig", "mod")
    ).replace("abs", "lam")
    term = program(1000, random.Random(1)).replace("abs", "lam")
    doubling = "(fix f\\ lam x\\ ifz x zero y\\ succ (succ (app f y)))"
    call = f"(app {doubling} " * 6 + "(succ zero)" + ")" * 6
    queens = listed(map(numeral, range(8)))
    shuffled = listed(random.Random(1).sample(range(1000), 200))
    square = rf"(y\ lam g\ ap (ap {church(12)} (ap y g)) (ap {nested(6)} y))"
    return {
        "naive reverse of 400 items": (REVERSE, f"sigma R\\ rev {listed('z' * 400)} R", 30),
        "all placements of eight queens": (QUEENS, f"not (place {queens} nil)", 20),
        "typing a 1,000-node program": (language, f"sigma T\\ of {term} T", 2500),
        "small-step evaluation": (language, f"sigma V\\ eval {call} V", 200),
        "naive reverse of 30 items": (REVERSE, f"sigma R\\ rev {listed('z' * 30)} R", 5000),
        "typing under 12 binders": (LAMBDA + TYPING, f"sigma T\\ of {nested(12)} T", 30000),
        "substitution by copy clauses": (
            LAMBDA + COPY, f"sigma N\\ subst {square} {church(3)} N", 10000
        ),
        "normalising with assumed rules": (
            LAMBDA + NORMALISE, f"sigma V\\ norm (ap {church(4)} {church(3)}) V", 2000
        ),
        "Fibonacci numbers": (FIBONACCI, "sigma F\\ fib 18 F", 50),
        "quicksort with cuts": (QUICKSORT, f"sigma R\\ qsort {shuffled} R nil", 400),
    }  # fmt: skip


def held_out():
    """Those that were written beforehand, and first run once the tuning was over."""
    add = r"(fix p\ lam m\ lam n\ ifz m n k\ succ (ap (ap p k) n))"
    multiply = rf"(fix t\ lam m\ lam n\ ifz m zero k\ ap (ap {add} n) (ap (ap t k) n))"
    eight = "(succ " * 8 + "zero" + ")" * 8
    blanks = listed("_" * 14)
    source = f"(ap {church(6)} {nested(4)})"
    wave = "(mul (sine (mul v v)) (add (cosine v) one))"
    return {
        "big-step evaluation": (
            LAMBDA + EVALUATE, f"sigma V\\ run (ap (ap {multiply} {eight}) {eight}) V", 500
        ),
        "de Bruijn indices under 100 binders": (
            LAMBDA + DE_BRUIJN, f"sigma P\\ number 0 {nested(100)} P", 2000
        ),
        "all colourings of a path": (COLOURING, f"not (path red {blanks} C, next C C)", 50),
        "sieve of primes": (SIEVE, "sigma L\\ sigma P\\ upto 2 500 L, sieve L P", 100),
        "conversion to continuations": (
            LAMBDA + CONTINUATIONS, f"sigma P\\ cps {source} {church(0)} P", 20000
        ),
        "fourth derivative": (DERIVATIVE, f"d {wave} A, d A B, d B C, d C D", 5000),
    }  # fmt: skip


def seconds(*words):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(words, check=True, capture_output=True, stdin=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def text_of(clauses, goal, repeats):
    """A program whose `main` proves the goal that often, each time under `not (not G)`."""
    loop = f"times {numeral(10)} (times {numeral(repeats // 10)} work)"
    return f"{COMMON}{clauses}\nwork :- {goal}.\ntype main o.\nmain :- {loop}.\n"


def measure(workload):
    text = text_of(*workload)
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "long.mod"), Path(folder, "long.elpi")
        ours.write_text(f"module long.{text}")
        theirs.write_text(text)
        commands = (
            [SUSPTYPE, "query", ours, "main", "--max-inferences", "1000000000"],
            ["elpi", "-no-tc", "-test", theirs],
        )
        runs = [[seconds(*command) for command in commands] for _ in range(3)]
        return [min(times) for times in zip(*runs, strict=True)]


def milliseconds(source, goal):
    """For a goal's first answer, once the module has been asked something."""
    next(st.query(source, "true"))
    times = []
    for _ in range(10):
        start = time.process_time()
        for _ in range(200):
            next(st.query(source, goal))
        times.append((time.process_time() - start) / 200)
    return f"{min(times) * 1000:.2f}"


def trivial_goals(constructors):
    """The times of one goal on a module that has a clause for each constructor."""
    more = "".join(f"type c{n} n -> n. odd (c{n} X) :- odd X.\n" for n in range(constructors))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.mod")
        path.write_text(f"module large.{COMMON}type odd n -> o.\n{more}")
        module, L = st.load(path), Language.load(path)
    goals = ("plus z z X", L.plus(L.z, L.z, L.meta("X", "n")))
    return [milliseconds(source, goal) for source in (module, L) for goal in goals]


def main():
    for title, workloads in (("tuned on", tuned()), ("held out", held_out())):
        times = {name: measure(workload) for name, workload in workloads.items()}
        rows = [[name, f"{a:.2f}", f"{b:.2f}", f"{a / b:.1f}"] for name, (a, b) in times.items()]
        mean = statistics.geometric_mean(a / b for a, b in times.values())
        rows.append(["geometric mean", "", "", f"{mean:.1f}"])
        table([f"{title}: processor time (s)", "susptype", "Elpi", "ratio"], rows)
    asked = ["`Module`, text", "`Module`, term", "`Language`, text", "`Language`, term"]
    rows = [[f"{count:,} constructors", *trivial_goals(count)] for count in (10, 1000, 10_000)]
    table(["one query (ms)", *asked], rows)
