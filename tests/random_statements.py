"""Seeded random modules whose statements need more than one plain induction.

Each kind of module is a family of programs, with statements that hold of most of them. Each choice
that makes a statement true is made wrongly now and then, so many are nearly true.
"""

import re
from itertools import product
from random import Random

from random_theorems import CONSTANTS, Case, clause_text

DECLARATIONS = [
    *CONSTANTS, "kind nat type", "type z nat", "type s nat -> nat", "kind bool type",
    "type yes, no bool", "kind void type", "kind box type", "type empty box", "type full void -> box",
]  # fmt: skip
#: For each type, patterns that cover it or seem to. `#` stands for the place of the argument.
COVERS = {
    "nat": ["z", "(s N#)"],
    "bool": ["yes", "no"],
    "int": ["0", "1"],
    "void": [],
    "box": ["empty", "(full V#)"],
    "t": ["a", "b", "(f N#)", "(g N# M#)", "(lam R#)"],
    "list bool": ["nil", "(B# :: N#)"],
    "(nat -> nat)": ["(x\\ x)", "(x\\ z)", "(x\\ s (F# x))"],
}
NUMBERS = ["num z", "num (s N) :- num N", "low z", "low (s z)"]


class Family:
    """Each public method adds clauses, and gives the statements."""

    def __init__(self, random):
        self._random, self._pick = random, random.choice
        self._declarations, self._clauses = list(DECLARATIONS), []

    def _chance(self, share):
        return self._random.random() < share

    def _mostly(self, right, *others):
        return self._pick(others) if self._chance(0.12) else right

    def _some(self, items, most):
        return self._random.sample(items, self._random.randint(1, min(most, len(items))))

    def _declare(self, names, *types):
        self._declarations.append(f"type {', '.join(names.split())} {' -> '.join([*types, 'o'])}")

    def _add(self, *clauses):
        """Now and then, one is forgotten."""
        self._clauses += [clause for clause in clauses if not self._chance(0.04)]

    def mutual(self):
        """Some predicates call each other, and each implies a copy of itself."""
        own = range(self._pick([2, 2, 3]))
        self._declare(" ".join(f"p{n}" for n in own), "t")
        self._declare(" ".join(f"q{n}" for n in own), "t", "t")
        for n in own:
            other, third = (n + 1) % len(own), self._pick(own)
            m, k = self._mostly(other, *own), self._mostly(third, *own)
            shapes = [
                (f"p{n} (f X) :- p{other} X", f"q{n} (f X) (f Y) :- q{m} X Y"),
                (f"p{n} (g X Z) :- p{other} X, p{third} Z", f"q{n} (g X Z) (g Y W) :- q{m} X Y, q{k} Z W"),
                (f"p{n} (lam R) :- pi x\\ p{third} x => p{other} (R x)", f"q{n} (lam R) (lam S) :- pi x\\ q{k} x x => q{m} (R x) (S x)"),
            ]  # fmt: skip
            if n:
                shapes.append((f"p{n} X :- p0 X", f"q{n} X Y :- q0 X Y"))
            base = self._pick("ab")
            self._add(f"p{n} {base}", f"q{n} {base} {self._mostly(base, 'a')}")
            self._add(*(clause for pair in self._some(shapes, 2) for clause in pair))
        form = self._pick([": p# X ==> q# X X", ": p# X ==> q# X Y", ": q# X Y ==> X = Y", ": q# X Y ==> p# Y"])  # fmt: skip
        return [form.replace("#", str(n)) for n in self._random.sample(own, len(own))]

    def lexicographic(self):
        """One argument falls, or stays while the other falls. In some programs neither does."""
        self._declare("num low", "nat")
        self._declare("r u", "nat", "nat")
        self._clauses += NUMBERS

        def call():
            first = f"r X {self._pick(['(s (s Y))', '(s X)', 'z', '(s Y)'])}"
            return self._mostly(self._pick([first, "r (s X) Y"]), "r Y (s X)", "r (s Y) X", "low Y")

        rules = [
            clause_text("r z Y", self._mostly([], ["low Y"])),
            f"r (s X) z :- r X {self._pick(['(s z)', '(s X)', 'X'])}",
            f"r (s X) (s Y) :- {call()}, {call()}",
        ]
        if self._chance(0.5):
            rules = [re.sub(r"r (\w|\(.*?\)+) (\w|\(.*?\)+)", r"r \2 \1", rule) for rule in rules]
        self._add(*rules, *(rule.replace("r ", "u ") for rule in rules))
        return self._some([
            ": num X, num Y ==> r X Y", ": num Y, num X ==> r X Y", " X Y: r X Y", " Y: num X ==> r X Y",
            ": r X Y ==> u X Y", ": num X, num (s Y) ==> low X ; low Y", ": r X Y, u Y X ==> low X",
        ], 2)  # fmt: skip

    def terms(self):
        """A predicate has a clause for each constructor, at types that have cases or have none."""
        types = [self._pick([*COVERS, "nat", "bool", "t"]) for _ in range(self._pick([1, 1, 2]))]
        self._declare("c", *types)
        covers = [
            [pattern.replace("#", str(place)) for pattern in COVERS[type_]] or [f"V{place}"]
            for place, type_ in enumerate(types)
        ]
        if len(covers) == 2 and (self._chance(0.5) or "t" in types):
            covers[1] = ["Y"]
        for first, *rest in product(*covers):
            calls = [" ".join(["c", part, *rest]) for part in re.findall("[NM]0", first)]
            if first == "(lam R0)" and self._chance(0.6):
                own = " ".join(["c x", *rest, "=> "]) if self._chance(0.6) else ""
                calls = [" ".join([f"pi x\\ {own}c (R0 x)", *rest])]
            elif calls and rest and self._chance(0.3):
                calls = [f"pi x\\ c N0 {self._pick(['x', *rest])}"]
            self._add(clause_text(" ".join(["c", first, *rest]), calls))
        self._declare("d", types[0])
        self._declare("w v")
        both = "X Y" if types[1:] else "X"
        self._add("d X", f"w :- pi x\\ c {both.replace('X', 'x')}", "v :- d X")
        return [f" {both}: c {both}", *self._some([
            f" X: c {both}", f" {both}: d X ==> c {both}", ": d X ==> fail", ": v ==> fail", ": w",
            f": pi x\\ c {both.replace('X', 'x')}", f" X: X = {re.sub('0$', '1', covers[0][0])}",
        ], 2)]  # fmt: skip

    def differences(self):
        """Clauses that ask whether two terms are equal, or whether an atom holds."""
        type_ = self._pick(["t", "nat", "int", "bool", "(nat -> nat)"])
        self._declare("cmp", type_, type_, "bool")
        self._declare("has lacks", type_, f"list {type_}")
        self._declare("drop", type_, f"list {type_}", f"list {type_}")
        self._declare("lst", f"list {type_}")
        self._declare("p q r", type_)

        def differ():
            return self._mostly(self._pick(["not (X = Y)", "not (Y = X)"]), "not (X = Z)", "true", "not (p X)")  # fmt: skip

        self._add(
            self._pick(["cmp X X yes", "cmp X Y yes :- X = Y"]), f"cmp X Y no :- {differ()}",
            "lst nil", "lst (X :: L) :- lst L", "has X (X :: L)", f"has X (Y :: L) :- {differ()}, has X L",
            "lacks X nil", f"lacks X (Y :: L) :- {differ()}, lacks X L", "drop X nil nil",
            "drop X (X :: L) M :- drop X L M", f"drop X (Y :: L) (Y :: M) :- {differ()}, drop X L M",
            f"p {COVERS[type_][0]}{self._mostly('', ' :- !', ' :- not (r Y)')}", "q X :- p X",
            f"q X :- {self._mostly('not (p X)', 'r X => not (p X)', 'p X => not (p X)', 'not (p Y)')}",
        )  # fmt: skip
        return self._some([
            " X Y: cmp X Y B", " X Y: X = Y ; cmp X Y no", " X: lst L ==> has X L ; lacks X L",
            ": has X L, lacks X L ==> fail", " X: lst L ==> drop X L M", ": drop X L M ==> lacks X M",
            ": cmp X Y A, cmp X Y B ==> A = B", " X: q X", " X Y: cmp X Y no", " X: pi x\\ cmp x X no",
            " Y: has X L ==> has X (Y :: L)", " X Y: X = Y ; not (X = Y)", " X: p X ; not (p X)",
        ], 3)  # fmt: skip

    def implications(self):
        """A judgment looks names up in a list, and another list has at least the same names."""
        self._declare("mem", "t", "list t")
        self._declare("ok", "list t", "t")
        self._declare("v p q", "t")
        inner = self._pick(["ok (a :: G) X", "ok (Y :: G) X", "ok G X", "ok G X, ok G Y"])
        binder = self._pick(["ok (x :: G) (R x)", "v x => ok G (R x)", "ok G (R x)"])
        self._add("mem X (X :: L)", "mem X (Y :: L) :- mem X L", "ok G a", "ok G (f X) :- mem X G")
        self._add(f"ok G (g X Y) :- {inner}", "ok G (f X) :- v X", "p a", "q a", self._pick(["p b", "q b"]))  # fmt: skip
        if self._chance(0.4):
            self._add(f"ok G (lam R) :- pi x\\ {binder}")
        subset = self._mostly("mem X G ==> mem X H", "mem X H ==> mem X G", "mem X G ==> mem Y H", "mem M G ==> mem M H")  # fmt: skip
        one, other = self._random.sample("pq", 2)
        return [f": ok G M, ({subset}) ==> ok H M", *self._some([
            f": ({one} X ==> {other} X), {one} Y ==> {other} Y", f" X: ({one} X ==> {other} X), {one} Y ==> {other} Y",
            f": ({one} X ==> {other} X), ({other} X ==> {one} X), {one} Y ==> {other} Y",
            f": ({one} X ==> {other} Z), {one} Y ==> {other} {self._pick('YW')}", f": ({one} X ==> fail) ==> fail",
            ": ok nil M, (v X ==> fail) ==> ok nil (f M)", " Y: ok G M ==> ok (Y :: G) M",
            f": (v X ==> fail) ==> (v a => {one} b)", f": (mem X G ==> {one} X), mem Y G ==> {self._pick('pq')} Y",
        ], 2)]  # fmt: skip

    def hypothetical(self):
        """Premises under `pi` and `=>`, whose variables may depend on the names."""
        self._declare("v p", "t")
        self._declare("r", "t", "t")
        self._declare("num low", "nat")
        self._declare("size", "t", "nat")
        self._clauses += NUMBERS
        self._add("p a", *self._some(["p (f X) :- p X", "p X :- v X", "p (g X Y) :- p X", "p (lam R) :- pi x\\ v x => p (R x)"], 3))  # fmt: skip
        self._add(*self._some(["r X X", "r a b", "r X Y :- v X", "r (f X) (f Y) :- r X Y", "r X a :- p X"], 2))  # fmt: skip
        self._add("size a z", "size (f X) (s N) :- size X N", "size (lam R) N :- pi x\\ size x z => size (R x) N")  # fmt: skip

        def statement():
            assumed = self._pick(["", "", "v x => ", "p x => ", "r x x => ", "r x Y => ", "(pi k\\ v (f k)) => "])  # fmt: skip
            atom = self._pick(["p (R x)", "p (R x)", "r (R x) (S x)", "r x (R x)", "r (R x) Y", "p Y", "v (R x)"])  # fmt: skip
            put = re.sub(r"\bx\b", self._pick("ab"), atom)
            then = [put, put, f"(pi x\\ v x => {atom})", f"(pi x\\ {atom})", "fail", "p (lam R)"]
            then += ["R = (x\\ x)", "R = (x\\ W)", "R = S", "R = (x\\ x) ; R = (x\\ a)"]
            return f": (pi x\\ {assumed}{atom}) ==> {self._pick(then)}"

        return [statement(), statement(), self._pick([
            ": (pi x\\ v x => low (F x)) ==> F = (x\\ N)", ": (pi x\\ num (F x)) ==> num (F a)",
            ": (pi x\\ size x z => size (R x) (F x)) ==> F = (x\\ N)", ": (pi x\\ size x (F x) => size x (F x)) ==> F = (x\\ N)",
            ": (pi x\\ p x => p (R x)), p Y ==> p (R Y)", ": (v X => p Y) ==> p Y", ": (v X => v Y) ==> X = Y",
            ": (pi x\\ F x = F x, low (F z)) ==> F = (x\\ N)", ": size X N ==> num N",
        ])]  # fmt: skip

    def blocks(self):
        """Two judgments pass one binder, and assume different things there."""
        self._declare("v w p q", "t")
        self._declare("r of", "t", "t")

        def assumed(*usual):
            atoms = [self._mostly(atom, "v x", "w x", "r x a", "r x x", "true") for atom in usual]
            return "".join(f"{atom} => " for atom in atoms if atom != "true")

        mark = self._pick(["v x", "p x"])
        self._add("p a", "p X :- v X", "p (g X Y) :- p X, p Y", f"p (lam R) :- pi x\\ {assumed(mark)}p (R x)")  # fmt: skip
        self._add("q a", "q (g X Y) :- q X, q Y", f"q (lam R) :- pi x\\ {assumed(self._pick(['w x', 'q x']))}q (R x)")  # fmt: skip
        self._add(f"q X :- {self._mostly('w X', 'v X', 'not (v X)', 'w X, not (p X)')}")
        binder = self._pick([f"{assumed('r x x')}r (R x) (S x)", f"pi y\\ {assumed('r x y')}r (R x) (S y)"])  # fmt: skip
        self._add("r a a", "r (g X Y) (g Z W) :- r X Z, r Y W", f"r (lam R) (lam S) :- pi x\\ {binder}")  # fmt: skip
        self._add("of a b", "of (g X Y) U :- of X (g T U), of Y T")
        self._add(f"of (lam R) (g {self._pick('Tb')} U) :- pi x\\ {assumed('of x T')}of (R x) U")
        return self._some([
            ": p X ==> q X", ": q X ==> p X", ": p X ==> r X X", ": p X ==> r X Y", ": r X Y ==> X = Y",
            ": r X Y ==> p X", ": r X Y ==> q Y", ": of X T ==> p X", ": of X T ==> r X X", ": r X Y ==> r Y X",
            ": of X T, r X Y ==> of Y T", ": r X Y, r X Z ==> Y = Z", ": p X, r X Y ==> q Y", ": p X ==> of X T",
        ], 2)  # fmt: skip

    def case(self, kind):
        statements = getattr(self, kind)()
        lines = [*self._declarations, *self._clauses]
        for number, text in enumerate(statements):
            is_joined = number and self._chance(0.7 if kind == "mutual" else 0.15)
            lines.append(f"%! {'and' if is_joined else 'theorem'} t{number}{text}")
        effort = 10 if kind == "lexicographic" else 1
        return Case("".join(f"{line}.\n" for line in lines), None, ".mod", effort)


FAMILIES = ["mutual", "lexicographic", "terms", "differences", "implications", "hypothetical", "blocks"]  # fmt: skip


def family_case(kind, seed):
    return Family(Random(f"{kind} {seed}")).case(kind)
