"""Random mutants of rule schemas, and the check that the prover's verdict on each is right."""

import re
from itertools import product
from random import Random

import susptype as st
from susptype.laws.generation import Generator
from susptype.proofs.schemas.parts import Shape, Sort
from susptype.proofs.schemas.reading import read_schema
from susptype.proofs.schemas.schema import Schema, evaluate
from susptype.proofs.schemas.verdicts import prove_schema
from susptype.support.source import Source
from susptype.syntax.sample import default_signature

from helpers import EXAMPLES, FIGURE_1

SEEDS = [s for path in (FIGURE_1, EXAMPLES / "rules/schemas.susp") for s in st.load(path).schemas]
LAWS = ["well-formedness", "subject-reduction"]


def _replacements(part, schema, random):
    """Texts that could stand in the place of a part."""
    sort = part.shape.sort or schema.sorts[part.text]
    name = random.choice([n for n, own in schema.sorts.items() if own is sort] or [str(part)])
    inner = [str(p) for p in part.walk() if (p.shape.sort or schema.sorts[p.text]) is sort]
    numbers = [n for n, own in schema.sorts.items() if own is Sort.NUMBER] + ["0", "1", "3"]
    n, m = random.choice(numbers), random.choice(numbers)
    if sort is Sort.NUMBER:
        calls = [f"{word}({part}, {n})" for word in ("min", "max", "monus")]
        return [name, n, f"({part} + 1)", f"({part} - 1)", f"({part} + {n} - {m})", *calls]
    if sort is Sort.TERM:
        wrapped = [f"[[{part}, 0, {n}, nil]]", rf"(\. {part})", rf"((\. #1) ({part}))"]
        return [name, f"#{n}", *wrapped, *(f"({text})" for text in inner)]
    if sort is Sort.ENV:
        return [name, "nil", f"{{{{{part}, {n}, 0, nil}}}}", *inner]
    return ["0 = 0", f"{n} {random.choice(['<', '<=', '=', '!='])} {m}"]


def mutant(random):
    """A schema that differs from a right one in up to two places."""
    schema = random.choice(SEEDS)
    for _ in range(random.choice((1, 1, 2))):
        text = f"mutant: {schema}."
        schema = Schema(read_schema(Source(text)))
        roots = [schema.left, schema.right, schema.right, *schema.conditions]
        part = random.choice(list(random.choice(roots).walk()))
        start, new = part.location.column - 1, random.choice(_replacements(part, schema, random))
        text = text[:start] + new + text[start + part.location.width :]
        if part.shape is Shape.NUMERAL and random.random() < 0.2:
            text = (
                re.sub(r"\.$", "", text) + (", " if schema.conditions else " if ") + f"{new} > 0."
            )
        try:
            schema = Schema(read_schema(Source(text)))
        except st.SusptypeError:
            return mutant(random)
    return schema


def instances(schema, random, count):
    """Redexes made by filling the left side in at random, whatever the prover knows."""
    generator = Generator(random, default_signature())
    for _ in range(40 * count):
        values = {}
        for name, sort in schema.sorts.items():
            if sort is Sort.NUMBER:
                values[name] = random.choice((0, 0, 1, 1, 2, 2, 3, 4, 7))
            elif sort is Sort.TERM:
                leaves = [st.Meta(name, True)] * 3 + [
                    st.Index(random.randint(1, 3)),
                    st.Const("c"),
                    st.Meta("X"),
                ]
                values[name] = random.choice(leaves)
            else:
                level, size = random.randint(0, 3), random.choice((0, 0, 2, 4))
                values[name] = generator.env(generator.start(), level, size, generator.type())[0]
        # The lengths seldom fit by chance, so each number is tried near its value.
        names = random.sample(
            [n for n, sort in schema.sorts.items() if sort is Sort.NUMBER] * 2 or [""] * 2, 2
        )
        for changed in product(range(4), repeat=2):
            try:
                node = evaluate(schema.left, values | dict(zip(names, changed, strict=True)))
            except st.IllFormed:
                continue
            if schema.match(node) is not None:
                yield node
                count -= 1
                break
        if not count:
            return


def judge(seed, thoroughly=False):
    """The verdict on one mutant, after checking it against `validate`."""
    random = Random(seed)
    schema = mutant(random)
    result, rules = prove_schema(schema, 10), st.RuleSet([schema.as_rule()])
    if result.verdict == "refuted":
        found = result.counterexample
        law = found.replay.split("--law ")[1].split()[0]
        assert st.validate(rules, laws=[law], term=found.term).counterexamples, schema
    elif result:
        for node in instances(schema, random, 15):
            assert not st.validate(rules, laws=LAWS, term=node).counterexamples, (schema, node)
        if thoroughly:
            assert not st.validate(rules, laws=LAWS, size=5, samples=10).counterexamples, schema
    return result
