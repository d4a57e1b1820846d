"""`prove --abella` writes a script that Abella accepts, or else says why it writes none."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from susptype.proofs.induction import attempts
from susptype.proofs.kernel.trees import Rank

import abella_scripts
from abella_scripts import DIGESTS, LISTS, MODULES, NUMBERS, PARTIAL, digest, export, write_module
from helpers import EXAMPLES, ROOT, THOROUGH, sampled
from random_theorems import EXPORTED_KINDS, exported_case
from random_verdicts import complaint_of_abella, prove, replayed

LANGUAGES = [*sorted((ROOT / "tests/proofs/languages").glob("*.mod")), EXAMPLES / "stlc.mod", EXAMPLES / "systemf.mod", EXAMPLES / "subtyping.mod"]  # fmt: skip
MANY_CASES = ", ".join(f"(p X{number} ; q X{number})" for number in range(12))
needs_abella = pytest.mark.skipif(not shutil.which("abella"), reason="needs abella")


def accepted(name):
    return json.loads(DIGESTS.read_text(encoding="utf-8")).get(name)


@pytest.mark.parametrize("name", [*MODULES, *sampled(PARTIAL, 6)])
def test_a_script_is_the_one_that_abella_has_accepted(name, tmp_path, unguarded):
    assert digest(export(name, tmp_path)) == accepted(name), (
        "This script has changed. With `abella` on the path, run `python tests/abella_scripts.py`,"
        " which replays it and renews its digest if Abella accepts it."
    )


@pytest.mark.parametrize("seed", sampled(["1", "2", "3"], 3))
def test_a_script_does_not_depend_on_the_hash_seed(seed, tmp_path):
    name = "a conclusion that forgets an assumption"
    path, environment = (
        write_module(tmp_path, *MODULES[name]),
        os.environ | {"PYTHONHASHSEED": seed},
    )
    words = [sys.executable, "-m", "susptype", "prove", path, "--abella", "out", "--seconds", "100"]
    subprocess.run(words, cwd=tmp_path, env=environment, check=True, capture_output=True)
    assert digest(tmp_path / "out/m.thm") == accepted(name)


def test_no_digest_is_renewed_if_abella_refuses_a_script(monkeypatch, tmp_path):
    monkeypatch.setattr(abella_scripts, "DIGESTS", tmp_path / "digests.json")
    monkeypatch.setattr(abella_scripts, "complaint_of_abella", lambda *args: "Search failed")
    with pytest.raises(SystemExit, match="Abella refuses"):
        abella_scripts.renew()
    assert not abella_scripts.DIGESTS.exists()


@needs_abella
def test_a_spoilt_script_is_not_taken_for_an_accepted_one(tmp_path):
    script = export("substitution", tmp_path)
    text = script.read_text()
    assert complaint_of_abella(script) is None
    for ending in ("", "skip.", "search. search."):
        script.write_text(text.rpartition("search.")[0] + ending)
        assert complaint_of_abella(script)


@needs_abella
@pytest.mark.parametrize("path", sampled(LANGUAGES, 4), ids=lambda path: path.name)
def test_abella_replays_the_languages(path, cli, tmp_path):
    assert cli("prove", path, "--abella", tmp_path, "--seconds", 100).status == 0
    [script] = tmp_path.glob("*.thm")
    assert complaint_of_abella(script) is None
    assert script.read_text().count("Theorem ") >= 3


@needs_abella
@pytest.mark.parametrize("kind", EXPORTED_KINDS)
def test_abella_replays_random_exports(kind, unguarded):
    for seed in range(5 if THOROUGH else 1):
        case = exported_case(kind, seed)
        _, outcome, why = replayed(case)
        assert outcome != "failed", case.text + why


@pytest.mark.parametrize(
    ("clauses", "theorem", "why"),
    [
        (r"p X :- (q a :- v a ; w) => q X. q a.", "p X ==> p X", "in an assumed clause"),
        (
            "p X :- R a = X, R b = a. q X :- R X = a.",
            "p X, q X ==> q X",
            "a clause has an equation",
        ),
        ("p a. q X :- not (X = b).", "p X ==> q X", "`not`"),
        ("all (X : t).", "p X ==> all X ; all 1", "types that matter"),
        ("all X. p X :- all Y.", "p X ==> p X", "its head leaves open"),
        ("", f"{MANY_CASES} ==> {MANY_CASES}", "more than 2,000 cases"),
        (r"p X. v a :- p b.", r"((pi k\ p k) => v X) ==> v X", "not an atom"),
        ("p b. q (R a).", "p X ==> q X", "not a pattern"),
        (r"p X :- (pi k\ q (R k)) => q (lam R).", "p X ==> p X", "only a function's argument"),
    ],
)
def test_what_abella_cannot_say_is_declined(clauses, theorem, why, cli, tmp_path):
    done = cli("prove", write_module(tmp_path, clauses, [theorem]), "--abella", tmp_path / "out")
    assert done.status == 3 and "1 proved" in done.out and why in done.err
    assert not (tmp_path / "out").exists()


def test_a_theorem_that_abella_cannot_say_is_left_out_alone(cli, tmp_path):
    theorems = ["p X ==> v X", "p X ==> q X", "p X ==> X = a"]
    path = write_module(tmp_path, "p a. v a. q X :- not (X = b).", theorems)
    done = cli("prove", path, "--abella", tmp_path / "out")
    assert done.status == 3 and "3 proved" in done.out and "wrote" in done.out
    assert "`t2` cannot be written" in done.err and done.err.count("cannot be written") == 1
    texts = [(tmp_path / "out" / name).read_text() for name in ("m.thm", "m.mod")]
    assert re.findall(r"^Theorem (\w+)", texts[0], flags=re.M) == ["t1", "t3"]
    assert "q " not in texts[1]


@pytest.mark.parametrize(
    ("clauses", "theorems", "why"),
    [
        (NUMBERS, ["N: le N N", "F: le (F a) (F a)"], "could guard"),
        (f"{LISTS} type some list t -> o. some L. type long list A -> o. long L :- lst L, lst L, cat L [] L.", ["lst L ==> some L, cat L [] L", "lst L ==> long L"], "at types that"),
    ],
)  # fmt: skip
def test_a_lemma_that_abella_cannot_use_is_declined(clauses, theorems, why, cli, tmp_path):
    done = cli("prove", write_module(tmp_path, clauses, theorems), "--abella", tmp_path / "out")
    assert done.status == 3 and "2 proved" in done.out and why in done.err


def test_a_member_that_is_used_at_the_same_size_has_a_lower_rank(tmp_path, monkeypatch, unguarded):
    def ranked(theory, statements, first, terms):
        return [tuple(zip(first, [Rank(1), Rank(0)][: len(first)], strict=True))]

    monkeypatch.setattr(attempts, "orders_for", ranked)
    clauses = "p a. p (f X) :- p X. q a. q (f X) :- v X. v X :- q X, w. w."
    path = write_module(tmp_path, clauses, ["p X ==> v X.\n%! and other: p X ==> q X"])
    assert "errors" not in prove(path, "--abella", tmp_path / "out")
    script = tmp_path / "out/m.thm"
    text = script.read_text()
    assert "{p X'1} -> rank1 -> {v X'1}" in text and "induction on 2 2." in text
    assert "Theorem t1 : forall X'1, {p X'1} -> {v X'1}." in text
    assert not (shutil.which("abella") and complaint_of_abella(script))


def test_a_guard_is_only_for_a_term_that_is_split(tmp_path, unguarded):
    text = export("splits of terms", tmp_path).read_text()
    assert "about: M'1.\nTheorem t3 : forall M'1 N'2, true -> wf_n M'1 -> (exists" in text
    assert "wf_n z;\n  wf_n (s X1_) := wf_n X1_." in text


def test_the_files_replace_nothing_unasked(cli, tmp_path):
    path = write_module(tmp_path, "p a. q a.", ["p X ==> q X"])
    text = path.read_text()
    assert cli("prove", path, "--abella", tmp_path, "--force").status == 2
    assert path.read_text() == text
    assert [cli("prove", path, "--abella", tmp_path / "out").status for _ in range(2)] == [0, 2]
