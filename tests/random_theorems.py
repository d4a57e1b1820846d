"""Seeded random modules with theorems, of which many are true and many are nearly so.

A theorem is mostly read off the clauses, so that it holds by their logic unless a slip has been
put in. Whether it also holds when it runs depends on the features of the module's kind. Of several
such theorems, a module keeps some that `small_prolog` finds true and some that it finds false.
"""

import re
from pathlib import Path
from random import Random
from typing import NamedTuple

from ground_instances import Theorem
from small_prolog import IllTyped, Program

#: The features of each kind of module.
KINDS = {
    "plain": "or equals sigma",
    "binders": "binders assumptions equals scopes",
    "functions": "binders functions equals",
    "cuts": "cuts or not equals guards",
    "negation": "not assumptions supposing",
    "modes": "elpi modes assumptions supposing",
    "wildcards": "elpi wildcards copies equals",
    "lost premises": "elpi wildcards binders",
    "hidden": "hidden equals",
    "types": "types not equals",
    "redexes": "redexes equals",
    "deep": "deep equals",
    "language": "language",
}
#: These stay within what Abella can say, for the most part.
EXPORTED_KINDS = {
    "first order": "",
    "hypothetical": "binders assumptions",
    "nested": "binders assumptions supposing nested",
    "connectives": "binders assumptions or equals sigma",
    "relaxed": "cuts not assumptions",
    "generic": "generic binders",
    "selecting": "types",
    "functions": "binders assumptions functions",
    "awkward names": "binders assumptions names",
    "language": "language",
}
#: How many theorems a module chooses from.
CANDIDATES = 9
#: A clause calls the predicates before its own, and its own on a part of an argument.
ARITIES = {"v": 1, "w": 0, "p": 1, "r": 2, "q": 1, "s": 2}
CONSTANTS = ["kind t type", "type a, b t", "type f t -> t", "type g t -> t -> t", "type lam (t -> t) -> t"]  # fmt: skip
#: Names that Abella reserves, or that its scripts use.
AWKWARD = """member search n1 x3 h1 is_name world1 nabla forall exists olist prop c_member
apply prune split left false a-b a? p' case skip of with to theorem""".split()  # noqa: SIM905

GENERIC_CLAUSES = [
    ["all X"], ["same X X"], ["mem X (X :: L)", "mem X (Y :: L) :- mem X L"],
    ["lst nil", "lst (X :: L) :- lst L"], ["cat nil L L", "cat (X :: L) M (X :: N) :- cat L M N"],
    ["each nil", "each (X :: L) :- one X, each L"], ["one X :- all X"],
]  # fmt: skip
SELECTING_CLAUSES = [
    "one (X : t)", "one (X : u)", "one (X : int)", "one a", "one (L : list A)", "two (X : u)",
    "two (X : t) :- p X", "two X :- not (one X)", "two (L : list t)", "two X :- one X",
    "each (L : list u)", "q X :- one X", "w :- two (X : u)", "w :- one X, two X",
]  # fmt: skip
GENERIC_TYPES = [
    "kind u type", "type c u", "type all, one, two A -> o", "type same A -> A -> o",
    "type mem A -> list A -> o", "type lst, each list A -> o",
    "type cat list A -> list A -> list A -> o",
]  # fmt: skip
#: The premises and conclusions of theorems about lists, whose elements are X, Y and Z.
GENERIC_PREMISES = [
    "lst L", "lst L, lst M", "cat L M N", "mem X L", "each L", "one X", "two X", "one L", "L = L",
    "same X Y", "all X", "cat L M N, mem X L", "cat L M N, cat L M K", "each L, mem X L", "p X",
    "one (X : t)", "mem X L, lst (L : list u)", "cat L nil M", "two L", "pi y\\ mem y (y :: L)",
]  # fmt: skip
GENERIC_CONCLUSIONS = [
    "lst L", "cat L nil L", "cat L M K", "mem X N", "one X", "two X", "all X", "N = K", "X = Y",
    "same X Z", "fail", "each L", "L = M", "L = nil ; mem Z L", "lst nil", "mem X (X :: nil)",
    "same Z Z", "all Z", "pi y\\ same y y", "cat nil L K, same L K", "lst (Z :: nil)",
]  # fmt: skip
GENERIC_THEOREMS = [
    "L = L ==> cat L nil L", "L = L ==> lst L", "X = X, L = L ==> mem X (X :: L)",
    "lst L ==> cat L nil L", "lst L, lst M ==> cat L M N", "cat L M N, cat L M K ==> N = K",
    "cat L M N, mem X L ==> mem X N", "cat L M N, lst M ==> lst N", "each L, mem X L ==> one X",
    "all L ==> lst L", "same X Y, one X ==> one Y", "X = Y ==> same (X :: nil) (Y :: nil)",
    "all X, all Y ==> cat (X :: nil) (Y :: nil) L", "one X, two X ==> fail", "true ==> lst nil",
]  # fmt: skip

#: The parts of a small typed language, in which `b` and `g T U` are the types.
LANGUAGE_TYPES = [
    "type app, pair t -> t -> t", "type abs, let t -> (t -> t) -> t", "type fst t -> t",
    "type of, step, copy t -> t -> o", "type val, var, tm, normal t -> o",
]  # fmt: skip
LANGUAGE = [
    ["of a b", "val a", "copy a a", "tm a", "normal a"],
    ["of (abs T R) (g T U) :- pi x\\ of x T => of (R x) U", "val (abs T R)", "copy (abs T R) (abs T S) :- pi x\\ copy x x => copy (R x) (S x)", "tm (abs T R) :- pi x\\ tm x => tm (R x)", "normal (abs T R) :- pi x\\ var x => normal (R x)"],
    ["of (app M N) U :- of M (g T U), of N T", "step (app (abs T R) N) (R N)", "step (app M N) (app K N) :- step M K", "copy (app M N) (app K L) :- copy M K, copy N L", "tm (app M N) :- tm M, tm N", "normal (app M N) :- var M, normal N"],
    ["of (let M R) U :- of M T, pi x\\ of x T => of (R x) U", "step (let M R) (R M)", "tm (let M R) :- tm M, pi x\\ tm x => tm (R x)", "copy (let M R) (let N S) :- copy M N, pi x\\ pi y\\ copy x y => copy (R x) (S y)"],
    ["of (pair M N) (f (g T U)) :- of M T, of N U", "of (fst M) T :- of M (f (g T U))", "val (pair M N)", "step (fst (pair M N)) M", "step (fst M) (fst N) :- step M N", "tm (pair M N) :- tm M, tm N", "tm (fst M) :- tm M"],
    ["step (abs T R) (abs T S) :- pi x\\ var x => step (R x) (S x)"],
    ["normal M :- var M"],
]  # fmt: skip
LANGUAGE_THEOREMS = [
    "of M T, step M N ==> of N T", "of M T ==> val M ; step M N", "of M T, of M U ==> T = U",
    "step M N, step M P ==> N = P", "normal M, step M N ==> fail", "val M, step M N ==> fail",
    "copy M N ==> M = N", "tm M ==> copy M N", "tm M ==> copy M M", "of M T ==> tm M",
    "tm M, step M N ==> tm N", "copy M N, copy M K ==> N = K", "normal M ==> tm M",
    "of (abs T R) U, of N T ==> of (R N) V", "copy M N ==> copy N M", "copy M N ==> tm M, tm N",
    "of M (g T U), val M ==> M = abs T R", "of (app M N) T ==> of M U, of N V",
    "(pi x\\ of x T => of (R x) U), of M T ==> of (R M) U", "var M ==> fail",
]  # fmt: skip


class Case(NamedTuple):
    #: The module's text, that of its `.sig` if it has one, and the suffix of its file.
    text: str
    signature: str | None
    suffix: str
    #: How many times the usual limits its theorems need.
    effort: int = 1

    def write(self, folder):
        if self.signature is not None:
            Path(folder, "m.sig").write_text(self.signature, encoding="utf-8")
        path = Path(folder, f"m{self.suffix}")
        path.write_text(self.text, encoding="utf-8")
        return path


def variables_in(text):
    return list(dict.fromkeys(re.findall(r"\b[K-Z]\b", text)))


def clause_text(head, body):
    return f"{head} :- {', '.join(body)}" if body else head


class Writer:
    """Variables are single letters. `R` and `S` are functions, and a constant starts in lower case."""

    def __init__(self, random, features):
        self._random, self._features = random, features.split()
        self._pick = random.choice
        #: The head and the conditions of each clause.
        self._clauses = []
        self._arities = dict(ARITIES)

    def _chance(self, share, feature=None):
        return feature in (None, *self._features) and self._random.random() < share

    def _term(self, scope, depth=1):
        if scope and self._chance(0.6):
            return self._pick(scope)
        if self._chance(0.03, "deep"):
            length = self._pick([98, 101, 103])
            return f"{'(f ' * length}{self._term(scope, 0)}{')' * length}"
        if depth > 0 and self._chance(0.35, "functions"):
            function = self._pick("RRS")
            return self._pick([f"(lam {function})", f"({function} {self._term(scope, 0)})"])
        if depth == 0 or self._chance(0.65):
            return "h" if self._chance(0.5, "hidden") else self._pick("ab")
        if self._chance(0.3, "binders"):
            return f"(lam (z\\ {self._term([*scope, 'z'], 0)}))"
        if self._chance(0.6):
            return f"(f {self._term(scope, depth - 1)})"
        return f"(g {self._term(scope, depth - 1)} {self._term(scope, depth - 1)})"

    def _atom(self, predicates, scope, is_assumed=False):
        predicate = self._pick(predicates)
        arguments = [
            "_" if not is_assumed and self._chance(0.2, "wildcards") else self._term(scope)
            for _ in range(self._arities[predicate])
        ]
        if len(arguments) == 2 and not is_assumed and self._chance(0.5, "copies"):
            return f"((y\\ {predicate} y y) _)"
        return " ".join([predicate, *arguments])

    def _assumption(self, predicates, scope):
        if self._chance(0.3, "nested") or self._chance(0.05):
            inner = [*scope, "k"]
            head, condition = (self._atom(predicates, inner, True) for _ in range(2))
            return self._pick([f"(pi k\\ ({head} :- {condition}))", f"(pi k\\ {head})"])
        atoms = [self._atom(predicates, scope, True) for _ in range(1 + self._chance(0.15))]
        return f"({', '.join(atoms)})"

    def _supposing(self, predicates, scope):
        """A goal, perhaps denied, under an assumption about its own predicate."""
        one = [self._pick([name for name in predicates if self._arities[name]])]
        goal = self._atom(one, scope)
        goal = f"(not ({goal}))" if self._chance(0.7, "not") else goal
        return f"({self._atom(one, scope, True)} => {goal})"

    def _goal(self, predicates, scope, depth=2, also=()):
        """`also` has connectives that it may use although they are no features of the module."""

        def inner(*names):
            return self._goal(predicates, [*scope, *names], depth - 1, also)

        def chance(share, feature):
            return depth > 0 and self._chance(share, None if feature in also else feature)

        if chance(0.3, "supposing"):
            return self._supposing(predicates, scope)
        if chance(0.15, "cuts"):
            return self._pick(["!", "!", f"({inner()}, !)", "(!, fail)"])
        if chance(0.12, "not"):
            return f"(not ({inner()}))"
        if chance(0.15, "or"):
            return f"({inner()} ; {inner()})"
        if chance(0.15, "equals"):
            return f"({self._term(scope)} = {self._term(scope)})"
        if chance(0.1, "sigma"):
            return f"(sigma e{depth}\\ ({inner(f'e{depth}')}, {inner(f'e{depth}')}))"
        if chance(0.05, "binders"):
            return f"(pi y{depth}\\ pi x{depth}\\ {inner(f'x{depth}', f'y{depth}')})"
        if chance(0.25, "binders"):
            return f"(pi x{depth}\\ {inner(f'x{depth}', f'x{depth}')})"
        if chance(0.25, "assumptions"):
            return f"({self._assumption(predicates, scope)} => {inner()})"
        if chance(0.1, "redexes"):
            return f"((y{depth}\\ {inner(f'y{depth}')}) {self._term(scope)})"
        return self._atom(predicates, scope)

    def _recursive_clause(self, predicate):
        is_binary = self._arities[predicate] == 2
        if self._chance(0.5, "binders"):
            if is_binary:
                head, goal = self._pick(["(lam S)", "(lam S)", "Y"]), "(R x) (S x)"
                goal = "(R x) Y" if head == "Y" else goal
                assumed = self._pick([f"{predicate} x x", f"{predicate} x a", "v x"])
            else:
                head, goal, assumed = "", "(R x)", self._pick([f"{predicate} x", "v x", "p x"])
            assumed = f"{assumed} => " if self._chance(0.85) else ""
            return f"{predicate} (lam R) {head}".strip(), [f"(pi x\\ {assumed}{predicate} {goal})"]
        if is_binary:
            result = self._pick(["(f Y)", "(f Y)", "Y", "(g Y Y)", "(g X Y)"])
            return f"{predicate} {self._pick(['(f X)', '(g X Z)'])} {result}", [f"{predicate} X Y"]
        head, parts = self._pick([("(f X)", "X"), ("(f (f X))", "X"), ("(g X Y)", "XY")])
        return f"{predicate} {head}", [f"{predicate} {part}" for part in parts]

    def _write_clauses(self):
        for number, predicate in enumerate(ARITIES):
            earlier = list(ARITIES)[:number]
            for _ in range(self._pick([1, 1, 2, 2, 3]) if number else self._chance(0.2)):
                if self._arities[predicate] and self._clauses_of(predicate) and self._chance(0.45):
                    head, body = self._recursive_clause(predicate)
                    count = int(self._chance(0.2))
                else:
                    head = self._atom([predicate], self._pick([[], ["X"], ["X", "Y"]]), True)
                    body, count = [], self._pick([0, 0, 1, 1, 2] if number < 4 else [0, 1, 1, 1, 2])
                    if self._chance(0.15, "wildcards"):
                        head = head.replace("Y", "_")
                scope = [name for name in variables_in(head) if name not in "RS"]
                scope += ["Z"] if self._chance(0.2) else []
                body += [self._goal(earlier, scope) for _ in range(count if earlier else 0)]
                self._clauses.append((head, body))

    def _clauses_of(self, predicate):
        return [clause for clause in self._clauses if clause[0].split()[0] == predicate]

    def _general(self, predicate, variables="XY"):
        return " ".join([predicate, *variables[: self._arities[predicate]]])

    def _witnessed(self, predicate):
        """What holds of some terms holds of some unknown."""
        given = [self._term(self._pick([[], [], ["X"]])) for _ in range(self._arities[predicate])]
        then = list(given)
        then[self._random.randrange(len(then))] = "W"
        premise = " ".join([predicate, *given]) if self._chance(0.85) else "true"
        return premise, " ".join([predicate, *then])

    def _new_predicate(self, stem, arity):
        name = f"{stem}{len(self._arities)}"
        self._arities[name] = arity
        return name

    def _supposed(self, _):
        predicate = self._new_predicate("q", 1)
        self._clauses.append((f"{predicate} X", [self._supposing(["v", "v", "p"], ["X"])]))
        return self._witnessed(predicate)

    def _folded(self, _):
        head, body = self._pick(self._clauses)
        equations = [f"{name} = {name}" for name in variables_in(head) if self._chance(0.8)]
        return ", ".join(body + equations) or "true", head

    def _inverted(self, predicate):
        clauses = self._clauses_of(predicate)
        if not clauses:
            return self._general(predicate), "fail"
        if self._chance(0.4):
            head, body = self._pick(clauses)
            return head, ", ".join(body) or head
        cases = []
        for head, body in clauses:
            first = re.match(r"\S+ (\w+|\((?:[^()]|\([^()]*\))*\))", head)
            facts = [f"M = {first[1]}"] if first else ["true"]
            cases.append(f"({', '.join(facts + body * self._chance(0.5))})")
        return self._general(predicate, "MN"), " ; ".join(cases)

    def _copied(self, predicate):
        """A predicate implies a copy of itself that has fewer conditions. That takes an induction."""
        copy = self._new_predicate(predicate, self._arities[predicate])
        for head, body in self._clauses_of(predicate):
            kept = [re.sub(rf"\b{predicate}\b", copy, g) for g in body if self._chance(0.85)]
            self._clauses.append((copy + head[len(predicate) :], kept))
        return self._general(predicate), self._general(copy)

    def _open(self, _):
        """An induction under binders, whose conclusion has no use for some of the assumptions."""
        given, then = self._new_predicate("p", 1), self._new_predicate("q", 1)
        marks = self._random.sample([f"{given} x", "v x", "r x a", "p x", "w"], self._pick([1, 2]))
        assumed = "".join(f"{mark} => " for mark in marks)
        self._clauses += [(f"{given} a", []), (f"{given} (g X Y)", [f"{given} X", f"{given} Y"])]
        self._clauses.append((f"{given} (lam R)", [f"(pi x\\ {assumed}{given} (R x))"]))
        self._clauses.append((f"{given} (f X)", [self._pick(marks).replace("x", "X")]))
        own = "".join(f"{mark} => " for mark in marks if given not in mark and self._chance(0.5))
        self._clauses.append((f"{then} (lam R)", [f"(pi x\\ {own}{then} (R x))"]))
        self._clauses += [(f"{then} a", []), (f"{then} (g X Y)", [f"{then} {self._pick('XY')}"])]
        self._clauses.append(
            (f"{then} (f X)", self._pick([[], [self._pick(marks).replace("x", "X")]]))
        )
        more = [f"{then} X, {given} X", f"{then} X ; fail", f"Y = X, {then} Y", f"{then} (g X X)"]
        return f"{given} X", self._pick([f"{then} X", f"{then} X", *more])

    def _pinned(self, predicate):
        """It would be true if its variable were existential."""
        return self._general(predicate), f"X = {self._term([], 0)}"

    def _guarded(self, predicate):
        """A predicate implies another that calls it, unless a cut comes first."""
        new = self._new_predicate(predicate, self._arities[predicate])
        guard = self._pick(
            [["!"], ["!", "fail"], ["(!, fail ; true)"], ["!", self._goal(["p"], [])]]
        )
        self._clauses.append((self._atom([new], ["X"]), guard))
        self._clauses.append((self._general(new), [self._general(predicate)]))
        return self._general(predicate), self._general(new)

    def _scoped(self, _):
        """A witness moves across a `pi`, which is right in one direction."""
        atom = self._pick(["r x e", "s x e", "x = e", "e = f x", "(v x => v e)"])
        sides = [f"(pi x\\ sigma e\\ {atom})", f"(sigma e\\ pi x\\ {atom})"]
        self._random.shuffle(sides)
        return sides[0] if self._chance(0.7) else "true", sides[1]

    def _usual(self, _):
        one, other, two = self._pick("pqv"), self._pick("pq"), self._pick("rs")
        return self._pick([
            (f"{two} X Y, {two} X Z", "Y = Z"), (f"{one} X, {other} X", "fail"),
            (f"{one} X", f"{two} X Y"), (f"{one} X, {two} X Y", f"{one} Y"),
            (f"{two} X Y", "X = Y"), (f"{two} X Y", f"{one} X ; {other} Y"),
            (f"{one} X", f"X = {self._term([])}"), (f"{one} X", f"{other} X"),
            (self._goal([two], ["X"]), "fail"), (self._goal([one, two], ["X"]), f"{other} X"),
        ])  # fmt: skip

    def _tautology(self, _):
        def goal(*scope):
            also = ("or", "equals", "sigma")
            return self._goal(list(ARITIES), ["X", "Y", *scope], 2, also)

        first, second, assumed = goal(), goal(), self._assumption(list(ARITIES), ["X"])
        general = goal("x", "x")
        return self._pick([
            (first, first), (f"{first}, {second}", f"{second}, {first}"),
            (first, f"{second} ; {first}"), (f"({first} ; {second})", f"{second} ; {first}"),
            (first, f"({assumed} => {first})"), (first, f"(pi x\\ {first})"), (first, second),
            (f"{assumed}, ({assumed} => {first})", first) if ":-" not in assumed else (first, "true"),
            (f"(pi x\\ {general})", re.sub(r"\bx\b", self._term(["X"]), general)),
            (f"(pi x\\ ({general} ; {second}))", f"(pi x\\ ({assumed} => ({general} ; {second})))"),
            (first, first.replace("X", "W")),
        ])  # fmt: skip

    def _slipped(self, text):
        """`text` with one name changed for another of its type."""
        swaps = {"a": "b", "b": "a", "p": "q", "q": "p", "r": "s", "s": "r", "X": "Y", "Y": "X"}
        swaps |= {"M": "N", "N": "M", "T": "U", "U": "T"} if "language" in self._features else {}
        places = [word for word in re.finditer(r"\w+", text) if word[0] in swaps]
        if not places:
            return text
        word = self._pick(places)
        return text[: word.start()] + swaps[word[0]] + text[word.end() :]

    def _theorem(self):
        schemes = [self._witnessed, self._folded, self._inverted, self._copied, self._usual]
        schemes += [self._tautology]
        if {"hidden", "cuts"} & set(self._features):
            schemes += [self._witnessed] * 4
        if "wildcards" in self._features:
            schemes += [self._usual] * 3
        special = {"deep": self._pinned, "guards": self._guarded, "scopes": self._scoped}
        schemes += [special[name] for name in self._features if name in special] * 3
        if {"binders", "assumptions"} <= set(self._features):
            schemes += [self._open] * 2
        if "supposing" in self._features:
            schemes += [self._supposed] * 4
        given, then = self._pick(schemes)(self._pick("pqqrss"))
        if self._chance(0.2):
            then = self._slipped(then)
        if self._chance(0.5, "redexes"):
            name = self._pick(["X", "W", *variables_in(then)])
            given = f"((y\\ ({given})) {name})"
        if self._chance(0.3, "wildcards"):
            given = f"(pi x\\ {self._pick(['x = _', 'r x _', 'v x => v _'])}), {given}"
        if self._chance(0.5, "deep"):
            term = f"{'(f ' * 101}{self._pick('aX')}{')' * 101}"
            deep = self._pick([f"{term} = {term}", f"W = {term}"])
            given = f"{deep}, {given}" if self._chance(0.7) else f"{given}, {deep}"
        return f"{given} ==> {then}"

    def _generic_parts(self):
        clauses = [clause for group in GENERIC_CLAUSES[:-1] for clause in group]
        conclusions = list(GENERIC_CONCLUSIONS)
        if "types" in self._features:
            clauses += self._random.sample(SELECTING_CLAUSES, 3)
            conclusions += ["not (one X)", "not (two X)", "not (two L)", "not (each L)", "w", "q X"]
        else:
            clauses += GENERIC_CLAUSES[-1]
        theorems = self._random.sample(GENERIC_THEOREMS, self._pick([1, 2]))
        for _ in range(4):
            given = self._random.sample(GENERIC_PREMISES, self._pick([1, 1, 2]))
            then = self._pick(given if self._chance(0.15) else conclusions)
            theorems.append(f"{', '.join(f'({goal})' for goal in given)} ==> {then}")
        return clauses, theorems

    def _language_parts(self):
        parts = [part for number, part in enumerate(LANGUAGE) if number < 2 or self._chance(0.55)]
        clauses = [clause for part in parts for clause in part if self._chance(0.95)]
        clauses = [self._slipped(clause) if self._chance(0.03) else clause for clause in clauses]
        return clauses, self._random.sample(LANGUAGE_THEOREMS, 5)

    def _declaration(self, predicate, arity):
        if "elpi" in self._features and arity:
            share = 0.7 if predicate == "v" else 0.15
            modes = ("i" if self._chance(share, "modes") else "o" for _ in range(arity))
            return f"pred {predicate} {', '.join(f'{mode}:t' for mode in modes)}"
        return f"type {predicate} {'t -> ' * arity}{'prop' if 'elpi' in self._features else 'o'}"

    def _chosen(self, program, theorems, false):
        """Up to two that hold at some instance, `false` that do not, and perhaps one other."""
        room, chosen = {"true": 2, "false": false, "other": int(self._chance(0.3))}, []
        for name, line in zip(program.theorems, theorems, strict=True):
            try:
                counterexample, held = Theorem(program, name).trial()
            except IllTyped:
                continue
            sort = "false" if counterexample is not None else "true" if held else "other"
            if room[sort]:
                room[sort] -= 1
                chosen.append(line)
            if not room["true"] and not room["false"]:
                break
        return chosen or ["%! theorem t0: true ==> true"]

    def case(self, false):
        declarations, clauses = list(CONSTANTS), []
        if "language" in self._features:
            declarations += LANGUAGE_TYPES
            clauses, theorems = self._language_parts()
        else:
            self._write_clauses()
            if {"types", "generic"} & set(self._features):
                declarations += GENERIC_TYPES
                clauses, theorems = self._generic_parts()
            else:
                theorems = [self._theorem() for _ in range(CANDIDATES)]
            declarations += [self._declaration(*pair) for pair in self._arities.items()]
        clauses += [clause_text(*clause) for clause in self._clauses]
        theorems = [f"%! theorem t{number}: {text}" for number, text in enumerate(theorems, 1)]
        signature = None
        if "hidden" in self._features:
            signature = "".join(f"{line}.\n" for line in ["sig m", *declarations])
            declarations.append("type h t")
        text = "".join(f"{line}.\n" for line in [*declarations, *clauses])
        program = Program(text + "\n".join(theorems), signature)
        text += "".join(f"{line}.\n" for line in self._chosen(program, theorems, false))
        if "names" in self._features:
            old = ["a", "b", "f", "g", "lam", "t", *ARITIES]
            names = dict(zip(old, self._random.sample(AWKWARD, len(old)), strict=True))
            words = self._random.sample([word for word in AWKWARD if word.isalnum()], 3)
            names |= dict(zip(["t1", "t2", "t3"], words, strict=True))
            text = re.sub(r"\w+", lambda word: names.get(word[0], word[0]), text)
        return Case(text, signature, ".elpi" if "elpi" in self._features else ".mod")


def random_case(kind, seed):
    return Writer(Random(f"{kind} {seed}"), KINDS[kind]).case(false=3)


def exported_case(kind, seed):
    return Writer(Random(f"exported {kind} {seed}"), EXPORTED_KINDS[kind]).case(false=0)
