"""`normalize --file` keeps a problem's meaning. A small model is the judge, and so is cvc5."""

import re
import subprocess
from functools import cache
from itertools import product
from random import Random

import pytest

import susptype as st
from susptype.formats.thf.findings import Formula
from susptype.formats.thf.normal import normal_problem
from susptype.syntax.types import Arrow, TypeCon, TypeVar

from corpus_mutants import cvc5_accepts
from helpers import EXAMPLES, needs, sampled

LIMITS = (10**7, 10**7, 10**7)


@pytest.fixture
def normal(write):
    """The lines of a problem's normal form, which must read back as themselves."""

    def normal(text):
        lines = normal_problem(st.load(write("x.p", text)), *LIMITS)
        again = normal_problem(st.load(write("normal.p", "\n".join(lines))), *LIMITS)
        # A definition that stayed for its type quantifier may have lost that, and unfold now.
        assert again == lines or ("$tType] :" in text and ", definition" in "".join(lines))
        return lines

    return normal


C = "thf(c,type,c: !> [A: $tType] : $o). "


@pytest.mark.parametrize(
    ("formula", "result"),
    [
        (
            "$let(g: $o > $o, g @ P := ? [A: $tType] : (P <~> (c @ A)), ! [A: $tType] : (g @ (c @ A)))",
            "![A:$tType]:(?[A1:$tType]:((c@A)<~>(c@A1)))",
        ),
        (
            "(^ [G: ($o > $o) > $o] : (G @ ^ [P: $o] : (G @ ^ [Q: $o] : (P & Q)))) @ ^ [K: $o > $o] : ? [A: $tType] : (K @ (c @ A))",
            "?[A:$tType]:(?[A1:$tType]:((c@A)&(c@A1)))",
        ),
        (
            "! [A: $tType, A1: $tType, A_inner: $tType, A: $tType] : ((c @ A) & (c @ A1) & (c @ A_inner))",
            "![A:$tType]:(![A1:$tType]:(![A_inner:$tType]:(![A2:$tType]:((c@A2)&(c@A1)&(c@A_inner)))))",
        ),
        (
            "(^ [F: $real > $real] : (F = $ceiling)) @ $floor",
            "(^[X:$real]:($floor@X))=(^[X:$real]:($ceiling@X))",
        ),
        (
            "(^ [F: $o > $i > $i > $i] : ((F @ $true) = (F @ $false))) @ $ite",
            "(^[X:$i]:(^[X1:$i]:($ite@$true@X@X1)))=(^[X:$i]:(^[X1:$i]:($ite@$false@X@X1)))",
        ),
        ("$distinct @ ($quotient @ $int)", "$distinct@(^[X:$int]:(^[X1:$int]:($quotient@X@X1)))"),
    ],
)
def test_types_survive_reduction(normal, formula, result):
    assert normal(f"{C}thf(a,axiom,{formula}).")[-1].replace(" ", "") == f"thf(a,axiom,({result}))."


def test_polymorphic_constants_and_definitions(normal):
    text = (
        "thf(l,type,list:$tType>$tType). thf(n,type,nil:!>[A:$tType,A:$tType]:(list@A)).\n"
        "thf(t,type,none:!>[A:$tType]:(A>(list@A))). thf(u,type,s:$o).\n"
        "thf(d,definition,none = ^[T:$tType,X:T]:(nil @ $o @ T)).\n"
        "thf(e,definition,s = (~ s)). thf(g,conjecture,(none @ $i) != (none @ $i))."
    )
    side = "( ^ [X: $i] : ( nil @ $o @ $i ) )"
    assert normal(text)[1:] == [
        "thf(n, type, nil: !> [A: $tType, A1: $tType] : ( list @ A1 )).",
        "thf(u, type, s: $o).",
        "thf(e, definition, ( s = ( ~ s ) )).",
        f"thf(g, conjecture, ( {side} != {side} )).",
    ]


def test_subroles_stay(normal):
    text = (
        "thf(k,type,n: $i). thf(n,type-datatype,n: $tType). thf(y,type,y: n). thf(z,type,z: n).\n"
        "thf(z2,type-datatype_constructor,z: n). thf(d,definition-f( % why\n'a  b'),z = y)."
    )
    assert normal(text) == [
        "thf(k, type, n: $i).",
        "thf(n, type-datatype, n: $tType).",
        "thf(y, type, y: n).",
        "thf(z, type, z: n).",
        "thf(z2, type-datatype_constructor, z: n).",
        "thf(d, definition-f( 'a  b'), ( z = y )).",
    ]


def test_names_are_distinct_and_no_numbers(normal):
    names = ["1", "n1", "-1", "a", "a", "a_2", "'1'", "'1'", "'A b'", "'A b'"]
    lines = normal("".join(f"thf({name},axiom,$true)." for name in names))
    assert [line[4 : line.index(",")] for line in lines] == [
        "n1_2", "n1", "n1_3", "a", "a_3", "a_2", "'1'", "'1_2'", "'A b'", "'A b_2'",
    ]  # fmt: skip


def test_a_signature_has_the_definitions_that_unfold_to_their_own_types(write):
    text = (
        C + "thf(f,type,f: $real > $real). thf(f,definition,f = $floor).\n"
        "thf(i,type,i: !> [A: $tType] : (A > A)). thf(i,definition,i = ^ [B: $tType, X: B] : X).\n"
        "thf(c,definition,c = ^ [A: $tType] : ! [X: A, Y: A] : (X = Y)).\n"
        "thf(g,type,g: !> [A: $tType] : $o). thf(g,definition,(g @ $i) = $true)."
    )
    signature = st.load(write("x.p", text)).signature
    assert list(signature.definitions) == ["f", "i"]
    unfolded = st.normalize(st.Const("f"), signature)
    assert str(st.infer(unfolded, signature).type) == "'$real' -> '$real'"


class Generator:
    """Random problems. A type is its text, or a pair for a function's."""

    def __init__(self, random, plain=False, polymorphic=False):
        """A `plain` problem has nothing that cvc5 lacks."""
        self.random, self.plain, self.polymorphic = random, plain, polymorphic
        self.atoms = ["$o", "$i"] if plain else ["$o", "$i", "$int", "$rat", "$real"]
        self.defined = []

    def text(self, type_):
        return type_ if isinstance(type_, str) else f"({' > '.join(map(self.text, type_))})"

    def type(self, scope):
        atoms = self.atoms + [name for name, kind in scope if kind is None] * 4
        pair = tuple(self.random.choices(atoms, k=2))
        return self.random.choice([pair[0], pair, "$o"])

    def leaf(self, type_, scope):
        choices = [name for name, kind in scope if kind == type_] * 6
        choices += [name for name, kind in self.defined if kind == type_] * 2
        if self.plain:
            return self.random.choice([*choices, "c_" + re.sub(r"\W", "", self.text(type_))])
        choices += [f"(c @ {self.text(type_)})"]
        if isinstance(type_, str):  # at a function's type, the model would be too large
            choices += [f"({name} @ {type_})" for name, kind in self.defined if kind is None] * 2
        if type_ == "$o":
            choices += [f"(p @ {name})" for name, kind in scope if kind is None] * 3
        elif isinstance(type_, tuple) and type_[0] in ("$int", "$rat", "$real"):
            words = {"$o": "$is_int", "$int": "$to_int", "$rat": "$to_rat", "$real": "$to_real"}
            choices += [(words | {type_[0]: "$floor"}).get(type_[1], choices[0])] * 6
        if isinstance(type_, tuple) and type_[1] == "$o":
            choices += ["$distinct"]
        return self.random.choice(choices)

    def term(self, type_, scope, depth):
        random, other = self.random, self.type(scope)

        def inner(wanted, *more):
            return self.term(wanted, [*scope, *more], depth - 1)

        name = f"X{depth}"
        form = random.choice(["apply", "redex", "let", "own", "own"]) if depth > 0 else "leaf"
        if form == "apply" and isinstance(type_, str) and isinstance(other, str):
            return f"({inner((other, type_))} @ {inner(other)})"
        if form == "let" and not self.plain:
            body = inner(type_, (name.lower(), other))
            return f"$let({name.lower()}: {self.text(other)}, {name.lower()} := {inner(other)}, {body})"
        if form in ("apply", "redex", "let"):
            function = f"^ [{name}: {self.text(other)}] : {inner(type_, (name, other))}"
            return f"(({function}) @ {inner(other)})"
        if form == "own" and isinstance(type_, tuple):
            return f"(^ [{name}: {type_[0]}] : {inner(type_[1], (name, type_[0]))})"
        if form == "own" and type_ == "$o":
            forms = ["=", "<~>", "all"] + ["+"] * (not self.plain)
            form = random.choice(forms + ["types"] * 4 * self.polymorphic)
            if form == "+":  # only the binders tell which instances these are
                kind = f"({' > '.join([random.choice(['$int', '$rat', '$real'])] * 2)})"
                return f"((^ [F: {kind}, G: {kind}] : (F = G)) @ $floor @ $abs)"
            if form == "=":
                left = f"((^ [Z: {self.text(other)}] : Z) @ {inner(other)})"
                return f"({left} = {inner(other)})"
            if form == "<~>":
                return f"({inner('$o')} <~> {inner('$o')})"
            if form == "all":
                return f"(! [{name}: {self.text(other)}] : {inner('$o', (name, other))})"
            # Reduction moves the operand under a quantifier that may hide its type variable.
            variable, operand = random.choice(["A", "A", "A1"]), inner("$o")
            operand = random.choice([operand, *(f"(p @ {n})" for n, k in scope if k is None)])
            scope = [(n, k) for n, k in scope if variable not in (n, k, *(k or ()))]
            body = f"(P <~> {inner('$o', (variable, None))})"
            return (
                f"((^ [P: $o] : {random.choice('!?')} [{variable}: $tType] : {body}) @ {operand})"
            )
        return self.leaf(type_, scope)

    def problem(self):
        """The declarations with the definitions, and the formulas."""
        lines = ["thf(c,type,c: !> [A: $tType] : A).", "thf(p,type,p: !> [A: $tType] : $o)."]
        if self.plain:
            types = [self.text(t) for t in [*self.atoms, *product(self.atoms, repeat=2)]]
            lines = [f"thf(c,type,c_{re.sub(r'[^a-z]', '', t)}: {t})." for t in types]
        for name in ("d1", "d2", "d3"):
            type_ = self.type([])
            if not self.polymorphic or self.random.random() < 0.5:
                declared, body = self.text(type_), self.term(type_, [], 2)
            else:
                declared, type_ = "!> [A: $tType] : A", None
                body = f"(^ [A: $tType] : {self.term('A', [('A', None)], 2)})"
            lines += [f"thf(t,type,{name}: {declared}).", f"thf(d,definition,{name} = {body})."]
            self.defined.append((name, type_))
        return "\n".join(lines), [self.term("$o", [], 4) for _ in range(4)]


@cache
def elements(type_):
    """A function is the tuple of its values. Each type of atoms has two."""
    if isinstance(type_, Arrow):
        return list(product(elements(type_.codomain), repeat=len(elements(type_.domain))))
    return [0, 1]


class Model:
    """Evaluates checked derivations. Each instance of a constant has a meaning of its own."""

    def __init__(self, module):
        self.truths, self.definitions, self.seed = [], {}, 0
        for formula in module.details:
            if isinstance(formula, Formula):
                d = st.infer(formula.term, module.signature, [], expected=TypeCon("$o")).derivation
                if formula.role == "axiom":
                    self.truths.append(d)
                    continue
                d = d.premises[1] if d.subject.fun.size == 1 else d  # under its type quantifier
                self.definitions[d.subject.fun.arg.name] = (d.subject.fun.arg, d.premises[1])

    def ground(self, type_, types):
        if isinstance(type_, Arrow):
            return Arrow(self.ground(type_.domain, types), self.ground(type_.codomain, types))
        return types[type_.name] if isinstance(type_, TypeVar) else type_

    def table(self, value, type_):
        if not isinstance(type_, Arrow):
            return value
        arguments = (self.function(x, type_.domain) for x in elements(type_.domain))
        return tuple(self.table(value(x), type_.codomain) for x in arguments)

    def function(self, table, type_):
        if not isinstance(type_, Arrow):
            return table
        position = elements(type_.domain).index
        return lambda x: self.function(table[position(self.table(x, type_.domain))], type_.codomain)

    def value(self, d, values=(), types=None):
        term, types = d.subject, types or {}
        if isinstance(term, st.Index):
            return values[-term.index]
        if isinstance(term, st.Lam):
            return lambda x: self.value(d.premises[0], (*values, x), types)
        if isinstance(term, st.Const):
            arguments = [self.ground(type_, types) for type_ in term.type_args]
            return self.constant(term.name, self.ground(d.result, types), arguments)
        if isinstance(term.fun, st.Const) and term.fun.name.endswith("/type"):
            name = term.fun.type_args[0].name
            cases = [types | {name: TypeCon(atom)} for atom in ("s", "t")]
            truths = [self.value(d.premises[1], values, case) for case in cases]
            return min(truths) if term.fun.name[0] == "!" else max(truths)
        fun, arg = (self.value(premise, values, types) for premise in d.premises)
        return fun(arg)

    def constant(self, name, type_, arguments):
        if name in self.definitions:
            constant, body = self.definitions[name]
            names = [variable.name for variable in constant.type_args]
            return self.value(body, (), dict(zip(names, arguments, strict=True)))
        if name in ("=", "<~>"):
            same = name == "="
            table = self.table
            return lambda x: lambda y: (table(x, type_.domain) == table(y, type_.domain)) == same
        if name == "!!":
            return lambda predicate: min(self.table(predicate, type_.domain))
        random = Random(f"{self.seed} {name} {type_} {arguments if name == 'p' else ''}")
        return self.function(random.choice(elements(type_)), type_)

    def meanings(self):
        found = []
        for seed in range(3):
            self.seed = seed
            found += [self.value(d) for d in self.truths]
        return found


def test_the_normal_form_means_the_same_in_a_model(write, normal):
    truths = []
    for seed in sampled(range(80), 4):
        header, formulas = Generator(Random(seed), polymorphic=seed % 3 > 0).problem()
        text = header + "".join(f"\nthf(a,axiom,{formula})." for formula in formulas)
        before = Model(st.load(write("before.p", text))).meanings()
        after = Model(st.load(write("after.p", "\n".join(normal(text))))).meanings()
        assert before == after, text
        truths += before
    assert 0.3 < sum(truths) / len(truths) < 0.7


@needs("cvc5")
def test_cvc5_finds_the_normal_form_equivalent(write, normal):
    verdicts = []
    for seed in range(20):
        header, [formula, *_] = Generator(Random(seed), plain=True).problem()
        written = normal(f"{header}\nthf(a,axiom,{formula}).")[-1]
        result = written.removeprefix("thf(a, axiom, ").removesuffix(").")
        path = write("same.p", f"{header}\nthf(a,conjecture,{formula} <=> {result}).")
        command = ["cvc5", "--lang=tptp", "--rlimit=20000", path]
        said = subprocess.run(command, capture_output=True, text=True, timeout=60).stdout
        verdicts += re.findall(r"SZS status (\w+)", said)
    assert verdicts.count("Unsatisfiable") >= 12 and "Satisfiable" not in verdicts


@needs("cvc5")
def test_cvc5_reads_the_normal_form(write, cli):
    text = cli("normalize", "--file", EXAMPLES / "sets.p").out
    assert "subset" not in text and "^" not in text and cvc5_accepts(write("x.p", text))
