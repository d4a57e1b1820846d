"""A generated module imports, and its language is the one that `Language.load` gives."""

import runpy
import subprocess
import sys
from random import Random

import pytest

import susptype as st
from susptype import hoas
from susptype.syntax.names import quote

from helpers import EXAMPLES, ROOT

ODD = ["class", "a-b", "f'", "α", "Term", "_build", "LANGUAGE", 'x"""\n', "", "X", "None", "lam"]
PROLOG = [
    "type abs int -> int.", "type nil int.", "kind t type -> type. type wrap A -> t A.",
    "type <+> int -> int -> int.", "type size o.",
]  # fmt: skip
PROLOG_USES = [
    "rule z: half '0' --> '0'.",
    "rule plus: half ('+' X X) --> X.",
    r"def double = \x. '+'<real> x x.",
    r"def less = \x y. '<' ('~' x) y.",
    "def third = '/' '1.0' '3.0'.",
    "def say = print '\"a b\"'.",
    "rule no: not (not X) --> X.",
    "def same = '='<int>.",
]
THF = [
    "thf(a, type, one: $int). thf(b, definition, one = ($sum @ 0 @ 1)).",
    "thf(c, type, k: !>[B: $tType, A: $tType]: (A > B > A)).",
    "thf(d, type, phantom: !>[A: $tType]: $o).",
    "thf(e, type, i: !>[A: $tType]: (A > A)). thf(f, definition, ![A: $tType]: ((i @ A) = (^[X: A]: X))).",
    "thf(g, type, 'A b': $o). thf(h, definition, 'A b' = (![X: $i]: (X = \"x\"))).",
    "thf(j, type, apart: $o). thf(l, definition, apart = ($distinct @ 1 @ 2 @ 3)).",
    "thf(m, type, loop: $o). thf(n, definition, loop = (~ loop)).",
]
THF_USES = ["rule z: '$uminus' ('$uminus' X) --> X.", "def small = '$less' '1/2'."]


def random_file(random, write):
    def some(lines):
        return "\n".join(random.sample(lines, random.randint(1, len(lines)))) + "\n"

    a, b, c, d = map(quote, random.sample(ODD, 4))
    own = f"kind {a} type. type {b} {a}. type {c} A -> A. def {d} = {c}<{a}> {b}."
    own += f" rule {a}: {c} X --> X.\n"
    prolog = write("p.mod", "module p.\ntype half int -> int.\n" + some(PROLOG))
    thf = write("t.p", some(THF))
    susp = [own, 'import "p.mod".\n' + own + some(PROLOG_USES), 'import "t.p".\n' + some(THF_USES)]
    return [prolog, thf, *(write(f"s{n}.susp", text) for n, text in enumerate(susp))]


def outcome(language, text):
    try:
        term = language.parse(text)
    except st.IllTyped as error:
        return error.message
    assert hoas.transform(term, lambda part: part) == term
    return term.type, hoas.normalize(term).core


def check_module(cli, source, folder, random):
    assert cli("stubs", source, "-o", folder, "--name", "m").status == 0
    compile((folder / "m.pyi").read_text(), "m.pyi", "exec")
    made, loaded = runpy.run_path(folder / "m.py")["LANGUAGE"], hoas.Language.load(source)
    signature = loaded.signature
    assert made.signature.__reduce__() == signature.__reduce__()  # every table
    own = [quote(name) for name in signature.constants if name not in signature.interpreted]
    words = [*own * 5, *map(quote, signature.constants), "'0'", "'1.5'", "X"]
    texts = [*own, *(str(rule.left) for rule in loaded.rules)]
    texts += [" ".join(random.choices(words, k=2)) for _ in range(10)]
    assert [outcome(made, text) for text in texts] == [outcome(loaded, text) for text in texts]


@pytest.mark.parametrize("seed", range(8))
def test_generated_signatures(cli, write, tmp_path, seed):
    random = Random(seed)
    for source in random_file(random, write):
        check_module(cli, source, tmp_path, random)


@pytest.mark.parametrize("name", ["stlc.susp", "stlc.mod", "sets.p", "church.lam"])
def test_the_examples(cli, tmp_path, name):
    check_module(cli, EXAMPLES / name, tmp_path, Random(0))


def test_an_imported_rule_sees_the_constants_of_the_importer(cli, write, tmp_path):
    rule = "type f A -> B -> p A B. type d A -> p A A. rule r: f X X --> d X."
    write("base.susp", f"kind p type -> type -> type. {rule}")
    source = write("top.susp", 'import "base.susp". type any A.')
    assert cli("stubs", source, "-o", tmp_path).status == 0
    for lang in (runpy.run_path(tmp_path / "top.py")["LANGUAGE"], hoas.Language.load(source)):
        assert str(hoas.normalize(lang.parse("f any any"))) == "f any any"


def test_a_module_is_not_named_as_one_that_it_needs(cli, write, tmp_path):
    for name in ("typing", "susptype"):
        assert cli("stubs", write(f"{name}.susp", "kind t type."), "-o", tmp_path).status == 0
    subprocess.run([sys.executable, "-c", "import typing_, susptype_"], cwd=tmp_path, check=True)


def test_a_module_of_the_first_release_imports():
    old = runpy.run_path(ROOT / "tests/released/1ad5c9a/systemf.txt")
    loaded = hoas.Language.load(EXAMPLES / "systemf.sig")
    assert old["abs_"](loaded.unit, lambda x: x) == loaded.parse(r"abs unit (\x. x)")
