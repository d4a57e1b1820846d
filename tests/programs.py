"""Random λProlog programs that always end, and their answers here, in Elpi and in Teyjus."""

import re
import subprocess
from itertools import count, islice
from pathlib import Path
from random import Random

import susptype as st

MOST_ANSWERS = 12
PREDICATES = 5

DATA = """kind i type. type a, b, c i. type f i -> i. type g i -> i -> i. type lam (i -> i) -> i.
type mem A -> list A -> o. type same A -> A -> o. type once o -> o. type tag A -> i -> o.
type h, k i -> o. type wrap i -> i -> o. type under (i -> i) -> i -> o. type half int -> i -> o.
"""
LIBRARY = """mem X (X :: _).
mem X (_ :: L) :- mem X L.
same X X.
once G :- G, !.
wrap (g P Q) W :- same P W, mem Q (a :: W :: nil).
wrap (f P) W :- mem P (W :: b :: nil).
under R X :- pi w\\ (pi z\\ same w z :- z = X) => (same w Y, X = f Y ; same (R w) (R X)).
half N a :- N < 2, !.
half N (f X) :- 0 is N mod 2, M is N div 2, half M X.
half N (g b X) :- M is (N - 1) * 2 div 3, half M X.
"""
#: Clauses that only a system with types at run time tells apart.
BY_TYPE = "tag (X:int) a.\ntag (X:string) b.\ntag (X:list int) c.\ntag (X:list A) (f a).\n"
TAGGED = ["1", '"s"', "(1 :: nil)", '("s" :: nil)', "(nil : list int)", "(nil : list string)", "a"]


class Writer:
    """Writes a module `main` that accumulates or imports a module `base`.

    A plain program means the same without its types and with its modules pasted together, as
    Elpi reads it. Any other has clauses for one type, a hidden constant and a hidden predicate.
    A cut inside `;` works here as in Elpi and not as in Teyjus, so only a plain program has one.
    """

    def __init__(self, seed, plain):
        self.random, self.plain, self.names = Random(seed), plain, count()
        self.has_negated_cut = False

    def term(self, scope, depth=2):
        pick = self.random.random()
        if pick < 0.5:
            return self.random.choice(scope)
        if pick < 0.8 or not depth:
            return self.random.choice("abc")
        if pick < 0.92:
            return f"(f {self.term(scope, depth - 1)})"
        return f"(g {self.term(scope, depth - 1)} {self.term(scope, depth - 1)})"

    def atom(self, scope, callable_):
        first, second = self.term(scope), self.term(scope)
        items = " :: ".join(self.term(scope, 0) for _ in range(self.random.randint(1, 3)))
        choices = [f"{first} = {second}", f"same {first} {second}", f"h {first}", f"k {first}"]
        choices += [f"mem {self.random.choice(scope)} ({items} :: nil)"] * 4
        choices += [f"{name} {first}" for name in callable_] * 2
        inner, target = self.term([*scope, "w", "w"]), self.random.choice(scope)
        choices += [
            f"sigma F\\ (pi w\\ F w = {inner}), {target} = F {first}",
            f"sigma F\\ (pi w\\ wrap (F w) w), {target} = F {first}",
            f"under (w\\ {inner}) {first}",
            f"half {self.random.randint(0, 12)} {target}",
        ]
        if not self.plain:
            choices += [f"tag {self.random.choice(TAGGED)} {self.random.choice(scope)}"] * 3
        return self.random.choice(choices)

    def goal(self, scope, callable_, depth, cuts=True, negated=False):
        def part(scope=scope, cuts=cuts, negated=negated):
            return self.goal(scope, callable_, depth - 1, cuts, negated)

        forms = ["atom", ",", ",", "&", ";", ";", "not", "!", "=>", "=>", "pi", "sigma", "once"]
        form = self.random.choice(forms) if depth else "atom"
        if form in ",&":
            return f"({part()} {form} {part()})"
        if form == ";":
            return f"({part(cuts=cuts and self.plain)} ; {part(cuts=cuts and self.plain)})"
        if form == "not":
            negated_goal = part(cuts=True, negated=True)
            if self.random.random() < 0.6:  # a cut shows only if what follows it fails
                negated_goal = f"({negated_goal}, !, {part(cuts=True, negated=True)})"
            self.has_negated_cut |= "!" in negated_goal
            return f"(not {negated_goal})"
        if form == "!" and cuts:
            return f"({part()}, !)"
        if form == "=>" and not negated:  # Teyjus refuses one inside `not`
            head = f"{self.random.choice('hk')} {self.term(scope)}"
            rule = f"pi z\\ k z :- mem z ({self.term(scope)} :: {self.term(scope)} :: nil)"
            return f"(({self.random.choice([head, head, rule])}) => {part()})"
        if form in ("pi", "sigma"):
            name = f"{'x' if form == 'pi' else 'Z'}{next(self.names)}"
            return f"({form} {name}\\ {part([*scope, name])})"
        return f"({'once ' * (form == 'once')}({self.atom(scope, callable_)}))"

    def clauses(self, name, callable_, constants=()):
        scope = ["X", "X", "Y", *constants]
        lines = []
        for _ in range(self.random.randint(1, 3)):
            body = self.goal(scope, callable_, self.random.randint(0, 3))
            lines.append(f"{name} {self.term(scope, 1)} :- {body}.\n")
        return "".join(lines)

    def files(self):
        names = [f"p{number}" for number in range(PREDICATES)]
        hidden = "" if self.plain else "type own i -> o. type secret i.\n"
        own, secret = ([], []) if self.plain else (["own"], ["secret"])
        base = LIBRARY + "h c.\nk (f c).\n" + ("" if self.plain else BY_TYPE)
        base += "".join(self.clauses(name, [], secret) for name in own)
        main = "".join(self.clauses(name, []) for name in own)
        base += "".join(self.clauses(names[n], names[:n] + own, secret) for n in range(2))
        main += "".join(self.clauses(names[n], names[:n] + own) for n in range(2, PREDICATES))
        link = "accumulate" if self.plain or self.random.random() < 0.7 else "import"
        return {
            "base.sig": f"sig base.\n{DATA}type p0, p1 i -> o.\n",
            "base.mod": f"module base.\n{hidden}{base}",
            "main.sig": f"sig main.\n{DATA}type {', '.join(names)} i -> o.\n",
            "main.mod": f"module main.\n{link} base.\n{hidden}{main}",
        }


def write_program(folder, seed, plain):
    """Says whether the program has a cut inside `not`."""
    writer = Writer(seed, plain)
    for name, text in writer.files().items():
        Path(folder, name).write_text(text)
    return writer.has_negated_cut


def _canonical(text):
    """A first-order term without its parentheses, and with its variables numbered."""
    numbers = {}
    words = re.findall(r"[\w-]+", text)
    return [w if w[0].islower() else numbers.setdefault(w, len(numbers)) for w in words]


def _run(folder, *command):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60)
    return done.stdout


def our_answers(folder):
    """For each predicate, its first answers in order."""
    module = st.load(Path(folder, "main.mod"))
    show = module.judgments().show
    searches = (islice(st.query(module, f"p{n} X"), MOST_ANSWERS) for n in range(PREDICATES))
    return [[_canonical(show(a.bindings["X"])) for a in search] for search in searches]


def elpi_answers(folder):
    runs = "".join(f'main :- p{n} X, print "@{n}" X, fail.\n' for n in range(PREDICATES))
    Path(folder, "run.elpi").write_text(f'accumulate main.\n{runs}main :- print "@end".\n')
    said = _run(folder, "elpi", "-no-tc", "-I", ".", "-test", "run.elpi")
    assert "@end" in said, said
    found = (re.findall(rf"@{n}\s([^@]*)", said)[:MOST_ANSWERS] for n in range(PREDICATES))
    return [[_canonical(text) for text in texts] for texts in found]


def teyjus_answers(folder):
    for command in ("tjcc base", "tjcc main", "tjlink main"):
        _run(folder, *command.split())
    assert Path(folder, "main.lp").exists()
    most = str(MOST_ANSWERS)
    runs = (
        _run(folder, "tjsim", "-b", "-m", most, "-s", f"p{n} X.", "main") for n in range(PREDICATES)
    )
    return [[_canonical(text) for text in re.findall(r"X = (.*)", said)] for said in runs]
