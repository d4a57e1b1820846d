"""What the tests share: paths, optional outside tools, and generators of terms."""

import os
import shutil
import subprocess
from collections import Counter
from importlib import import_module
from pathlib import Path
from random import Random
from unittest.mock import patch

import pytest
from hypothesis import strategies

import susptype as st
from susptype.laws.generation import Generator
from susptype.proofs.induction.refuting import Refuter
from susptype.syntax.sample import default_signature

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
FIGURE_1 = Path(st.__file__).parent / "proofs/schemas/figure1.susp"
SHARED = Path(os.environ.get("SUSPTYPE_SHARED", ROOT.parent / "shared"))
SIGNATURE = default_signature()
#: The compiled build is fast enough for every case. On the pure one, a long list is sampled.
THOROUGH = st.build() == "compiled" or bool(os.environ.get("SUSPTYPE_THOROUGH"))
#: Far beyond Python's recursion limit; and if thorough, beyond the C stack too.
DEEP = 100_000 if THOROUGH else 10_000

#: In CI, nothing that a test needs may be missing.
_STRICT = bool(os.environ.get("SUSPTYPE_REQUIRE_ALL"))


def needs(tool):
    return pytest.mark.skipif(not (_STRICT or shutil.which(tool)), reason=f"needs {tool}")


def optional_module(name):
    """The module, unless it is missing. Then the tests of the calling file are skipped."""
    return import_module(name) if _STRICT else pytest.importorskip(name)


needs_shared = pytest.mark.skipif(
    not (_STRICT or SHARED.is_dir()), reason="needs the shared corpora"
)


thorough = pytest.mark.skipif(not THOROUGH, reason="is slow on the pure build")


def slow(*values):
    """One case of a parametrised test, which is left to a thorough run."""
    return pytest.param(*values, marks=thorough)


def cvc5_answers(folder):
    """How often cvc5 gives each answer, to the problems in a folder."""
    problems = [path.read_text(encoding="utf-8") for path in folder.iterdir()]
    text = "(reset)\n".join(problems)
    done = subprocess.run(["cvc5", "--lang=smt2"], input=text, capture_output=True, text=True)
    answers = Counter(done.stdout.splitlines())
    assert answers.total() == len(problems), done.stdout
    return answers


def sampled(cases, every):
    return list(cases)[:: 1 if THOROUGH else every]


def unguarded_prover():
    """Within this context, a proof stands without the engine's second opinion on its theorem."""
    return patch.object(Refuter, "sample", lambda self: False)


def types(text):
    return [st.parse_type(part) for part in text.split(",")]


@strategies.composite
def typed_terms(draw, most=30):
    """Well typed under SIGNATURE, with suspensions, merges and both kinds of meta variable."""
    seed, size = draw(strategies.integers(0, 10**9)), draw(strategies.integers(3, most))
    return Generator(Random(seed), SIGNATURE).sample(size)


NAMES = strategies.sampled_from(["x", "x1", "y", "nil", "X", "f'", "id", "a b", "", "λ", "'\\\n"])


def _compound(terms):
    levels = strategies.integers(0, 2)

    def environments(inner):
        return strategies.builds(
            lambda t, n, e: st.Cons(t, e.level + n, e), terms, levels, inner
        ) | strategies.builds(
            lambda a, n, b: st.Merge(a, a.level + n, b.length, b), inner, levels, inner
        )

    envs = strategies.recursive(strategies.just(st.Nil()), environments, max_leaves=3)
    annotations = strategies.sampled_from([None, None, *types("a, A -> 'B c' $'x'")])
    return (
        strategies.builds(st.App, terms, terms)
        | strategies.builds(st.Lam, terms, strategies.none() | NAMES, annotations)
        | strategies.builds(
            lambda t, n, e: st.Susp(t, e.length, e.level + n, e), terms, levels, envs
        )
    )


#: Any well-formed term, with awkward names.
any_terms = strategies.recursive(
    strategies.builds(st.Const, NAMES)
    | strategies.builds(st.Meta, NAMES, strategies.booleans())
    | strategies.builds(st.Index, strategies.integers(1, 4)),
    _compound,
    max_leaves=10,
)
