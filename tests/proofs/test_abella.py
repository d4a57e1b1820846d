"""`prove --abella` writes a script that Abella accepts, or else says why it writes none."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import abella_scripts
from abella_scripts import DIGESTS, MODULES, digest, export, write_module
from helpers import EXAMPLES, ROOT, THOROUGH, sampled
from random_theorems import EXPORTED_KINDS, exported_case
from random_verdicts import complaint_of_abella, replayed

LANGUAGES = [*sorted((ROOT / "tests/proofs/languages").glob("*.mod")), EXAMPLES / "stlc.mod", EXAMPLES / "systemf.mod", EXAMPLES / "subtyping.mod"]  # fmt: skip
MANY_CASES = ", ".join(f"(p X{number} ; q X{number})" for number in range(12))
needs_abella = pytest.mark.skipif(not shutil.which("abella"), reason="needs abella")


def accepted(name):
    return json.loads(DIGESTS.read_text(encoding="utf-8")).get(name)


@pytest.mark.parametrize("name", MODULES)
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
    monkeypatch.setattr(abella_scripts, "complaint_of_abella", lambda script: "Search failed")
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
        ("p X :- X = a ; X = a. q a.", "p X ==> q X", "no `;`"),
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


def test_the_files_replace_nothing_unasked(cli, tmp_path):
    path = write_module(tmp_path, "p a. q a.", ["p X ==> q X"])
    text = path.read_text()
    assert cli("prove", path, "--abella", tmp_path, "--force").status == 2
    assert path.read_text() == text
    assert [cli("prove", path, "--abella", tmp_path / "out").status for _ in range(2)] == [0, 2]
